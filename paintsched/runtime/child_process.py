"""A child process that can be killed at any moment, and that talks in pickles over pipes.

It uses `subprocess`, because Dask's workers cannot have `multiprocessing` children.
"""

import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, NamedTuple, cast

import psutil

from . import reaper

Send = Callable[[Any], None]
# Listing descendants reads the whole process table, which is slow on a large machine.
_SECONDS_BETWEEN_LISTINGS = 0.5
_SERVE = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import _serve; _serve()"
# What comes before this was printed as Python started, for example by a sitecustomize.py.
_MESSAGES_BEGIN = b"paintsched: messages begin\n"


class Exited(NamedTuple):
    """The last message of a child process that has ended by itself."""

    cause: str


class ChildProcess:
    """Calls `handler(request, send)` in another process, for each request that is sent to it.

    The child and all its descendants are killed by `close`, and when this process ends in any way.

    Parameters
    ----------
    handler
        A function at the top level of a module. What it passes to `send` comes out of `receive`.
    env
        Environment variables to set in the child.
    output
        The file for all that the child prints. By default, this process's standard error.
    """

    def __init__(
        self,
        handler: Callable[[Any, Send], None],
        env: Mapping[str, str] | None = None,
        output: IO[bytes] | None = None,
    ) -> None:
        serve = [sys.executable, "-u", "-c", _SERVE, *map(str, sys.path)]
        self._reaper = subprocess.Popen(
            [sys.executable, "-u", "-P", reaper.__file__, str(os.getpid()), *serve],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=output,
            env={**os.environ, **(env or {})},
            start_new_session=True,  # Ctrl-C is for this process to act on.
        )
        self._processes: list[psutil.Process] = []
        self._listed = 0.0
        self._requests: SimpleQueue[bytes] = SimpleQueue()
        self._messages: SimpleQueue[Any] = SimpleQueue()
        for transfer in (self._write_requests, self._read_messages):
            threading.Thread(target=transfer, daemon=True).start()
        self.send(handler)

    def send(self, request: object) -> None:
        """Queue a request, without waiting for the child to read it."""
        self._requests.put(pickle.dumps(request))

    def receive(self, timeout: float) -> Any:
        """The next message; `Exited` if the child has ended; None after `timeout` seconds."""
        with suppress(Empty):
            return self._messages.get(timeout=timeout)
        return None

    def is_alive(self) -> bool:
        return self._reaper.poll() is None

    def processes(self) -> list[psutil.Process]:
        """The child and its descendants, as listed at most half a second ago."""
        if not self._processes or time.monotonic() - self._listed > _SECONDS_BETWEEN_LISTINGS:
            self._processes, self._listed = self._list_processes(), time.monotonic()
        return [process for process in self._processes if process.is_running()]

    def close(self) -> None:
        """Kill the child and its descendants, and wait until they are gone."""
        self._requests.put(b"")
        reaper.kill_all(self._processes)
        while self.is_alive():
            reaper.kill_all(self._list_processes())
            with suppress(subprocess.TimeoutExpired):
                self._reaper.wait(0.05)

    def _list_processes(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            if self.is_alive():
                return psutil.Process(self._reaper.pid).children(recursive=True)
        return []

    def _write_requests(self) -> None:
        with suppress(OSError), cast(IO[bytes], self._reaper.stdin) as pipe:
            while request := self._requests.get():
                pipe.write(request)
                pipe.flush()

    def _read_messages(self) -> None:
        # A child that dies in mid-message leaves a pickle that can fail in any way.
        with cast(IO[bytes], self._reaper.stdout) as pipe, suppress(Exception):
            next(line for line in pipe if line.endswith(_MESSAGES_BEGIN))
            while True:
                self._messages.put(pickle.load(pipe))
        self._messages.put(Exited(describe_exit(self._reaper.wait())))


def describe_exit(code: int) -> str:
    number = -code if code < 0 else code - reaper.SIGNAL_EXIT_BASE
    if number not in set(signal.Signals):
        return f"the solver's process exited with code {code}"
    name = signal.Signals(number).name
    hint = ", perhaps because the machine ran out of memory" if name == "SIGKILL" else ""
    return f"the solver's process was ended by {name}{hint}"


def _serve() -> None:
    """The child's main function: handle requests until standard input closes."""
    requests, messages = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What the handler reads and prints, also from C, must not touch those two.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable()
    os.write(messages.fileno(), _MESSAGES_BEGIN)
    own_process = os.getpid()

    def send(message: object) -> None:
        if os.getpid() == own_process:  # A forked process would write into the middle of ours.
            messages.write(pickle.dumps(message))
            messages.flush()

    handler = pickle.load(requests)
    while requests.peek(1):
        handler(pickle.load(requests), send)
