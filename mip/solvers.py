"""The exact solvers, as the registry finds them. Their libraries are imported only when used."""

from functools import partial
from importlib import import_module
from typing import Literal

from pydantic import Field

from paintsched import Instance, RunContext, Solver, SolverParameters

from . import starts
from .backends import load_backend
from .events import initial_details, record
from .sizes import estimate
from .windows import TimeWindows

__all__ = ["CP_SAT", "MIP", "MIP_DISJUNCTIVE"]

_DEFAULT_SECONDS = 60.0
# A MIP this small keeps its time limit without a child process, which takes a second to start.
_MAX_NONZEROS_IN_PROCESS = 20_000


class ExactParameters(SolverParameters):
    warm_start: bool = Field(
        default=True, description="Without --start, begin from a short heuristic run."
    )


class MipParameters(ExactParameters):
    backend: Literal["highs", "gurobi"] = Field(
        default="highs", description="The library that solves the model: highs or gurobi."
    )


def _take_start(solver: str, parameters: ExactParameters, context: RunContext) -> None:
    context.details.update(initial_details())
    if context.best is None:
        # No horizon is shorter than the bound, so too large a model is refused before any search.
        estimate(solver, TimeWindows(context.indexed, context.lower_bound))
        if parameters.warm_start:
            starts.find_start(context)
    if context.best is not None:
        context.details.update(start_makespan=context.makespan, improved_on_start=False)


def _run_cp_sat(_: Instance, parameters: ExactParameters, context: RunContext) -> None:
    from .cp_sat.search import search

    _take_start("cp-sat", parameters, context)
    windows = TimeWindows(context.indexed, context.makespan)
    estimate("cp-sat", windows)
    search(windows, context, partial(record, context, context.best is not None))


def _run_mip(solver: str, _: Instance, parameters: MipParameters, context: RunContext) -> None:
    from .linear.search import search, search_in_child

    _take_start(solver, parameters, context)
    if context.infeasible_because is not None:
        return
    known = starts.dispatch_makespan(context) if context.best is None else context.makespan
    windows = TimeWindows(context.indexed, known)
    size = estimate(solver, windows)
    load_backend(parameters.backend).check_licence(size.least_variables)
    run = search if size.nonzeros <= _MAX_NONZEROS_IN_PROCESS else search_in_child
    run(solver, parameters.backend, windows, context, partial(record, context, known is not None))


def _warm_up_cp_sat(parameters: ExactParameters) -> None:
    import_module(".cp_sat.search", __package__)
    if parameters.warm_start:
        starts.warm_up("hybrid")


def _warm_up_mip(parameters: MipParameters) -> None:
    import_module(".linear.search", __package__)
    load_backend(parameters.backend)
    starts.warm_up("hybrid" if parameters.warm_start else "dispatch")


def _mip_solver(name: str, description: str) -> Solver[MipParameters]:
    return Solver(
        name,
        partial(_run_mip, name),
        MipParameters,
        description,
        warm_up=_warm_up_mip,
        default_time_limit=_DEFAULT_SECONDS,
    )


CP_SAT = Solver(
    "cp-sat",
    _run_cp_sat,
    ExactParameters,
    "Exact: constraint programming with OR-Tools. The strongest at proving optima.",
    warm_up=_warm_up_cp_sat,
    default_time_limit=_DEFAULT_SECONDS,
)
MIP = _mip_solver("mip", "Exact: the paper's time-indexed model. For the smallest instances.")
MIP_DISJUNCTIVE = _mip_solver("mip-disjunctive", "Exact: a continuous-time model. For small ones.")
