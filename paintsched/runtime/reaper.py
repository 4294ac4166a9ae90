"""Runs a command, and kills all its descendants when it or a given process ends.

A child process cannot do this itself: it may crash, or hang in compiled code that holds the GIL.
The command's output is passed on through a queue, so that it never waits for a suspended owner.
Run as a script: reaper.py OWNER_PID COMMAND...
"""

import ctypes
import os
import signal
import subprocess
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import IO

import psutil

SIGNAL_EXIT_BASE = 128
_POLL_SECONDS = 0.1
_STDOUT, _CHUNK_BYTES = 1, 2**16
_SECONDS_TO_READ_THE_REST = 1.0
_PR_SET_CHILD_SUBREAPER = 36


def kill_all(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def _relay(source: IO[bytes], writer: ThreadPoolExecutor) -> None:
    while data := os.read(source.fileno(), _CHUNK_BYTES):
        writer.submit(_write, data)


def _write(data: bytes) -> None:
    while data:
        data = data[os.write(_STDOUT, data) :]


def _run(owner: psutil.Process, command: list[str]) -> int:
    """Run `command` while `owner` lives. Returns its exit code as a shell would."""
    if sys.platform == "linux":
        # Orphans become our children, so that daemons are killed too.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    child = subprocess.Popen(command, stdout=subprocess.PIPE)
    writer = ThreadPoolExecutor(1)
    (relay := Thread(target=_relay, args=[child.stdout, writer], daemon=True)).start()
    # Batch systems send SIGTERM to every process, and this one must outlive the others.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    with suppress(OSError):
        # If the machine runs out of memory, Linux is to kill the child and spare the owner.
        Path(f"/proc/{child.pid}/oom_score_adj").write_text("1000")
    with suppress(psutil.NoSuchProcess):
        while child.poll() is None and owner.status() != psutil.STATUS_ZOMBIE:
            with suppress(subprocess.TimeoutExpired):
                child.wait(_POLL_SECONDS)
    while descendants := psutil.Process().children(recursive=True):
        kill_all(descendants)
        psutil.wait_procs(descendants, timeout=_POLL_SECONDS)
    code = child.wait()
    relay.join(_SECONDS_TO_READ_THE_REST)  # Outside Linux, an orphan may keep the pipe open.
    writer.shutdown()
    return code if code >= 0 else SIGNAL_EXIT_BASE - code


if __name__ == "__main__":
    with suppress(psutil.NoSuchProcess):
        sys.exit(_run(psutil.Process(int(sys.argv[1])), sys.argv[2:]))
