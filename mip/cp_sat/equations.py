"""Eqs. (2)-(15) as CP-SAT constraints."""

from collections import defaultdict
from itertools import combinations

from ortools.sat.python.cp_model import IntVar, LinearExpr

from .model import CpSatModel

# Clauses for each pair of tasks prove the most, but their number grows quadratically.
_MAX_TASKS_IN_PAIRS = 80


def latest_end(model: CpSatModel) -> None:
    """Eqs. (2) and (14): the makespan is at least every end."""
    for task in model.windows.last_tasks():
        model.sat.add(model.makespan >= model.tasks[task].end)


def assignment(model: CpSatModel) -> None:
    """Eqs. (3)-(4): one mode for each task. Only skilled workers have modes."""
    for task in model.each(model.tasks.values()):
        model.sat.add_exactly_one(task.modes.values())


def durations(model: CpSatModel) -> None:
    """Eqs. (5)-(7): the mode sets the length. A pump has any length, if it has a worker."""
    for number, task in model.each(model.tasks.items()):
        if number not in model.windows.pumps:
            minutes = [mode.minutes for mode in task.modes]
            model.sat.add(task.minutes == LinearExpr.weighted_sum([*task.modes.values()], minutes))
        for mode, chosen in task.modes.items():
            if mode.minutes == 0:
                model.sat.add(task.length == 0).only_enforce_if(chosen)


def priorities(model: CpSatModel) -> None:
    """Eq. (8)."""
    for task in model.each(model.windows.work):
        for earlier in model.windows.indexed.predecessors[task]:
            model.sat.add(model.tasks[task].start >= model.tasks[earlier].end)


def paint(model: CpSatModel) -> None:
    """Eq. (9): a task mixes, or lies within the life of an open pot or another task's."""
    windows = model.windows
    delay, life = windows.parameters.share_delay_minutes, windows.parameters.pot_life_minutes
    for number in filter(windows.shares, windows.work):
        task = model.tasks[number]
        sources, used = [task.mixes], windows.mixer_used(number, model.initial)
        for other in model.each(windows.mixers(number)):
            mixer, shares = model.tasks[other], model.boolean(other == used)
            model.sat.add_implication(shares, mixer.mixes)
            model.sat.add(mixer.start + delay <= task.start).only_enforce_if(shares)
            model.sat.add(task.end <= mixer.start + life).only_enforce_if(shares)
            sources.append(shares)
        initial, pots = model.initial[number], windows.network.open_pots[number]
        usable = [
            n for n, at in enumerate(pots) if used is None and windows.can_use_pot(initial, at)
        ]
        for position, mixed_at in enumerate(pots):
            sources.append(shares := model.boolean(position in usable[:1]))
            model.sat.add(mixed_at + delay <= task.start).only_enforce_if(shares)
            model.sat.add(task.end <= mixed_at + life).only_enforce_if(shares)
        model.sat.add_exactly_one(sources)


def pump_cover(model: CpSatModel) -> None:
    """Eqs. (10)-(11): a pump runs from the first start to the last end of its tasks."""
    for number, tasks in model.each(model.windows.pumps.items()):
        pump, starts = model.tasks[number], [model.tasks[task].start for task in tasks]
        if model.windows.may_start_early(number):
            for start in starts:
                model.sat.add(pump.start <= start)
        elif number not in model.windows.indexed.running_pumps:
            model.sat.add_min_equality(pump.start, starts)
        model.sat.add_max_equality(pump.end, [model.tasks[task].end for task in tasks])


def one_at_a_time(model: CpSatModel) -> None:
    """Eqs. (12)-(13): two tasks of the same worker do not overlap."""
    windows = model.windows
    if len(windows.tasks) > _MAX_TASKS_IN_PAIRS:
        _cumulative_by_worker(model)
        return
    for first, second in model.each(combinations(windows.tasks, 2)):
        one, other = model.tasks[first].occupies, model.tasks[second].occupies
        workers = sorted(one.keys() & other.keys())
        if workers and not windows.network.ordered(first) >> second & 1:
            # A pump always overlaps its own tasks.
            orders = [] if windows.indexed.pump[first] == second else _orders(model, first, second)
            for worker in workers:
                model.sat.add_bool_or(~one[worker], ~other[worker], *orders)


def neighbors(model: CpSatModel) -> None:
    """Eq. (15), a clique at a time.

    Tasks that may have no length go pair by pair: `no_overlap` would keep them out of others.
    """
    windows = model.windows
    for clique in model.each(windows.neighbor_cliques()):
        model.sat.add_no_overlap(model.tasks[t].interval for t in clique if windows.least[t])
    for first in model.each(windows.work):
        for second in windows.indexed.neighbors[first]:
            if first < second and not (windows.least[first] and windows.least[second]):
                modes = (*model.tasks[first].modes.items(), *model.tasks[second].modes.items())
                zero_length = (chosen for mode, chosen in modes if mode.minutes == 0)
                model.sat.add_bool_or(*zero_length, *_orders(model, first, second))


def _orders(model: CpSatModel, first: int, second: int) -> list[IntVar]:
    """Whether the first ends before the second starts, and the reverse."""
    orders = []
    for earlier, later in ((first, second), (second, first)):
        end, start = model.tasks[earlier].end, model.tasks[later].start
        before = model.boolean(model.initial[earlier].end <= model.initial[later].start)
        model.sat.add(end <= start).only_enforce_if(before)
        model.sat.add(end > start).only_enforce_if(~before)
        orders.append(before)
    return orders


def _cumulative_by_worker(model: CpSatModel) -> None:
    """A resource of capacity 1 for each worker, which a task demands if it occupies the worker.

    The usual model is `no_overlap` over optional intervals. With that, OR-Tools 9.15 proves false
    bounds, so this model has no optional interval.
    """
    intervals, demands = defaultdict(list), defaultdict(list)
    for task in model.each(model.tasks.values()):
        for worker, occupies in task.occupies.items():
            intervals[worker].append(task.interval)
            demands[worker].append(occupies)
    for worker in model.each(intervals):
        model.sat.add_cumulative(intervals[worker], demands[worker], 1)


EQUATIONS = (
    latest_end,
    assignment,
    durations,
    priorities,
    paint,
    pump_cover,
    one_at_a_time,
    neighbors,
)
