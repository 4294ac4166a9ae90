"""Known schedules' makespans and costs: a table of many instances, or a file for each."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from paintsched import InputError
from paintsched.formats.tables.csv_reader import read_rows

from .analysis.measures import Point

_NAMES, _VALUES = ("instance", "name"), ("makespan", "cost")
_MAKESPAN = re.compile(r"(0|[1-9]\d{0,14})(\.0)?")
# A comma before three digits may separate thousands, so it is not taken for a decimal comma.
_COST = re.compile(r"\d{1,15}(\.\d*|,(?!\d{3}$)\d+)?(e[+-]?\d{1,2})?", re.IGNORECASE)
# Only small letters, as `_D3` and `_15` are parts of instances' names.
_REMARK = re.compile(r"_[a-z]+$")


def read_known_fronts(path: Path, encoding: str | None) -> dict[str, list[Point]]:
    """The points by instance name. Empty for a file that is no table of makespans and costs."""
    fronts = defaultdict(list)
    for file in sorted(path.glob("*.csv")) if path.is_dir() else [path]:
        for name, point in _named_points(file, encoding):
            fronts[name].append(point)
    if path.is_dir() and not fronts:
        raise InputError(f"{path}: holds no CSV file with lines of a makespan and a cost")
    return dict(fronts)


def _named_points(file: Path, encoding: str | None) -> Iterator[tuple[str, Point]]:
    every = enumerate(read_rows(file, (*_NAMES, *_VALUES), encoding), start=1)
    if not (rows := [(line, row) for line, row in every if any(row)]):
        return
    header = [cell.lower() for cell in rows[0][1]]
    if set(_VALUES) <= set(header):
        del rows[0]
    elif len(header) == 2 and _MAKESPAN.fullmatch(header[0]):
        header = list(_VALUES)
    else:
        return
    for line, row in rows:
        cells = dict(zip(header, row, strict=False))
        point = _point([cells.get(key, "") for key in _VALUES], f"{file}: line {line}")
        named = [cells[key] for key in _NAMES if cells.get(key)][:1]
        yield from ((name, point) for name in named or {file.stem, _REMARK.sub("", file.stem)})


def _point(cells: Sequence[str], place: str) -> Point:
    makespan, cost = cells
    if not (_MAKESPAN.fullmatch(makespan) and _COST.fullmatch(cost)):
        raise InputError(f"{place}: should have whole minutes and a cost, got {cells!r:.60}")
    return int(makespan.removesuffix(".0")), float(cost.replace(",", "."))
