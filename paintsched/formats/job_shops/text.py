"""The text formats of job shops, told apart by their content."""

import logging
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...instance import Instance
from ...validation.limits import MAX_LIST_ITEMS, MAX_TASKS
from .shop import (
    FormatMismatchError,
    Shop,
    ShopOperation,
    chain_jobs,
    first_machine,
    link_operations,
    shop_instance,
)

_WHOLE = re.compile(r"(\d{1,18})(\.0*)?")
_COMMENT = re.compile(r"#|//|%")
_NUMBERS_ONLY = re.compile(r"\s*\d[\d\s.,]*")


_log = logging.getLogger(__name__)


class _Line(NamedTuple):
    number: int
    text: str


class _NumberStream:
    """The whole numbers on some lines."""

    def __init__(self, lines: Sequence[_Line]) -> None:
        self.line = lines[0].number
        self.words = ((n, word[0]) for n, text in lines for word in re.finditer(r"\S+", text))

    def error(self, cause: str) -> FormatMismatchError:
        return FormatMismatchError(f"line {self.line}: {cause}")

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

    def operation(self, job: int, name: str, choices: int | None = None) -> ShopOperation:
        """Pairs of a machine and minutes. Unless it is given, their number comes first."""
        minutes = {}
        for _ in range(choices or self.take(f"the number of choices for {name}")):
            machine = self.take(f"a machine for {name}")
            if machine in minutes:
                raise self.error(f"{name} lists machine {machine} twice")
            minutes[machine] = self.take(f"the minutes of {name}")
        return ShopOperation(job, f"line {self.line}", minutes)


def read_shop_text(text: str, path: Path, format: str | None) -> Instance:
    """Read the text in `format`, or else in the one format that fits it."""
    lines = _data_lines(text, path)
    shops, mismatches = {}, {}
    for name in [format] if format else TEXT_FORMATS:
        try:
            shop = TEXT_FORMATS[name](lines)
            first_machine(shop)
            shops[name] = shop
        except FormatMismatchError as error:
            mismatches[name] = f"\n  as {name}: {error}"
    if not (likely := list(shops) if format else _likely_formats(shops, path)):
        fits = f"; if it is {next(iter(shops))}, say so with --format" if shops else ""
        reasons = "".join(mismatches.values())
        raise InputError(f"{path}: cannot be read as a job shop file{fits}{reasons}")
    chosen = likely[0]
    if alternatives := [name for name in shops if shops[name] != shops[chosen]]:
        choices = " or ".join(f"--format {name}" for name in (chosen, *alternatives))
        if set(alternatives) & set(likely):
            raise InputError(
                f"{path}: is ambiguous, as it fits two job shop formats; give {choices}"
            )
        _log.warning(f"{path}: read as {chosen}, but it fits two job shop formats; give {choices}")
    if chosen == "flexible" and first_machine(shops[chosen]) == 0:
        _log.warning(f"{path}: machines are numbered from 0, so machine 0 is worker M1")
    return shop_instance(shops[chosen], path)


def _data_lines(text: str, path: Path) -> list[_Line]:
    """The lines from the first that holds only numbers, without comments and headings."""
    lines = [_Line(n, _COMMENT.split(line, 1)[0]) for n, line in enumerate(text.split("\n"), 1)]
    lines = [line for line in lines if line.text.strip()]
    if not lines:
        raise InputError(f"{path}: is empty")
    # Some first lines go on with the instance's name or bounds, in words.
    starts = (n for n, line in enumerate(lines) if re.match(r"\s*\d+\s+\d+(\s|$)", line.text))
    if (start := next(starts, None)) is None:
        raise InputError(
            f"{path}: is neither JSON, nor an .xlsx workbook, nor a job shop or iMOPSE file"
        )
    if start:
        _log.warning(f"{path}: the text above line {lines[start].number} is ignored")
    first = _NUMBERS_ONLY.match(lines[start].text)
    assert first is not None
    body = [line for line in lines[start + 1 :] if re.search(r"\d", line.text)]
    return [_Line(lines[start].number, first[0]), *body]


def _likely_formats(shops: dict[str, Shop], path: Path) -> list[str]:
    """Of the formats that fit, those that need no flag."""
    says_flexible = path.suffix.lower() in (".fjs", ".fjsp")
    if says_flexible and "flexible" in shops:
        return ["flexible"]
    # Almost any even count of small numbers fits the classic format, a damaged flexible file too.
    if "classic" in shops and (says_flexible or len(shops) > 1):
        machines, operations = shops["classic"]
        visits = {(each.job, *each.minutes) for each in operations}
        if not len(visits) == len(operations) == machines * operations[-1].job:
            return [name for name in shops if name != "classic"]
    return list(shops)


def _header(lines: Sequence[_Line], most_extras: int) -> tuple[int, int]:
    """The numbers of jobs and machines. Mean choices, seeds or bounds may follow them."""
    header = _NumberStream(lines[:1])
    jobs, machines = header.take("the number of jobs"), header.take("the number of machines")
    list(islice(header.words, most_extras))
    header.finish("the numbers of jobs, machines and mean choices")
    if not 0 < jobs < len(lines):
        raise header.error(f"announces {jobs} jobs, but {len(lines) - 1} lines follow")
    return jobs, machines


def _job_streams(jobs: int, lines: Sequence[_Line]) -> Iterator[tuple[int, _NumberStream]]:
    """A job has a line of its own; with more lines than jobs, long ones must have been wrapped."""
    wrapped = _NumberStream(lines) if len(lines) > jobs else None
    for job in range(1, jobs + 1):
        numbers = wrapped or _NumberStream([lines[job - 1]])
        yield job, numbers
        if not wrapped or job == jobs:
            numbers.finish(f"the last step of job {job} of {jobs}")


def _flexible(lines: Sequence[_Line]) -> Shop:
    jobs, machines = _header(lines, most_extras=1)
    operations = (
        numbers.operation(job, f"step {step} of job {job}")
        for job, numbers in _job_streams(jobs, lines[1:])
        for step in range(1, numbers.take(f"the number of steps of job {job}") + 1)
    )
    return Shop(machines, chain_jobs(operations))


def _classic(lines: Sequence[_Line]) -> Shop:
    jobs, machines = _header(lines, most_extras=4)
    # Collections whose jobs differ in length end each with -1 -1.
    body = [_Line(number, re.sub(r"\s-1\s+-1\s*$", "", text)) for number, text in lines[1:]]
    steps = [machines if len(body) > jobs else len(line.text.split()) // 2 for line in body]
    operations = (
        numbers.operation(job, f"step {step} of job {job}", choices=1)
        for job, numbers in _job_streams(jobs, body)
        for step in range(1, max(steps[job - 1], 1) + 1)
    )
    return Shop(machines, chain_jobs(operations))


def _taillard(lines: Sequence[_Line]) -> Shop:
    """A matrix of minutes, then one of machines, each with a row per job."""
    jobs, machines = _header(lines, most_extras=4)
    if len(lines) != 1 + 2 * jobs:
        raise _NumberStream(lines).error(f"{2 * jobs} lines should follow, not {len(lines) - 1}")

    def operations() -> Iterator[ShopOperation]:
        for job in range(1, jobs + 1):
            times, route = _NumberStream([lines[job]]), _NumberStream([lines[jobs + job]])
            minutes = {route.take("a machine"): times.take("minutes") for _ in range(machines)}
            for numbers in (times, route):
                numbers.finish(f"the last step of job {job}")
            if len(minutes) < machines:
                raise route.error(f"job {job} visits a machine twice")
            yield from (
                ShopOperation(job, f"line {route.line}", dict([m])) for m in minutes.items()
            )

    return Shop(machines, chain_jobs(operations()))


def _assembly(lines: Sequence[_Line]) -> Shop:
    header = _NumberStream(lines[:1])
    steps, arcs, machines = (
        header.take(f"the number of {n}") for n in ("steps", "arcs", "machines")
    )
    header.finish("the numbers of steps, arcs and machines")
    if steps > MAX_TASKS or arcs > MAX_LIST_ITEMS:
        raise header.error(f"is past the limit of {MAX_TASKS:,} steps or {MAX_LIST_ITEMS:,} arcs")
    if len(lines) != 1 + arcs + steps:
        raise header.error(
            f"announces {arcs} arcs and {steps} steps, but {len(lines) - 1} lines follow"
        )
    pairs, operations = [], []
    for line in lines[1 : 1 + arcs]:
        numbers = _NumberStream([line])
        pairs.append((numbers.take("the earlier step"), numbers.take("the later step")))
        next(numbers.words, None)  # The job, which follows from the arcs.
        numbers.finish("an arc")
    for step, line in enumerate(lines[1 + arcs :]):
        numbers = _NumberStream([line])
        operations.append(numbers.operation(0, f"step {step}"))
        numbers.finish(f"step {step}")
    named = {step for pair in pairs for step in pair}
    first = int(steps in named and 0 not in named)
    return Shop(machines, link_operations(dict(enumerate(operations, first)), pairs))


TEXT_FORMATS: dict[str, Callable[[Sequence[_Line]], Shop]] = {
    "flexible": _flexible,
    "classic": _classic,
    "taillard": _taillard,
    "assembly": _assembly,
}
