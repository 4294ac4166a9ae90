"""When work can be done on a real day: breaks, absences, and the least starts."""

from collections.abc import Callable, Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np

from paintsched.day.calendar import Interval
from paintsched.indexed import IndexedInstance

from ..jit.arrays import NEVER, Ints
from ..jit.decorators import hot, inlined


class Availability(NamedTuple):
    """Intervals are rows of (since, until), in order.

    is_limited: False on the paper's days, where the rest need not be read.
    absences: those of all workers. first_absence: by worker, where theirs begin.
    release: by task, its least start. free: by worker, when the record frees them.
    """

    is_limited: bool
    breaks: Ints
    absences: Ints
    first_absence: Ints
    release: Ints
    free: Ints


_NO_INTERVALS, _NO_TIMES = np.zeros((0, 2), np.int64), np.zeros(0, np.int64)
UNLIMITED = Availability(False, _NO_INTERVALS, _NO_INTERVALS, _NO_TIMES, _NO_TIMES, _NO_TIMES)


def has_rules_of_time(indexed: IndexedInstance) -> bool:
    limits = indexed.calendar.breaks, indexed.replan, *indexed.absent, *indexed.release
    return any(limits)


def in_clock_minutes(indexed: IndexedInstance) -> Availability:
    return _availability(indexed, indexed.calendar.breaks, int)


def in_working_minutes(indexed: IndexedInstance) -> Availability:
    """For the list heuristics, whose timing knows no breaks."""
    return _availability(indexed, [], indexed.calendar.working)


def _availability(
    indexed: IndexedInstance, breaks: list[Interval], convert: Callable[[int], int]
) -> Availability:
    def minutes(times: Iterable[int]) -> Ints:
        return np.fromiter(map(convert, times), np.int64)

    return Availability(
        is_limited=has_rules_of_time(indexed),
        breaks=minutes(chain(*breaks)).reshape(-1, 2),
        absences=minutes(chain(*chain(*indexed.absent))).reshape(-1, 2),
        first_absence=np.cumsum([0, *map(len, indexed.absent)]),
        release=minutes(map(max, indexed.release, indexed.neighbors_end)),
        free=minutes(indexed.busy_until),
    )


@inlined
def _absences_of(availability: Availability, worker: int) -> range:
    return range(availability.first_absence[worker], availability.first_absence[worker + 1])


@hot
def next_absence(availability: Availability, worker: int, time: int) -> tuple[int, int]:
    """The worker's first absence that is not over by then. If there is none, both are NEVER."""
    for index in _absences_of(availability, worker):
        if availability.absences[index, 1] > time:
            return availability.absences[index, 0], availability.absences[index, 1]
    return NEVER, NEVER


@hot
def working_minutes(availability: Availability, since: int, until: int) -> int:
    minutes = until - since
    for pause in availability.breaks:
        minutes -= max(0, min(until, pause[1]) - max(since, pause[0]))
    return minutes


@hot
def earliest_span(
    availability: Availability, worker: int, ready: int, minutes: int
) -> tuple[int, int]:
    """The first start and end of some work. It pauses for breaks, and overlaps no absence."""
    while minutes:
        start, end = ready, ready + minutes
        for pause in availability.breaks:
            if pause[0] <= start < pause[1]:
                start, end = pause[1], pause[1] + minutes
            elif start < pause[0] < end:
                end += pause[1] - pause[0]
        since, ready = next_absence(availability, worker, start)
        if end <= since:
            return start, end
    return ready, ready


@hot
def last_start(availability: Availability, time: int) -> int:
    """This minute, or the last one before the break that it is in."""
    for pause in availability.breaks:
        if pause[0] <= time < pause[1]:
            return int(pause[0] - 1)
    return time
