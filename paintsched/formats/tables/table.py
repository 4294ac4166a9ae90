"""Finding the table in a sheet: its header, its columns and its rows."""

import logging
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TypeVar

from ...errors import InputError, some
from .names import DASHES, TOTAL_WORDS, fold, is_blank
from .numerals import Numerals

T = TypeVar("T")
Words = Mapping[str, Sequence[str]]

_BRACKETED = re.compile(r"([^(\[]+)[(\[]([^()\[\]]*)[)\]]")
_MAX_HEADER_ROW = 200

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Sheet:
    """A worksheet or CSV file as trimmed text. Only CSV has a `separator`."""

    source: str
    title: str
    rows: list[list[str]]
    separator: str | None = None

    @property
    def place(self) -> str:
        return self.title if self.separator else f"sheet {self.title!r}"

    @property
    def is_empty(self) -> bool:
        return not any(map(any, self.rows))

    def notice(self, text: str) -> None:
        _log.warning(f"{self.source}: {self.place}: {text}")


class Table:
    """The rows below a sheet's header, by their index in the sheet.

    `wanted` maps each column's key to the headers that stand for it, the best first. The first
    column must be there. What is wrong with the sheet is collected in `problems`.
    """

    def __init__(self, sheet: Sheet, wanted: Words, units: Words | None = None) -> None:
        self.sheet, self.wanted, self.units = sheet, wanted, units or {}
        self.problems: list[str] = []
        self.header_row = _header_row(sheet, wanted)
        self.header = sheet.rows[self.header_row]
        self.columns: dict[str, int] = {}
        self._find_columns()
        self.rows = list(self._rows())
        self._noticed: set[tuple[str, str]] = set()

    def place(self, row: int, key: str | None = None) -> str:
        place = f"{self.sheet.place}, row {row + 1}"
        if key in self.columns:
            return f"{place}, column {self._column_name(self.columns[key])}"
        return place if key is None else f"{place}, column {key!r}"

    def cell(self, row: int, key: str) -> str:
        return self._at(row, self.columns[key]) if key in self.columns else ""

    def optional(self, row: int, key: str) -> str:
        """A cell in which a dash, or a word such as `n/a`, means empty."""
        cell = self.cell(row, key)
        if not is_blank(cell):
            return cell
        if cell and cell not in DASHES and (key, cell) not in self._noticed:
            self._noticed.add((key, cell))
            self.sheet.notice(f"{cell!r} in column {key!r} is read as an empty cell")
        return ""

    def require(self, *keys: str) -> None:
        for key in keys:
            if key not in self.columns:
                self.problems.append(f"{self.place(self.header_row)}: has no column {key!r}")

    def numerals(self, *keys: str) -> Numerals:
        cells = (self.cell(row, key) for row in self.rows for key in keys)
        return Numerals(cells, self.sheet.separator, f"{self.sheet.source}: {self.sheet.place}")

    def read(self, row: int, key: str, reader: Callable[[str], T], cell: str) -> T | None:
        """What `reader` makes of `cell`; None if it is empty, or is noted as a problem."""
        try:
            return reader(cell) if cell else None
        except ValueError as error:
            self.problems.append(f"{self.place(row, key)}: {error}")
            return None

    def report_unread(self, title_rows: int = 0) -> None:
        """Tell of all that is not read: titles beyond the expected ones, and other columns."""
        above = [str(n + 1) for n in range(title_rows, self.header_row) if any(self.sheet.rows[n])]
        if above:
            self.sheet.notice(f"ignored above the header: row {', '.join(above)}")
        body = self.sheet.rows[self.header_row + 1 :]
        filled = {n for row in body if not _is_comment(row) for n, cell in enumerate(row) if cell}
        others = sorted(filled - set(self.columns.values()))
        absent = {fold(key): key for key in self.wanted if key not in self.columns}
        for column in others:
            header = fold(self._at(self.header_row, column)[:100])
            if close := get_close_matches(header, absent, n=1, cutoff=0.8):
                self._refuse(column, f"unknown column (did you mean {absent[close[0]]!r}?)")
        if others:
            self.sheet.notice(
                f"ignored as notes: column {', '.join(map(self._column_name, others[:20]))}"
            )

    def _at(self, row: int, column: int) -> str:
        cells = self.sheet.rows[row]
        return cells[column] if column < len(cells) else ""

    def _column_name(self, column: int) -> str:
        header = self._at(self.header_row, column)
        return column_letter(column) + (f" ({' '.join(header.split()):.40})" if header else "")

    def _refuse(self, column: int, cause: str) -> None:
        place = f"{self.place(self.header_row)}, column {self._column_name(column)}"
        self.problems.append(f"{place}: {cause}")

    def _find_columns(self) -> None:
        """Exact headers choose first, then other words for them, then those with a remark."""
        exact: dict[str, list[int]] = {}
        remarked: dict[str, list[int]] = {}
        for column, header in enumerate(self.header):
            exact.setdefault(fold(header), []).append(column)
            remarked.setdefault(_without_brackets(header), []).append(column)
        columns = self.columns
        claims = [(rank, key, h) for key, hs in self.wanted.items() for rank, h in enumerate(hs)]
        for spellings in (exact, remarked):
            for _, key, header in sorted(claims, key=lambda claim: claim[0]):
                found = [n for n in spellings.get(fold(header), ()) if n not in columns.values()]
                if found and key not in columns:
                    columns[key] = found[0]
                    self._check_column(key, found)

    def _check_column(self, key: str, found: list[int]) -> None:
        for column in found[1:]:
            self._refuse(column, f"a second column for {key!r}")
        remark = _BRACKETED.fullmatch(self.header[found[0]])
        if remark and key in self.units and fold(remark[2]) not in self.units[key]:
            self._refuse(found[0], f"the unit should be {self.units[key][0]}")

    def _rows(self) -> Iterator[int]:
        used, comments = set(self.columns.values()), []
        for row in range(self.header_row + 1, len(self.sheet.rows)):
            cells = self.sheet.rows[row]
            if _is_comment(cells):
                comments.append(next(filter(None, cells)))
                continue
            # Long lists repeat their header.
            if cells == self.header and len(used) > 1:
                continue
            if self.sheet.separator and any(cells[len(self.header) :]):
                self.problems.append(
                    f"{self.place(row)}: has more cells than the header; a cell that holds "
                    f"{self.sheet.separator!r} must be in double quotes"
                )
            if any(cell and column in used for column, cell in enumerate(cells)):
                yield row
        if comments:
            self.sheet.notice(f"ignored as comments or totals: {some(comments)}")


def column_letter(column: int) -> str:
    """A for 0 and AA for 26, as spreadsheets show them."""
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _is_comment(cells: Sequence[str]) -> bool:
    """A line that starts with `# `, or a row of totals, which would pass for a worker."""
    first, *rest = [*filter(None, cells), ""]
    is_total = first.lower() in TOTAL_WORDS and not any(map(str.isalpha, "".join(rest)))
    return is_total or (first.startswith("# ") and first == cells[0])


def _without_brackets(header: str) -> str:
    """`area` for `Area (m²)`."""
    remark = _BRACKETED.fullmatch(fold(header))
    return remark[1] if remark else fold(header)


def _header_row(sheet: Sheet, wanted: Mapping[str, Sequence[str]]) -> int:
    """The row that names the most columns, among those that name the first."""
    first = next(iter(wanted))
    needed = set(map(fold, wanted[first]))
    known = {fold(header) for headers in wanted.values() for header in headers}
    scores = {}
    for number, row in enumerate(sheet.rows[:_MAX_HEADER_ROW]):
        if (words := set(map(_without_brackets, row))) & needed:
            scores[number] = len(words & known)
    if not scores:
        raise InputError(f"{sheet.place}: has no header row with a column {first!r}")
    return max(scores, key=scores.__getitem__)
