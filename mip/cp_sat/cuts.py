"""Constraints that the rules imply, but that CP-SAT would be slow to find."""

from collections import defaultdict

from ortools.sat.python.cp_model import IntVar, LinearExpr

from .model import Model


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
    """A pump outlasts any of its tasks that run one after another, and its worker does none."""
    for number, tasks in model.problem.pumps.items():
        pump = model.tasks[number]
        for clique in model.each(model.problem.pump_cliques(number)):
            lengths = [model.tasks[task].length for task in clique]
            model.cp.add(pump.length >= LinearExpr.sum(lengths))
        for task in model.each(tasks):
            model.cp.add(pump.length >= model.tasks[task].length)
            for worker, holds in model.tasks[task].holds.items():
                if worker in pump.holds:
                    model.cp.add_at_most_one(holds, pump.holds[worker])


def add_crew_size(model: Model) -> None:
    """No more tasks run at once than there are workers, whoever does them."""
    intervals = [task.interval for task in model.tasks.values()]
    workers = {worker for task in model.tasks.values() for worker in task.holds}
    model.cp.add_cumulative(intervals, [1] * len(intervals), len(workers))


CUTS = (add_worker_loads, add_pump_lengths, add_crew_size)
