"""Reading the sheets of an .xlsx workbook as text."""

import io
import logging
import re
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...validation.limits import MAX_CELLS, MAX_UNPACKED_BYTES
from .cells import StoredNumber, UncomputedFormula, cell_text
from .table import Sheet, column_letter

_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers", ".et")
_ZIP, _OLD_OR_ENCRYPTED = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_HIDDEN = re.compile(
    rb"""<(?:\w+:)?(row|col)(\s[^>]*\b(?:hidden=["'](?:1|true)|(?:ht|width)=["']0(?:\.0)?["'])[^>]*)"""
)
_SUMMING = re.compile(
    r"(?:SUM|COUNT|AVERAGE|SUBTOTAL|MAX|MIN)\w*\((?:\d+,)?(?:\$?([A-Z]+)\$?\d+:\$?\1\$?\d+|\w*\[)"
)
# Built-in date formats of East Asian Excel, which openpyxl takes for plain numbers.
_ASIAN_DATES = {
    **dict.fromkeys((27, 50, 52, 57), 'yyyy"年"m"月"'),
    **dict.fromkeys((28, 29, 51, 53, 54, 56, 58), 'm"月"d"日"'),
    30: "m-d-yy",
    31: 'yyyy"年"m"月"d"日"',
}

_log = logging.getLogger(__name__)


def is_workbook(path: Path, content: bytes) -> bool:
    """Whether the file is, or claims to be, an .xlsx workbook. Other spreadsheets are refused."""
    suffix = path.suffix.lower()
    if suffix in _OTHER_SPREADSHEETS and b"xl/workbook.xml" not in content:
        raise InputError(f"{path}: {suffix} files cannot be read; save it as .xlsx")
    return suffix in (".xlsx", ".xlsm") or content.startswith((_ZIP, _OLD_OR_ENCRYPTED))


def read_workbook(
    path: Path, content: bytes, wanted: Callable[[str], bool] = lambda title: True
) -> list[Sheet]:
    """All sheets. Those whose title is not `wanted` are not opened, and come back empty."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile unpacks no more than these stated sizes.
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                limit = f"the limit of {MAX_UNPACKED_BYTES:,} bytes"
                raise InputError(f"{path}: unpacks to more than {limit}")
            if any(re.fullmatch(r"xl/comments.*\.xml", name) for name in archive.namelist()):
                _log.warning(f"{path}: the comments attached to cells are ignored")
        with warnings.catch_warnings():
            # openpyxl warns of each feature that it would lose in saving, which we never do.
            warnings.simplefilter("ignore")
            return _XlsxReader(path, content).sheets(wanted)
    except InputError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in openpyxl, in any way.
        raise InputError(
            f"{path}: is not a readable .xlsx workbook ({str(error) or type(error).__name__:.100});"
            " save it again as .xlsx, without a password"
        ) from None


class _XlsxReader:
    """Uses openpyxl's streaming mode, in which a stray cell far away costs no memory."""

    def __init__(self, path: Path, content: bytes) -> None:
        self.path, self.content = path, content
        self.cells_left = MAX_CELLS
        self.formulas: Any = None

    def sheets(self, wanted: Callable[[str], bool]) -> list[Sheet]:
        return [
            self._sheet(worksheet)
            if wanted(worksheet.title)
            else Sheet(str(self.path), worksheet.title, [])
            for worksheet in self._open(results=True).worksheets
        ]

    def _open(self, results: bool) -> Any:
        from openpyxl import load_workbook

        file = io.BytesIO(self.content)
        return load_workbook(file, read_only=True, data_only=results, keep_links=False)

    def _count_cells(self, cells: int) -> None:
        self.cells_left -= cells
        if self.cells_left < 0:
            raise InputError(f"{self.path}: has more than the limit of {MAX_CELLS:,} cells")

    def _sheet(self, worksheet: Any) -> Sheet:
        # Streaming mode tells nothing of merged, hidden or formula cells; the sheet's XML does.
        with worksheet._get_source() as source:
            xml = source.read()
        rows: list[list[str]] = []
        struck, uncomputed = [], set()
        worksheet.reset_dimensions()  # Some programs state a size that leaves cells out.
        for number, cells in enumerate(worksheet.iter_rows()):
            # Some programs format a sheet's very last row, which makes a million empty ones.
            self._count_cells(len(cells) or number % 20 == 0)
            if any(texts := [_text(cell) for cell in cells]):
                self._count_cells(number - len(rows))
                rows.extend([] for _ in range(number - len(rows)))
                rows.append(texts)
            elif not texts:
                continue
            if any(cell.value is not None and cell.font.strike for cell in cells):
                struck.append(str(number + 1))
            for column, cell in enumerate(cells):
                if cell.value is None and cell.data_type == "n" and hasattr(cell, "row"):
                    uncomputed.add((number, column))
        sheet = Sheet(str(self.path), worksheet.title, rows)
        if struck:
            sheet.notice(
                f"struck-out text still counts, until deleted: row {', '.join(struck[:20])}"
            )
        _mark_hidden(sheet, worksheet.sheet_state, xml)
        if _FORMULA.search(xml):
            self._mark_formulas(sheet, uncomputed)
        for merged in _MERGED.findall(xml):
            self._fill_merged(rows, merged.decode())
        return sheet

    def _mark_formulas(self, sheet: Sheet, empty: set[tuple[int, int]]) -> None:
        """Note the rows that sum up, and keep a formula with no result from passing for empty."""
        self.formulas = self.formulas or self._open(results=False)
        worksheet = self.formulas[sheet.title]
        worksheet.reset_dimensions()
        for number, cells in enumerate(worksheet.iter_rows()):
            for column, cell in enumerate(cells):
                if cell.data_type != "f":
                    continue
                formula = str(getattr(cell.value, "text", cell.value))
                if (number, column) in empty:
                    self._put(sheet.rows, number, column, UncomputedFormula(formula))
                if (found := _SUMMING.search(formula)) and _is_own_column(found, column):
                    sheet.summed_rows.add(number)

    def _fill_merged(self, rows: list[list[str]], merged: str) -> None:
        """A merged cell holds for each of its rows. A number also holds for each of its columns."""
        from openpyxl.worksheet.cell_range import CellRange

        area = CellRange(merged)
        first, spanned = area.min_col - 1, rows[area.min_row - 1 : area.max_row]
        if not spanned or len(spanned[0]) <= first:
            return
        text = spanned[0][first]
        columns = range(first, area.max_col if isinstance(text, StoredNumber) else first + 1)
        self._count_cells(len(spanned) * len(columns))
        for number, row in enumerate(spanned, area.min_row - 1):
            for column in columns if any(row) else ():
                self._put(rows, number, column, text)

    def _put(self, rows: list[list[str]], number: int, column: int, text: str) -> None:
        rows.extend([] for _ in range(number + 1 - len(rows)))
        padding = [""] * (column + 1 - len(rows[number]))
        self._count_cells(len(padding))
        rows[number] += padding
        rows[number][column] = text


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if cell.data_type == "n" and (date_format := _ASIAN_DATES.get(cell.style_array.numFmtId)):
        from openpyxl.utils.datetime import from_excel

        return cell_text(from_excel(cell.value, cell.parent.parent.epoch), date_format)
    return cell_text(cell.value, "@" if cell.data_type == "s" else cell.number_format)


def _is_own_column(summing: re.Match[str], column: int) -> bool:
    """The totals row of an Excel table names its column in brackets, always within SUBTOTAL."""
    return summing[1] == column_letter(column) if summing[1] else "SUBTOTAL" in summing[0]


def _mark_hidden(sheet: Sheet, state: str, xml: bytes) -> None:
    sheet.is_hidden = state != "visible"
    for tag, attributes in _HIDDEN.findall(xml):
        at = {key: int(n) for key, n in re.findall(rb"""\b(r|min|max)=["'](\d+)""", attributes)}
        if tag == b"col":
            sheet.hidden_columns.append(range(at[b"min"] - 1, at[b"max"]))
        elif b"r" in at:
            sheet.hidden_rows.add(at[b"r"] - 1)
