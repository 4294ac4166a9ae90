"""One run in a worker process, under its hard limits. Whatever happens becomes a `Run`."""

import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import dataclass, field, replace

from paintsched import Result, Schedule, check
from paintsched.errors import listing
from paintsched.result import TracePoint

from .process import WorkerProcess
from .provenance import provenance
from .spec.run_specs import RunSpec
from .store.run import Run
from .worker import Failed, Improved, Returned, Started

WARM_UP_SECONDS = 600.0
_POLL_SECONDS = 0.05

Cancelled = Callable[[], bool]


@dataclass
class _Seen:
    """What a run has reported so far: all that is left of it if it dies."""

    began: float | None = None
    schedule: Schedule | None = None
    trace: list[TracePoint] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        return 0.0 if self.began is None else time.monotonic() - self.began


def supervise(process: WorkerProcess, plan: RunSpec, megabytes: float, cancelled: Cancelled) -> Run:
    """Run `plan`. Raises `CancelledError` once `cancelled()`, as a cut-short run is no result."""
    seen = _Seen()
    ending = _watch(process, plan, megabytes, cancelled, seen)
    if isinstance(ending, Returned):
        run = plan.record(ending.result, ending.failure)
    else:
        run = failed_run(plan, ending, seen.seconds, seen.schedule, tuple(seen.trace))
    # The checker in the worker shares its memory with the solver, so it has not the last word.
    if run.schedule and (violations := check(plan.instance, run.schedule)):
        cause = listing("infeasible schedule", map(str, violations))
        run = failed_run(plan, Failed("wrong-schedule", cause), run.seconds)
    return replace(run, provenance=provenance(), output=process.output() if run.failure else "")


def failed_run(
    plan: RunSpec,
    failed: Failed,
    seconds: float = 0.0,
    schedule: Schedule | None = None,
    trace: tuple[TracePoint, ...] = (),
) -> Run:
    """The record of a run that gave no result of its own."""
    names = plan.instance.name, plan.setup.solver
    result = Result(*names, "error", schedule, None, seconds, trace, message=failed.cause)
    return plan.record(result, failed.failure)


def _watch(
    process: WorkerProcess, plan: RunSpec, megabytes: float, cancelled: Cancelled, seen: _Seen
) -> Returned | Failed:
    process.send(plan)
    deadline = time.monotonic() + WARM_UP_SECONDS
    while not cancelled():
        match message := process.receive(_POLL_SECONDS):
            case Returned() | Failed():
                return message
            case Started():
                seen.began = time.monotonic()
                deadline = seen.began + plan.setup.longest_seconds
                process.first_megabytes = process.first_megabytes or process.megabytes()
            case Improved(point, schedule):
                seen.trace.append(point)
                seen.schedule = schedule
            case None:
                process.trim_output()
        if (used := process.megabytes()) > megabytes:
            return Failed("memory", f"killed at {used:.0f} MB; the limit is {megabytes:.0f} MB")
        if time.monotonic() > deadline:
            return Failed("timeout", _describe_timeout(plan, seen))
    raise CancelledError


def _describe_timeout(plan: RunSpec, seen: _Seen) -> str:
    if seen.began is None:
        return f"killed after {WARM_UP_SECONDS:g} s of imports and warm-up"
    return f"killed at the hard time limit of {plan.setup.longest_seconds:g} s"
