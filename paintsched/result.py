"""What a solver run gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from .schedule import Schedule

Status = Literal["optimal", "feasible", "infeasible", "unknown", "error"]


class TracePoint(NamedTuple):
    """The best makespan and bound, at a moment when one of them improved."""

    seconds: float
    makespan: int | None
    lower_bound: int | None


class IterationPoint(NamedTuple):
    """The best makespan at the end of an iteration. Iteration 0 is the first population."""

    iteration: int
    seconds: float
    makespan: int


@dataclass(frozen=True)
class Result:
    """The outcome of `solve`. Its schedule, if any, has passed the checker.

    `optimal` means that makespan and bound meet, `infeasible` that no schedule exists, and
    `unknown` that none was found in time. After an `error`, the last good schedule is kept.
    `message` gives the cause of these three. `details` holds the solver's own figures, as JSON.
    """

    instance: str
    solver: str
    status: Status
    schedule: Schedule | None
    lower_bound: int | None
    seconds: float
    trace: tuple[TracePoint, ...] = ()
    iterations: tuple[IterationPoint, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    message: str = ""
    interrupted: bool = False

    @property
    def makespan(self) -> int | None:
        return None if self.schedule is None else self.schedule.makespan

    @property
    def gap(self) -> float | None:
        """The share of the makespan that the bound does not account for."""
        if self.makespan is None or self.lower_bound is None:
            return None
        return (self.makespan - self.lower_bound) / max(self.makespan, 1)
