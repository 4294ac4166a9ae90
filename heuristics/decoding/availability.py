"""When work can be done on a real day: breaks, absences, and the least starts."""

from collections.abc import Callable, Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np

from paintsched.day.calendar import Interval
from paintsched.indexed import IndexedInstance
from paintsched.jit.arrays import NEVER, Ints, unsigned
from paintsched.jit.decorators import hot


class Availability(NamedTuple):
    """Intervals are rows of (since, until), in order.

    is_limited: False on the paper's days, where the rest need not be read.
    absences: those of all workers. first_absence: by worker, where theirs begin. Two more columns
    have the length of the gap that follows, and the row of the next absence with a longer gap.
    release: by task, its least start. free: by worker, when the record frees them.
    """

    is_limited: bool
    breaks: Ints
    absences: Ints
    first_absence: Ints
    release: Ints
    free: Ints


# So few intervals are quicker to read one by one than to bisect.
_SCANNED = 4
_NO_INTERVALS, _NO_TIMES = np.zeros((0, 2), np.int64), np.zeros(0, np.int64)
UNLIMITED = Availability(False, _NO_INTERVALS, _NO_INTERVALS, _NO_TIMES, _NO_TIMES, _NO_TIMES)


def has_rules_of_time(indexed: IndexedInstance) -> bool:
    limits = indexed.calendar.breaks, indexed.replan, *indexed.absent, *indexed.release
    return any(limits)


def in_clock_minutes(indexed: IndexedInstance) -> Availability | None:
    """None for an instance without a calendar."""
    if not has_rules_of_time(indexed):
        return None
    return _availability(indexed, indexed.calendar.breaks, int)


def in_working_minutes(indexed: IndexedInstance) -> Availability:
    """For the list heuristics, whose timing knows no breaks."""
    return _availability(indexed, [], indexed.calendar.working)


def _availability(
    indexed: IndexedInstance, breaks: list[Interval], convert: Callable[[int], int]
) -> Availability:
    def minutes(times: Iterable[int]) -> Ints:
        return np.fromiter(map(convert, times), np.int64)

    first_absence = np.cumsum([0, *map(len, indexed.absent)])
    return Availability(
        is_limited=has_rules_of_time(indexed),
        breaks=minutes(chain(*breaks)).reshape(-1, 2),
        absences=_with_gaps(minutes(chain(*chain(*indexed.absent))).reshape(-1, 2), first_absence),
        first_absence=first_absence,
        release=minutes(map(max, indexed.release, indexed.neighbors_end)),
        free=minutes(indexed.busy_until),
    )


def _with_gaps(absences: Ints, first_absence: Ints) -> Ints:
    gaps = np.roll(absences[:, 0], -1) - absences[:, 1]
    gaps[first_absence[first_absence > 0] - 1] = NEVER  # After each worker's last absence.
    longer, lengths = list(range(len(gaps))), gaps.tolist()
    unanswered: list[int] = []
    for index, length in enumerate(lengths):
        while unanswered and lengths[unanswered[-1]] < length:
            longer[unanswered.pop()] = index
        unanswered.append(index)
    return np.column_stack([absences, gaps, np.array(longer, np.int64)])


@hot
def _skip_past(intervals: Ints, low: int, high: int, time: int) -> int:
    """Bisect these rows, and return one that is at most a few before the first that is not over."""
    while high - low > _SCANNED:
        middle = (low + high) >> 1
        if intervals[unsigned(middle), 1] > time:
            high = middle
        else:
            low = middle + 1
    return low


@hot
def next_absence(availability: Availability, worker: int, time: int) -> tuple[int, int]:
    """The worker's first absence that is not over by then. If there is none, both are NEVER."""
    absences = availability.absences
    low, high = availability.first_absence[worker], availability.first_absence[worker + 1]
    for index in range(_skip_past(absences, low, high, time), high):
        if absences[unsigned(index), 1] > time:
            return absences[unsigned(index), 0], absences[unsigned(index), 1]
    return NEVER, NEVER


@hot
def next_gap(availability: Availability, worker: int, time: int, minutes: int) -> int:
    """The end of the worker's next absence after which they stay this long. They must have one."""
    absences = availability.absences
    low, high = availability.first_absence[worker], availability.first_absence[worker + 1]
    index = _skip_past(absences, low, high, time)
    while absences[index, 1] <= time:
        index += 1
    while absences[index, 2] < minutes:
        index = absences[index, 3]
    return int(absences[index, 1])


@hot
def working_minutes(availability: Availability, since: int, until: int) -> int:
    minutes, breaks = until - since, availability.breaks
    for index in range(_skip_past(breaks, 0, len(breaks), since), len(breaks)):
        pause = breaks[unsigned(index)]
        if pause[0] >= until:
            break
        minutes -= max(0, min(until, pause[1]) - max(since, pause[0]))
    return minutes


@hot
def earliest_span(
    availability: Availability, worker: int, ready: int, minutes: int
) -> tuple[int, int]:
    """The first start and end of some work. It pauses for breaks, and overlaps no absence."""
    breaks = availability.breaks
    while minutes:
        start, end = ready, ready + minutes
        for index in range(_skip_past(breaks, 0, len(breaks), start), len(breaks)):
            pause = breaks[unsigned(index)]
            if pause[0] >= end:
                break
            if start < pause[0]:
                end += pause[1] - pause[0]
            elif start < pause[1]:
                start, end = pause[1], pause[1] + minutes
        since, ready = next_absence(availability, worker, start)
        if end <= since:
            return start, end
    return ready, ready


@hot
def latest_start(availability: Availability, end: int, minutes: int) -> int:
    """The last start of some work that pauses for breaks, and has to be done by `end`."""
    start, breaks = end - minutes, availability.breaks
    for index in range(len(breaks) - 1, -1, -1):
        if breaks[index, 1] <= start:
            break
        start -= max(0, min(end, breaks[index, 1]) - breaks[index, 0])
    return start


@hot
def last_start(availability: Availability, time: int) -> int:
    """This minute, or the last one before the break that it is in."""
    breaks = availability.breaks
    for index in range(_skip_past(breaks, 0, len(breaks), time), len(breaks)):
        if breaks[index, 1] > time:
            return int(breaks[index, 0] - 1) if breaks[index, 0] <= time else time
    return time
