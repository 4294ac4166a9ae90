"""The Pareto front of makespan and cost, by the epsilon-constraint method.

The known front is a staircase. Each search takes a horizon on one of its steps, and either finds a
cheaper schedule or proves that none ends by then. The front is complete once every step is proved.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from paintsched import RunContext
from paintsched.score import Score

from ..backends import LibrarySettings
from ..events import SearchLimits, limits_of, record, record_schedules
from ..sizes import estimate
from ..windows import TimeWindows
from .assignment import decides_the_cost
from .cheapest import CheapestSearch, horizon_for_cost
from .search import search

# A first try gets this long, and a second for so many non-zeros. Each retry gets twice as long.
_LEAST_SECONDS = 0.5
_NONZEROS_PER_SECOND = 20_000
# Each unsuccessful try divides a step's priority by this factor.
_DISCOUNT_PER_TRY = 8
_SHARE_FOR_THE_ENDS = 0.25


class _OpenStep(NamedTuple):
    """A step that ends at `last`. `horizon` is the one to try next, or None if none is left."""

    last: int
    horizon: int | None
    area: float


class FrontSearch:
    """Searches the steps with the largest unproved area first, so short runs give a spread."""

    def __init__(self, context: RunContext, settings: LibrarySettings) -> None:
        self._context, self._settings = context, settings
        self._longest = horizon_for_cost(context)
        nonzeros = estimate("cp-sat", TimeWindows(context.indexed, None)).nonzeros
        self._seconds = _LEAST_SECONDS + nonzeros / _NONZEROS_PER_SECOND
        self._bounds: dict[int, Fraction] = {}
        self._tries = Counter[object]()
        # Options or rounded wages may end a search with no proof. More time would not help these.
        self._given_up: set[object] = set()

    def run(self) -> None:
        context, began, on_the_ends = self._context, time.perf_counter(), 0.0
        while context.front and not context.should_stop():
            steps = [*self._open_steps()]
            if not steps and context.makespan == context.lower_bound:
                self._reduce_reassignments()
                context.report_complete_front()
                return
            ends = self._open_ends(steps)
            areas = {
                step.horizon: step.area / _DISCOUNT_PER_TRY ** self._tries[step.horizon]
                for step in steps
                if step.horizon is not None and step.last < self._longest
            }
            now = time.perf_counter()
            end = min(ends, key=self._tries.__getitem__, default=None)
            is_due = not self._tries[end] or on_the_ends <= _SHARE_FOR_THE_ENDS * (now - began)
            if ends and (is_due or not areas):
                self._try(end, ends[end])
                on_the_ends += time.perf_counter() - now
            elif areas:
                horizon = max(areas, key=areas.__getitem__)
                self._try(horizon, partial(self._cheapest, horizon))
            else:
                return

    def _open_steps(self) -> Iterator[_OpenStep]:
        """From the cheapest end. A bound for one horizon holds for all shorter ones."""
        bounds, bound = sorted(self._bounds.items()), self._context.cost_bound
        last, cheaper = self._longest, bound
        for score, _ in reversed(self._context.front):
            while bounds and bounds[-1][0] >= last:
                bound = max(bound, bounds.pop()[1])
            if bound < score.cost:
                height = float(score.cost - max(bound, cheaper))
                yield self._step(score, last, height)
            last, cheaper = score.makespan - 1, score.cost
        # Before the first step there is no schedule. Assignments find one sooner than the model.
        first = self._context.lower_bound
        if first <= last and decides_the_cost(self._context.indexed):
            middle, area = (first + last + 1) // 2, (last - first + 1) * float(cheaper)
            yield _OpenStep(last, None if middle in self._given_up else middle, area)

    def _step(self, score: Score, last: int, height: float) -> _OpenStep:
        """The middle is tried first. If nothing is cheaper there, the whole step may be proved."""
        middle = (score.makespan + last + 1) // 2
        is_halved = middle in self._given_up or self._bounds.get(middle, -1) >= score.cost
        width = last - middle if is_halved else last - score.makespan + 1
        horizon = last if is_halved else middle
        return _OpenStep(last, None if horizon in self._given_up else horizon, width * height)

    def _open_ends(self, steps: list[_OpenStep]) -> dict[object, Callable[[SearchLimits], None]]:
        ends: dict[object, Callable[[SearchLimits], None]] = {}
        if steps and steps[0].last == self._longest:
            ends[self._longest] = partial(self._cheapest, self._longest)
        if self._context.makespan != self._context.lower_bound:
            ends["fastest"] = self._fastest
        return {key: end for key, end in ends.items() if key not in self._given_up}

    def _try(self, key: object, search_within: Callable[[SearchLimits], None]) -> None:
        context = self._context
        limits = limits_of(context.child(time_limit=self._seconds * 2 ** self._tries[key]))
        before = context.front, context.lower_bound, self._bounds.copy()
        search_within(limits._replace(seed=context.seed ^ self._tries[key]))
        if limits.should_stop():
            self._tries[key] += 1
        elif before == (context.front, context.lower_bound, self._bounds):
            self._given_up.add(key)

    def _cheapest(self, horizon: int, limits: SearchLimits) -> None:
        longer = (bound for other, bound in self._bounds.items() if other >= horizon)
        bound = max([self._context.cost_bound, *longer])
        cheapest = CheapestSearch(self._context, self._settings, horizon, bound)
        front = self._context.front
        cheapest.assign_then_sequence(limits)
        known = cheapest.best()
        if self._context.front is front:  # While assignments give new points, they are quicker.
            cheapest.search_whole_model(limits)
        self._bounds[horizon] = cheapest.bound
        if cheapest.best() != known:
            cheapest.shorten(limits_of(self._context.child(time_limit=self._seconds)))

    def _fastest(self, limits: SearchLimits) -> None:
        context = self._context
        until_proved = limits._replace(
            should_stop=lambda: limits.should_stop() or context.makespan == context.lower_bound
        )
        windows = TimeWindows(context.indexed, context.makespan)
        report = partial(record, context, True)
        search(windows, context.best, "proof", self._settings, until_proved, report)

    def _reduce_reassignments(self) -> None:
        """In a replan, this breaks the ties at each point."""
        context = self._context
        for score, schedule in context.front:
            if score.reassignments:
                windows = TimeWindows(context.indexed, score.makespan)
                limits = limits_of(context.child(time_limit=self._seconds))
                report = partial(record_schedules, context)
                search(windows, schedule, "fewest reassignments", self._settings, limits, report)
