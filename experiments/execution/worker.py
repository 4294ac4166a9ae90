"""Inside a worker process: make a run, and send each better schedule at once."""

import json
import random
import sys
import traceback
from dataclasses import replace
from typing import Any, NamedTuple

from paintsched import Assignment, InputError, Instance, Result, RunContext, Schedule, solve
from paintsched.context import InfeasibleScheduleError
from paintsched.registry import load_solver
from paintsched.result import TracePoint
from paintsched.runtime.child_process import Send

from ..spec.run_specs import RunSpec
from ..store.run import Failure


class Started(NamedTuple):
    """Imports and compilation are done, and the clock runs."""


class Improved(NamedTuple):
    point: TracePoint
    schedule: Schedule | None


class Returned(NamedTuple):
    result: Result
    failure: Failure | None


class Failed(NamedTuple):
    """The run has ended without a result."""

    failure: Failure
    cause: str


def make_run(spec: RunSpec, send: Send) -> None:
    """Make one run. The last message is `Returned` or `Failed`."""
    try:
        send(_run(spec, send))
    except InputError as error:
        send(Failed("refused", _text(error)))
    except Exception as error:
        traceback.print_exc()
        send(Failed(_failure_of(error), _text(f"{type(error).__name__}: {error}")))


def _run(spec: RunSpec, send: Send) -> Returned | Failed:
    setup, solver = spec.setup, load_solver(spec.setup.source)
    if solver.version != setup.solver_version:
        raise InputError(
            f"the worker has version {solver.version} of {solver.name}, not {setup.solver_version}"
        )
    failure: Failure = "exception"

    def warm_up(parameters: Any) -> None:
        solver.warm_up(parameters)
        _seed_global_generators(spec.seed)
        send(Started())

    def function(_: Instance, parameters: Any, context: RunContext) -> None:
        nonlocal failure
        try:
            solver.run(context, parameters)
        except Exception as error:
            traceback.print_exc()
            failure = _failure_of(error)
            raise

    result = solve(
        spec.instance,
        replace(solver, warm_up=warm_up, function=function),
        time_limit=setup.time_limit,
        seed=spec.seed,
        threads=setup.threads,
        on_progress=lambda point, schedule: send(Improved(point, _plain_schedule(schedule))),
        **setup.given,
    )
    if result.interrupted:
        return Failed("crash", "the solver was interrupted")
    return Returned(_plain_result(result), failure if result.status == "error" else None)


def _failure_of(error: Exception) -> Failure:
    if isinstance(error, MemoryError):
        return "memory"
    return "wrong-schedule" if isinstance(error, InfeasibleScheduleError) else "exception"


def _seed_global_generators(seed: int) -> None:
    """A solver that uses them must not depend on the runs that this process made before."""
    random.seed(seed)
    if numpy := sys.modules.get("numpy"):
        numpy.random.seed(seed)


def _plain_result(result: Result) -> Result:
    """Solvers hand over numpy's numbers and objects of their own; the store takes JSON."""
    return replace(
        result,
        schedule=_plain_schedule(result.schedule),
        iterations=tuple(
            point._replace(iteration=int(point.iteration)) for point in result.iterations
        ),
        details=json.loads(json.dumps(_plain(result.details)), parse_constant=lambda _: None),
        message=_text(result.message),
    )


def _plain_schedule(schedule: Schedule | None) -> Schedule | None:
    return schedule and Schedule(
        tuple(
            Assignment(
                str(row.task), str(row.worker), int(row.start), int(row.end), bool(row.mixes)
            )
            for row in schedule.assignments
        )
    )


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {_text(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value if isinstance(value, int | float | None) else _text(value)


def _text(value: object) -> str:
    """Text that can be written as UTF-8, which a file name in an error message may not be."""
    return str(value).encode(errors="backslashreplace").decode()
