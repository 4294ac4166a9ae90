"""Constraints that the rules imply, but that CP-SAT would be slow to find."""

from collections import defaultdict

from ortools.sat.python.cp_model import IntVar, LinearExpr

from paintsched.bounds.workload import Stretch, busiest_stretch

from .model import Model

_HEAVIEST_WEIGHT = 100


def add_worker_loads(model: Model) -> None:
    """All that a worker does, pumps included, fits between the least head and the least tail."""
    problem = model.problem
    loads: dict[int, dict[int, LinearExpr | int]] = defaultdict(dict)
    for number in model.each(problem.work):
        for mode, chosen in model.tasks[number].modes.items():
            load = loads[mode.worker]
            load[number] = load.get(number, 0) + mode.minutes * chosen
    for number in model.each(problem.pumps):
        for worker, minutes in _pump_minutes_by_worker(model, number).items():
            loads[worker][number] = minutes
    for load in model.each(loads.values()):
        model.cp.add(LinearExpr.sum([*load.values()]) + problem.least_idle(load) <= model.makespan)


def _pump_minutes_by_worker(model: Model, number: int) -> dict[int, IntVar]:
    problem, pump, placed = model.problem, model.tasks[number], model.placed[number]
    longest = problem.room(number)
    minutes: dict[int, IntVar] = {}
    for worker, holds in pump.holds.items():
        minutes[worker] = model.integer(0, longest, placed.minutes_of(worker))
        model.cp.add(minutes[worker] >= problem.least[number] * holds)
        model.cp.add(minutes[worker] <= longest * holds)
    model.cp.add(pump.length == LinearExpr.sum([*minutes.values()]))
    return minutes


def add_pump_lengths(model: Model) -> None:
    """A pump outlasts any of its tasks that run one after another."""
    for number, tasks in model.problem.pumps.items():
        pump = model.tasks[number]
        for clique in model.each(model.problem.pump_cliques(number)):
            lengths = [model.tasks[task].length for task in clique]
            model.cp.add(pump.length >= LinearExpr.sum(lengths))
        for task in model.each(tasks):
            model.cp.add(pump.length >= model.tasks[task].length)


def add_crew_load(model: Model) -> None:
    """The core's workload bound, with the modes and pump lengths that the search has reached."""
    problem, stretch = model.problem, busiest_stretch(model.problem.network)
    if stretch is None or stretch.bound == 0:
        return
    weights = [round(_HEAVIEST_WEIGHT * one / max(stretch.weights)) for one in stretch.weights]
    costs = [_cost(model, number, stretch, weights) for number in model.each(problem.tasks)]
    length = model.makespan - stretch.opening - stretch.closing
    model.cp.add(LinearExpr.sum(costs) <= sum(weights) * length)


def _cost(model: Model, number: int, stretch: Stretch, weights: list[int]) -> IntVar:
    """The task's minutes inside the stretch, times its worker's weight."""
    problem, task, placed = model.problem, model.tasks[number], model.placed[number]
    outside = max(0, stretch.opening - problem.head[number])
    outside += max(0, stretch.closing - problem.tail[number])
    least = {mode: weights[mode.worker] * max(0, mode.minutes - outside) for mode in task.modes}
    hint = weights[placed.mode.worker] * max(0, placed.end - placed.start - outside)
    if number not in problem.pumps:
        cost = model.one_of(least.values(), hint)
        model.cp.add(cost == LinearExpr.weighted_sum([*task.modes.values()], [*least.values()]))
        return cost
    cost = model.integer(min(least.values()), _HEAVIEST_WEIGHT * problem.room(number), hint)
    model.cp.add(cost >= min(weights[mode.worker] for mode in task.modes) * (task.length - outside))
    for worker, holds in task.holds.items():
        model.cp.add(cost >= weights[worker] * (task.length - outside)).only_enforce_if(holds)
    return cost


CUTS = (add_worker_loads, add_pump_lengths, add_crew_load)
