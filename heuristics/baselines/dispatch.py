"""The `dispatch` solver: the schedule of the dispatching rule, and no search."""

from paintsched import SolverParameters

from ..construction import dispatched, report
from ..cp_sat import hand_over
from ..search import Search


def run(search: Search, _: SolverParameters) -> None:
    context = search.context
    if (
        not report(search, dispatched(search))
        and context.best is None
        and not context.should_stop()
    ):
        hand_over(context, "the rule kept a running pump on into an absence")
