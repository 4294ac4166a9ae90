"""What an exact search reports while it runs, whichever model and library it uses."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields

from paintsched import RunContext, Schedule
from paintsched.context import SolverError

# A floating-point bound is rounded up only if it passes a whole minute by more than this.
_BOUND_TOLERANCE = 0.01
# Makespans are whole minutes, so a bound this close to one proves it.
CLOSED_GAP = 0.9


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
class Infeasible:
    """A proof that the model has no solution."""


Event = Schedule | ModelSize | Bound | Infeasible
Report = Callable[[Event], None]


class CallbackReporter:
    """Reports from inside a library's callbacks, through which no exception may pass."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._failure: BaseException | None = None
        self._last: Event | None = None

    @property
    def failed(self) -> bool:
        return self._failure is not None

    def report(self, make_event: Callable[[], Event]) -> None:
        try:
            # MIP solvers repeat their bound at every node.
            if (event := make_event()) != self._last:
                self._last = event
                self._report(event)
        except BaseException as error:
            self._failure = self._failure or error

    def raise_failure(self) -> None:
        if self._failure is not None:
            raise self._failure


def initial_details() -> dict[str, object]:
    """A figure stays None if the run ends before it is known."""
    names = (field.name for field in fields(ModelSize))
    return dict.fromkeys(("start_makespan", "improved_on_start", *names, "model_bound"))


def record(context: RunContext, schedule_exists: bool, event: Event) -> None:
    """Record an event in the run. `schedule_exists` says that the horizon is a known schedule's."""
    details = context.details
    match event:
        case Schedule():
            context.report_schedule(event)
            if details["start_makespan"] is not None:
                details["improved_on_start"] |= event.makespan < details["start_makespan"]
        case ModelSize():
            details.update(asdict(event))
        case Bound(minutes) if math.isfinite(minutes):
            bound = math.ceil(minutes - _BOUND_TOLERANCE)
            details["model_bound"] = max(bound, details["model_bound"] or 0)
            context.report_bound(bound)
        case Infeasible() if schedule_exists:
            raise SolverError("the solver found the model infeasible, though a schedule fits it")
        case Infeasible():
            context.report_infeasible(
                "every choice of pump workers leaves some task without a worker"
            )
