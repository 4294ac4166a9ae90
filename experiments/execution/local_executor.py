"""Making runs on this machine's cores."""

import logging
import os
import threading
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import NamedTuple

from paintsched import InputError
from paintsched.runtime.machine import available_cores, available_memory

from ..spec.run_specs import RunSpec
from ..store.provenance import machine_speed
from ..store.run import Run
from .supervisor import WorkerPool
from .time_and_memory_limits import MEGABYTE

_SHARE_OF_MEMORY_FOR_RUNS = 0.9

_log = logging.getLogger(__name__)


class RunBatch(NamedTuple):
    """Runs with one number of threads, and how many of them run at a time."""

    specs: Sequence[RunSpec]
    threads: int
    jobs: int


def batches(specs: Iterable[RunSpec], jobs: int | None) -> list[RunBatch]:
    """Batches run one after another, so that each can fill the cores without exceeding them."""
    by_threads = defaultdict(list)
    for spec in specs:
        by_threads[spec.setup.threads].append(spec)
    return [
        RunBatch(alike, threads, min(len(alike), jobs or max(1, available_cores() // threads)))
        for threads, alike in by_threads.items()
    ]


def warn_of_too_few_cores(specs: Iterable[RunSpec], jobs: int | None) -> None:
    for batch in batches(specs, jobs):
        if batch.jobs * batch.threads > available_cores():
            _log.warning(
                "warning: jobs × threads is %d × %d, but there are %d cores; "
                "runs will take longer, and get less done within a time limit",
                *(batch.jobs, batch.threads, available_cores()),
            )


def run_locally(
    specs: Sequence[RunSpec], jobs: int | None, pool: WorkerPool, finish: Callable[[Run], None]
) -> None:
    """Make the runs, and call `finish` for each as it ends, one call at a time."""
    if os.name != "posix":
        raise InputError("worker processes need Linux or macOS; use WSL, or --scheduler")
    machine_speed()  # The machine's speed is measured once, before the cores are busy.
    for number, batch in enumerate(batches(specs, jobs)):
        if number:
            pool.close_idle()  # A worker cannot change its number of threads.
        _run_batch(batch, pool, finish)


def _run_batch(batch: RunBatch, pool: WorkerPool, finish: Callable[[Run], None]) -> None:
    waiting = deque(batch.specs)
    stop, one_at_a_time = threading.Event(), threading.Lock()
    megabytes = available_memory() / MEGABYTE * _SHARE_OF_MEMORY_FOR_RUNS / batch.jobs

    def next_spec() -> RunSpec | None:
        with one_at_a_time:
            return waiting.popleft() if waiting and not stop.is_set() else None

    def work() -> None:
        while spec := next_spec():
            run = pool.run(spec, megabytes, stop.is_set)
            with one_at_a_time:
                finish(run)

    threads = ThreadPoolExecutor(batch.jobs)
    try:
        jobs = [threads.submit(work) for _ in range(batch.jobs)]
        for job in wait(jobs, return_when=FIRST_EXCEPTION).done:
            job.result()
    finally:
        stop.set()
        threads.shutdown()
