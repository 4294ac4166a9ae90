"""What is known about instances from outside the runs: a CSV file, or the bundled best values."""

import json
import logging
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path

from paintsched import InputError, bundled_names, read_instance
from paintsched.bundled import bundled_path, confirmation_names, data_path
from paintsched.errors import listing
from paintsched.formats import FilePath
from paintsched.formats.disk import read_text
from paintsched.formats.tables.csv_reader import read_rows

from ..store.digests import instance_digest
from .analysis.measures import Point
from .known_fronts import read_known_fronts

BUNDLED = "data/best"

_HEADINGS = {
    "set": ("set",),
    "name": ("instance", "name", "file"),
    "lower": ("lower", "lower_bound", "lb"),
    "upper": ("upper", "upper_bound", "ub", "best_known", "bks"),
    "optimum": ("optimum", "optimal", "opt"),
}
_VALUES = "lower", "upper", "optimum"
_SUFFIX = re.compile(r"\.[A-Za-z]{2,5}$")
# Minutes are whole, so a mark before three digits separates thousands, unless they are zeros.
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,' \xa0\u202f])\d{3}(\1\d{3})*")
# With a decimal point or comma, and as spreadsheets write large numbers: 1.80E+02.
_NUMBER = re.compile(r"\+?\d{1,15}([.,]\d*)?(e[+-]?\d{1,2})?", re.IGNORECASE)
_MAX_MINUTES = 10**15
# Solvers print whole values with an error of rounding, as in 179.9999999.
_TOLERANCE = Decimal("1e-5")
_NO_VALUE = {"", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "nan", "none", "null", "unknown"}
# The first cell of a row that sums up the instances.
_SUMMARY_ROW = re.compile(
    r"((grand|sub|overall)[ -]?)?(totals?|sum|mean|average|avg|median|overall|min|max|minimum"
    r"|maximum|summe|gesamt|mittelwert|合计|总计|平均值?)\.?:?( \(.*\))?",
    re.IGNORECASE,
)

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class KnownValue:
    """A proved bound and the length of a known schedule; either may be missing.

    points: in their place, the makespans and costs of known schedules.
    """

    lower: int | None
    upper: float | None
    source: str
    points: tuple[Point, ...] = ()


# A file may give one name several values, as when two collections both have an `la01`.
KnownValues = Mapping[str, tuple[KnownValue, ...]]


def read_known_values(file: FilePath, *, encoding: str | None = None) -> KnownValues:
    """Read known optima and bounds, to measure gaps against.

    Parameters
    ----------
    file
        A CSV file with a column `instance`, and columns `lower`, `upper` or `optimum`. For
        runs for cost or for a front: a file or a folder of files of makespans and costs.
    encoding
        The file's encoding, for when it cannot be detected.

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
    rows = None if path.is_dir() else _rows(path, encoding)
    if rows is None:
        if not (fronts := read_known_fronts(path, encoding)):
            raise InputError(
                f"{path}: the first line should name a column 'instance' (or 'name' or 'file'), "
                "and at least one of 'lower', 'upper' and 'optimum', or 'makespan' and 'cost'"
            )
        return {name: (KnownValue(None, None, path.name, (*own,)),) for name, own in fronts.items()}
    found: dict[str, dict[KnownValue, None]] = {}
    errors = []
    for line, row in rows:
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


def bundled_best(digest: str, size: tuple[int, int]) -> KnownValue | None:
    """The values in data/best, for an instance with the very content of a bundled one."""
    name = bundled_by_digest(size).get(digest)
    if name is None or not (path := data_path("best", f"{name}.json")).exists():
        return None
    document = json.loads(read_text(path))
    return KnownValue(document.get("lower_bound"), document["makespan"], BUNDLED)


@cache
def bundled_by_digest(size: tuple[int, int] | None = None) -> dict[str, str]:
    """size: workers and tasks. It spares reading the confirmation set's draws of other sizes."""
    names = bundled_names()
    alike = [name for name in names if size in (None, _digest_and_size(name)[1])]
    stems = tuple(f"{name.replace('sp', 'fresh')}-" for name in alike)
    names += [name for name in confirmation_names() if name.startswith(stems)]
    return {_digest_and_size(name)[0]: name for name in names}


@cache
def _digest_and_size(name: str) -> tuple[str, tuple[int, int]]:
    instance = read_instance(bundled_path(name) or name)
    return instance_digest(instance), (len(instance.workers), len(instance.tasks))


def _rows(path: Path, encoding: str | None) -> list[tuple[int, dict[str, str]]] | None:
    """The rows below the header, with their line numbers, under the keys of `_HEADINGS`.

    None if there is no such header.
    """
    headings = [heading for names in _HEADINGS.values() for heading in names]
    indices: dict[str, int] = {}
    rows = []
    for line, row in enumerate(read_rows(path, headings, encoding), start=1):
        if not indices:
            indices = _column_indices(row)
        # A long table may repeat its header, and have rows of totals and of remarks.
        elif _column_indices(row) != indices and not _is_summary(row, indices["name"]):
            cells = {key: row[index] for key, index in indices.items() if index < len(row)}
            if any(cells.get(key) for key in _VALUES) or cells.get("name"):
                rows.append((line, cells))
    return rows if indices else None


def _is_summary(row: list[str], name_index: int) -> bool:
    name = "".join(row[name_index : name_index + 1])
    return bool(_SUMMARY_ROW.fullmatch(name or next(filter(None, row), "")))


def _column_indices(row: list[str]) -> dict[str, int]:
    """Empty if the row is not the header."""
    header = ["_".join(re.findall(r"[^\s_-]+", cell.lower())) for cell in row]
    indices = {
        key: header.index(heading)
        for key, headings in _HEADINGS.items()
        for heading in reversed(headings)
        if heading in header
    }
    return indices if "name" in indices and indices.keys() & _VALUES else {}


def _names(row: Mapping[str, str]) -> list[str]:
    names = [row["name"]]
    if _SUFFIX.search(row["name"]):
        path = _SUFFIX.sub("", row["name"]).replace("\\", "/")
        names += [path, path.rpartition("/")[2]]
    return [*names, f"{row['set']}/{names[-1]}"] if row.get("set") else names


def _known_value(row: Mapping[str, str], source: str) -> KnownValue:
    if not row.get("name"):
        raise ValueError("names no instance")
    lower, upper, optimum = (_minutes(row.get(key, ""), key) for key in _VALUES)
    if lower is not None and upper is not None and lower > upper:
        raise ValueError(f"the lower bound {lower} is above the upper bound {upper}")
    if optimum is None:
        return KnownValue(lower, upper, source)
    if (lower or 0) > optimum or (upper is not None and upper < optimum):
        raise ValueError(f"the optimum {optimum} is outside the row's bounds")
    return KnownValue(optimum, optimum, source)


def _minutes(text: str, column: str) -> int | None:
    if text.lower() in _NO_VALUE:
        return None
    digits = text.removesuffix("*").strip()  # Papers mark an optimum so.
    if grouped := _THOUSANDS.fullmatch(digits):
        if re.fullmatch(r"\d+[.,]000", digits):
            whole = digits[:-4]
            raise ValueError(f"{column}: {text!r} is ambiguous: write {whole} or {whole}000")
        digits = digits.replace(grouped[1], "")
    if _NUMBER.fullmatch(digits) and (value := Decimal(digits.replace(",", "."))) < _MAX_MINUTES:
        if int(value.as_tuple().exponent) > 0:
            _log.warning("warning: %s is read as %d, but may have lost digits", text, value)
        # Makespans are whole, so a bound such as that of an LP can be rounded up.
        if column == "lower" or abs(value - round(value)) <= _TOLERANCE:
            return math.ceil(value - _TOLERANCE)
    raise ValueError(f"{column}: should be a whole number of minutes, got {text!r:.60}")
