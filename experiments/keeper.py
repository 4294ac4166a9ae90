"""The parent of a worker process. It sees to it that nothing outlives the worker or the runner.

A worker cannot do this itself: it may crash, or hang in compiled code that holds the interpreter.
Run as a script: keeper.py RUNNER_PID COMMAND...
"""

import ctypes
import os
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import psutil

SIGNAL_EXIT_BASE = 128
_POLL_SECONDS = 0.1
_PR_SET_CHILD_SUBREAPER = 36


def kill_all(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def _keep(runner: int, command: list[str]) -> int:
    """Run `command` while the runner lives. Returns its exit code as a shell would."""
    if sys.platform == "linux":
        # Orphans become our children, so even a solver's daemons stay within reach.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    worker = subprocess.Popen(command)
    with suppress(OSError):
        # If the machine runs out of memory, Linux is to kill the solver and spare the runner.
        Path(f"/proc/{worker.pid}/oom_score_adj").write_text("1000")
    while worker.poll() is None and os.getppid() == runner:
        with suppress(subprocess.TimeoutExpired):
            worker.wait(_POLL_SECONDS)
    while descendants := psutil.Process().children(recursive=True):
        kill_all(descendants)
        psutil.wait_procs(descendants, timeout=_POLL_SECONDS)
    code = worker.wait()
    return code if code >= 0 else SIGNAL_EXIT_BASE - code


if __name__ == "__main__":
    sys.exit(_keep(int(sys.argv[1]), sys.argv[2:]))
