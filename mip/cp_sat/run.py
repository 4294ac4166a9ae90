"""A run of the solver `cp-sat`: which searches it makes, and how they share its time."""

from functools import partial

from paintsched import RunContext

from ..backends import LibrarySettings
from ..events import SearchLimits, limits_of, record, record_reassignments
from ..windows import TimeWindows
from .cheapest import CheapestSearch, horizon_for_cost
from .front import FrontSearch
from .search import Aim, search

_SHARE_FOR_SCHEDULES = 0.5
_SHARE_FOR_REASSIGNMENTS = 0.25
_SHARE_FOR_SHORTENING = 0.05


def run(context: RunContext, settings: LibrarySettings) -> None:
    if context.indexed.objective == "makespan":
        _minimise_makespan(context, settings)
        return
    cheapest = CheapestSearch(context, settings, horizon_for_cost(context), context.cost_bound)
    if context.indexed.objective == "cost":
        _minimise_cost(context, settings, cheapest)
        return
    if context.best is None:
        _search(context, "first schedule", settings, limits_of(context))
    if context.best is None:
        cheapest.assign_then_sequence(limits_of(context).share(_SHARE_FOR_SCHEDULES))
        _find_a_schedule(context, settings, limits_of(context))
    FrontSearch(context, settings).run()


def _minimise_cost(
    context: RunContext, settings: LibrarySettings, cheapest: CheapestSearch
) -> None:
    """Then come the reassignments and the makespan, which break ties in that order."""
    cheapest.assign_then_sequence(limits_of(context))
    _find_a_schedule(context, settings, limits_of(context))
    reserved = _SHARE_FOR_REASSIGNMENTS if context.indexed.replan else _SHARE_FOR_SHORTENING
    cheapest.search_whole_model(limits_of(context).share(1 - reserved))
    if context.reassignments > context.fewest_reassignments:
        limits = limits_of(context).share(1 - _SHARE_FOR_SHORTENING)
        _search(context, "fewest reassignments", settings, limits)
    cheapest.shorten(limits_of(context)._replace(should_stop=context.must_stop))


def _minimise_makespan(context: RunContext, settings: LibrarySettings) -> None:
    if context.best is None:
        _find_schedules(context, settings)
    # Only a replan has reassignments, and so may take more than one search.
    while not context.should_stop():
        before = _progress(context)
        if context.makespan != context.lower_bound:
            _search(context, "proof", settings, _limits_for_makespan(context))
        if context.reassignments > context.fewest_reassignments and not context.must_stop():
            _search(context, "fewest reassignments", settings, limits_of(context))
        if context.indexed.replan is None or _progress(context) == before:
            return


def _progress(context: RunContext) -> object:
    return len(context.trace), context.fewest_reassignments


def _find_a_schedule(context: RunContext, settings: LibrarySettings, limits: SearchLimits) -> None:
    """The first search is short, and a tight deadline may need more."""
    if context.best is None:
        _search(context, "first schedule", settings, limits)
    if context.best is None and context.indexed.deadline is not None:
        _search(context, "any schedule", settings, limits)


def _find_schedules(context: RunContext, settings: LibrarySettings) -> None:
    """Look for schedules first: on one thread, the proof search finds only the optimal one."""
    share = context.child(time_limit=_SHARE_FOR_SCHEDULES * context.remaining())
    _find_a_schedule(context, settings, limits_of(share))
    while context.threads == 1 and (earlier := context.makespan) != context.lower_bound:
        _search(context, "better schedules", settings, limits_of(share))
        if context.makespan == earlier:
            return


def _limits_for_makespan(context: RunContext) -> SearchLimits:
    """In a replan, stop once the makespan is proved, or in time to reduce reassignments."""
    reserved = _SHARE_FOR_REASSIGNMENTS * context.remaining()

    def should_stop() -> bool:
        may_move_fewer = context.reassignments > context.fewest_reassignments
        is_due = context.makespan == context.lower_bound or context.remaining() < reserved
        return context.should_stop() or (may_move_fewer and is_due)

    return limits_of(context)._replace(should_stop=should_stop)


def _search(context: RunContext, aim: Aim, settings: LibrarySettings, limits: SearchLimits) -> None:
    horizon = horizon_for_cost(context) if context.indexed.objective == "cost" else context.makespan
    windows = TimeWindows(context.indexed, horizon)
    if aim == "fewest reassignments":
        report = partial(record_reassignments, context)
    else:
        report = partial(record, context, context.best is not None)
    search(windows, context.best, aim, settings, limits, report)
