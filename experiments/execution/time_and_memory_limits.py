"""The hard limits of a run. The supervisor kills a worker that exceeds one."""

import time
from collections.abc import Callable
from contextlib import suppress

import psutil

from paintsched.runtime.child_process import ChildProcess

from .worker import Failed

MEGABYTE = 2**20
WARM_UP_SECONDS = 600.0
# A longer time between two looks at the clock means that this process was suspended, as by Ctrl-Z.
# It is not counted, since the run may have ended in time meanwhile.
_LONGEST_STEP_SECONDS = 0.25


class LimitMonitor:
    """Measures one run's time and memory from outside its process."""

    def __init__(self, child: ChildProcess, seconds: float, megabytes: float) -> None:
        self._child, self._most_seconds, self._most_megabytes = child, seconds, megabytes
        self._looked, self._paused = time.monotonic(), True
        self.seconds = self.untimed_seconds = 0.0

    def pause_clock(self, paused: bool) -> None:
        """The clock is paused at first. Imports and compilation have a limit of their own."""
        self._advance()
        self._paused = paused

    def megabytes(self) -> float:
        """The resident memory of the worker and its descendants."""
        resident = self._total(lambda process: process.memory_info().rss)
        if resident <= self._most_megabytes or len(self._child.processes()) == 1:
            return resident
        # That counts a page once for each forked process. Counting it once in all is far slower,
        # and is done twice since the shares change while processes end.
        return min(self._total(_share_of_memory) for _ in range(2))

    def exceeded(self) -> Failed | None:
        """The failure to record, if the run is over a limit. Call it often."""
        self._advance()
        if (used := self.megabytes()) > (most := self._most_megabytes):
            return Failed("memory", f"killed at {used:.0f} MB; the limit is {most:.0f} MB")
        if self.untimed_seconds > WARM_UP_SECONDS:
            return Failed("timeout", f"killed after {WARM_UP_SECONDS:g} s of imports and warm-up")
        return self.timeout() if self.seconds > self._most_seconds else None

    def timeout(self) -> Failed:
        return Failed("timeout", f"killed at the hard time limit of {self._most_seconds:g} s")

    def _advance(self) -> None:
        before, self._looked = self._looked, time.monotonic()
        step = min(self._looked - before, _LONGEST_STEP_SECONDS)
        if self._paused:
            self.untimed_seconds += step
        else:
            self.seconds += step

    def _total(self, measure: Callable[[psutil.Process], int]) -> float:
        total = 0
        for process in self._child.processes():
            with suppress(psutil.Error):
                total += measure(process)
        return total / MEGABYTE


def _share_of_memory(process: psutil.Process) -> int:
    """Its own pages, and its share of the shared ones where the system tells it, as Linux does."""
    memory = process.memory_full_info()
    return int(getattr(memory, "pss", memory.uss))
