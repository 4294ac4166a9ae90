"""Making runs on a Dask cluster. A `RunSpec` holds all that is needed; only the client writes.

Dask can neither stop a running task nor survive its crash, so each task supervises a worker
process, as the local executor does.
"""

import logging
import pickle
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from itertools import islice
from typing import Any, cast

from paintsched import InputError
from paintsched.errors import MissingDependencyError
from paintsched.runtime.machine import available_memory

from ..spec.run_specs import RunSpec
from ..store.run import Run
from .supervisor import WorkerPool, failed_run
from .time_and_memory_limits import MEGABYTE
from .worker import Failed

# Enough to keep a large cluster busy, and few enough to spare the scheduler's memory.
_MOST_SUBMITTED = 2000
_CONNECT_SECONDS = 10
# Idle workers are closed after this time, as a client that was killed cannot say that it is done.
_IDLE_SECONDS = 3.0
_SECONDS_FOR_CORES = 1.0

_log = logging.getLogger(__name__)


def run_on_cluster(
    specs: Sequence[RunSpec], address: str, jobs: int | None, finish: Callable[[Run], None]
) -> None:
    """Make the runs, at most `jobs` at a time, and call `finish` for each as it ends."""
    with _connect(address) as client:
        from distributed import as_completed

        if not client.nthreads():
            _log.warning("the scheduler has no workers yet; waiting for them")
        waiting, submitted, ended = iter(specs), {}, cast(Any, as_completed)(loop=client.loop)

        def submit(count: int) -> None:
            for spec in islice(waiting, count):
                # As bytes, so that Dask does not take names in the spec for keys of its own.
                future = client.submit(_dask_task, pickle.dumps(spec), pure=False)
                submitted[future] = spec
                ended.add(future)

        submit(jobs or _MOST_SUBMITTED)
        for future in ended:
            finish(_outcome(future, submitted.pop(future)))
            submit(1)


@contextmanager
def _connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
        from distributed.utils import silence_logging_cmgr
    except ImportError:
        raise MissingDependencyError(
            "--scheduler needs Dask: install paintsched[cluster]"
        ) from None
    # Dask logs pages of tracebacks about a lost connection, for which one line will do.
    with silence_logging_cmgr(logging.CRITICAL):
        try:
            client = cast(Any, Client)(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"scheduler {address}: cannot connect: {error}") from None
        with client:
            try:
                yield client
            except Exception as error:
                if client.status == "running" and not isinstance(error, CancelledError):
                    raise
                cause = "the connection was lost; the same command resumes"
                raise InputError(f"scheduler {address}: {cause}") from None


def _outcome(future: Any, spec: RunSpec) -> Run:
    if future.status == "error":
        # Dask has given up on a run whose workers keep dying, or a worker lacks paintsched.
        error = future.exception()
        return failed_run(spec, Failed("crash", f"{type(error).__name__}: {error}"))
    return cast(Run, future.result())


class _DaskWorkerResources:
    """The processes and cores that the tasks on one Dask worker share."""

    def __init__(self) -> None:
        self.pool = WorkerPool()
        self._busy = 0
        self._changed = threading.Condition()
        self._closing = threading.Timer(_IDLE_SECONDS, self.pool.close_idle)

    @contextmanager
    def cores(self, count: int, total: int) -> Iterator[None]:
        """Dask counts a task as one thread, so one with more waits here until they are free.

        Soon it goes back to the scheduler, since another worker may have joined or become free.
        """
        from distributed import Reschedule

        with self._changed:
            if not self._changed.wait_for(lambda: self._busy + count <= total, _SECONDS_FOR_CORES):
                raise Reschedule
            self._busy += count
            self._closing.cancel()
        try:
            yield
        finally:
            with self._changed:
                self._busy -= count
                self._changed.notify_all()
                if not self._busy:
                    self._closing = threading.Timer(_IDLE_SECONDS, self.pool.close_idle)
                    self._closing.daemon = True
                    self._closing.start()


_RESOURCES = _DaskWorkerResources()


def _dask_task(pickled_spec: bytes) -> Run:
    """Runs on a Dask worker. It ends its run as soon as the client no longer waits for it."""
    from distributed import get_worker

    spec: RunSpec = pickle.loads(pickled_spec)
    worker: Any = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    total = worker.state.nthreads
    count = min(spec.setup.threads, total)
    memory = worker.memory_manager.memory_limit or available_memory()
    with _RESOURCES.cores(count, total):
        return _RESOURCES.pool.run(
            spec, memory / MEGABYTE * count / total, lambda: task.state == "cancelled"
        )
