"""On a Dask worker: a task supervises a worker process, just as the local runner does.

Dask can neither stop a running task nor survive its crash, so solvers never run in Dask's process.
"""

import pickle
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psutil

from .pool import Pool
from .process import MEGABYTE
from .spec.run_specs import RunSpec
from .store.run import Run

# A client that was killed cannot say that it is done.
_IDLE_SECONDS = 3.0


class _Node:
    """The processes and cores that the tasks on one Dask worker share."""

    def __init__(self) -> None:
        self.pool = Pool()
        self._busy = 0
        self._changed = threading.Condition()
        self._closing = threading.Timer(_IDLE_SECONDS, self.pool.close_idle)

    @contextmanager
    def cores(self, count: int, total: int) -> Iterator[None]:
        """Dask counts a task as one thread, so one with more waits here until they are free."""
        with self._changed:
            self._changed.wait_for(lambda: self._busy + count <= total)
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


_NODE = _Node()


def run_on_node(pickled_plan: bytes) -> Run:
    """The Dask task. It ends its run as soon as the client no longer waits for it."""
    from distributed import get_worker

    plan: RunSpec = pickle.loads(pickled_plan)
    worker: Any = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    total = worker.state.nthreads
    count = min(plan.setup.threads, total)
    memory = worker.memory_manager.memory_limit or psutil.virtual_memory().total
    with _NODE.cores(count, total):
        return _NODE.pool.run(
            plan, memory / MEGABYTE * count / total, lambda: task.state == "cancelled"
        )
