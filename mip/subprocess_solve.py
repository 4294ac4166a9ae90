"""Running a large search in a child process.

No library stops promptly in the presolve of a large model, but a process can be killed.
"""

import time
from collections.abc import Callable
from contextlib import closing
from typing import Any

from paintsched import InputError
from paintsched.context import SolverError
from paintsched.runtime.child_process import ChildProcess, Exited, Send

from .events import POLL_SECONDS, Report, SearchEnded, SearchLimits

Search = Callable[[SearchLimits, Report], None]

# Up to here, a search keeps its time limit without a child process, which takes a second to start.
_MAX_NONZEROS_IN_PROCESS = {"mip": 20_000, "cp-sat": 300_000}
# A child stops a little before it would be killed, to report its last bound and its nodes.
_MAX_SECONDS_TO_STOP, _MAX_SHARE_TO_STOP = 0.3, 0.02


def run_within_limits(
    search: Search, kind: str, nonzeros: int, limits: SearchLimits, report: Report
) -> None:
    """Call `search`, which must end by reporting `SearchEnded`. Its kind is "mip" or "cp-sat"."""
    if limits.should_stop():
        return
    if nonzeros <= _MAX_NONZEROS_IN_PROCESS[kind]:
        search(limits, report)
        return
    with closing(ChildProcess(_serve)) as child:
        seconds = limits.remaining()
        seconds -= min(_MAX_SECONDS_TO_STOP, _MAX_SHARE_TO_STOP * seconds)
        child.send((search, limits.seed, limits.threads, time.monotonic() + seconds))
        while not isinstance(message := child.receive(POLL_SECONDS), SearchEnded):
            if isinstance(message, Exception | Exited):
                raise SolverError(message.cause) if isinstance(message, Exited) else message
            if message is not None:
                report(message)
            if limits.should_stop():
                return
        report(message)


def _serve(request: Any, send: Send) -> None:
    search, seed, threads, deadline = request
    limits = SearchLimits(seed, threads, should_stop=lambda: time.monotonic() > deadline)
    try:
        search(limits, send)
    except (InputError, SolverError) as error:
        send(error)
    except Exception as error:
        send(SolverError(f"{type(error).__name__}: {error}"))
