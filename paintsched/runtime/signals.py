"""Ctrl-C and SIGTERM end a run, not the program, so that the best schedule is kept."""

import math
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Docker allows 10 seconds between SIGTERM and SIGKILL, and SLURM 30.
_GRACE_SECONDS = 3.0

_forking = threading.local()


@contextmanager
def stop_on_signals(stop: Callable[[], None]) -> Iterator[threading.Event]:
    """Call `stop` on Ctrl-C or SIGTERM, and on leaving. The event tells whether a signal came.

    If the block does not end by itself, it is left at a second Ctrl-C, or soon after SIGTERM.
    """
    handler = _Handler(stop)
    defaults = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}
    if multiprocessing.parent_process() is not None:
        del defaults[signal.SIGTERM]  # A pool that terminates its workers waits for them to die.
    # A program that handles or ignores a signal itself keeps it.
    in_main_thread = threading.current_thread() is threading.main_thread()
    handled = [s for s in defaults if in_main_thread and signal.getsignal(s) is defaults[s]]
    for number in handled:
        signal.signal(number, handler)
    try:
        yield handler.interrupted
    except KeyboardInterrupt:
        handler.interrupted.set()
    finally:
        handler.close()
        for number in handled:
            signal.signal(number, defaults[number])  # type: ignore[arg-type]


class _Handler:
    def __init__(self, stop: Callable[[], None]) -> None:
        self.interrupted = threading.Event()
        self._stop = stop
        self._deadline = math.inf
        self._timer: threading.Timer | None = None

    def __call__(self, number: int, _: object) -> None:
        if number == signal.SIGINT and self.interrupted.is_set():
            raise KeyboardInterrupt
        # A second SIGTERM is ignored: `timeout` sends one to the process and one to its group.
        if time.monotonic() >= self._deadline:
            raise KeyboardInterrupt
        if number == signal.SIGTERM and self._timer is None and hasattr(signal, "pthread_kill"):
            self._deadline = time.monotonic() + _GRACE_SECONDS
            repeat = threading.get_ident(), number
            self._timer = threading.Timer(_GRACE_SECONDS, signal.pthread_kill, repeat)
            self._timer.start()
        self.interrupted.set()
        self._stop()

    def close(self) -> None:
        self._deadline = math.inf
        self._stop()
        if self._timer:
            self._timer.cancel()
            self._timer.join()


def _before_fork() -> None:
    """A solver's forked workers must die of SIGTERM, even of one that comes as they start."""
    handled = isinstance(signal.getsignal(signal.SIGTERM), _Handler)
    _forking.mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM]) if handled else None


def _after_fork(in_child: bool) -> None:
    if (mask := getattr(_forking, "mask", None)) is not None:
        if in_child:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork,
        after_in_parent=lambda: _after_fork(in_child=False),
        after_in_child=lambda: _after_fork(in_child=True),
    )
