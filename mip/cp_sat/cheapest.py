"""The search for the cheapest schedule that ends by a horizon."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from paintsched import RunContext
from paintsched.score import Scored

from ..backends import LibrarySettings
from ..events import (
    Bound,
    ColumnValues,
    Event,
    RootSolved,
    SearchEnded,
    SearchLimits,
    cost_of,
    record,
    record_schedules,
)
from ..windows import AssignedWindows, TimeWindows, longest_horizon
from .assignment import decides_the_cost, search_assignments
from .search import search

_SHARE_FOR_ASSIGNMENT = 0.4
_SHARE_FOR_SEQUENCING = 0.5


def horizon_for_cost(context: RunContext) -> int:
    """A cheaper schedule may be longer than all known ones, and a given start longer still."""
    known = (score.makespan for score, _ in context.front)
    return max([longest_horizon(context.indexed), *known])


class CheapestSearch:
    """`bound` holds for the schedules that end by the horizon, and so for any shorter horizon."""

    def __init__(
        self, context: RunContext, settings: LibrarySettings, horizon: int, bound: Fraction
    ) -> None:
        self._context, self._settings = context, settings
        self.horizon, self.bound = horizon, bound
        self._is_longest = horizon >= longest_horizon(context.indexed)
        self._workers: Sequence[float] | None = None

    def best(self) -> Scored | None:
        """The cheapest known schedule that ends by the horizon."""
        front = self._context.front
        count = bisect_right(front, self.horizon, key=lambda kept: kept.score.makespan)
        return front[count - 1] if count else None

    def is_solved(self) -> bool:
        if (best := self.best()) is None:
            return self._context.lower_bound > self.horizon
        return best.score.cost <= self.bound

    def assign_then_sequence(self, limits: SearchLimits) -> None:
        """If the cheapest assignment can be sequenced, it is optimal. Most often it can."""
        indexed = self._context.indexed
        if self.is_solved() or not decides_the_cost(indexed):
            return
        windows = TimeWindows(indexed, self.horizon)
        share = self._within(limits.share(_SHARE_FOR_ASSIGNMENT))
        search_assignments(windows, self._settings, share, self._record)
        if self._workers is None:
            return
        workers = dict(zip(indexed.work, map(int, self._workers), strict=True))
        wages = (indexed.wages[w] * indexed.minutes[task][w] for task, w in workers.items())
        cost, report = indexed.recorded_cost + sum(wages), partial(record_schedules, self._context)
        # A schedule that misses this horizon may still be a point of the front.
        for horizon in sorted({self.horizon, horizon_for_cost(self._context)}):
            if (best := self.best()) is None or cost < best.score.cost:
                windows = AssignedWindows(indexed, horizon, workers)
                share = limits.share(_SHARE_FOR_SEQUENCING)
                search(windows, None, "fastest at this cost", self._settings, share, report)

    def search_whole_model(self, limits: SearchLimits) -> None:
        if not self.is_solved():
            best, windows = self.best(), TimeWindows(self._context.indexed, self.horizon)
            start = best.schedule if best else None
            search(windows, start, "cheapest", self._settings, self._within(limits), self._record)

    def shorten(self, limits: SearchLimits) -> None:
        """Make the best schedule faster at no more cost, if that is easy."""
        if (best := self.best()) and best.score.makespan > self._context.lower_bound:
            windows = TimeWindows(self._context.indexed, best.score.makespan)
            report = partial(record_schedules, self._context)
            search(windows, best.schedule, "fastest at this cost", self._settings, limits, report)

    def _within(self, limits: SearchLimits) -> SearchLimits:
        return limits._replace(should_stop=lambda: limits.should_stop() or self.is_solved())

    def _record(self, event: Event) -> None:
        context = self._context
        match event:
            case Bound(value) if math.isfinite(value):
                self.bound = max(self.bound, cost_of(context.indexed, value))
                if self._is_longest:
                    context.report_cost_bound(self.bound)
            case ColumnValues(workers):
                self._workers = workers
            case SearchEnded("infeasible") if self.best() is None and not self._is_longest:
                context.report_bound(self.horizon + 1)
            case Bound() | RootSolved():
                pass
            case _:
                record(context, self.best() is not None, event)
