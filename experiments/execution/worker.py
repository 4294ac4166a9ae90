"""Inside a worker process: make a run, and send each better schedule at once."""

import json
import random
import sys
import time
import traceback
from collections.abc import Iterable
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from paintsched import Assignment, InputError, Instance, Result, RunContext, Schedule, Solver, solve
from paintsched.context import InfeasibleScheduleError
from paintsched.errors import MissingDependencyError, ModelTooLargeError
from paintsched.registry import installed_package, load_solver
from paintsched.result import TracePoint
from paintsched.runtime.child_process import Send
from paintsched.runtime.user_code import file_digest, is_user_code, module_file

from ..programs.process import ProgramCrashedError
from ..spec.run_specs import RunSpec, Setup
from ..spec.versions import full_version, installed_versions
from ..store.fronts import front_point
from ..store.run import Failure, FrontPoint

_FAILURES: dict[type[BaseException], Failure] = {
    ModelTooLargeError: "too-large",
    MissingDependencyError: "unavailable",
    InputError: "refused",
    MemoryError: "memory",
    InfeasibleScheduleError: "wrong-schedule",
    ProgramCrashedError: "crash",
}
_PROCESS_STARTED = time.time()


class ClockPaused(NamedTuple):
    """The clock is paused until the solver is called, and later for `RunContext.untimed`."""

    paused: bool


class Improved(NamedTuple):
    """schedule: the best one; or for a front, the one that has entered it."""

    point: TracePoint
    schedule: Schedule | FrontPoint | None


class UsedSolvers(NamedTuple):
    versions: dict[str, str]


class Returned(NamedTuple):
    result: Result
    failure: Failure | None
    loaded_files: dict[str, str]
    front: list[FrontPoint]


class Failed(NamedTuple):
    """The run has ended without a result."""

    failure: Failure
    cause: str


def make_run(spec: RunSpec, send: Send) -> None:
    """Make one run. The last message is `Returned` or `Failed`."""
    source = spec.setup.source
    try:
        with nullcontext() if isinstance(source, str) else source.modules.importable():
            result = solve_spec(spec, send)
            loaded_files = _loaded_files(spec.setup)
            failure = _failure_of(result.exception) if result.status == "error" else None
            front = [front_point(spec.instance, schedule) for schedule in result.front]
            result = _as_stored(result)
        interrupted = Failed("crash", "the solver was interrupted")
        send(interrupted if result.interrupted else Returned(result, failure, loaded_files, front))
    except InputError as error:
        send(Failed(_failure_of(error), _text(error)))
    except Exception as error:
        traceback.print_exc()
        send(Failed(_failure_of(error), _text(f"{type(error).__name__}: {error}")))


def solve_spec(spec: RunSpec, send: Send = lambda _: None) -> Result:
    """Solve in this process, with no hard limits."""
    setup, solver = spec.setup, load_solver(spec.setup.source)
    if (version := full_version(solver)) != setup.solver_version:
        raise InputError(
            f"the worker has version {version} of {solver.name}, not {setup.solver_version}"
        )
    budget = {} if setup.max_evaluations is None else {"max_evaluations": setup.max_evaluations}

    def on_progress(point: TracePoint, schedule: Schedule | None) -> None:
        if schedule and spec.instance.parameters.objective == "both":
            send(Improved(point, front_point(spec.instance, schedule)))
        else:
            send(Improved(point, _plain_schedule(schedule)))

    return solve(
        spec.instance,
        _reporting_its_clock(solver, spec.seed, send),
        time_limit=setup.time_limit,
        seed=spec.seed,
        threads=setup.threads,
        on_progress=on_progress,
        **{**setup.given, **budget},
    )


def _reporting_its_clock(solver: Solver[Any], seed: int, send: Send) -> Solver[Any]:
    def warm_up(parameters: Any) -> None:
        solver.warm_up(parameters)
        # A solver that uses the global generators must not depend on this process's earlier runs.
        random.seed(seed)
        np.random.seed(seed)

    def function(_: Instance, parameters: Any, context: RunContext) -> None:
        send(ClockPaused(False))  # Not before: the lower bound may import a library off the clock.
        context.clock.listeners.append(lambda paused: send(ClockPaused(paused)))
        if context.indexed.objective == "cost":  # The trace has only the makespan's bounds.
            context.details["static_cost_bound"] = float(context.cost_bound)
        solver.run(context, parameters)
        send(
            UsedSolvers(installed_versions(context.solvers_used - {(solver.name, solver.version)}))
        )

    return replace(solver, warm_up=warm_up, function=function)


def _failure_of(error: BaseException | None) -> Failure:
    return next((name for kind, name in _FAILURES.items() if isinstance(error, kind)), "exception")


def _loaded_files(setup: Setup) -> dict[str, str]:
    """The digests of the solver's code that came from disk, which the run's key does not cover."""
    source = setup.source
    package = installed_package(source) if isinstance(source, str) else ""
    files: Iterable[Path | None] = [_own_file(name, package) for name in list(sys.modules)]
    if not isinstance(source, str):
        files = {*files, *source.modules.scripts} - {each.path for each in source.modules.sources}
    return {_text(file): _digest_as_loaded(file) for file in sorted(filter(None, files))}


@cache
def _own_file(name: str, package: str) -> Path | None:
    """The file of a module, if that is the user's or in an installed solver's own package."""
    file = module_file(sys.modules.get(name))
    in_package = name.partition(".")[0] == package != "paintsched"
    return file if file and (in_package or is_user_code(name, file)) else None


def _digest_as_loaded(file: Path) -> str:
    """Empty for a file edited since this process started: either version may have been loaded."""
    with suppress(OSError):
        if file.stat().st_ctime <= _PROCESS_STARTED:
            return file_digest(file) or ""
    return ""


def _as_stored(result: Result) -> Result:
    """Solvers hand over numpy's numbers and objects of their own; the store takes JSON."""
    return replace(
        result,
        schedule=_plain_schedule(result.schedule),
        front=(),
        iterations=tuple(
            point._replace(iteration=int(point.iteration)) for point in result.iterations
        ),
        details=json.loads(json.dumps(_as_json(result.details)), parse_constant=lambda _: None),
        message=_text(result.message),
    )


def _plain_schedule(schedule: Schedule | None) -> Schedule | None:
    """The supervisor could not unpickle a solver's own subclasses."""
    return schedule and Schedule(
        tuple(
            Assignment(
                str(row.task), str(row.worker), int(row.start), int(row.end), bool(row.mixes)
            )
            for row in schedule.assignments
        )
    )


def _as_json(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {_text(key): _as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(item) for item in value]
    return value if isinstance(value, int | float | None) else _text(value)


def _text(value: object) -> str:
    """Text that can be written as UTF-8, which a file name in an error message may not be."""
    return str(value).encode(errors="backslashreplace").decode()
