"""An instance as the compiled code sees it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from paintsched.indexed import IndexedInstance
from paintsched.jit.arrays import NONE, Ints, Lists, lists_of


class Paints(NamedTuple):
    """The paint of each task, or NONE, and the times of Eq. (9)."""

    of_task: Ints
    kinds: int
    mixing: int
    pot_life: int
    share_delay: int
    # A task shares a pot even if it then ends up to this much later than if it mixed.
    extra_wait: int = 0


class Problem(NamedTuple):
    """The arrays of an `IndexedInstance`, with NONE where that has nothing.

    minutes: by task and worker. fastest: the least of each task's. eligible: who can do each.
    work: the tasks that are not pumps, each after its predecessors.
    groups: those tasks again, split into the sets that priorities and pumps tie together. In a
    yard these are the blocks, in a job shop the jobs.
    running_pumps: in a replan, those that are open from the start.
    """

    minutes: Ints
    fastest: Ints
    eligible: Lists
    predecessors: Lists
    neighbors: Lists
    pump_tasks: Lists
    pump: Ints
    paints: Paints
    work: Ints
    groups: Lists
    running_pumps: Ints


def problem_of(indexed: IndexedInstance) -> Problem:
    minutes = np.full((indexed.task_count, indexed.worker_count), NONE, np.int64)
    # Tasks with equal times share one dict, and at the size limits reading each would take seconds.
    first_with: dict[int, int] = {}
    for task, by_worker in enumerate(indexed.minutes):
        if (first := first_with.setdefault(id(by_worker), task)) < task:
            minutes[task] = minutes[first]
        else:
            workers = np.fromiter(by_worker, np.int64)
            minutes[task, workers] = np.fromiter(by_worker.values(), np.int64)
    is_eligible = minutes != NONE
    offsets = np.cumsum([0, *is_eligible.sum(axis=1)])
    everyone = np.broadcast_to(np.arange(indexed.worker_count, dtype=np.uint32), minutes.shape)
    parameters = indexed.parameters
    return Problem(
        minutes=minutes,
        fastest=np.array(indexed.fastest, np.int64),
        eligible=Lists(offsets.astype(np.uint32), everyone[is_eligible]),
        predecessors=lists_of(indexed.predecessors),
        neighbors=lists_of(indexed.neighbors),
        pump_tasks=lists_of([indexed.pump_tasks.get(t, ()) for t in range(indexed.task_count)]),
        pump=numbers(indexed.pump),
        paints=Paints(
            numbers(indexed.paint),
            len(indexed.paints),
            parameters.mixing_minutes,
            parameters.pot_life_minutes,
            parameters.share_delay_minutes,
        ),
        work=np.array(indexed.work, np.int64),
        groups=lists_of(_groups(indexed)),
        running_pumps=numbers(indexed.running_pumps),
    )


def numbers(values: Iterable[int | None]) -> Ints:
    return np.array([NONE if value is None else value for value in values], np.int64)


def _groups(indexed: IndexedInstance) -> list[list[int]]:
    group_of = [[task] for task in range(indexed.task_count)]
    for task, pump in enumerate(indexed.pump):
        for other in indexed.predecessors[task] + ([] if pump is None else [pump]):
            smaller, larger = sorted((group_of[task], group_of[other]), key=len)
            if smaller is not larger:
                larger += smaller
                for member in smaller:
                    group_of[member] = larger
    groups: dict[int, list[int]] = {}
    for task in indexed.work:
        groups.setdefault(group_of[task][0], []).append(task)
    return list(groups.values())
