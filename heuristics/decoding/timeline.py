"""A schedule that grows by one task at a time. It knows no breaks, absences or releases."""

from typing import NamedTuple

import numpy as np

from paintsched.jit.arrays import NONE, Floats, Ints, fill, row
from paintsched.jit.decorators import hot, inner

from .pots import Pots, add_pot, share_or_mix
from .problem import Problem


class Timeline(NamedTuple):
    """Views of the one array `cells`, so that a single fill clears a timeline.

    start, end, worker, mixes: by task; NONE until it is placed. An open pump starts when its
    worker became free, and ends with its latest task so far.
    unplaced: by pump, the number of its tasks that are still to come.
    free, holding: by worker, the end of their latest task, and their open pump or NONE.
    remaining: by worker, the minutes of work still to come, where the caller knows them.
    """

    cells: Ints
    start: Ints
    end: Ints
    worker: Ints
    mixes: Ints
    unplaced: Ints
    pots: Pots
    free: Ints
    holding: Ints
    remaining: Ints


@inner
def new_timeline(problem: Problem) -> Timeline:
    tasks, workers = problem.minutes.shape
    cells = np.empty(6 * tasks + 3 * workers + problem.paints.kinds, np.int64)
    timeline = Timeline(
        cells,
        cells[:tasks],
        cells[tasks : 2 * tasks],
        cells[2 * tasks : 3 * tasks],
        cells[3 * tasks : 4 * tasks],
        cells[4 * tasks : 5 * tasks],
        Pots(cells[6 * tasks + 3 * workers :], cells[5 * tasks : 6 * tasks]),
        cells[6 * tasks : 6 * tasks + workers],
        cells[6 * tasks + workers : 6 * tasks + 2 * workers],
        cells[6 * tasks + 2 * workers : 6 * tasks + 3 * workers],
    )
    clear(problem, timeline)
    return timeline


@hot
def clear(problem: Problem, timeline: Timeline) -> None:
    fill(timeline.cells, NONE)
    fill(timeline.free, 0)
    fill(timeline.remaining, 0)
    for pump in problem.running_pumps:
        open_pump(problem, timeline, pump, row(problem.eligible, pump)[0])


@hot
def needs_opening(problem: Problem, timeline: Timeline, task: int) -> bool:
    pump = problem.pump[task]
    return bool(pump != NONE and timeline.worker[pump] == NONE)


@hot
def open_pump(problem: Problem, timeline: Timeline, pump: int, worker: int) -> None:
    """Eq. (10): the pump holds its worker until the last of its tasks is placed."""
    timeline.start[pump] = timeline.end[pump] = timeline.free[worker]
    timeline.worker[pump] = worker
    timeline.unplaced[pump] = len(row(problem.pump_tasks, pump))
    timeline.holding[worker] = pump


@hot
def ready_time(problem: Problem, timeline: Timeline, task: int) -> int:
    """Eqs. (8), (10) and (15): when a task may start; NONE if a predecessor is not placed."""
    ready = 0
    for earlier in row(problem.predecessors, task):
        if timeline.end[earlier] == NONE:
            return NONE
        ready = max(ready, timeline.end[earlier])
    for neighbor in row(problem.neighbors, task):
        ready = max(ready, timeline.end[neighbor])
    if problem.pump[task] != NONE:
        ready = max(ready, timeline.start[problem.pump[task]])
    return ready


@hot
def timing(
    problem: Problem, timeline: Timeline, task: int, worker: int, ready: int, must_mix: bool
) -> tuple[int, int, bool]:
    """Eqs. (6), (7) and (13): the start, end and mix flag that `place` would give."""
    minutes = problem.minutes[task, worker]
    earliest = max(ready, timeline.free[worker])
    paints = problem.paints
    if must_mix:
        return earliest, earliest + minutes + paints.mixing, True
    start, mixes = share_or_mix(paints, timeline.pots, timeline.start, task, earliest, minutes)
    return start, start + minutes + mixes * paints.mixing, mixes


@hot
def place(
    problem: Problem, timeline: Timeline, task: int, worker: int, ready: int, must_mix: bool
) -> None:
    """Append a task to the sequence of a worker who holds no pump. Its own pump must be open."""
    start, end, mixes = timing(problem, timeline, task, worker, ready, must_mix)
    timeline.start[task], timeline.end[task] = start, end
    timeline.worker[task], timeline.mixes[task] = worker, mixes
    timeline.free[worker] = end
    if mixes:
        add_pot(problem.paints, timeline.pots, task)
    pump = problem.pump[task]
    if pump != NONE:
        # Eq. (11): the pump runs until its last task ends.
        pump_worker = timeline.worker[pump]
        timeline.free[pump_worker] = timeline.end[pump] = max(timeline.end[pump], end)
        timeline.unplaced[pump] -= 1
        if timeline.unplaced[pump] == 0:
            timeline.holding[pump_worker] = NONE


@hot
def cost_of(completion: Ints | Floats) -> float:
    """The makespan, plus a fraction that breaks ties in favour of workers who finish early."""
    makespan, total = 0, 0
    for time in completion:
        makespan = max(makespan, time)
        total += time
    return makespan + total / (len(completion) * 2.0 * makespan + 1)
