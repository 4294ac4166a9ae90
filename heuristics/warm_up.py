"""What each heuristic compiles, as short runs that can be compiled side by side."""

import math
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import Any

import numpy as np

from paintsched import InputError, RunContext, SolverParameters
from paintsched.jit.warm_up import compiling, warm_up_instance, warm_up_side_by_side

from .parameters import HssParameters, IssParameters, IssPlusParameters, SgaParameters

# Their code relies on the processor's vector instructions or unsigned arithmetic.
_ONLY_COMPILED = "hybrid", "iss", "iss-plus"


def _search(*, with_breaks: bool = False) -> Any:
    from .search import begin_search

    return begin_search(RunContext(warm_up_instance(with_breaks=with_breaks)))


def _run(module: str, parameters: SolverParameters, *, with_breaks: bool = False) -> None:
    import_module(module, __package__).run(_search(with_breaks=with_breaks), parameters)


def _anneal(*, with_breaks: bool = False, for_cost: bool = False) -> None:
    from .decoding.availability import in_clock_minutes
    from .graph.nodes import graph_of
    from .hybrid.cooling import Annealer, AnnealingSetup
    from .hybrid.cost.cooling import CostAnnealer
    from .hybrid.cost.shared_front import SharedFront
    from .hybrid.settings import AnnealingSettings

    search = _search(with_breaks=with_breaks)
    indexed = search.context.indexed
    graph, day = graph_of(indexed, search.problem), in_clock_minutes(indexed)
    # The first worker will do as every candidate, and that needs none of the other compiled code.
    setup = AnnealingSetup(
        search, graph, day, AnnealingSettings(), np.zeros((graph.tasks, 1), np.uint32)
    )
    if for_cost:
        annealer: Annealer = CostAnnealer(setup, 0, SharedFront(setup))
    else:
        annealer = Annealer(setup, 0, lambda *_: None)
    annealer.begin_at(search.fallback)
    annealer.cool(0, 1, math.inf)


def _prepare_annealing() -> None:
    from .graph.nodes import graph_of
    from .hybrid.settings import AnnealingSettings, candidate_workers
    from .population.sequences import random_sequence

    import_module(".hybrid.portfolio", __package__)
    search = _search()
    random_sequence(search.problem, np.zeros(1, np.uint64), search.halt)
    candidate_workers(
        search.context, graph_of(search.context.indexed, search.problem), AnnealingSettings()
    )


_dispatch = partial(_run, ".baselines.dispatch", SolverParameters())
_iss = partial(_run, ".iss.scatter_search")
_adp = partial(_iss, IssParameters.model_validate({"max_iterations": 0, "population": 1}))
_LOCAL_SEARCH: dict[str, Any] = {"max_iterations": 1, "population": 4, "rs1": 1, "adp": False}
_SHORT_RUN: dict[str, Any] = {"max_iterations": 1, "population": 10}
_PARTS: dict[str, list[Callable[[], None]]] = {
    "dispatch": [_dispatch],
    "hybrid": [_anneal, _prepare_annealing, _dispatch],
    "iss": [partial(_iss, IssParameters(**_LOCAL_SEARCH)), _adp, _dispatch],
    "iss-plus": [partial(_iss, IssPlusParameters(**_LOCAL_SEARCH)), _adp, _dispatch],
    "h-ss": [
        partial(_run, ".baselines.hss", HssParameters(**_SHORT_RUN, mutations=1)),
        _dispatch,
    ],
    "s-ga": [
        partial(_run, ".baselines.sga", SgaParameters(**_SHORT_RUN)),
        _dispatch,
    ],
}
_CALENDAR_PARTS: dict[str, list[Callable[[], None]]] = {
    "dispatch": [partial(_dispatch, with_breaks=True)],
    "hybrid": [partial(_anneal, with_breaks=True)],
}


@cache
def warm_up(solver: str) -> None:
    """Compile what the solver needs for an instance without a calendar."""
    with compiling(solver):
        import numba

        if numba.config.DISABLE_JIT and solver in _ONLY_COMPILED:
            raise InputError(f"solver {solver}: runs only compiled; unset NUMBA_DISABLE_JIT")
        warm_up_side_by_side(_PARTS[solver])


@cache
def warm_up_calendar(solver: str = "hybrid") -> None:
    """Compile what it needs besides for one with a calendar. That of `hybrid` covers both."""
    with compiling(f"{solver} for calendars"):
        warm_up_side_by_side(_CALENDAR_PARTS[solver])


@cache
def warm_up_cost(*with_breaks: bool) -> None:
    """Compile what `hybrid` needs besides for cost: by default, without and with a calendar."""
    with compiling("hybrid for cost"):
        kinds = with_breaks or (False, True)
        warm_up_side_by_side([partial(_anneal, with_breaks=kind, for_cost=True) for kind in kinds])
