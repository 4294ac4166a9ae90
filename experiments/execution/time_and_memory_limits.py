"""The hard limits of a run. The supervisor kills a worker that exceeds one."""

import time
from contextlib import suppress

import psutil

from paintsched.runtime.child_process import ChildProcess

from .worker import Failed

MEGABYTE = 2**20
WARM_UP_SECONDS = 600.0


class LimitMonitor:
    """Measures one run's time and memory from outside its process."""

    def __init__(self, child: ChildProcess, seconds: float, megabytes: float) -> None:
        self._child, self._most_seconds, self._most_megabytes = child, seconds, megabytes
        self._created = time.monotonic()
        self._timed = 0.0
        self._resumed: float | None = None

    def pause_clock(self, paused: bool) -> None:
        """The clock is paused at first. Imports and compilation have a limit of their own."""
        self._timed, self._resumed = self.seconds(), None if paused else time.monotonic()

    def seconds(self) -> float:
        return self._timed + (0.0 if self._resumed is None else time.monotonic() - self._resumed)

    def untimed_seconds(self) -> float:
        return time.monotonic() - self._created - self.seconds()

    def megabytes(self) -> float:
        """The resident memory of the worker and its descendants."""
        total = 0
        for process in self._child.processes():
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total / MEGABYTE

    def exceeded(self) -> Failed | None:
        """The failure to record, if the run is over a limit."""
        if (used := self.megabytes()) > (most := self._most_megabytes):
            return Failed("memory", f"killed at {used:.0f} MB; the limit is {most:.0f} MB")
        if self.untimed_seconds() > WARM_UP_SECONDS:
            return Failed("timeout", f"killed after {WARM_UP_SECONDS:g} s of imports and warm-up")
        if self.seconds() > self._most_seconds:
            return Failed("timeout", f"killed at the hard time limit of {self._most_seconds:g} s")
        return None
