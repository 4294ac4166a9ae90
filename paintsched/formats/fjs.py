"""Flexible job shop files: machine k is worker `M<k>`, step s of job j is task `J<j>.<s>`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..documents import validate
from ..errors import InputError
from ..instance import Instance
from ..limits import MAX_WORKERS
from .disk import read_text


def read_fjs(path: Path) -> Instance:
    lines = [(n, line.split()) for n, line in enumerate(read_text(path).splitlines(), 1)]
    lines = [(number, words) for number, words in lines if words]
    if not lines:
        raise InputError(f"{path}: is empty")
    header = _Numbers(path, *lines[0])
    jobs, machines = header.take("the number of jobs"), header.take("the number of machines")
    if machines > MAX_WORKERS:
        raise header.error(f"{machines} machines are more than the limit of {MAX_WORKERS}")
    if jobs != len(lines) - 1:
        raise header.error(f"announces {jobs} jobs, but {len(lines) - 1} lines follow")
    document = {
        "name": path.stem,
        "workers": [{"id": f"M{machine}"} for machine in range(1, machines + 1)],
        "tasks": [
            task
            for job, line in enumerate(lines[1:], 1)
            for task in _steps(job, _Numbers(path, *line))
        ],
    }
    return validate(Instance, document, str(path))


class _Numbers:
    """The whole numbers on one line."""

    def __init__(self, path: Path, line: int, words: list[str]) -> None:
        self.place = f"{path}: line {line}"
        self.words = iter(words)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    def take(self, meaning: str) -> int:
        word = next(self.words, None)
        if word is None:
            raise self.error(f"ends before {meaning}")
        if not word.isdecimal() or len(word) > 18:
            raise self.error(f"{meaning} should be a whole number, got {word!r:.60}")
        return int(word)


def _steps(job: int, numbers: _Numbers) -> Iterator[dict[str, Any]]:
    for step in range(1, numbers.take("the number of steps") + 1):
        minutes = {}
        for _ in range(numbers.take(f"the number of choices for step {step}")):
            worker = f"M{numbers.take(f'a machine for step {step}')}"
            if worker in minutes:
                raise numbers.error(f"step {step} lists {worker} twice")
            minutes[worker] = numbers.take(f"the minutes of step {step}")
        after = [f"J{job}.{step - 1}"] if step > 1 else []
        yield {"id": f"J{job}.{step}", "minutes": minutes, "after": after}
    if next(numbers.words, None) is not None:
        raise numbers.error("has numbers left over after the last step")
