"""Running plans on this machine's cores."""

import logging
import os
import threading
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import NamedTuple

import psutil

from paintsched import InputError
from paintsched.solving import available_cores

from .pool import Pool
from .process import MEGABYTE
from .spec.run_specs import RunSpec
from .store.run import Run

_SHARE_OF_MEMORY_FOR_RUNS = 0.9

_log = logging.getLogger(__name__)


class Batch(NamedTuple):
    """Plans with one number of threads, and how many of them run at a time."""

    plans: Sequence[RunSpec]
    threads: int
    jobs: int


def batches(plans: Iterable[RunSpec], jobs: int | None) -> list[Batch]:
    """Batches run one after another, so that each can fill the cores without exceeding them."""
    by_threads = defaultdict(list)
    for plan in plans:
        by_threads[plan.setup.threads].append(plan)
    return [
        Batch(alike, threads, min(len(alike), jobs or max(1, available_cores() // threads)))
        for threads, alike in by_threads.items()
    ]


def warn_of_too_few_cores(plans: Iterable[RunSpec], jobs: int | None) -> None:
    for batch in batches(plans, jobs):
        if batch.jobs * batch.threads > available_cores():
            _log.warning(
                "warning: jobs × threads is %d × %d, but the cores number %d; "
                "runs will take longer, and get less done within a time limit",
                *(batch.jobs, batch.threads, available_cores()),
            )


def run_locally(plans: Sequence[RunSpec], jobs: int | None, finish: Callable[[Run], None]) -> None:
    """Run the plans, and call `finish` for each as it ends, one call at a time."""
    if os.name != "posix":
        raise InputError("worker processes need Linux or macOS; use WSL, or --scheduler")
    for batch in batches(plans, jobs):
        _run_batch(batch, finish)


def _run_batch(batch: Batch, finish: Callable[[Run], None]) -> None:
    waiting, pool = deque(batch.plans), Pool()
    stop, one_at_a_time = threading.Event(), threading.Lock()
    megabytes = psutil.virtual_memory().total / MEGABYTE * _SHARE_OF_MEMORY_FOR_RUNS / batch.jobs

    def next_plan() -> RunSpec | None:
        with one_at_a_time:
            return waiting.popleft() if waiting and not stop.is_set() else None

    def work() -> None:
        while plan := next_plan():
            run = pool.run(plan, megabytes, stop.is_set)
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
        pool.close_idle()
