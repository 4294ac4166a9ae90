"""The crew's breaks: from clock minutes to working minutes, and back."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import accumulate

Interval = tuple[int, int]


def merged(intervals: Iterable[Interval]) -> list[Interval]:
    """The same minutes, as intervals in order that neither overlap nor touch."""
    joined: list[Interval] = []
    for since, until in sorted(intervals):
        if joined and since <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(until, joined[-1][1])
        elif since < until:
            joined.append((since, until))
    return joined


class Calendar:
    """Working minutes are clock minutes less the breaks so far. Without breaks the two are equal.

    A break is one point in working minutes: work ends at its first minute, and starts at its last.
    """

    def __init__(self, breaks: Iterable[Interval]) -> None:
        self.breaks = merged(breaks)
        self._starts = [since for since, _ in self.breaks]
        self._paused = [0, *accumulate(until - since for since, until in self.breaks)]
        self._points = [since - self._paused[n] for n, since in enumerate(self._starts)]

    def working(self, clock: int) -> int:
        """The working minutes before a clock minute."""
        begun = bisect_right(self._starts, clock)
        still_to_come = max(0, self.breaks[begun - 1][1] - clock) if begun else 0
        return clock - self._paused[begun] + still_to_come

    def as_start(self, working: int) -> int:
        """The clock minute at which work starts, after this many working minutes."""
        return working + self._paused[bisect_right(self._points, working)]

    def as_end(self, working: int) -> int:
        """The first clock minute by which this many working minutes have passed."""
        return working + self._paused[bisect_left(self._points, working)]

    def next_start(self, clock: int) -> int:
        """This minute, or the end of the break that it is in."""
        return self.as_start(self.working(clock))

    def last_start(self, clock: int) -> int:
        """This minute, or the last one before the break that it is in."""
        return self.as_start(self.working(clock + 1) - 1)

    def end(self, start: int, minutes: int) -> int:
        """When work of this length ends. Work of no length ends at once, even in a break."""
        return self.as_end(self.working(start) + minutes) if minutes else start
