"""What a search of a model tells the run, whichever model and library it uses."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields

from paintsched import RunContext, Schedule
from paintsched.context import SolverError

# A floating-point bound is rounded up only if it passes a whole minute by more than this.
_BOUND_TOLERANCE = 0.01


@dataclass(frozen=True)
class ModelSize:
    variables: int
    constraints: int
    nonzeros: int
    build_seconds: float


@dataclass(frozen=True)
class Bound:
    minutes: float


@dataclass(frozen=True)
class NoSchedule:
    """A proof that the model has no solution."""


Finding = Schedule | ModelSize | Bound | NoSchedule
Report = Callable[[Finding], None]


def blank_details() -> dict[str, object]:
    """A figure stays None if the run ends before it is known."""
    names = (field.name for field in fields(ModelSize))
    return dict.fromkeys(("start_makespan", "improved_on_start", *names, "model_bound"))


def record(context: RunContext, schedule_exists: bool, finding: Finding) -> None:
    """Pass a finding on. `schedule_exists` says that the horizon is a known schedule's."""
    details = context.details
    match finding:
        case Schedule():
            context.report_schedule(finding)
            if details["start_makespan"] is not None:
                details["improved_on_start"] |= finding.makespan < details["start_makespan"]
        case ModelSize():
            details.update(asdict(finding))
        case Bound(minutes) if math.isfinite(minutes):
            bound = math.ceil(minutes - _BOUND_TOLERANCE)
            details["model_bound"] = max(bound, details["model_bound"] or 0)
            context.report_bound(bound)
        case NoSchedule() if schedule_exists:
            raise SolverError("the solver found the model infeasible, though a schedule fits it")
        case NoSchedule():
            context.report_infeasible("every choice of pump workers leaves some task with nobody")
