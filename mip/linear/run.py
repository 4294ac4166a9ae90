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
from .disjunctive import ListOrdered
from .formulation import Formulation
from .search import FORMULATIONS, rising_horizons, search, search_horizons
from .time_indexed import TimeIndexed

# The horizon is cut into about this many periods, and then into finer ones.
_PERIODS = 25, 75
# The share of the time for a first search for schedules, once it has one and until then.
_SHARES_FOR_SCHEDULES = {"mip": 1 / 3, "mip-disjunctive": 1 / 10}
_SHARE_UNTIL_A_SCHEDULE = 2 / 3


def run(solver: str, parameters: MipParameters, context: RunContext) -> None:
    indexed, is_cold = context.indexed, context.best is None
    known = (
        dispatch_makespan(indexed.instance, context.remaining()) if is_cold else context.makespan
    )
    windows = TimeWindows(indexed, known)
    if windows.least_makespan() > windows.horizon:
        context.report_bound(windows.least_makespan())  # It is past the deadline.
        return
    size = estimate(solver, windows)
    load_backend(parameters.backend).check_licence(size.least_variables)
    horizons = [windows.horizon]
    if is_cold and not parameters.relax:
        _find_schedules(solver, parameters, windows.horizon, context)
        longest = min(windows.horizon, context.makespan or windows.horizon)
        shortest = max(context.lower_bound, windows.least_makespan())
        horizons = [*rising_horizons(shortest, longest)] if solver == "mip" else [longest]
    search_one = partial(search, FORMULATIONS[solver], parameters, indexed.instance, context.best)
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


def _find_schedules(
    solver: str, parameters: MipParameters, horizon: int, context: RunContext
) -> None:
    """Solve an easier form of the same model. Its bounds mean nothing for the run."""
    share = context.child(time_limit=_SHARES_FOR_SCHEDULES[solver] * context.remaining())
    longer_share = context.child(time_limit=_SHARE_UNTIL_A_SCHEDULE * context.remaining())

    def should_stop() -> bool:
        return (longer_share if context.best is None else share).should_stop()

    def solve(kind: type[Formulation], windows: TimeWindows) -> None:
        def report(event: Event) -> None:
            if isinstance(event, Schedule):
                context.report_schedule(in_minutes(context.indexed, windows, event))
            elif isinstance(event, Nodes | LogText):
                record(context, True, event)

        job = partial(search, kind, parameters, windows.indexed.instance, None, windows.horizon)
        limits = limits_of(longer_share)._replace(should_stop=should_stop)
        run_within_limits(job, "mip", estimate(solver, windows).nonzeros, limits, report)

    if solver == "mip-disjunctive":
        solve(ListOrdered, TimeWindows(context.indexed, None))
        return
    for minutes in (horizon // periods for periods in _PERIODS):
        if minutes < 2 or should_stop():
            return
        indexed = IndexedInstance(in_periods(context.indexed, minutes))
        known = dispatch_makespan(indexed.instance, context.remaining())
        solve(TimeIndexed, TimeWindows(indexed, known))
