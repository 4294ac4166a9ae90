"""The compiled part of `Decoder`: orders that may be partial, and tasks that may have to wait."""

import numpy as np

from paintsched.jit.arrays import Ints, Lists, copy_into, filled, row
from paintsched.jit.decorators import compiled, hot, inner

from .batch import Batch, member
from .problem import Problem
from .repair import TIE_BREAK, repair
from .solution import Solution
from .timeline import Timeline, cost_of, needs_opening, new_timeline, open_pump, place, ready_time


@compiled
def decode_all(
    problem: Problem, batch: Batch, fallback: Solution, not_before: Ints, paid: Ints
) -> Ints:
    """Repair and time each row. Returns the `cells` of the last one's timeline.

    not_before: by row and task. It has no rows if no task has to wait.
    paid: gains the minutes of each row and worker. It has no rows if no cost is needed.
    """
    cells, part, serial = filled(0, 0), problem, fallback
    for index in range(len(batch.order)):
        solution = member(batch, index)
        if len(solution.order) < len(problem.work):
            part, serial = _only(problem, fallback, solution.order)
        cells = repair(part, solution, serial, TIE_BREAK)
        if len(not_before):
            timeline = new_timeline(part)
            _delay(part, solution, timeline, not_before[index])
            cells = timeline.cells
        if len(paid):
            _add_minutes(part, solution.order, cells, paid[index])
    return cells


@hot
def _add_minutes(problem: Problem, order: Ints, cells: Ints, paid: Ints) -> None:
    """A timeline opens a pump as soon as its worker is free, but it is paid from its first task."""
    count = len(problem.pump)
    start, end, worker = cells[:count], cells[count : 2 * count], cells[2 * count : 3 * count]
    for task in order:
        paid[worker[task]] += end[task] - start[task]
    for pump in range(count):
        tasks = row(problem.pump_tasks, pump)
        if len(tasks):
            first = end[pump]
            for task in tasks:
                first = min(first, start[task])
            paid[worker[pump]] += end[pump] - first


@hot
def _delay(problem: Problem, solution: Solution, timeline: Timeline, not_before: Ints) -> None:
    """Time a feasible solution again. Waiting cannot make it infeasible."""
    for task in solution.order:
        if needs_opening(problem, timeline, task):
            open_pump(problem, timeline, problem.pump[task], solution.workers[problem.pump[task]])
        ready = max(ready_time(problem, timeline, task), not_before[task])
        place(problem, timeline, task, solution.workers[task], ready, solution.must_mix[task])
    solution.cost[0] = cost_of(timeline.free)


@inner
def _only(problem: Problem, fallback: Solution, tasks: Ints) -> tuple[Problem, Solution]:
    """The problem and its feasible solution, with just these tasks and all the pumps."""
    is_kept = filled(len(problem.pump), 1)
    for task in problem.work:
        is_kept[task] = 0
    for task in tasks:
        is_kept[task] = 1
    order, count = tasks.copy(), 0
    for task in fallback.order:
        if is_kept[task]:
            order[count] = task
            count += 1
    part = Problem(
        problem.minutes,
        problem.fastest,
        problem.eligible,
        _among(problem.predecessors, is_kept),
        problem.neighbors,
        _among(problem.pump_tasks, is_kept),
        problem.pump,
        problem.paints,
        order,
        problem.groups,
        problem.running_pumps,
    )
    return part, Solution(order, fallback.workers, fallback.must_mix, fallback.cost)


@inner
def _among(lists: Lists, is_kept: Ints) -> Lists:
    """A task that is left out gives way to those in its own list, so that chains stay whole."""
    offsets, items = lists.offsets.copy(), lists.items.copy()
    seen_by, stack, count = filled(len(is_kept), -1), filled(len(is_kept), 0), 0
    for task in range(len(is_kept)):
        stack[0], height = task, is_kept[task]
        while height:
            height -= 1
            for other in row(lists, stack[height]):
                if seen_by[other] == task:
                    continue
                seen_by[other] = task
                if not is_kept[other]:
                    stack[height] = other
                    height += 1
                    continue
                if count == len(items):
                    longer = np.empty(2 * count, np.uint32)
                    copy_into(longer, items)
                    items = longer
                items[count] = other
                count += 1
        offsets[task + 1] = count
    return Lists(offsets, items)
