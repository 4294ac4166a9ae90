"""The exact solvers, as the registry finds them. Their libraries are imported only when used."""

from functools import partial
from importlib import import_module

from pydantic import Field

from paintsched import Instance, RunContext, Solver, SolverParameters

from . import starts
from .findings import blank_details, record
from .problem import Problem, safe_horizon

__all__ = ["CP_SAT"]

_DEFAULT_SECONDS = 60.0


class ExactParameters(SolverParameters):
    warm_start: bool = Field(
        default=True, description="Without --start, begin from a short heuristic run."
    )


def _take_start(context: RunContext, parameters: ExactParameters) -> None:
    context.details.update(blank_details())
    if context.best is None and parameters.warm_start:
        starts.find_start(context)
    if context.best is not None:
        context.details.update(start_makespan=context.makespan, improved_on_start=False)


def _run_cp_sat(_: Instance, parameters: ExactParameters, context: RunContext) -> None:
    from .cp_sat.search import search

    _take_start(context, parameters)
    known = context.makespan
    problem = Problem(context.indexed, safe_horizon(context.indexed) if known is None else known)
    search(problem, context, partial(record, context, known is not None))


def _warm_up_cp_sat(parameters: ExactParameters) -> None:
    import_module(".cp_sat.search", __package__)
    if parameters.warm_start:
        starts.warm_up("hybrid")


CP_SAT = Solver(
    "cp-sat",
    _run_cp_sat,
    ExactParameters,
    "Exact: constraint programming with OR-Tools. The strongest at proving optima.",
    warm_up=_warm_up_cp_sat,
    default_time_limit=_DEFAULT_SECONDS,
)
