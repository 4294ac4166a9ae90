"""A finished run: all that the store keeps, and all that a report may use."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from pydantic import TypeAdapter

from paintsched import Schedule
from paintsched.fairness import Effort
from paintsched.instance import Objective
from paintsched.result import IterationPoint, Status, TracePoint

Failure = Literal[
    "exception",
    "wrong-schedule",
    "timeout",
    "memory",
    "crash",
    "refused",
    "too-large",
    "unavailable",
]
Tags = Mapping[str, str | bool | int | float]
# Version 1 of a run's file lacks these. A run that uses none of them is still written so.
COST_FIELDS = "objective", "deadline", "cost", "cost_bound", "trace_costs", "front"


class FrontPoint(NamedTuple):
    """schedule: for `fronts.unpacked`; empty in a run that was cut down for a report."""

    makespan: int
    cost: float
    schedule: str = ""


@dataclass(frozen=True, slots=True)
class Run:
    """One solver on one instance with one seed.

    label: tells parameter sets of one solver apart; reports compare labels.
    parameters: every parameter of the solver, defaults included.
    grid: the parameters that a grid varied, with this run's values.
    failure: why the status is `error`. The last good schedule is kept all the same.
    output: the end of what a failed run printed, with its traceback.
    loaded_files: digests, by path, of the user's code that ran and that the key does not cover.
    solver_version: with the newer versions of the solvers that it declares, as in `2+cp-sat.3`.
    used_solvers: the versions, by name, of the other installed solvers that this run called.
    bound_only: the solver was to give only `lower_bound`, so having no schedule is no failure.
    machine_speed: the machine's speed on a short fixed benchmark. Twice as fast is twice as much.
    trace_evaluations: the count of evaluations at each point of `trace`, if the solver counts.
    tags: what the experiment says of the instance.
    features: `paintsched.features` of the instance.
    objective, deadline: those of the instance.
    lower_bound: on the makespan. A run for cost has `cost_bound` in its place.
    trace_costs: the least cost by each point of `trace`, unless the objective is the makespan.
    front: by rising makespan, if the objective is both. `schedule` is then its first.
    """

    key: str
    instance: str
    instance_digest: str
    workers: int
    tasks: int
    solver: str
    label: str
    parameters: Mapping[str, Any]
    seed: int
    time_limit: float | None
    threads: int
    status: Status
    makespan: int | None
    lower_bound: int | None
    seconds: float
    grid: Mapping[str, Any] = field(default_factory=dict)
    failure: Failure | None = None
    message: str = ""
    schedule: Schedule | None = None
    trace: tuple[TracePoint, ...] = ()
    iterations: tuple[IterationPoint, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    provenance: Mapping[str, Any] = field(default_factory=dict)
    solver_version: str = ""
    output: str = ""
    max_evaluations: int | None = None
    evaluations: int | None = None
    cpu_seconds: float | None = None
    default_parameters: Mapping[str, Any] = field(default_factory=dict)
    loaded_files: Mapping[str, str] = field(default_factory=dict)
    used_solvers: Mapping[str, str] = field(default_factory=dict)
    bound_only: bool = False
    machine_speed: float | None = None
    tags: Tags = field(default_factory=dict)
    features: Mapping[str, float] = field(default_factory=dict)
    trace_evaluations: tuple[int, ...] = ()
    objective: Objective = "makespan"
    deadline: int | None = None
    cost: float | None = None
    cost_bound: float | None = None
    trace_costs: tuple[float | None, ...] = ()
    front: tuple[FrontPoint, ...] = ()

    @property
    def value(self) -> float | None:
        """The makespan or the cost, whichever was minimised. A front has no such value."""
        return {"makespan": self.makespan, "cost": self.cost}.get(self.objective)

    @property
    def bound(self) -> float | None:
        """The proved bound on `value`."""
        return {"makespan": self.lower_bound, "cost": self.cost_bound}.get(self.objective)

    @property
    def file_version(self) -> int:
        """The earliest that can hold it."""
        is_plain = all(getattr(self, name) in ("makespan", None, ()) for name in COST_FIELDS)
        return 1 if is_plain else 2

    @property
    def effort(self) -> Effort:
        return Effort(*(getattr(self, name) for name in Effort._fields))

    @property
    def ended_before_first_iteration(self) -> bool:
        return self.effort.ended_before_first_iteration

    @property
    def lacked_cpu(self) -> bool:
        return self.effort.lacked_cpu


RUN_ADAPTER = TypeAdapter(Run)
