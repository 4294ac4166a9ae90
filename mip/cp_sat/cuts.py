"""Constraints that Eqs. (2)-(15) imply, but that CP-SAT would be slow to find."""

from collections import defaultdict

from ortools.sat.python.cp_model import IntVar, LinearExpr

from paintsched.bounds.workload import WorkloadBound, workload_bound

from .model import CpSatModel

_MAX_WEIGHT = 100


def worker_loads(model: CpSatModel) -> None:
    """All that a worker does, pumps included, fits between the least head and the least tail."""
    windows = model.windows
    loads: dict[int, dict[int, LinearExpr | int]] = defaultdict(dict)
    for number in model.each(windows.work):
        for mode, chosen in model.tasks[number].modes.items():
            load = loads[mode.worker]
            load[number] = load.get(number, 0) + mode.minutes * chosen
    for number in model.each(windows.pumps):
        for worker, minutes in _pump_minutes_by_worker(model, number).items():
            loads[worker][number] = minutes
    for load in model.each(loads.values()):
        model.sat.add(
            LinearExpr.sum([*load.values()]) + windows.head_and_tail(load) <= model.makespan
        )


def _pump_minutes_by_worker(model: CpSatModel, number: int) -> dict[int, IntVar]:
    windows, pump, initial = model.windows, model.tasks[number], model.initial[number]
    longest = windows.width(number)
    minutes: dict[int, IntVar] = {}
    for worker, occupies in pump.occupies.items():
        minutes[worker] = model.integer(0, longest, initial.minutes_of(worker))
        model.sat.add(minutes[worker] >= windows.least[number] * occupies)
        model.sat.add(minutes[worker] <= longest * occupies)
    model.sat.add(pump.length == LinearExpr.sum([*minutes.values()]))
    return minutes


def pump_lengths(model: CpSatModel) -> None:
    """A pump outlasts any of its tasks that run one after another."""
    for number, tasks in model.windows.pumps.items():
        pump = model.tasks[number]
        for clique in model.each(model.windows.pump_cliques(number)):
            lengths = [model.tasks[task].length for task in clique]
            model.sat.add(pump.length >= LinearExpr.sum(lengths))
        for task in model.each(tasks):
            model.sat.add(pump.length >= model.tasks[task].length)


def crew_load(model: CpSatModel) -> None:
    """The core's workload bound, with the modes and pump lengths that the search has reached."""
    windows, period = model.windows, workload_bound(model.windows.network, model.should_stop)
    if period is None or period.bound == 0:
        return
    period = period._replace(head=windows.calendar.as_end(period.head))
    weights = [round(_MAX_WEIGHT * one / max(period.weights)) for one in period.weights]
    costs = [_cost(model, number, period, weights) for number in model.each(windows.tasks)]
    length = model.makespan - period.head - period.tail
    model.sat.add(LinearExpr.sum(costs) <= sum(weights) * length)


def _cost(model: CpSatModel, number: int, period: WorkloadBound, weights: list[int]) -> IntVar:
    """The task's minutes inside the period, times its worker's weight."""
    windows, task, initial = model.windows, model.tasks[number], model.initial[number]
    outside = max(0, period.head - windows.head[number])
    outside += max(0, period.tail - windows.tail[number])
    least = {mode: weights[mode.worker] * max(0, mode.minutes - outside) for mode in task.modes}
    minutes = initial.end - initial.start if number in windows.pumps else initial.mode.minutes
    hint = weights[initial.mode.worker] * max(0, minutes - outside)
    if number not in windows.pumps:
        cost = model.one_of(least.values(), hint)
        model.sat.add(cost == LinearExpr.weighted_sum([*task.modes.values()], [*least.values()]))
        return cost
    cost = model.integer(min(least.values()), _MAX_WEIGHT * windows.width(number), hint)
    model.sat.add(
        cost >= min(weights[mode.worker] for mode in task.modes) * (task.length - outside)
    )
    for worker, occupies in task.occupies.items():
        model.sat.add(cost >= weights[worker] * (task.length - outside)).only_enforce_if(occupies)
    return cost


CUTS = (worker_loads, pump_lengths, crew_load)
