"""Worker processes that are kept between runs, so that imports and compilation are paid once."""

import threading

from .process import WorkerProcess
from .spec.run_specs import RunSpec, Setup
from .store.run import Run
from .supervisor import Cancelled, supervise

# Memory that earlier runs left behind would count against the next run's limit.
_MOST_GROWTH_AS_SHARE_OF_LIMIT = 0.1


class Pool:
    """Holds at most as many processes as there were runs at a time. Threads may share it."""

    def __init__(self) -> None:
        self._idle: list[WorkerProcess] = []
        self._lock = threading.Lock()

    def run(self, plan: RunSpec, default_megabytes: float, cancelled: Cancelled) -> Run:
        megabytes = plan.setup.memory_limit or default_megabytes
        process = self._take(plan.setup)
        reusable = False
        try:
            run = supervise(process, plan, megabytes, cancelled)
            reusable = _is_clean(process, run, megabytes)
            return run
        finally:
            if reusable:
                with self._lock:
                    self._idle.append(process)
            else:
                process.close()

    def close_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def _take(self, setup: Setup) -> WorkerProcess:
        with self._lock:
            for process in self._idle:
                if process.serves(setup):
                    self._idle.remove(process)
                    return process
            if self._idle:
                self._idle.pop(0).close()
        return WorkerProcess(setup)


def _is_clean(process: WorkerProcess, run: Run, megabytes: float) -> bool:
    """Whether the next run would find the process as this one did."""
    if run.failure in ("timeout", "memory", "crash") or process.has_offspring():
        return False
    now = process.megabytes()
    return now - (process.first_megabytes or now) <= _MOST_GROWTH_AS_SHARE_OF_LIMIT * megabytes
