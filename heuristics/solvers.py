"""The heuristics, as the registry finds them. Each is imported only when it is about to run."""

from functools import partial
from importlib import import_module
from typing import Any

from paintsched import Instance, RunContext, Solver, SolverParameters
from paintsched.day.rules import RULES

from .parameters import (
    HssParameters,
    HybridParameters,
    IssParameters,
    IssPlusParameters,
    SgaParameters,
)
from .warm_up import warm_up, warm_up_calendar, warm_up_cost

# A pin leaves its task one worker, as a lack of skills would.
_PINS = frozenset({"pinned_to"})


def _run(module: str, _: Instance, parameters: SolverParameters, context: RunContext) -> None:
    from .search import begin_search

    if search := begin_search(context):
        search.run(partial(import_module(module, __package__).run, search, parameters))


def _run_on_any_day(
    name: str, module: str, instance: Instance, parameters: SolverParameters, context: RunContext
) -> None:
    """A solver's warm-up does not see the instance, so what only some need is compiled here."""
    from .decoding.availability import has_rules_of_time

    if has_calendar := has_rules_of_time(context.indexed):
        warm_up_calendar(name)
    if context.indexed.objective != "makespan":
        warm_up_cost(has_calendar)
    _run(module, instance, parameters, context)


DISPATCH: Solver[Any] = Solver(
    "dispatch",
    partial(_run_on_any_day, "dispatch", ".baselines.dispatch"),
    description="A dispatching rule: the most urgent task to the fastest idle worker.",
    warm_up=lambda _: warm_up("dispatch"),
    rules=RULES - {"objective"},
)
ISS: Solver[IssParameters] = Solver(
    "iss",
    partial(_run, ".iss.scatter_search"),
    IssParameters,
    "The paper's improved scatter search.",
    version="2",
    warm_up=lambda _: warm_up("iss"),
    rules=_PINS,
)
ISS_PLUS: Solver[IssPlusParameters] = Solver(
    "iss-plus",
    partial(_run, ".iss.scatter_search"),
    IssPlusParameters,
    "Ours, not the paper's: ISS with inherited workers, and exchanges of parts of task lists.",
    warm_up=lambda _: warm_up("iss-plus"),
    uses=("iss",),
    rules=_PINS,
)
H_SS: Solver[HssParameters] = Solver(
    "h-ss",
    partial(_run, ".baselines.hss"),
    HssParameters,
    "Scatter search with several crossovers and mutation, after Hakli and Ortacay (2019).",
    version="2",
    warm_up=lambda _: warm_up("h-ss"),
    rules=_PINS,
)
S_GA: Solver[SgaParameters] = Solver(
    "s-ga",
    partial(_run, ".baselines.sga"),
    SgaParameters,
    "A genetic algorithm with a best-fit decoder, after Su, Xie and Yang (2021).",
    version="2",
    warm_up=lambda _: warm_up("s-ga"),
    rules=_PINS,
)
HYBRID: Solver[HybridParameters] = Solver(
    "hybrid",
    partial(_run_on_any_day, "hybrid", ".hybrid.portfolio"),
    HybridParameters,
    "Simulated annealing on every thread, with CP-SAT to prove small instances. The default.",
    version="3",
    warm_up=lambda _: warm_up("hybrid"),
    uses=("dispatch", "cp-sat"),
    default_time_limit=10.0,
    rules=RULES,
)
