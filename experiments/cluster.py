"""Running plans on a Dask cluster. A plan carries all it needs; only the client writes files."""

import logging
import pickle
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from itertools import islice
from typing import Any, cast

from paintsched import InputError

from .node import run_on_node
from .spec.run_specs import RunSpec
from .store.run import Run
from .supervisor import failed_run
from .worker import Failed

# Enough to keep a large cluster busy, and few enough to spare the scheduler's memory.
_MOST_SUBMITTED = 2000
_CONNECT_SECONDS = 10

_log = logging.getLogger(__name__)


def run_on_cluster(
    plans: Sequence[RunSpec], address: str, jobs: int | None, finish: Callable[[Run], None]
) -> None:
    """Run the plans, at most `jobs` at a time, and call `finish` for each as it ends."""
    with _connect(address) as client:
        from distributed import as_completed

        if not client.nthreads():
            _log.warning("the scheduler has no workers yet; waiting for them")
        waiting, submitted, ended = iter(plans), {}, cast(Any, as_completed)(loop=client.loop)

        def submit(count: int) -> None:
            for plan in islice(waiting, count):
                # As bytes, so that Dask does not take names in the plan for keys of its own.
                future = client.submit(run_on_node, pickle.dumps(plan), pure=False)
                submitted[future] = plan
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
        raise InputError("--scheduler needs Dask: install paintsched[cluster]") from None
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


def _outcome(future: Any, plan: RunSpec) -> Run:
    if future.status == "error":
        # Dask has given up on a run whose workers keep dying, or a worker lacks paintsched.
        error = future.exception()
        return failed_run(plan, Failed("crash", f"{type(error).__name__}: {error}"))
    return cast(Run, future.result())
