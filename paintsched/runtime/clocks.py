"""The wall-clock time and the CPU time of a run, both without its untimed parts."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress


class Clock:
    """A wall clock that can be paused from any thread.

    listeners: each is called with True when the clock pauses, and with False when it resumes.
    """

    def __init__(self) -> None:
        self.listeners: list[Callable[[bool], None]] = []
        self._lock = threading.Lock()
        self._pauses = 0
        # One attribute, so that `now` needs no lock: the origin, and the reading while paused.
        self._state: tuple[float, float | None] = time.perf_counter(), None

    def now(self) -> float:
        origin, paused_at = self._state
        return time.perf_counter() - origin if paused_at is None else paused_at

    def pause_with(self, other: "Clock") -> None:
        """From now on, pause whenever `other` does."""
        pause = ExitStack()

        def follow(paused: bool) -> None:
            if paused:
                pause.enter_context(self.paused())
            else:
                pause.close()

        other.listeners.append(follow)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Pauses may nest and overlap. The clock resumes when the last one ends."""
        with self._lock:
            self._pauses += 1
            if self._pauses == 1:
                self._state = 0.0, self.now()
                for listener in self.listeners:
                    listener(True)
        try:
            yield
        finally:
            with self._lock:
                self._pauses -= 1
                if self._pauses == 0:
                    for listener in self.listeners:
                        listener(False)
                    self._state = time.perf_counter() - self.now(), None


class CpuClock:
    """The CPU seconds of this process and its descendants. `pause` is a listener for a `Clock`."""

    def __init__(self) -> None:
        self._counted = 0.0
        self._resumed_at: float | None = _cpu_seconds()

    def elapsed(self) -> float:
        since = 0.0 if self._resumed_at is None else _cpu_seconds() - self._resumed_at
        return self._counted + max(0.0, since)

    def pause(self, paused: bool) -> None:
        self._counted, self._resumed_at = self.elapsed(), None if paused else _cpu_seconds()


def _cpu_seconds() -> float:
    """A process that has ended is in its parent's total only once the parent has waited for it."""
    own = os.times()
    seconds = own.children_user + own.children_system
    if _may_have_children():
        import psutil

        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                used = process.cpu_times()
                seconds += used.user + used.system + used.children_user + used.children_system
    return seconds + time.process_time()


def _may_have_children() -> bool:
    """Far quicker than psutil, which reads the status of every process on the machine."""
    if hasattr(os, "waitid"):
        try:
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        except ChildProcessError:
            return False
    return True
