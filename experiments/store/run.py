"""A finished run: all that the store keeps, and all that a report may use."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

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


@dataclass(frozen=True)
class Run:
    """One solver on one instance with one seed.

    label: tells parameter sets of one solver apart; reports compare labels.
    parameters: every parameter of the solver, defaults included.
    grid: the parameters that a grid varied, with this run's values.
    failure: why the status is `error`. The last good schedule is kept all the same.
    output: the end of what a failed run printed, with its traceback.
    loaded_files: digests, by path, of the user's code that ran and that the key does not cover.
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
