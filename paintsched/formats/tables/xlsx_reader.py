"""Reading the sheets of an .xlsx workbook as text."""

import io
import logging
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from xml.etree.ElementTree import Element

from ...errors import InputError
from ...validation.limits import MAX_CELLS, MAX_UNPACKED_BYTES
from .cells import StoredNumber, UncomputedFormula, date_text, number_text, plain_text
from .table import Sheet, address, column_letter, first_few
from .xlsx_package import (
    CellStyle,
    RichText,
    SheetPart,
    XlsxPackage,
    is_true,
    local_name,
    rich_text,
    unescaped,
)

_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers", ".et")
_ZIP, _OLD_OR_ENCRYPTED = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SUMMING = re.compile(
    r"(?:SUM|COUNT|AVERAGE|SUBTOTAL|MAX|MIN)\w*\((?:\d+,)?(?:\$?([A-Z]+)\$?\d+:\$?\1\$?\d+|\w*\[)"
)
_SAVE_AGAIN = "open the file in a spreadsheet program, recalculate and save it"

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
            package = XlsxPackage(archive)
            if any(re.fullmatch(r"xl/comments.*\.xml", name) for name in package.parts):
                _log.warning(f"{path}: the comments attached to cells are ignored")
            reader = _XlsxReader(path, package)
            return [
                reader.sheet(part) if wanted(part.title) else Sheet(str(path), part.title, [])
                for part in package.sheets
            ]
    except InputError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in zipfile or expat, in any way.
        cause = f"it lacks the part {error}" if isinstance(error, KeyError) else str(error)
        raise InputError(
            f"{path}: is not a readable .xlsx workbook ({cause or type(error).__name__:.100});"
            " save it again as .xlsx, without a password"
        ) from None


class _XlsxReader:
    """Streams each sheet, so that a stray cell far away costs no memory."""

    def __init__(self, path: Path, package: XlsxPackage) -> None:
        self.path, self.package = path, package
        self.cells_left = MAX_CELLS

    def sheet(self, part: SheetPart) -> Sheet:
        from openpyxl.utils.cell import coordinate_to_tuple

        sheet = Sheet(str(self.path), part.title, [], is_hidden=part.is_hidden)
        formulas: dict[tuple[int, int], tuple[str, str | None]] = {}
        struck: dict[str, None] = {}
        merged = []
        # A row or a cell that does not state its place follows the one before it.
        row = column = -1
        for event, name, element in self.package.events(part.part):
            if (event, name) == ("start", "row"):
                row, column = int(float(element.get("r", row + 2))) - 1, -1
                if _is_hidden(element, "ht"):
                    sheet.hidden_rows.add(row)
            elif event == "start":
                continue
            elif name == "c":
                self._count_cells(1)
                column = coordinate_to_tuple(at)[1] - 1 if (at := element.get("r")) else column + 1
                parts = {local_name(child.tag): child for child in element}
                text, is_struck = self._cell(element, parts)
                if text:
                    self._put(sheet.rows, row, column, text)
                    struck |= {str(row + 1): None} if is_struck else {}
                if "f" in parts:
                    is_saved = text or (element.get("t") == "str" and "v" in parts)
                    formulas[row, column] = f"={parts['f'].text or ''}", text if is_saved else None
                element.clear()
            elif name == "row":
                element.clear()
            elif name == "col" and _is_hidden(element, "width"):
                first, last = (int(element.get(key, 0)) for key in ("min", "max"))
                sheet.hidden_columns.append(range(first - 1, last))
            elif name == "mergeCell":
                merged.append(element.get("ref", "A1"))
        if struck:
            sheet.notice(f"struck-out text still counts, until deleted: row {first_few(struck)}")
        self._mark_formulas(sheet, formulas)
        for area in merged:
            self._fill_merged(sheet.rows, area)
        return sheet

    def _cell(self, cell: Element, parts: dict[str, Element]) -> RichText:
        style = self.package.styles.get(int(cell.get("s") or 0), CellStyle())
        kind, is_struck = cell.get("t", "n"), False
        value = (parts["v"].text or "").strip() if "v" in parts else ""
        if "is" in parts or (value and kind == "s"):
            value, is_struck = (
                rich_text(parts["is"]) if "is" in parts else self._shared_string(int(value))
            )
            text = plain_text(value)
        elif value and kind == "n":
            text = number_text(value, style.number_format, self.package.is_1904)
        elif value and kind == "d":
            text = date_text(value, style.number_format, self.package.is_1904)
        elif value and kind == "b":
            text = str(is_true(value))
        else:
            text = plain_text(unescaped(value))
        return RichText(text, is_struck or style.is_struck)

    def _shared_string(self, number: int) -> RichText:
        if not 0 <= number < len(self.package.strings):
            raise ValueError("a cell refers to text that the file does not hold")
        return self.package.strings[number]

    def _mark_formulas(
        self, sheet: Sheet, formulas: dict[tuple[int, int], tuple[str, str | None]]
    ) -> None:
        """Note the rows that sum up, and keep a formula with no result from passing for a value.

        Programs that cannot compute formulas save no result, or else 0 for each.
        """
        zeros = [at for at, (_, result) in formulas.items() if result in ("0", "00:00")]
        has_results = any(result not in (None, "", "0", "00:00") for _, result in formulas.values())
        never_computed = self.package.recalculates and not has_results
        for (row, column), (formula, result) in formulas.items():
            if result is None or never_computed:
                self._put(sheet.rows, row, column, UncomputedFormula(formula))
            if (found := _SUMMING.search(formula)) and _is_own_column(found, column):
                sheet.summed_rows.add(row)
        if zeros and not never_computed and (self.package.recalculates or not has_results):
            cells = first_few(address(*at) for at in zeros)
            sheet.notice(f"formulas are read as 0, as saved: {cells}; if wrong, {_SAVE_AGAIN}")
        elif has_results and self.package.is_manual:
            sheet.notice(f"calculation is manual, so formulas may be out of date; {_SAVE_AGAIN}")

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
        if number < 0:
            raise ValueError("a cell lies above the first row")
        self._count_cells(max(0, number - len(rows)))
        rows.extend([] for _ in range(number + 1 - len(rows)))
        self._count_cells(max(0, column - len(rows[number])))
        rows[number] += [""] * (column + 1 - len(rows[number]))
        rows[number][column] = text

    def _count_cells(self, cells: int) -> None:
        self.cells_left -= cells
        if self.cells_left < 0:
            raise InputError(f"{self.path}: has more than the limit of {MAX_CELLS:,} cells")


def _is_own_column(summing: re.Match[str], column: int) -> bool:
    """The totals row of an Excel table names its column in brackets, always within SUBTOTAL."""
    return summing[1] == column_letter(column) if summing[1] else "SUBTOTAL" in summing[0]


def _is_hidden(line: Element, size: str) -> bool:
    return is_true(line.get("hidden")) or line.get(size) in ("0", "0.0")
