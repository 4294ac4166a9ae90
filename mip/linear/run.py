"""A run of `mip` or `mip-disjunctive`: which models it solves, and how they share its time."""

from functools import partial

from paintsched import RunContext, Schedule
from paintsched.indexed import IndexedInstance

from ..backends import load_backend
from ..events import Bound, Event, LogText, Nodes, Report, limits_of, record
from ..parameters import MipParameters
from ..sizes import estimate
from ..starts import dispatch_makespan
from ..subprocess_solve import run_within_limits
from ..time_grid import in_minutes, in_periods
from ..windows import TimeWindows
from .search import rising_horizons, search, search_horizons

# The horizon is cut into about this many periods, and then into finer ones.
_PERIODS = 25, 75
# The share of the time for schedules in periods. It is doubled as long as there is none.
_SHARE_FOR_SCHEDULES = 1 / 3


def run(solver: str, parameters: MipParameters, context: RunContext) -> None:
    indexed, is_cold = context.indexed, context.best is None
    known = (
        dispatch_makespan(indexed.instance, context.remaining()) if is_cold else context.makespan
    )
    windows = TimeWindows(indexed, known)
    size = estimate(solver, windows)
    load_backend(parameters.backend).check_licence(size.least_variables)
    horizons = [windows.horizon]
    if solver == "mip" and is_cold and not parameters.relax:
        _find_schedules(parameters, windows.horizon, context)
        shortest = max(context.lower_bound, windows.least_makespan())
        longest = min(windows.horizon, context.makespan or windows.horizon)
        horizons = [*rising_horizons(shortest, longest)]
    search_one = partial(search, solver, parameters, indexed.instance, context.best)
    job, limits = partial(search_horizons, horizons, search_one), limits_of(context)
    report = partial(record, context, known is not None or context.best is not None)
    if parameters.relax:
        # The LP's value is wanted even if the start is known to be optimal.
        limits = limits._replace(should_stop=context.must_stop)
        report = partial(_record_relaxation, context, report)
    run_within_limits(job, "mip", size.nonzeros, limits, report)


def _record_relaxation(context: RunContext, report: Report, event: Event) -> None:
    if isinstance(event, Bound):
        context.details["lp_bound"] = event.value
    report(event)


def _find_schedules(parameters: MipParameters, horizon: int, context: RunContext) -> None:
    """Solve the same model in periods of several minutes. Its bounds mean nothing for the run."""
    seconds = _SHARE_FOR_SCHEDULES * context.remaining()
    share = context.child(time_limit=seconds)
    longer_share = context.child(time_limit=2 * seconds)

    def should_stop() -> bool:
        return (longer_share if context.best is None else share).should_stop()

    def report(coarse: TimeWindows, event: Event) -> None:
        if isinstance(event, Schedule):
            context.report_schedule(in_minutes(context.indexed, coarse, event))
        elif isinstance(event, Nodes | LogText):
            record(context, True, event)

    limits = limits_of(longer_share)._replace(should_stop=should_stop)
    for minutes in (horizon // periods for periods in _PERIODS):
        if minutes < 2 or should_stop():
            return
        indexed = IndexedInstance(in_periods(context.indexed, minutes))
        coarse = TimeWindows(indexed, dispatch_makespan(indexed.instance, context.remaining()))
        job = partial(search, "mip", parameters, indexed.instance, None, coarse.horizon)
        nonzeros = estimate("mip", coarse).nonzeros
        run_within_limits(job, "mip", nonzeros, limits, partial(report, coarse))
