"""Start schedules and horizons from the heuristics, which are reached through the registry."""

import math

from paintsched import Instance, RunContext
from paintsched.registry import get_solver

_MOVES_PER_SQUARED_TASK = 1000
_MAX_MOVES = 2_000_000
_SHARE_OF_TIME = 0.2


def warm_up(name: str) -> None:
    solver = get_solver(name)
    solver.warm_up(solver.parse_parameters({"cp_sat": False} if name == "hybrid" else {}))


def find_start(context: RunContext) -> None:
    """Anneal briefly. Unless time is short, one thread gives the same start on every machine."""
    moves = min(_MAX_MOVES, _MOVES_PER_SQUARED_TASK * context.indexed.task_count**2)
    hybrid = get_solver("hybrid")
    parameters = hybrid.parse_parameters({"max_iterations": moves, "cp_sat": False})
    child = context.child(time_limit=_SHARE_OF_TIME * context.remaining(), threads=1)
    try:
        hybrid.run(child, parameters)
    finally:
        context.evaluations = None  # The start's count would pass for that of the whole search.


def dispatch_makespan(instance: Instance, seconds: float = math.inf) -> int | None:
    """The makespan of a greedy schedule, within a share of the seconds that a run has left."""
    separate = RunContext(instance, time_limit=_SHARE_OF_TIME * seconds)
    dispatch = get_solver("dispatch")
    dispatch.run(separate, dispatch.parse_parameters({}))
    return separate.makespan
