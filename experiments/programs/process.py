"""One run of a program: start it, read its lines as they come, and stop it at the run's limits."""

import math
import os
import select
import signal
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from paintsched import InputError, Instance, RunContext, SolverParameters, write_instance
from paintsched.context import SolverError
from paintsched.fairness import TOLERATED_OVERRUN
from paintsched.runtime.child_process import describe_exit

from .command import Command
from .protocol import instance_lines, report_line

# It fits an `int` of C, and does not overflow 64 bits as nanoseconds.
_NO_LIMIT = 2**31 - 1
_POLL_SECONDS = 0.01
# A program that was told its limit counts from its own start, and may print only as it ends.
_SECONDS_TO_END, _SECONDS_TO_END_WITH_NO_SCHEDULE = 0.25, 3.0
_SECONDS_AFTER_SIGTERM = 0.25
_LONGEST_LINE_BYTES = 2**24
_QUOTED_CHARACTERS = 80


class ProgramCrashedError(SolverError):
    """A program ended by itself, with a signal or an exit code other than 0."""


def run_program(
    command: Command,
    program: Path,
    directory: Path,
    instance: Instance,
    parameters: SolverParameters,
    context: RunContext,
) -> None:
    """The function of a program's `Solver`."""
    with TemporaryDirectory() as folder:
        with context.untimed():
            values = dict(parameters) | _write_instances(command, context, Path(folder))
        values |= {
            "seed": context.seed,
            "threads": context.threads,
            "time_limit": round(context.remaining(), 3) if context.time_limit else _NO_LIMIT,
            "max_evaluations": context.max_evaluations or _NO_LIMIT,
        }
        with _started([str(program), *command.arguments(values)[1:]], directory) as process:
            _ProgramRun(process, command, context).follow()


def _write_instances(command: Command, context: RunContext, folder: Path) -> dict[str, Path]:
    text, json = folder / "instance.txt", folder / "instance.json"
    if "instance" in command.placeholders:
        with text.open("w") as file:
            file.writelines(instance_lines(context.indexed))
    if "instance_json" in command.placeholders:
        write_instance(context.indexed.instance, json)
    return {"instance": text, "instance_json": json}


@contextmanager
def _started(arguments: list[str], directory: Path) -> Iterator[subprocess.Popen[bytes]]:
    """The process. On leaving, it is killed along with those that it has started."""
    try:
        process = subprocess.Popen(
            arguments,
            cwd=directory,
            env=os.environ | {"PYTHONUNBUFFERED": "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            process_group=0,
        )
    except OSError as error:
        raise InputError(f"{arguments[0]}: cannot be started: {error.strerror}") from None
    with process:
        try:
            yield process
        finally:
            _signal_group(process, signal.SIGKILL)


def _signal_group(process: subprocess.Popen[bytes], number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, number)


class _ProgramRun:
    def __init__(
        self, process: subprocess.Popen[bytes], command: Command, context: RunContext
    ) -> None:
        self._process, self._context = process, context
        self._placeholders = command.placeholders
        self._reached_limit = self._terminated = math.inf
        self._has_counted = False

    def follow(self) -> None:
        context = self._context
        budget = context.max_evaluations or math.inf
        for number, line in enumerate(self._lines(), start=1):
            self._report(number, line.decode("utf-8-sig", errors="replace").strip())
            if (context.evaluations or 0) > TOLERATED_OVERRUN * budget:
                return  # What it finds from here on must not count.
        was_stopped = self._terminated < math.inf
        if not was_stopped and (code := self._process.wait()):
            raise ProgramCrashedError(describe_exit(code))
        if budget < math.inf and not self._has_counted and not context.is_optimal:
            raise InputError(
                "the program printed no line `evaluations N` in time, so it cannot keep to "
                "max_evaluations; print its count, or give it only a time limit"
            )
        if was_stopped and context.best is None:
            context.details["note"] = (
                "stopped before it printed a schedule; does it flush its output?"
            )

    def _lines(self) -> Iterator[bytes]:
        """Those that it prints until it has ended. One that is cut off is dropped."""
        assert self._process.stdout
        output, rest = self._process.stdout.fileno(), b""
        while True:
            has_ended = self._process.poll() is not None
            self._enforce_limits(has_ended)
            is_ready = select.select([output], [], [], 0 if has_ended else _POLL_SECONDS)[0]
            if data := is_ready and os.read(output, 2**16):
                *lines, rest = (rest + data).split(b"\n")
                yield from lines
                if len(rest) > _LONGEST_LINE_BYTES:
                    raise SolverError(f"the program printed an endless line: {rest[:40]!r}...")
            elif has_ended:
                yield from [rest] if self._process.returncode == 0 else []
                return
            elif is_ready:  # It has closed its output.
                with suppress(subprocess.TimeoutExpired):
                    self._process.wait(_POLL_SECONDS)

    def _enforce_limits(self, has_ended: bool) -> None:
        """Send SIGTERM when the run is over, and SIGKILL soon after."""
        context, now = self._context, time.monotonic()
        if context.max_evaluations and "max_evaluations" in self._placeholders:
            context.count_evaluations(0)  # It knows its budget, and may count only as it ends.
        if self._terminated < math.inf:
            if now >= self._terminated + _SECONDS_AFTER_SIGTERM:
                _signal_group(self._process, signal.SIGKILL)
        elif has_ended:
            _signal_group(self._process, signal.SIGKILL)  # Its children could print for ever.
        elif context.should_stop():
            self._reached_limit = min(self._reached_limit, now)
            if now >= self._reached_limit + self._seconds_to_end():
                self._terminated = now
                _signal_group(self._process, signal.SIGTERM)

    def _seconds_to_end(self) -> float:
        """How long after a limit the program may take to end by itself."""
        context = self._context
        left = {
            "time_limit": context.remaining(),
            "max_evaluations": context.remaining_evaluations(),
        }
        if not any(left.get(name) == 0 for name in self._placeholders):
            return 0.0
        return _SECONDS_TO_END if context.best else _SECONDS_TO_END_WITH_NO_SCHEDULE

    def _report(self, number: int, line: str) -> None:
        try:
            report_line(line, self._context)
        except (InputError, SolverError) as error:
            quoted = repr(line[:_QUOTED_CHARACTERS]) + "..." * (len(line) > _QUOTED_CHARACTERS)
            kind = type(error) if isinstance(error, SolverError) else SolverError
            raise kind(f"line {number} of the program's output, {quoted}: {error}") from None
        self._has_counted |= line.startswith("evaluations")
