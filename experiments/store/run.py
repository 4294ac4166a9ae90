"""A finished run: all that the store keeps, and all that a report may use."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import TypeAdapter

from paintsched import Schedule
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


# Less than this share of one core means that the run shared its core, or waited.
_LEAST_SHARE_OF_CPU = 0.7
# Over a shorter time, the share says little.
_LEAST_SECONDS_TO_JUDGE_CPU = 0.2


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
    tags: Mapping[str, str | bool | int | float] = field(default_factory=dict)
    features: Mapping[str, float] = field(default_factory=dict)
    trace_evaluations: tuple[int, ...] = ()

    @property
    def ended_before_first_iteration(self) -> bool:
        """Whether a limit stopped a search that was still making its first population."""
        if self.iterations:
            has_not_begun = self.iterations[-1].iteration == 0
        else:
            has_not_begun = "max_stall" in self.parameters
        is_spent = (self.evaluations or 0) >= (self.max_evaluations or math.inf) or (
            self.seconds >= (self.time_limit or math.inf)
        )
        return has_not_begun and is_spent and self.status in ("feasible", "unknown")

    @property
    def lacked_cpu(self) -> bool:
        """Whether a run that used most of its time limit had much less CPU time than that."""
        return (
            self.time_limit is not None
            and self.cpu_seconds is not None
            and self.seconds >= max(self.time_limit / 2, _LEAST_SECONDS_TO_JUDGE_CPU)
            and self.cpu_seconds < _LEAST_SHARE_OF_CPU * self.seconds
        )


RUN_ADAPTER = TypeAdapter(Run)
