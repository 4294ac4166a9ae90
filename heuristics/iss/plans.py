"""ADP's partial plans. Each is one short row of numbers, with only what later stages read.

The numbers are 32-bit floats, which compile to vector instructions. They are exact up to 16 million
minutes. Beyond that only the choice of workers suffers, as the result is timed again in integers.
"""

from typing import NamedTuple

import numpy as np

from paintsched.jit.arrays import NONE, Floats, Ints, row, unsigned
from paintsched.jit.decorators import compilable, hot, inner
from paintsched.jit.simd import LANES, copy_lanes, count_less

from ..decoding.problem import Problem

Time = np.float32


class Layout(NamedTuple):
    """The stages of a task sequence, and the columns of a plan.

    tasks: by stage. A pump has a stage of its own, just before its first task. stage_of: by task.
    last_use: by task, the last stage that reads its end, or that needs it as a pump.
    last_of_paint: by paint, the last stage that needs it.

    A plan begins with U, the completion time of each worker. The other columns are:
    holding: from here, by worker, the start of the pump that they run, or NONE.
    pots: from here, by paint, the starts of its freshest pot and of the one before.
    latest_end: max(U).
    column_of: by task, its end, or a pump's worker. After its last use, the column is used again.
    """

    tasks: Ints
    stage_of: Ints
    last_use: Ints
    last_of_paint: Ints
    holding: int
    pots: int
    latest_end: int
    column_of: Ints
    columns: int


@inner
def layout_of(problem: Problem, order: Ints) -> Layout:
    task_count, workers = problem.minutes.shape
    tasks, stage_of, last_use, column_of, taken_until = np.zeros((5, task_count), np.uint32)
    last_of_paint, stages = np.zeros(problem.paints.kinds, np.int64), 0
    for task in order:
        pump, paint = problem.pump[task], problem.paints.of_task[task]
        if pump != NONE:
            if not last_use[pump]:
                tasks[stages], stage_of[pump], stages = pump, stages, stages + 1
            last_use[pump] = stages
        if paint != NONE:
            last_of_paint[paint] = stages
        for other in row(problem.predecessors, task):
            last_use[other] = stages
        for other in row(problem.neighbors, task):
            last_use[other] = stages
        tasks[stages], stage_of[task], last_use[task], stages = task, stages, stages, stages + 1
    holding = whole_lanes(workers)
    latest_end, used = 2 * holding + 2 * problem.paints.kinds, 0
    for stage in range(stages):
        free = 0
        while taken_until[free] > stage:
            free += 1
        column_of[tasks[stage]] = latest_end + 1 + free
        taken_until[free], used = last_use[tasks[stage]] + 1, max(used, free + 1)
    return Layout(
        tasks[:stages],
        stage_of,
        last_use,
        last_of_paint,
        unsigned(holding),
        unsigned(2 * holding),
        unsigned(latest_end),
        column_of,
        whole_lanes(latest_end + 1 + used),
    )


@compilable
def whole_lanes(count: int) -> int:
    return (count + LANES - 1) // LANES * LANES


@hot
def later(one: Time, other: Time) -> Time:
    """`max`, whose care for NaN would cost several instructions."""
    return one if one > other else other


@hot
def clear_plan(layout: Layout, plan: Floats) -> None:
    plan.fill(0)
    plan[layout.holding : layout.pots].fill(NONE)
    plan[layout.pots : layout.latest_end].fill(-np.inf)


@hot
def copy_plan(target: Floats, source: Floats) -> None:
    for column in range(0, len(source), LANES):
        copy_lanes(target, source, column)


@hot
def dominance(layout: Layout, one: Floats, other: Floats) -> tuple[int, int]:
    """Dom of Eq. (16), both ways: how many workers are done earlier in `one`, and in `other`."""
    ahead, behind = count_less(one, other, 0), count_less(other, one, 0)
    column = LANES
    while column < layout.holding:
        ahead += count_less(one, other, column)
        behind += count_less(other, one, column)
        column += LANES
    return ahead, behind


@hot
def ready_time(problem: Problem, layout: Layout, plan: Floats, task: int) -> Time:
    """Eqs. (8) and (15)."""
    ready = Time(0)
    for other in row(problem.predecessors, task):
        ready = later(ready, plan[layout.column_of[other]])
    for other in row(problem.neighbors, task):
        if layout.stage_of[other] < layout.stage_of[task]:
            ready = later(ready, plan[layout.column_of[other]])
    return ready


@hot
def open_pump(layout: Layout, plan: Floats, pump: int, worker: int, start: Time) -> None:
    """Eq. (10)."""
    plan[layout.column_of[pump]] = worker
    plan[layout.holding + worker], plan[worker] = plan[worker], start


@hot
def add_pot(layout: Layout, plan: Floats, paint: int, start: Time) -> None:
    column = layout.pots + 2 * paint
    plan[column + 1] = later(plan[column + 1], min(plan[column], start))
    plan[column] = later(plan[column], start)


@hot
def place(
    problem: Problem, layout: Layout, plan: Floats, task: int, worker: int, end: Time
) -> None:
    """Eqs. (11) and (13)."""
    plan[worker] = plan[layout.column_of[task]] = end
    plan[layout.latest_end] = later(plan[layout.latest_end], end)
    pump = problem.pump[task]
    if pump != NONE:
        pump_worker = unsigned(plan[layout.column_of[pump]])
        plan[pump_worker] = later(plan[pump_worker], end)
        if layout.last_use[pump] == layout.stage_of[task]:
            plan[layout.holding + pump_worker] = NONE
