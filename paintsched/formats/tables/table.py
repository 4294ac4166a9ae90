"""Finding the table in a sheet: its header, its columns and its rows."""

import logging
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import zip_longest
from typing import TypeVar

from ...errors import InputError
from .cells import StoredDate, UncomputedFormula
from .headers import (
    ColumnSpec,
    ColumnSpecs,
    header_unit,
    is_for_notes,
    match_headers,
    resembled_key,
)
from .names import DASHES, fold, is_blank, is_ditto
from .numerals import RANK, Numerals, unit_of
from .totals import TotalsFinder

T = TypeVar("T")

MARK_AS_NOTES = "if it only holds notes, start its header with 'Note'"
_UNCOMPUTED = (
    "is a formula with no saved result, got {!r:.60}; "
    "to compute it, open the file in a spreadsheet program and save it"
)
_MAX_HEADER_ROW = 200
_UNITS_LABEL = re.compile(r"units?:?|[单單]位")
# What a row of units says of columns that have none, as `fold` spells it.
_NO_UNIT = re.compile(r"\(.*\)|\[.*\]|\W*|text|list|factor|level|1_5|hh:mm|系数|等级")

_log = logging.getLogger(__name__)


@dataclass
class Sheet:
    """A worksheet or CSV file as trimmed text.

    Only CSV has a `separator`, and only a worksheet the fields after it. `summed_rows` have a
    formula that sums up cells of its own column.
    """

    source: str
    title: str
    rows: list[list[str]]
    separator: str | None = None
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    summed_rows: set[int] = field(default_factory=set)

    @property
    def place(self) -> str:
        return self.title if self.separator else f"sheet {self.title!r}"

    @property
    def is_empty(self) -> bool:
        return not any(map(any, self.rows))

    def notice(self, text: str) -> None:
        _log.warning(f"{self.source}: {self.place}: {text}")


class Table:
    """The rows of data below a sheet's header, by their index in the sheet.

    The first of the `wanted` columns must be there, unless `default_header` stands in for a
    missing header. What is wrong with the sheet is collected in `problems`.
    """

    def __init__(
        self, sheet: Sheet, wanted: ColumnSpecs, default_header: Sequence[str] = ()
    ) -> None:
        self.sheet, self.wanted = sheet, wanted
        self.problems: list[str] = []
        self._noticed: set[tuple[str, str]] = set()
        self._refused: set[int] = set()
        self._ditto: dict[tuple[int, int], str] = {}
        self.header_row = _header_row(sheet, wanted, required=not default_header)
        self.header = sheet.rows[self.header_row] if self.header_row >= 0 else default_header
        self._first_row = self.header_row + 1
        self._join_second_header_row()
        self.all_columns = match_headers(self.header, wanted)
        self.columns = {key: found[0] for key, found in self.all_columns.items()}
        self._used = {column for found in self.all_columns.values() for column in found}
        self._key = self.columns[next(iter(wanted))]
        self.units: dict[str, str] = {}
        self._check_columns()
        self.rows: list[int] = []
        self._skipped: set[int] = set()
        self._find_rows()

    def place(self, row: int, key: str | None = None) -> str:
        place = f"{self.sheet.place}, row {row + 1}"
        if key in self.columns:
            return f"{place}, column {self.column_name(self.columns[key])}"
        return place if key is None else f"{place}, column {key!r}"

    def column_name(self, column: int) -> str:
        header = self.heading(column)
        return column_letter(column) + (f" ({' '.join(header.split()):.40})" if header else "")

    def heading(self, column: int) -> str:
        return self.header[column] if column < len(self.header) else ""

    def headings(self, column: int) -> list[str]:
        """The header, and what stands between it and the data, such as a unit."""
        rows = range(self._first_row, min(self.rows, default=0))
        return [self.heading(column), *(self.at(row, column) for row in rows)]

    def adopt(self, key: str, column: int, spec: ColumnSpec) -> None:
        """Read a column that no list of names could find."""
        self.wanted = {**self.wanted, key: spec}
        self.columns[key], self.all_columns[key] = column, [column]
        self._used.add(column)

    def at(self, row: int, column: int) -> str:
        cells = self.sheet.rows[row]
        return self._ditto.get((row, column), cells[column]) if column < len(cells) else ""

    def cell(self, row: int, key: str) -> str:
        return self.at(row, self.columns[key]) if key in self.columns else ""

    def optional(self, key: str, cell: str) -> str:
        """The cell, in which a dash, or a word such as `n/a`, means empty."""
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

    def number_reader(self, numerals: Numerals, key: str) -> Callable[[str], int | float]:
        return partial(numerals.read, self.wanted[key].quantity or RANK, self.units.get(key))

    def read(self, row: int, key: str, reader: Callable[[str], T], cell: str) -> T | None:
        """What `reader` makes of `cell`; None if it is empty, or is noted as a problem."""
        try:
            return read_cell(reader, cell) if cell else None
        except ValueError as error:
            self.problems.append(f"{self.place(row, key)}: {error}")
            return None

    def refuse(self, column: int, cause: str) -> None:
        self._refused.add(column)
        place = f"{self.place(self.header_row)}, column {self.column_name(column)}"
        self.problems.append(f"{place}: {cause}")

    def drop_notes(self, is_note: Callable[[str], object]) -> None:
        """Leave out the rows that are one cell of such text."""
        for row in self.rows:
            text, *more = filter(None, self.sheet.rows[row])
            if not more and is_note(text):
                self.sheet.notice(f"row {row + 1} is ignored as a note: {text!r:.60}")
                self._skipped.add(row)
        self.rows = [row for row in self.rows if row not in self._skipped]

    def fill_ditto_marks(self, sparse_rows: Collection[int] = ()) -> None:
        """Let each ditto mark stand for the cell above, passing over gaps in `sparse_rows`."""
        for column in sorted(self._used - {self._key}):
            above = ""
            for row in self.rows:
                if is_ditto(cell := self.at(row, column)):
                    self._ditto[row, column] = above
                elif not is_blank(cell) or row not in sparse_rows:
                    above = cell
        filled = []
        for (row, column), cell in self._ditto.items():
            if cell:
                filled.append(f"{address(row, column)} as {cell!r:.40}")
            else:
                place = f"{self.place(row)}, column {self.column_name(column)}"
                mark = self.sheet.rows[row][column]
                self.problems.append(f"{place}: the ditto mark {mark!r} has an empty cell above")
        if filled:
            self.sheet.notice(f"ditto marks repeat the cell above: {first_few(filled)}")

    def unread_columns(self) -> list[int]:
        """The columns that hold something, and are neither wanted nor refused."""
        rows = (n for n in range(self._first_row, len(self.sheet.rows)) if n not in self._skipped)
        filled = {
            column for row in rows for column, cell in enumerate(self.sheet.rows[row]) if cell
        }
        return sorted(filled - self._used - self._refused)

    def dated_names(self) -> list[str]:
        """The cells that are dates, in columns of names."""
        columns = [n for key, n in self.columns.items() if self.wanted[key].quantity is None]
        cells = ((row, column, self.at(row, column)) for row in self.rows for column in columns)
        return [f"{address(r, c)} as {x.shown!r}" for r, c, x in cells if isinstance(x, StoredDate)]

    def report(self, title_rows: int = 0) -> None:
        """Give notices about visible content that is ignored, and hidden content that is read."""
        sheet = self.sheet
        if above := [str(n + 1) for n in range(title_rows, self.header_row) if any(sheet.rows[n])]:
            sheet.notice(f"ignored above the header: row {first_few(above)}")
        absent = {key: spec for key, spec in self.wanted.items() if key not in self.columns}
        for column in self.unread_columns():
            if isinstance(header := self.heading(column), UncomputedFormula):
                self.refuse(column, _UNCOMPUTED.format(header))
            elif not is_for_notes(header) and (key := resembled_key(header, absent)):
                self.refuse(column, f"unknown column (did you mean {key!r}?); {MARK_AS_NOTES}")
        if notes := self.unread_columns():
            sheet.notice(f"ignored as notes: column {first_few(map(self.column_name, notes))}")
        if hidden := first_few(self._hidden_parts()):
            advice = "delete what should not count"
            sheet.notice(f"hidden or filtered out, but read like the rest: {hidden}; {advice}")
        if dates := self.dated_names():
            sheet.notice(f"Excel made dates of some names, which are read as: {first_few(dates)}")

    def _hidden_parts(self) -> Iterator[str]:
        if self.sheet.is_hidden:
            yield "the sheet"
        for column in sorted(self._used):
            if any(column in span for span in self.sheet.hidden_columns):
                yield f"column {self.column_name(column)}"
        for row in filter(self.sheet.hidden_rows.__contains__, self.rows):
            yield f"row {row + 1} ({self.at(row, self._key):.40})"

    def _join_second_header_row(self) -> None:
        """Below a heading such as `Skills`, a second row with no id may name the columns."""
        below = self.sheet.rows[self._first_row] if self._first_row < len(self.sheet.rows) else []
        named = match_headers(self.header, self.wanted)
        known = {column for found in named.values() for column in found}
        joined = []
        for column, (upper, lower) in enumerate(zip_longest(self.header, below, fillvalue="")):
            if unit_of(lower):
                joined.append(f"{upper} ({lower.strip('()[]')})")
            elif _is_unit(lower):
                joined.append(upper)
            elif column in known:
                return
            else:
                joined.append(lower)
        if len(match_headers(joined, self.wanted)) > len(named):
            self.header, self._first_row = joined, self._first_row + 1

    def _check_columns(self) -> None:
        for key, (first, *others) in self.all_columns.items():
            spec, header = self.wanted[key], self.header[first]
            for column in others:
                if not spec.is_list or fold(self.header[column]) == fold(header):
                    self.refuse(column, f"a second column for {key!r}")
            self._set_unit(key, header)

    def _set_unit(self, key: str, header: str) -> None:
        try:
            if unit := header_unit(self.wanted[key], header):
                self.units[key] = unit
        except ValueError as error:
            self.refuse(self.columns[key], str(error))

    def _read_subheader(self, cells: Sequence[str]) -> bool:
        """Whether the row has only units, or the header again, perhaps in another language."""
        filled = {key: cells[n] for key, n in self.columns.items() if n < len(cells) and cells[n]}
        units = {key: cell for key, cell in filled.items() if _is_unit(cell)}
        repeats = [key for key in filled if match_headers([filled[key]], {key: self.wanted[key]})]
        name = filled.get(next(iter(self.wanted)), "")
        # With an id, the row needs more evidence: `L` and `(new)` are names too.
        is_labelled = _UNITS_LABEL.fullmatch(fold(name)) and len(filled) > 1
        has_id = name not in ("", *DASHES) and not is_labelled
        evidence = {*repeats, *(key for key in units if unit_of(units[key]))}
        if filled.keys() != {*units, *repeats} or (has_id and len(evidence) < 2):
            return False
        for key, cell in units.items():
            if unit_of(cell):
                self._set_unit(key, f"{key} ({cell.strip('()[]')})")
        return True

    def _find_rows(self) -> None:
        sheet, totals, ignored = self.sheet, TotalsFinder(self._key, self._used), []
        for row in range(self._first_row, len(sheet.rows)):
            if not any(cells := sheet.rows[row]):
                continue
            is_comment = cells[0].startswith("# ")
            if not is_comment and not any(cells[n] for n in self._used if n < len(cells)):
                self._check_width(row)
            elif cells == self.header and len(self._used) > 1:  # Long lists repeat their header.
                self._skipped.add(row)
            elif is_comment or totals.is_total(cells, row in sheet.summed_rows):
                self._skipped.add(row)
                ignored.append(f"row {row + 1} ({next(filter(None, cells))!r:.60})")
            elif not self.rows and self._read_subheader(cells):
                self._skipped.add(row)
            else:
                self._check_width(row)
                self.rows.append(row)
                totals.data.append(cells)
        if ignored:
            sheet.notice(f"ignored as comments or totals: {first_few(ignored)}")
        last = self.at(self.rows[-1], self._key) if self.rows else ""
        if last.replace(" ", "").isalpha() and totals.may_end_in_totals():
            sheet.notice(f"{last!r:.60} is read as data; if its row holds totals, name it Total")

    def _check_width(self, row: int) -> None:
        if self.sheet.separator and any(self.sheet.rows[row][len(self.header) :]):
            self.problems.append(
                f"{self.place(row)}: has more cells than the header; a cell that holds "
                f"{self.sheet.separator!r} must be in double quotes"
            )


def read_cell(reader: Callable[[str], T], cell: str) -> T:
    if isinstance(cell, UncomputedFormula):
        raise ValueError(_UNCOMPUTED.format(cell))
    return reader(cell)


def column_letter(column: int) -> str:
    """A for 0 and AA for 26, as spreadsheets show them."""
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def address(row: int, column: int) -> str:
    return f"{column_letter(column)}{row + 1}"


def first_few(items: Iterable[str], most: int = 20) -> str:
    items = list(items)
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")


def _is_unit(cell: str) -> bool:
    return bool(
        unit_of(cell) or _NO_UNIT.fullmatch(fold(cell)) or _UNITS_LABEL.fullmatch(fold(cell))
    )


def _header_row(sheet: Sheet, wanted: ColumnSpecs, required: bool) -> int:
    """The row that names the most columns, among those that name the first; or else -1."""
    first = next(iter(wanted))
    scores = {
        number: len(match_headers(row, wanted))
        for number, row in enumerate(sheet.rows[:_MAX_HEADER_ROW])
        if match_headers(row, {first: wanted[first]}) and first in match_headers(row, wanted)
    }
    if required and not scores:
        limit = f" within the limit of {_MAX_HEADER_ROW} rows" * (len(sheet.rows) > _MAX_HEADER_ROW)
        raise InputError(f"{sheet.place}: has no header row with a column {first!r}{limit}")
    return max(scores, key=scores.__getitem__, default=-1)
