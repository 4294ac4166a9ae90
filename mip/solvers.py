"""The exact solvers, as the registry finds them. Their libraries are imported only when used."""

from functools import partial
from importlib import import_module
from typing import Literal

from pydantic import Field

from paintsched import Instance, RunContext, Solver, SolverParameters
from paintsched.day.rules import RULES

from . import starts
from .backends import load_backend
from .events import Report, SearchLimits, initial_details, record, record_reassignments
from .sizes import estimate
from .subprocess_solve import run_within_limits
from .windows import TimeWindows

__all__ = ["CP_SAT", "MIP", "MIP_DISJUNCTIVE"]

DEFAULT_SECONDS = 60.0
_SHARE_FOR_REASSIGNMENTS = 0.25
# A pin leaves its task one worker, as a lack of skills would.
MIP_RULES = frozenset({"pinned_to"})


class ExactParameters(SolverParameters):
    warm_start: bool = Field(
        default=True, description="Without --start, begin from a short heuristic run."
    )


class MipParameters(ExactParameters):
    backend: Literal["highs", "gurobi"] = Field(
        default="highs", description="The library that solves the model: highs or gurobi."
    )


def _prepare(solver: str, parameters: ExactParameters, context: RunContext) -> bool:
    """Find a start, if one is wanted. False if the run is over."""
    context.details.update(initial_details())
    if context.best is None:
        # No horizon is shorter than the bound, so too large a model is refused before any search.
        estimate(solver, TimeWindows(context.indexed, context.lower_bound))
        if parameters.warm_start:
            starts.find_start(context)
    if context.best is not None:
        context.details.update(start_makespan=context.makespan, improved_on_start=False)
    return not context.should_stop()


def _limits(context: RunContext) -> SearchLimits:
    return SearchLimits(context.seed, context.threads, context.remaining, context.should_stop)


def _run_cp_sat(_: Instance, parameters: ExactParameters, context: RunContext) -> None:
    if not _prepare("cp-sat", parameters, context):
        return
    # Only a replan has reassignments, and so may take more than one search.
    while not context.should_stop():
        if context.makespan != context.lower_bound:
            report = partial(record, context, context.best is not None)
            _search_cp_sat(context, _limits_for_makespan(context), report)
        if context.reassignments > context.fewest_reassignments and not context.must_stop():
            report = partial(record_reassignments, context)
            _search_cp_sat(context, _limits(context), report, fewest_reassignments=True)


def _limits_for_makespan(context: RunContext) -> SearchLimits:
    """In a replan, the search gives way once the makespan is proved, or late in the run."""
    reserved = _SHARE_FOR_REASSIGNMENTS * context.remaining()

    def should_stop() -> bool:
        may_move_fewer = context.reassignments > context.fewest_reassignments
        is_due = context.makespan == context.lower_bound or context.remaining() < reserved
        return context.should_stop() or (may_move_fewer and is_due)

    return _limits(context)._replace(should_stop=should_stop)


def _search_cp_sat(
    context: RunContext, limits: SearchLimits, report: Report, *, fewest_reassignments: bool = False
) -> None:
    from .cp_sat.search import search

    windows = TimeWindows(context.indexed, context.makespan)
    job = partial(search, windows, context.best, fewest_reassignments=fewest_reassignments)
    run_within_limits(job, "cp-sat", estimate("cp-sat", windows).nonzeros, limits, report)


def _run_mip(solver: str, _: Instance, parameters: MipParameters, context: RunContext) -> None:
    from .linear.search import rising_horizons, search, search_horizons

    if not _prepare(solver, parameters, context):
        return
    known = starts.dispatch_makespan(context) if context.best is None else context.makespan
    windows = TimeWindows(context.indexed, known)
    size = estimate(solver, windows)
    load_backend(parameters.backend).check_licence(size.least_variables)
    horizons = [windows.horizon]
    if solver == "mip" and context.best is None:
        shortest = max(context.lower_bound, windows.least_makespan())
        horizons = [*rising_horizons(shortest, windows.horizon)]
    instance = context.indexed.instance
    search_one = partial(search, solver, parameters.backend, instance, context.best)
    job = partial(search_horizons, horizons, search_one)
    report = partial(record, context, known is not None)
    run_within_limits(job, "mip", size.nonzeros, _limits(context), report)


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
        version="2",
        warm_up=_warm_up_mip,
        default_time_limit=DEFAULT_SECONDS,
        counts_evaluations=False,
        rules=MIP_RULES,
    )


CP_SAT = Solver(
    "cp-sat",
    _run_cp_sat,
    ExactParameters,
    "Exact: constraint programming with OR-Tools. The strongest at proving optima.",
    version="2",
    warm_up=_warm_up_cp_sat,
    default_time_limit=DEFAULT_SECONDS,
    counts_evaluations=False,
    rules=RULES,
)
MIP = _mip_solver("mip", "Exact: the paper's time-indexed model. For the smallest instances.")
MIP_DISJUNCTIVE = _mip_solver("mip-disjunctive", "Exact: a continuous-time model. For small ones.")
