"""Writing tables as the sheets of a workbook, in which text is never a formula."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError
from .tables.csv_writer import protect
from .workbook import SHOWN_DIGITS

Value = str | int | float | None

_LONGEST_CELL = 32_767
_WIDTHS = 9, 50


@dataclass(frozen=True)
class Page:
    """A table to write. Its header is the row with index `header_row`."""

    title: str
    rows: Sequence[Sequence[Value]]
    header_row: int = 0
    hidden: bool = False


def workbook_bytes(pages: Iterable[Page], target: Path) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for page in pages:
        sheet = book.create_sheet(page.title)
        for number, row in enumerate(page.rows, 1):
            for column, value in enumerate(row, 1):
                if isinstance(value, str) and len(value) > _LONGEST_CELL:
                    raise InputError(
                        f"{target}: sheet {page.title!r}, row {number}: a workbook's cell cannot "
                        f"hold more than {_LONGEST_CELL:,} characters; write CSV or JSON instead"
                    )
                if value is not None:
                    _fill(sheet.cell(number, column), value)
        _dress(sheet, page)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(cell: Any, value: Value) -> None:
    if isinstance(value, float) and float(f"{value:.{SHOWN_DIGITS}g}") != value:
        value = repr(value)  # As text, it keeps all its digits.
    cell.value = value
    if isinstance(value, str):
        # The text format also keeps Excel from turning an edited 1-2 into a date.
        cell.data_type, cell.number_format = "s", "@"
        cell.quotePrefix = protect(value) != value


def _dress(sheet: Any, page: Page) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill

    for cells in sheet.iter_rows(max_row=page.header_row + 1):
        for cell in cells:
            cell.font = Font(name="Calibri", size=11, bold=True)
            if cell.row == page.header_row + 1:
                cell.fill = PatternFill("solid", fgColor="DDDDDD")
    for cells in sheet.iter_cols():
        longest = max(len(str(cell.value or "").encode("gb18030")) for cell in cells)
        width = min(max(longest + 3, _WIDTHS[0]), _WIDTHS[1])
        sheet.column_dimensions[cells[0].column_letter].width = width
        alignment = Alignment(horizontal="left", vertical="top", wrap_text=longest > width)
        for cell in () if page.hidden else cells:
            cell.alignment = alignment
    sheet.freeze_panes = f"A{page.header_row + 2}"
    sheet.sheet_state = "hidden" if page.hidden else "visible"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.oddHeader.left.text = "&A"  # Printed pages carry the sheet's title.
    sheet.print_options.gridLines = True
