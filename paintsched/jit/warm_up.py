"""Compiling off the clock, by running code once on a small instance. It imports numba on use."""

import logging
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from functools import cache
from typing import Any, TypeVar

from ..context import running_context
from ..generator import generate
from ..instance import Instance

T = TypeVar("T")

_POLL_SECONDS = 0.1

_log = logging.getLogger(__name__)


@cache
def warm_up_instance(*, with_breaks: bool = False) -> Instance:
    instance = generate(workers=4, tasks=14, blocks=2)
    parameters = instance.parameters.model_copy(update={"breaks": ((60, 70),) * with_breaks})
    return instance.model_copy(update={"parameters": parameters})


@contextmanager
def compiling(name: str) -> Iterator[None]:
    """Stop the clock of any running solver, and tell the user if the code is not in the cache."""
    context = running_context()
    with (
        context.untimed() if context else nullcontext(),
        _on_first_miss(lambda: _log.info("compiling %s on first use; this is not timed", name)),
    ):
        yield


def warm_up_side_by_side(
    warm_ups: Sequence[Callable[[], T]], on_done: Callable[[], None] = lambda: None
) -> list[T]:
    """Call each in this process. If there is code to compile, other cores help to fill the cache.

    This process works from the front of the list, and the helpers from its end. So each
    function must be one that can be pickled, and that may be called twice.
    """
    waiting, results = deque(warm_ups), []
    with ExitStack() as helpers, _on_first_miss(lambda: _start_helpers(waiting, helpers)):
        for warm_up in warm_ups:
            with suppress(IndexError):  # The helpers have taken the rest, which is loaded here.
                waiting.popleft()
            results.append(warm_up())
            on_done()
    return results


@contextmanager
def _on_first_miss(action: Callable[[], None]) -> Iterator[None]:
    from .cache import miss_listeners

    pending = [action]

    def listener() -> None:
        while pending:
            pending.pop()()

    miss_listeners.append(listener)
    try:
        yield
    finally:
        miss_listeners.remove(listener)


def _start_helpers(waiting: deque[Any], cleanup: ExitStack) -> None:
    """Only one process at a time has helpers, or every worker of an experiment would start some."""
    from filelock import FileLock

    from ..runtime.child_process import ChildProcess
    from ..runtime.machine import available_cores
    from .cache import cache_folder

    # The lock may be taken or the folder read-only. This process then compiles alone.
    with suppress(OSError, NotImplementedError):
        if count := min(available_cores() - 1, len(waiting)):
            cache_folder().mkdir(parents=True, exist_ok=True)
            lock = FileLock(cache_folder() / "helpers.lock", timeout=0, thread_local=False)
            cleanup.enter_context(lock)
        for _ in range(count):
            helper = ChildProcess(_call)
            cleanup.callback(helper.close)
            threading.Thread(target=_feed, args=(helper, waiting), daemon=True).start()


def _feed(helper: Any, waiting: deque[Any]) -> None:
    with suppress(IndexError):
        while helper.is_alive():
            helper.send(waiting.pop())
            while helper.is_alive() and helper.receive(_POLL_SECONDS) is None:
                pass


def _call(warm_up: Callable[[], object], send: Callable[[object], None]) -> None:
    with suppress(Exception):  # The main process will meet the same error, and report it.
        warm_up()
    send("done")
