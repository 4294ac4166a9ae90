"""An instance in periods of several minutes, whose time-indexed model is small enough to solve.

Times are rounded up and the pot life down, so each of its schedules gives one of the instance.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product

from paintsched import Instance, Schedule
from paintsched.indexed import IndexedInstance

from .windows import TimeWindows


def in_periods(indexed: IndexedInstance, minutes: int) -> Instance:
    """The instance with a period of this many minutes as its unit of time."""
    instance, parameters = indexed.instance, indexed.parameters

    def periods(time: int) -> int:
        return -(-time // minutes)

    tasks = [task.model_dump() for task in instance.tasks]
    for task in indexed.work:
        times = {instance.workers[w].id: periods(time) for w, time in indexed.minutes[task].items()}
        kept = "id", "paint", "pump", "after", "neighbors"
        tasks[task] = {key: tasks[task][key] for key in kept} | {"minutes": times}
    rounded = {
        "mixing_minutes": periods(parameters.mixing_minutes),
        "share_delay_minutes": periods(parameters.share_delay_minutes),
        "pot_life_minutes": parameters.pot_life_minutes // minutes,
    }
    return instance.model_copy(update={"tasks": tasks, "parameters": rounded})


def in_minutes(indexed: IndexedInstance, coarse: TimeWindows, schedule: Schedule) -> Schedule:
    """The earliest schedule with the workers, orders and pots of this schedule in periods."""
    workers, _, mixes = indexed.decisions(schedule)
    lengths = {
        task: indexed.minutes[task][workers[task]] + mixes[task] * indexed.parameters.mixing_minutes
        for task in indexed.work
    }
    lags = [*_lags(indexed, coarse, schedule, lengths)]
    # The schedule in periods meets all lags once it is scaled to minutes, so this loop ends.
    starts, moved = [0] * indexed.task_count, True
    while moved:
        moved = False
        for earlier, later, lag in lags:
            if starts[later] < starts[earlier] + lag:
                starts[later], moved = starts[earlier] + lag, True
    return indexed.schedule(workers, starts, mixes)


def _lags(
    indexed: IndexedInstance, coarse: TimeWindows, schedule: Schedule, lengths: dict[int, int]
) -> Iterator[tuple[int, int, int]]:
    """Each triple says that the second task starts at least so many minutes after the first."""
    parameters, placed = indexed.parameters, coarse.placements(schedule)
    for task in indexed.work:
        for other in (*indexed.predecessors[task], *indexed.neighbors[task]):
            if placed[other].end <= placed[task].start:
                yield other, task, lengths[other]
        if (mixer := coarse.mixer_used(task, placed)) is not None:
            yield mixer, task, parameters.share_delay_minutes
            yield task, mixer, lengths[task] - parameters.pot_life_minutes
    by_worker = defaultdict(list)
    for task in sorted(placed, key=lambda task: placed[task].start):
        parts = coarse.pumps.get(task, [task])
        if placed[task].start < placed[task].end:
            by_worker[placed[task].mode.worker].append(parts)
        else:  # A pump that takes no time must keep all its tasks in one instant.
            yield from ((one, other, 0) for one, other in product(parts, parts))
    for sequence in by_worker.values():
        for earlier, later in pairwise(sequence):
            yield from ((one, other, lengths[one]) for one, other in product(earlier, later))
