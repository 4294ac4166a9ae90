"""The `.def` files of iMOPSE, the public benchmark for multi-skill project scheduling.

Resource 3 becomes worker `R3`, and task 7 becomes `T7`. A unit of time is a minute, and the hourly
wage is 60 × the salary, so that makespans and costs are the published ones.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import Fault, InputError, Location
from ..instance import Instance
from ..validation.limits import MAX_TASKS, MAX_WORKERS
from .build_instance import build_instance

IMOPSE = "imopse"

_SIGNS = re.compile(r"^[ \t]*(ResourceID\s+Salary|General characteristics)", re.I | re.MULTILINE)
_WHOLE = r"\d{1,18}\b"
_SKILL = re.compile(rf"Q({_WHOLE}) ?: ?({_WHOLE})", re.IGNORECASE)
_RESOURCE = re.compile(
    rf"({_WHOLE}) (\d{{1,18}}(?:[.,]\d{{1,18}})?)((?: {_SKILL.pattern})*)", re.IGNORECASE
)
_TASK = re.compile(rf"({_WHOLE}) ({_WHOLE}) {_SKILL.pattern}((?: {_WHOLE})*)", re.IGNORECASE)


class _Listing(NamedTuple):
    """`heading` begins the line above its rows, and `counted_as` the line that announces them."""

    heading: str
    counted_as: str
    row: re.Pattern[str]
    example: str
    limit: int


_RESOURCES = _Listing(
    "ResourceID",
    "Resources",
    _RESOURCE,
    "an id, a salary and skills: 1 56.0 Q1: 0 Q2: 1",
    MAX_WORKERS,
)
_TASKS = _Listing(
    "TaskID",
    "Tasks",
    _TASK,
    "an id, a duration, a skill and predecessors: 7 27 Q2: 1 3 6",
    MAX_TASKS,
)


def is_imopse(text: str, path: Path) -> bool:
    """The suffix counts only for a file that is cut off within its opening text."""
    return bool(_SIGNS.search(text)) or (path.suffix.lower() == ".def" and text.startswith("="))


def read_imopse(text: str, path: Path) -> Instance:
    lines = [" ".join(line.split()) for line in text.split("\n")]
    resources, tasks = (dict(_rows(lines, section, path)) for section in (_RESOURCES, _TASKS))
    workers = [
        {"id": f"R{int(row[1])}", "wage": float(60 * Decimal(row[2].replace(",", ".")))}
        for row in resources.values()
    ]
    able = _able_workers(list(resources.values()))
    items: list[dict[str, Any]] = []
    faults = []
    for row in tasks.values():
        name, minutes, skill, level = map(int, row.group(1, 2, 3, 4))
        if not able(skill, level):
            cause = f"nobody can do this task: no resource has Q{skill} at level {level} or higher"
            faults.append(Fault(("tasks", len(items), "minutes"), cause))
        after = dict.fromkeys(f"T{int(earlier)}" for earlier in row[5].split())
        by_worker = dict.fromkeys(able(skill, level), minutes)
        items.append(
            {"id": f"T{name}", "type": f"Q{skill}", "minutes": by_worker, "after": [*after]}
        )
    line_numbers = {"workers": list(resources), "tasks": list(tasks)}

    def place(location: Location) -> str:
        match location:
            case (str(table), int(item), *_):
                return f"line {line_numbers[table][item]}"
        return " ".join(map(str, location))

    document = {"name": path.stem, "workers": workers, "tasks": items}
    return build_instance(document, str(path), place, faults)


def _able_workers(resources: Sequence[re.Match[str]]) -> Callable[[int, int], list[str]]:
    """Who has a skill at a level or higher. Level 0 is a level, unlike a missing skill."""
    held = [
        (f"R{int(row[1])}", int(skill), int(level))
        for row in resources
        for skill, level in _SKILL.findall(row[3])
    ]
    return cache(lambda skill, least: [w for w, s, level in held if s == skill and level >= least])


def _rows(
    lines: Sequence[str], section: _Listing, path: Path
) -> Iterator[tuple[int, re.Match[str]]]:
    """The rows of a section, with their line numbers. `lines` have single spaces."""

    def error(number: int, cause: str) -> InputError:
        return InputError(f"{path}: line {number}: {cause}")

    numbered = [(number, line) for number, line in enumerate(lines, 1) if line]
    last = numbered[-1][0] if numbered else 1
    headings = [n for n, line in numbered if line.lower().startswith(section.heading.lower())]
    if not headings:
        raise error(last, f"the file ends, and no line has begun with {section.heading!r}")
    if len(headings) > 1:
        raise error(headings[1], f"is a second {section.heading!r}, but a file holds one instance")
    count = 0
    for number, line in (pair for pair in numbered if pair[0] > headings[0]):
        if line.startswith("=") or line.lower().startswith(("resourceid", "taskid")):
            break
        if not (row := section.row.fullmatch(line)):
            raise error(number, f"should be {section.example}; got {line!r:.60}")
        if number == len(lines):  # With no line end, it may have lost predecessors.
            raise error(number, "the file seems cut off; if it is whole, end it with a line of '='")
        if (count := count + 1) > section.limit:
            raise error(
                number, f"is past the limit of {section.limit:,} {section.counted_as.lower()}"
            )
        yield number, row
    for number, line in numbered:
        stated = re.fullmatch(rf"{section.counted_as} ?: ?({_WHOLE})", line, re.IGNORECASE)
        if stated and int(stated[1]) != count:
            kind = section.counted_as.lower()
            raise error(
                number, f"announces {stated[1]} {kind}, but {count} follow line {headings[0]}"
            )
