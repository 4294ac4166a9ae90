"""Reading the sheets of an .xlsx workbook as text."""

import io
import logging
import re
import warnings
import zipfile
from collections.abc import Callable
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...validation.limits import MAX_CELLS, MAX_UNPACKED_BYTES
from .numerals import StoredNumber
from .table import Sheet, column_letter

# Excel shows, and people mean, 15 digits: a computed 0.30000000000000004 is 0.3.
SHOWN_DIGITS = 15

_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers", ".et")
_ZIP, _OLD_OR_ENCRYPTED = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_DAY_ZERO = datetime(1899, 12, 31)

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
        # Streaming mode tells neither of merged cells nor of formulas; the sheet's XML does.
        with worksheet._get_source() as source:
            xml = source.read()
        rows: list[list[str]] = []
        struck, uncomputed = [], set()
        worksheet.reset_dimensions()  # Some programs state a size that leaves cells out.
        for number, cells in enumerate(worksheet.iter_rows()):
            # Some programs format a sheet's very last row, which makes a million empty ones.
            self._count_cells(len(cells) or number % 20 == 0)
            if any(texts := [_text(cell.value) for cell in cells]):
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
        if uncomputed and _FORMULA.search(xml):
            self._show_formulas(sheet, rows, uncomputed)
        for merged in _MERGED.findall(xml):
            self._fill_down(rows, merged.decode())
        return sheet

    def _show_formulas(
        self, sheet: Sheet, rows: list[list[str]], empty: set[tuple[int, int]]
    ) -> None:
        """A formula that was saved without its result must not pass for an empty cell."""
        self.formulas = self.formulas or self._open(results=False)
        worksheet, places = self.formulas[sheet.title], []
        worksheet.reset_dimensions()
        for number, values in enumerate(worksheet.iter_rows(values_only=True)):
            for column, value in enumerate(values):
                if value is not None and (number, column) in empty:
                    self._put(rows, number, column, value if isinstance(value, str) else "=(array)")
                    places.append(f"{column_letter(column)}{number + 1}")
        if places:
            sheet.notice(
                f"formulas with no saved result are read as text: {', '.join(places[:20])}; "
                "to compute them, save the file from a spreadsheet program"
            )

    def _fill_down(self, rows: list[list[str]], merged: str) -> None:
        """A cell merged over several rows, such as a block's name, holds for each of them."""
        from openpyxl.worksheet.cell_range import CellRange

        area = CellRange(merged)
        column, spanned = area.min_col - 1, rows[area.min_row - 1 : area.max_row]
        self._count_cells(len(spanned))
        if not spanned or len(spanned[0]) <= column:
            return
        for number, row in enumerate(spanned[1:], area.min_row):
            if any(row):
                self._put(rows, number, column, spanned[0][column])

    def _put(self, rows: list[list[str]], number: int, column: int, text: str) -> None:
        rows.extend([] for _ in range(number + 1 - len(rows)))
        padding = [""] * (column + 1 - len(rows[number]))
        self._count_cells(len(padding))
        rows[number] += padding
        rows[number][column] = text


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(value if isinstance(value, int) else f"{value:.{SHOWN_DIGITS}g}")
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime) and value.year <= 1900:
        value -= _DAY_ZERO
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return re.sub(r"(_x000D_|\r)\n?", "\n", str(value)).strip()
