"""What is known about instances from outside the runs: a CSV file, or the bundled best values."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from paintsched import InputError, bundled_names, read_instance
from paintsched.bundled import data_path
from paintsched.errors import listing
from paintsched.formats import FilePath
from paintsched.formats.disk import read_text
from paintsched.formats.tables.csv_reader import read_rows

from ..store.digests import instance_digest

_HEADINGS = {
    "name": ("instance", "name", "file"),
    "lower": ("lower", "lower_bound", "lb", "optimum"),
    "upper": ("upper", "upper_bound", "ub", "best_known", "optimum"),
}
_SUFFIXES = (".fjs", ".json", ".xlsx")


@dataclass(frozen=True)
class KnownValue:
    """A proved bound and the length of a known schedule; either may be missing."""

    lower: int | None
    upper: int | None
    source: str


# A file may give one name several values, as when two collections both have an `la01`.
KnownValues = Mapping[str, tuple[KnownValue, ...]]


def read_known_values(file: FilePath) -> KnownValues:
    """Read known optima and bounds, to measure gaps against.

    Parameters
    ----------
    file
        A CSV file with a column `instance`, and columns `lower`, `upper` or `optimum`.

    Returns
    -------
    Mapping
        The values of each instance name, for `write_report`.

    Raises
    ------
    InputError
        If the file cannot be read, lacks those columns, or has a wrong value.
    """
    path = Path(file)
    found: dict[str, dict[KnownValue, None]] = {}
    errors = []
    for line, row in _rows(path):
        try:
            value = _known_value(row, path.name)
        except ValueError as error:
            errors.append(f"line {line}: {error}")
            continue
        for name in _names(row):
            found.setdefault(name, {})[value] = None
    if errors:
        raise InputError(listing(str(path), errors))
    return {name: tuple(values) for name, values in found.items()}


def bundled_best(digest: str) -> KnownValue | None:
    """The values in data/best, for an instance with the very content of a bundled one."""
    name = bundled_by_digest().get(digest)
    if name is None or not (path := data_path("best", f"{name}.json")).exists():
        return None
    document = json.loads(read_text(path))
    return KnownValue(document.get("lower_bound"), document["makespan"], "data/best")


@cache
def bundled_by_digest() -> dict[str, str]:
    paths = (data_path("instances", f"{name}.json") for name in bundled_names())
    return {instance_digest(read_instance(path)): path.stem for path in paths}


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """Line numbers and cells, under the names `set`, `name`, `lower` and `upper`."""
    headings = [heading for names in _HEADINGS.values() for heading in names]
    rows = [(line, row) for line, row in enumerate(read_rows(path, headings), 1) if any(row)]
    indices = _column_indices(rows[0][1] if rows else [], path)
    for line, row in rows[1:]:
        yield line, {key: row[index] for key, index in indices.items() if index < len(row)}


def _column_indices(header: list[str], path: Path) -> dict[str, int]:
    header = ["_".join(cell.lower().split()) for cell in header]
    indices = {
        key: header.index(heading)
        for key, headings in {"set": ("set",), **_HEADINGS}.items()
        for heading in reversed(headings)
        if heading in header
    }
    if "name" not in indices or not indices.keys() & {"lower", "upper"}:
        raise InputError(
            f"{path}: the first line should name a column 'instance' (or 'name' or 'file'), "
            "and at least one of 'lower', 'upper' and 'optimum'"
        )
    return indices


def _names(row: Mapping[str, str]) -> list[str]:
    name = row["name"]
    names = [name]
    if name.lower().endswith(_SUFFIXES):
        path = name.rpartition(".")[0].replace("\\", "/")
        names += [path, path.rpartition("/")[2]]
    return [*names, f"{row['set']}/{names[-1]}"] if row.get("set") else names


def _known_value(row: Mapping[str, str], source: str) -> KnownValue:
    if not row.get("name"):
        raise ValueError("names no instance")
    lower, upper = (_minutes(row.get(key, ""), key) for key in ("lower", "upper"))
    if lower is not None and upper is not None and lower > upper:
        raise ValueError(f"the lower bound {lower} is above the upper bound {upper}")
    return KnownValue(lower, upper, source)


def _minutes(text: str, column: str) -> int | None:
    if text in ("", "-"):
        return None
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not (0 <= value < 2**53 and value.is_integer()):
        raise ValueError(f"{column}: should be a whole number of minutes, got {text!r:.60}")
    return int(value)
