"""Eqs. (2)-(15) as CP-SAT constraints."""

from collections import defaultdict
from itertools import combinations

from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr

from .model import Model

# With `no_overlap` over optional intervals, OR-Tools 9.15 now and then proves a false bound. So
# wherever a proof is within reach, a worker's tasks are kept apart by clauses instead.
_MOST_TASKS_IN_PAIRS = 80


def add_latest_end(model: Model) -> None:
    """Eqs. (2) and (14): the makespan is at least every end."""
    for task in model.problem.last_tasks():
        model.cp.add(model.makespan >= model.tasks[task].end)


def add_assignment(model: Model) -> None:
    """Eqs. (3)-(4): one mode for each task. Only skilled workers have modes."""
    for task in model.each(model.tasks.values()):
        model.cp.add_exactly_one(task.modes.values())


def add_durations(model: Model) -> None:
    """Eqs. (5)-(7): the mode sets the length. A pump is elastic, unless it holds nobody."""
    for number, task in model.each(model.tasks.items()):
        if number not in model.problem.pumps:
            minutes = [mode.minutes for mode in task.modes]
            model.cp.add(task.length == LinearExpr.weighted_sum([*task.modes.values()], minutes))
        for mode, chosen in task.modes.items():
            if mode.minutes == 0:
                model.cp.add(task.length == 0).only_enforce_if(chosen)


def add_priorities(model: Model) -> None:
    """Eq. (8)."""
    for task in model.each(model.problem.work):
        for earlier in model.problem.indexed.predecessors[task]:
            model.cp.add(model.tasks[task].start >= model.tasks[earlier].end)


def add_paint(model: Model) -> None:
    """Eq. (9): a task mixes, or lies within the life of the pot of a task that does."""
    problem = model.problem
    delay, life = problem.parameters.share_delay_minutes, problem.parameters.pot_life_minutes
    for number in filter(problem.shares, problem.work):
        task = model.tasks[number]
        sources, used = [task.mixes], problem.donor_used(number, model.placed)
        for other in model.each(problem.donors(number)):
            donor, shares = model.tasks[other], model.boolean(other == used)
            model.cp.add_implication(shares, donor.mixes)
            model.cp.add(donor.start + delay <= task.start).only_enforce_if(shares)
            model.cp.add(task.end <= donor.start + life).only_enforce_if(shares)
            sources.append(shares)
        model.cp.add_exactly_one(sources)


def add_pump_cover(model: Model) -> None:
    """Eqs. (10)-(11): a pump runs from the first start to the last end of its tasks."""
    for number, tasks in model.each(model.problem.pumps.items()):
        pump = model.tasks[number]
        model.cp.add_min_equality(pump.start, [model.tasks[task].start for task in tasks])
        model.cp.add_max_equality(pump.end, [model.tasks[task].end for task in tasks])


def add_one_at_a_time(model: Model) -> None:
    """Eqs. (12)-(13): two tasks that hold the same worker do not overlap."""
    problem = model.problem
    if len(problem.tasks) > _MOST_TASKS_IN_PAIRS:
        for intervals in _intervals_by_worker(model).values():
            model.cp.add_no_overlap(intervals)
        return
    for first, second in model.each(combinations(problem.tasks, 2)):
        one, other = model.tasks[first].holds, model.tasks[second].holds
        workers = sorted(one.keys() & other.keys())
        if workers and not problem.network.ordered(first) >> second & 1:
            # A pump always overlaps its own tasks.
            orders = [] if problem.indexed.pump[first] == second else _orders(model, first, second)
            for worker in workers:
                model.cp.add_bool_or(~one[worker], ~other[worker], *orders)


def add_neighbors(model: Model) -> None:
    """Eq. (15), a clique at a time.

    Tasks that may have no length go pair by pair: `no_overlap` would keep them out of others.
    """
    problem = model.problem
    for clique in model.each(problem.neighbor_cliques()):
        model.cp.add_no_overlap(model.tasks[t].interval for t in clique if problem.least[t])
    for first in model.each(problem.work):
        for second in problem.indexed.neighbors[first]:
            if first < second and not (problem.least[first] and problem.least[second]):
                modes = (*model.tasks[first].modes.items(), *model.tasks[second].modes.items())
                instant = (chosen for mode, chosen in modes if mode.minutes == 0)
                model.cp.add_bool_or(*instant, *_orders(model, first, second))


def _orders(model: Model, first: int, second: int) -> list[IntVar]:
    """Whether the first ends before the second starts, and the reverse."""
    orders = []
    for earlier, later in ((first, second), (second, first)):
        end, start = model.tasks[earlier].end, model.tasks[later].start
        before = model.boolean(model.placed[earlier].end <= model.placed[later].start)
        model.cp.add(end <= start).only_enforce_if(before)
        model.cp.add(end > start).only_enforce_if(~before)
        orders.append(before)
    return orders


def _intervals_by_worker(model: Model) -> dict[int, list[IntervalVar]]:
    problem, intervals = model.problem, defaultdict(list)
    for number, task in model.each(model.tasks.items()):
        for worker, holds in task.holds.items():
            mixing = problem.parameters.mixing_minutes * task.mixes
            working = problem.indexed.minutes[number][worker]
            length = task.length if number in problem.pumps else working + mixing
            intervals[worker].append(
                model.cp.new_optional_interval_var(task.start, length, task.end, holds, "")
            )
    return intervals


RULES = (
    add_latest_end,
    add_assignment,
    add_durations,
    add_priorities,
    add_paint,
    add_pump_cover,
    add_one_at_a_time,
    add_neighbors,
)
