"""The constraint families that are the same in both MIPs."""

from collections import defaultdict

from .model import Constraints, Expression, Model, total


def assignment(model: Model) -> Constraints:
    """Eqs. (3)-(4): one mode for each task. Only skilled workers have modes."""
    for modes in model.modes.values():
        yield total(modes.values()) == 1


def pump_workers(model: Model) -> Constraints:
    """Eq. (13) for a pump and its own tasks, which always overlap."""
    for pump, tasks in model.problem.pumps.items():
        for task in tasks:
            for worker, holds in model.holds[task].items():
                if worker in model.holds[pump]:
                    yield holds + model.holds[pump][worker] <= 1


def worker_loads(model: Model) -> Constraints:
    """Implied: all that a worker does fits between the least head and the least tail."""
    problem = model.problem
    loads: dict[int, dict[int, Expression]] = defaultdict(lambda: defaultdict(int))
    for task in problem.work:
        for mode, chosen in model.modes[task].items():
            loads[mode.worker][task] += mode.minutes * chosen
    for pump in problem.pumps:
        placed, room = model.placed[pump], problem.room(pump)
        for worker, holds in model.holds[pump].items():
            value = placed.minutes_of(worker)
            loads[worker][pump] = model.continuous("pumping", (pump, worker), value, 0, room)
            yield loads[worker][pump] >= problem.least[pump] * holds
            yield loads[worker][pump] <= room * holds
        yield model.span(pump) == total(loads[worker][pump] for worker in model.holds[pump])
    for load in loads.values():
        yield total(load.values()) + problem.least_idle(load) <= model.makespan


def clique_lengths(model: Model) -> Constraints:
    """Implied: tasks that run one after another fit in the day, and in their pump's span."""
    problem = model.problem
    for clique in problem.neighbor_cliques():
        yield total(map(model.mode_minutes, clique)) + problem.least_idle(clique) <= model.makespan
    for pump in problem.pumps:
        yield model.span(pump) + problem.least_idle([pump]) <= model.makespan
        for clique in problem.pump_cliques(pump):
            yield total(map(model.mode_minutes, clique)) <= model.span(pump)
