"""Operations on task sequences that the population heuristics share."""

import numpy as np

from paintsched.jit.arrays import NONE, Ints, copy_into, counting, filled, row, sort_by
from paintsched.jit.decorators import compiled, hot, inner
from paintsched.jit.rng import Rng, randint, shuffle, uniform

from ..decoding.availability import UNLIMITED
from ..decoding.dispatching import dispatch
from ..decoding.problem import Problem
from ..decoding.solution import Solution, clone, empty_solution

_KEY_SCALE = 2.0**40
# Dispatched orders are far better on large instances, but all alike on small ones. With this many
# tasks, half of the orders are dispatched.
_TASKS_FOR_HALF = 20


def random_sequence(problem: Problem, rng: Rng, halt: Ints, may_dispatch: bool = True) -> Solution:
    """A random order, or the order in which tasks start if that is their priority. No workers."""
    solution, draw = _random_order(problem, rng)
    if may_dispatch and draw * (len(solution.order) + _TASKS_FOR_HALF) > _TASKS_FOR_HALF:
        solution = dispatch(problem, UNLIMITED, solution, halt)
        solution.workers.fill(NONE)
    return solution


@compiled
def _random_order(problem: Problem, rng: Rng) -> tuple[Solution, float]:
    """An order that keeps the priorities, and one more random number.

    The groups come in random order and overlap by a random amount. A plain shuffle would open
    every pump at once.
    """
    solution = empty_solution(problem)
    key = np.empty(len(problem.pump), np.int64)
    groups = counting(len(problem.groups.offsets) - 1)
    shuffle(rng, groups)
    overlap = uniform(rng)
    for rank, group in enumerate(groups):
        members = row(problem.groups, int(group))
        latest = 1
        for task in members:
            key[task] = 0
            for earlier in row(problem.predecessors, task):
                key[task] = max(key[task], key[earlier])
            key[task] += 1 + randint(rng, 1000)
            latest = max(latest, key[task])
        for task in members:
            position = (1 - overlap) * rank / len(groups) + overlap * key[task] / latest
            key[task] = int(position * _KEY_SCALE)
    sort_by(solution.order, key)
    return solution, uniform(rng)


@hot
def switch_mixing(problem: Problem, solution: Solution, task: int) -> bool:
    """Let a task mix although it could share a pot, or undo that. False if it has no paint."""
    if problem.paints.of_task[task] == NONE:
        return False
    solution.must_mix[task] = not solution.must_mix[task]
    return True


@compiled
def order_crossover(first: Solution, second: Solution, begin: int, end: int) -> Solution:
    """Keep `first.order[begin:end]` in place, and fill the rest in the order of `second`.

    Each task keeps the worker and the choice to mix that it had in the parent it came from.
    """
    child = clone(second)
    copy_into(child.order, first.order)
    kept = filled(len(first.workers), 0)
    for task in first.order[begin:end]:
        kept[task] = True
        child.workers[task], child.must_mix[task] = first.workers[task], first.must_mix[task]
    index = 0
    for task in second.order:
        if not kept[task]:
            if index == begin:
                index = end
            child.order[index] = task
            index += 1
    return child


@compiled
def random_cuts(rng: Rng, length: int) -> tuple[int, int]:
    """The ends of a random slice, which is empty only if the sequence is."""
    one, other = randint(rng, length), randint(rng, length)
    return min(one, other), min(max(one, other) + 1, length)


@inner
def positions_in(solution: Solution) -> Ints:
    positions = filled(len(solution.workers), 0)
    for index, task in enumerate(solution.order):
        positions[task] = index
    return positions


@inner
def put_in_order(problem: Problem, solution: Solution, tasks: Ints) -> bool:
    """Postpone each of these tasks that comes before the one listed ahead of it.

    False if one cannot be, because the other waits for it.
    """
    for index in range(1, len(tasks)):
        positions = positions_in(solution)
        origin, destination = positions[tasks[index]], positions[tasks[index - 1]]
        if origin < destination and not _postpone(problem, solution, origin, destination):
            return False
    return True


@inner
def _postpone(problem: Problem, solution: Solution, origin: int, destination: int) -> bool:
    """Move the task at `origin` behind the one at `destination`. False if that is a dependant.

    Its dependants move with it: successors, and the later tasks of their workers and pump
    workers. So few other pairs change their order.
    """
    order, workers = solution.order, solution.workers
    moved = filled(len(workers), 0)
    delayed = filled(problem.minutes.shape[1], 0)
    carried = np.empty(destination - origin + 1, np.int64)
    count, anchor = 0, order[destination]
    for index in range(origin, destination + 1):
        task, pump = order[index], problem.pump[order[index]]
        follows = index == origin or (delayed[workers[task]] and index < destination)
        for earlier in row(problem.predecessors, task):
            follows = follows or moved[earlier] > 0
        if follows:
            moved[task] = True
            delayed[workers[task]] = index > origin
            if pump != NONE:
                delayed[workers[pump]] = True
            carried[count] = task
            count += 1
        else:
            order[index - count] = task
    for index in range(count):
        order[destination - count + 1 + index] = carried[index]
    return not moved[anchor]


@compiled
def distance(first: Solution, second: Solution) -> int:
    """Section 3.2: the tasks with another worker, plus the pairs in opposite order."""
    count = 0
    for task in range(len(first.workers)):
        count += first.workers[task] != second.workers[task]
    positions = positions_in(second)
    # A Fenwick tree counts the tasks so far that come later in `second`.
    tree = filled(len(first.order) + 1, 0)
    for task in first.order:
        node = rank = len(first.order) - positions[task]
        while node > 0:
            count += tree[node]
            node -= node & -node
        while rank < len(tree):
            tree[rank] += 1
            rank += rank & -rank
    return count
