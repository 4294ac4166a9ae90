"""Worker processes, seen from outside. Whatever a solver does there becomes a `Run`."""

import logging
import os
import tempfile
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import IO

from paintsched import Result, Schedule, cost
from paintsched.errors import listing
from paintsched.instance import has_wages
from paintsched.result import TracePoint
from paintsched.runtime.child_process import ChildProcess, Exited

from ..spec.run_specs import RunSpec, Setup
from ..store.fronts import nondominated, run_faults, unpacked
from ..store.provenance import machine_speed, provenance
from ..store.run import FrontPoint, Run
from .time_and_memory_limits import MEGABYTE, LimitMonitor
from .worker import ClockPaused, Failed, Improved, Returned, UsedSolvers, make_run

_POLL_SECONDS = 0.05
_SECONDS_BEFORE_WARM_UP_NOTICE = 10.0
_OUTPUT_BYTES_KEPT = 4000
_THREADED_LIBRARIES = "OMP", "OPENBLAS", "MKL", "NUMBA"
_ENVIRONMENT = {
    # With one hash seed, a solver that loops over a set of ids does so alike in every process.
    "PYTHONHASHSEED": "0",
    # A worker has no screen and no terminal, whatever a notebook has exported.
    "MPLBACKEND": "Agg",
    "PYTHON_COLORS": "0",
}
# Memory that earlier runs left behind would count against the next run's limit.
_MOST_GROWTH_AS_SHARE_OF_LIMIT = 0.1

_log = logging.getLogger(__name__)


class WorkerPool:
    """Keeps workers between runs, so that imports and compilation are paid once. Thread-safe.

    It holds at most as many as there were runs at a time.
    """

    def __init__(self) -> None:
        self._idle: list[_SupervisedWorker] = []
        self._lock = threading.Lock()

    def run(self, spec: RunSpec, default_megabytes: float, cancelled: Callable[[], bool]) -> Run:
        """Make a run. Raises `CancelledError` once `cancelled()`: a run cut short is no result."""
        worker = self._take(spec.setup)
        try:
            return worker.run(spec, spec.setup.memory_limit or default_megabytes, cancelled)
        finally:
            if worker.reusable:
                with self._lock:
                    self._idle.append(worker)
            else:
                worker.close()

    def close_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def _take(self, setup: Setup) -> "_SupervisedWorker":
        with self._lock:
            for worker in self._idle:
                if worker.serves(setup):
                    self._idle.remove(worker)
                    return worker
            if self._idle:
                self._idle.pop(0).close()
        return _SupervisedWorker(setup)


class _SupervisedWorker:
    """A process for one solver and one number of threads, which HiGHS cannot change."""

    def __init__(self, setup: Setup) -> None:
        self._serves = setup.source, setup.threads
        self._output = _file_for_output()
        self._first_megabytes = 0.0
        self.reusable = False
        threads = {f"{name}_NUM_THREADS": str(setup.threads) for name in _THREADED_LIBRARIES}
        self._child = ChildProcess(make_run, _ENVIRONMENT | threads, self._output)

    def serves(self, setup: Setup) -> bool:
        return self._serves == (setup.source, setup.threads) and self._child.is_alive()

    def run(self, spec: RunSpec, megabytes: float, cancelled: Callable[[], bool]) -> Run:
        self.reusable = False
        self._output.truncate(0)
        self._child.send(spec)
        monitor = LimitMonitor(self._child, spec.setup.longest_seconds, megabytes)
        run = self._follow(spec, monitor, cancelled)
        # The checker in the worker shares its memory with the solver, so check again.
        if faults := list(run_faults(run, spec.instance)):
            cause = listing("infeasible schedule", faults)
            run = failed_run(spec, Failed("wrong-schedule", cause), run.seconds)
        growth = monitor.megabytes() - self._first_megabytes if self._first_megabytes else 0.0
        self.reusable = (
            run.failure not in ("timeout", "memory", "crash")
            and all(
                run.loaded_files.values()
            )  # Otherwise it may hold an outdated version of the user's code.
            and len(self._child.processes()) == 1
            and growth <= _MOST_GROWTH_AS_SHARE_OF_LIMIT * megabytes
        )
        output = self._tail() if run.failure else ""
        return replace(run, provenance=provenance(), machine_speed=machine_speed(), output=output)

    def close(self) -> None:
        self._child.close()
        self._output.close()

    def _follow(self, spec: RunSpec, monitor: LimitMonitor, cancelled: Callable[[], bool]) -> Run:
        """Read the worker's messages until the run ends. A failed run keeps what it reported."""
        schedule: Schedule | None = None
        failed, trace = None, []
        # Of two points with one makespan, the later is the cheaper.
        points: dict[int, FrontPoint] = {}
        used: dict[str, str] = {}
        while failed is None:
            if cancelled():
                raise CancelledError
            match message := self._child.receive(_POLL_SECONDS):
                case Returned(result) if result.seconds > spec.setup.longest_seconds:
                    failed = monitor.timeout()  # This process was suspended, and could not kill it.
                case Returned(result, failure, loaded_files, front):
                    run = spec.record(result, failure, front)
                    return replace(run, loaded_files=loaded_files, used_solvers=used)
                case UsedSolvers(versions):
                    used = versions
                case Failed():
                    failed = message
                case Exited(cause):
                    failed = Failed("crash", cause)
                case ClockPaused(paused):
                    monitor.pause_clock(paused)
                    self._first_megabytes = self._first_megabytes or monitor.megabytes()
                case Improved(point, kept):
                    trace.append(point)
                    if isinstance(kept, FrontPoint):
                        points[kept.makespan] = kept
                    else:
                        schedule = kept
                case None:
                    self._trim_output()
                    if monitor.untimed_seconds > _SECONDS_BEFORE_WARM_UP_NOTICE:
                        _log_warm_up(spec.setup.solver)
            failed = failed or monitor.exceeded()
        return failed_run(spec, failed, monitor.seconds, schedule, tuple(trace), points.values())

    def _tail(self) -> str:
        """The end of what this run has printed."""
        start = max(0, self._output.seek(0, os.SEEK_END) - _OUTPUT_BYTES_KEPT)
        tail = os.pread(self._output.fileno(), _OUTPUT_BYTES_KEPT, start)
        return tail.replace(b"\0", b"").decode(errors="replace")

    def _trim_output(self) -> None:
        """Keep only the end of a long output, which could otherwise fill the disk."""
        if self._output.seek(0, os.SEEK_END) > MEGABYTE:
            tail = self._tail()
            self._output.truncate(0)
            self._output.write(tail.encode())


def _file_for_output() -> IO[bytes]:
    """A nameless file that is written at its end even after it is emptied, unlike TemporaryFile."""
    with tempfile.NamedTemporaryFile() as file:
        return Path(file.name).open("a+b", buffering=0)


@cache
def _log_warm_up(solver: str) -> None:
    """Once for each solver: a first compilation would otherwise look like a hang."""
    _log.info("%s is still compiling or importing, which is not timed", solver)


def failed_run(
    spec: RunSpec,
    failed: Failed,
    seconds: float = 0.0,
    schedule: Schedule | None = None,
    trace: tuple[TracePoint, ...] = (),
    points: Iterable[FrontPoint] = (),
) -> Run:
    """The record of a run that gave no result of its own."""
    names = spec.instance.name, spec.setup.solver
    if front := nondominated(points):
        schedule = unpacked(spec.instance, front[0].schedule)
    paid = cost(spec.instance, schedule) if schedule and has_wages(spec.instance) else None
    result = Result(
        *names, "error", schedule, None, seconds, trace, message=failed.cause, cost=paid
    )
    return spec.record(result, failed.failure, front)
