"""Flexible job shop files: machine k is worker `M<k>`, step s of job j is task `J<j>.<s>`."""

import logging
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..instance import Instance
from ..validation.limits import MAX_TASKS, MAX_WORKERS
from .build_instance import build_instance
from .disk import read_text

_WHOLE = re.compile(r"(\d{1,18})(\.0*)?")
_Line = tuple[int, str]

_log = logging.getLogger(__name__)


class _Operation(NamedTuple):
    job: int
    number: int
    line: int
    minutes: dict[int, int]


class _NumberStream:
    """The whole numbers on some lines."""

    def __init__(self, path: Path, lines: Sequence[_Line]) -> None:
        self.path = path
        self.line = lines[0][0]
        self.words = ((n, word[0]) for n, text in lines for word in re.finditer(r"\S+", text))

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}: line {self.line}: {cause}")

    def take(self, meaning: str) -> int:
        self.line, word = next(self.words, (self.line, ""))
        if not word:
            raise self.error(f"ends before {meaning}")
        if not (match := _WHOLE.fullmatch(word)):
            raise self.error(f"{meaning} should be a whole number, got {word!r:.60}")
        return int(match[1])

    def finish(self, last: str) -> None:
        self.line, word = next(self.words, (self.line, ""))
        if word:
            raise self.error(f"has {word!r:.60} left over after {last}")


def read_fjs(path: Path) -> Instance:
    lines = [(n, line.partition("#")[0]) for n, line in enumerate(read_text(path).split("\n"), 1)]
    lines = [(number, text) for number, text in lines if text.strip()]
    if not lines:
        raise InputError(f"{path}: is empty")
    header = _NumberStream(path, lines[:1])
    jobs, machines = header.take("the number of jobs"), header.take("the number of machines")
    next(header.words, None)  # The mean number of choices, which follows from the rest.
    header.finish("the numbers of jobs, machines and mean choices")
    if machines > MAX_WORKERS:
        raise header.error(f"{machines} machines are more than the limit of {MAX_WORKERS:,}")
    if not 0 < jobs < len(lines):
        raise header.error(f"announces {jobs} jobs, but {len(lines) - 1} lines follow")
    steps: list[_Operation] = []
    for step in _all_steps(path, jobs, lines[1:]):
        if len(steps) == MAX_TASKS:
            raise InputError(f"{path}: has more than the limit of {MAX_TASKS:,} steps")
        steps.append(step)
    shift = 1 - _first_machine(path, steps, machines)
    tasks = [
        {
            "id": f"J{job}.{number}",
            "minutes": {f"M{machine + shift}": time for machine, time in minutes.items()},
            "after": [f"J{job}.{number - 1}"] if number > 1 else [],
        }
        for job, number, _, minutes in steps
    ]
    workers = [{"id": f"M{machine}"} for machine in range(1, machines + 1)]
    return build_instance({"name": path.stem, "workers": workers, "tasks": tasks}, str(path))


def _all_steps(path: Path, jobs: int, lines: Sequence[_Line]) -> Iterator[_Operation]:
    """A job has a line of its own; with more lines than jobs, long ones must have been wrapped."""
    wrapped = _NumberStream(path, lines) if len(lines) > jobs else None
    for job in range(1, jobs + 1):
        numbers = wrapped or _NumberStream(path, [lines[job - 1]])
        for step in range(1, numbers.take(f"the number of steps of job {job}") + 1):
            minutes = _choices(numbers, f"step {step} of job {job}")
            yield _Operation(job, step, numbers.line, minutes)
        if not wrapped or job == jobs:
            numbers.finish(f"the last step of job {job} of {jobs}")


def _choices(numbers: _NumberStream, step: str) -> dict[int, int]:
    minutes = {}
    for _ in range(numbers.take(f"the number of choices for {step}")):
        machine = numbers.take(f"a machine for {step}")
        if machine in minutes:
            raise numbers.error(f"{step} lists machine {machine} twice")
        minutes[machine] = numbers.take(f"the minutes of {step}")
    return minutes


def _first_machine(path: Path, steps: Sequence[_Operation], machines: int) -> int:
    """1, or 0 in the collections that count from there."""
    first = 0 if any(0 in step.minutes for step in steps) else 1
    for step in steps:
        if (highest := max(step.minutes, default=0)) >= first + machines:
            raise InputError(
                f"{path}: line {step.line}: machine {highest} is not one of the {machines} "
                f"announced, which are numbered from {first}"
            )
    if first == 0:
        _log.warning(f"{path}: machines are numbered from 0, so machine 0 is worker M1")
    return first
