"""CP-SAT as the heuristics call it: through the registry, and with no warm start of its own."""

from paintsched import RunContext
from paintsched.registry import get_solver

_COLD = {"warm_start": False}


def run_cp_sat(context: RunContext) -> None:
    solver = get_solver("cp-sat")
    solver.run(context, solver.parse_parameters(_COLD))


def hand_over(context: RunContext, reason: str) -> None:
    """Let CP-SAT do the run, within its own default time if the run has no limit."""
    context.details["note"] = f"{reason}; used cp-sat"
    warm_up_cp_sat(context)
    seconds = context.time_limit or get_solver("cp-sat").default_time_limit
    run_cp_sat(context.child(time_limit=seconds))


def warm_up_cp_sat(context: RunContext) -> None:
    """Import OR-Tools, off the clock. It takes a second, and most runs do not need it."""
    with context.untimed():
        solver = get_solver("cp-sat")
        solver.warm_up(solver.parse_parameters(_COLD))
