"""Absences that leave no room for a task or a pump, explained with the cells that hold them."""

import logging
from collections.abc import Collection, Iterable, Iterator, Mapping

from ..errors import InputError, listing
from ..indexed import IndexedInstance
from ..schedule import Schedule
from .clock import DAY, parse_day_start, time_text
from .origin import with_places
from .parts import end_of_shift

CARRY_OVER_ADVICE = "--carry-over FILE plans what fits, and writes the rest as tomorrow's day"

_MOST_NAMED = 5
_HAND_OVER = "to hand it over, add a new pump and name it for the tasks that have not begun"

_log = logging.getLogger(__name__)


def overdue_pumps(indexed: IndexedInstance) -> list[str]:
    """Running pumps that cannot end before their worker leaves, so that no schedule exists."""
    reasons, leaving = [], dict(_leaving(indexed))
    ends = _earliest_times(indexed)[1] if leaving else {}
    for pump, worker in leaving.items():
        if late := [t for t in indexed.pump_tasks[pump] if ends[t] > indexed.absent[worker][0][0]]:
            cause = f"is running, and its worker leaves before {_ids(indexed, late)} can end"
            reasons.append(_explained(indexed, pump, cause, [worker], _HAND_OVER))
    return reasons


def pumps_to_hand_over(indexed: IndexedInstance) -> list[str]:
    """Running pumps that have to end before their worker leaves, whether or not they can."""
    cause = "is running, and must end before its worker leaves"
    return [_explained(indexed, pump, cause, [w], _HAND_OVER) for pump, w in _leaving(indexed)]


def report_long_waits(indexed: IndexedInstance) -> None:
    """Tell of tasks that fit between no absences, and so must wait until after the last.

    If the day has clock times, a task that would have to wait for tomorrow is an `InputError`.
    """
    refused = []
    for task, (head, start) in _long_waits(indexed).items():
        cause, able = "fits between no absences", indexed.minutes[task]
        if head < DAY <= start and indexed.instance.day_start is not None:
            advice = "shorten an absence, let someone else do it, or take it off the day"
            advice += ", as --carry-over does"
            refused.append(_explained(indexed, task, cause, able, advice))
        else:
            outcome = f"it has to wait until {_time(indexed, start)}"
            _log.warning(_explained(indexed, task, cause, able, outcome))
    if refused:
        raise InputError(listing(indexed.instance.name, refused))


def report_tomorrow(indexed: IndexedInstance, schedule: Schedule) -> None:
    """Tell of work that a plan leaves to someone who has gone for the day."""
    if gone := {w for w, absent in enumerate(indexed.absent) if absent and absent[-1][1] == DAY}:
        workers, starts, _ = indexed.decisions(schedule)
        told = _long_waits(indexed)
        for task, (worker, start) in enumerate(zip(workers, starts, strict=True)):
            if worker in gone and start >= DAY and task not in told:
                advice = "the plan found no room for it today"
                _log.warning(_explained(indexed, task, "is left for tomorrow", [worker], advice))
    if (end := end_of_shift(indexed.instance)) is not None and schedule.makespan > end:
        late = f"the plan runs past {_time(indexed, end)}, when everybody has left"
        _log.warning(f"{late}; {CARRY_OVER_ADVICE}")


def too_late(indexed: IndexedInstance, deadline: int) -> set[str]:
    """The tasks that cannot end by the deadline, even if only their predecessors are done."""
    heads, ends = _earliest_times(indexed)
    for task, head in heads.items():
        if (pump := indexed.pump[task]) is not None and pump not in indexed.running_pumps:
            minutes = dict.fromkeys(indexed.minutes[pump], indexed.fastest[task])
            ends[task] = max(ends[task], _first_start(indexed, minutes, head))
    return {indexed.tasks[task].id for task, end in ends.items() if end > deadline}


def _leaving(indexed: IndexedInstance) -> Iterator[tuple[int, int]]:
    for pump in indexed.running_pumps:
        (worker,) = indexed.minutes[pump]
        if indexed.absent[worker]:
            yield pump, worker


def _earliest_times(indexed: IndexedInstance) -> tuple[dict[int, int], dict[int, int]]:
    """When each task is ready at best, and when it ends at best, given its workers' absences."""
    head: dict[int, int] = {}
    end: dict[int, int] = {}
    for task in indexed.work:
        head[task] = max([indexed.release[task], *map(end.__getitem__, indexed.predecessors[task])])
        start = _first_start(indexed, indexed.minutes[task], head[task])
        end[task] = indexed.calendar.end(start, indexed.fastest[task])
    return head, end


def _first_start(indexed: IndexedInstance, minutes: Mapping[int, int], head: int) -> int:
    """The first minute from which one of these workers is there for their minutes."""
    starts = []
    for worker, length in minutes.items():
        start = head
        for since, until in indexed.absent[worker] if length else ():
            if since >= indexed.calendar.end(start, length):
                break
            start = max(start, until)
        if start == head:
            return head
        starts.append(start)
    return min(starts)


def _long_waits(indexed: IndexedInstance) -> dict[int, tuple[int, int]]:
    """For each task or pump that fits between no absences, when it is ready and when it fits."""

    def misses_all(worker: int, head: int, start: int) -> bool:
        # Waiting for someone who only comes late is no clash.
        since, until = indexed.absent[worker][-1]
        return until >= start and (head < since < start or start >= DAY // 2)

    waits = {}
    for task, head in _earliest_times(indexed)[0].items() if any(indexed.absent) else ():
        needs = {task: indexed.minutes[task]}
        if (pump := indexed.pump[task]) is not None and pump not in indexed.running_pumps:
            needs[pump] = dict.fromkeys(indexed.minutes[pump], indexed.fastest[task])
        for needed, minutes in needs.items():
            start = _first_start(indexed, minutes, head)
            if start > head and all(misses_all(worker, head, start) for worker in minutes):
                waits[needed] = head, start
    return waits


def _explained(
    indexed: IndexedInstance, task: int, cause: str, workers: Collection[int], advice: str
) -> str:
    name, origin = indexed.tasks[task].id, indexed.instance._origin
    named = {indexed.instance.workers[worker].id: worker for worker in list(workers)[:_MOST_NAMED]}
    absences = []
    for worker, number in named.items():
        periods = (
            f"from {_time(indexed, since)}" + f" to {_time(indexed, until)}" * (until != DAY)
            for since, until in indexed.absent[number][:_MOST_NAMED]
        )
        absences.append(f"{worker} is absent {' and '.join(periods)}")
    if len(workers) > len(named):
        absences.append(f"so are {len(workers) - len(named)} more")
    places = origin.places("absent", *named) + origin.places("pinned_to", name)
    return with_places(f"{name} {cause} ({'; '.join(absences)}): {advice}", places)


def _ids(indexed: IndexedInstance, tasks: Iterable[int]) -> str:
    return ", ".join(indexed.tasks[task].id for task in tasks)


def _time(indexed: IndexedInstance, minute: int) -> str:
    return time_text(minute, parse_day_start(indexed.instance.day_start))
