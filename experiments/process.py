"""A worker process seen from outside: its messages, its memory, its output and its end."""

import math
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, cast

import psutil

from . import keeper, worker
from .spec.run_specs import RunSpec, Setup
from .worker import Failed, Message

MEGABYTE = 2**20
_OUTPUT_KEPT = 4000
# Finding descendants reads the whole process table, which is slow on a large machine.
_CENSUS_SECONDS = 0.5
_THREAD_VARIABLES = "OMP", "OPENBLAS", "MKL", "NUMBA"
_SERVE = f"import sys; sys.path[:] = sys.argv[1:]; from {worker.__name__} import serve; serve()"


class WorkerProcess:
    """Serves one solver with one number of threads: HiGHS, for one, cannot change that number."""

    def __init__(self, setup: Setup) -> None:
        self._serves = setup.source, setup.threads
        self._output = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115
        self._messages: SimpleQueue[Message] = SimpleQueue()
        self._family: list[psutil.Process] = []
        self._last_census = -math.inf
        self.first_megabytes: float | None = None
        serve = [sys.executable, "-u", "-c", _SERVE, *map(str, sys.path)]
        self._keeper = subprocess.Popen(
            [sys.executable, "-P", keeper.__file__, str(os.getpid()), *serve],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._output,
            env=_environment(setup.threads),
            # Ctrl-C is for the runner. A solver would take it as a request to return early.
            start_new_session=True,
        )
        self._plans = cast(IO[bytes], self._keeper.stdin)
        threading.Thread(target=self._listen, daemon=True).start()

    def serves(self, setup: Setup) -> bool:
        return self._serves == (setup.source, setup.threads) and self._keeper.poll() is None

    def send(self, plan: RunSpec) -> None:
        self._output.truncate(0)
        with suppress(BrokenPipeError):  # The listener tells why.
            self._plans.write(pickle.dumps(plan))
            self._plans.flush()

    def receive(self, timeout: float) -> Message | None:
        try:
            return self._messages.get(timeout=timeout)
        except Empty:
            return None

    def megabytes(self) -> float:
        """The resident memory of the worker and of the processes that it started."""
        total = 0
        for process in self._members():
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total / MEGABYTE

    def has_offspring(self) -> bool:
        return sum(process.is_running() for process in self._members()) > 1

    def output(self) -> str:
        """The end of what this run has printed."""
        size = self._output.seek(0, os.SEEK_END)
        self._output.seek(max(0, size - _OUTPUT_KEPT))
        return self._output.read(_OUTPUT_KEPT).decode(errors="replace")

    def trim_output(self) -> None:
        """Drop all but the end of a long output, lest it fill the disk."""
        if self._output.seek(0, os.SEEK_END) > MEGABYTE:
            end = self.output()
            self._output.truncate(0)
            self._output.write(end.encode())

    def close(self) -> None:
        """Kill the worker and all that it started, and wait until they are gone."""
        while True:
            keeper.kill_all([*self._family, *self._descendants()])
            with suppress(subprocess.TimeoutExpired):
                self._keeper.wait(0.1)
                break
        with suppress(BrokenPipeError):
            self._plans.close()
        self._output.close()

    def _members(self) -> list[psutil.Process]:
        if not self._family or time.monotonic() - self._last_census > _CENSUS_SECONDS:
            self._family = self._descendants() or self._family
            self._last_census = time.monotonic()
        return self._family

    def _descendants(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            if self._keeper.poll() is None:
                return psutil.Process(self._keeper.pid).children(recursive=True)
        return []

    def _listen(self) -> None:
        # A worker that dies in mid-message leaves a pickle that can fail in any way.
        with cast(IO[bytes], self._keeper.stdout) as messages, suppress(Exception):
            while True:
                self._messages.put(pickle.load(messages))
        self._messages.put(Failed("crash", _describe_exit(self._keeper.wait())))


def _environment(threads: int) -> dict[str, str]:
    limits = {f"{library}_NUM_THREADS": str(threads) for library in _THREAD_VARIABLES}
    # With one hash seed, a solver that loops over a set of ids does so alike in every process.
    return {**os.environ, **limits, "PYTHONHASHSEED": "0"}


def _describe_exit(code: int) -> str:
    number = -code if code < 0 else code - keeper.SIGNAL_EXIT_BASE
    if number not in set(signal.Signals):
        return f"the solver's process exited with code {code}"
    hint = ", perhaps because the machine ran out of memory" if number == signal.SIGKILL else ""
    return f"the solver's process was ended by {signal.Signals(number).name}{hint}"
