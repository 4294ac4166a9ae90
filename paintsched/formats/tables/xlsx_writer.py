"""Writing tables as the sheets of a workbook, in which text is never a formula."""

import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InputError
from .cells import SHOWN_DIGITS
from .csv_writer import protect

Value = str | int | float | None

_LONGEST_CELL = 32_767
_WIDTHS = 9, 50
_LONGEST_DROPDOWN = 255
_SPARE_ROWS = 1_000


class ColumnHelp(NamedTuple):
    """What a column's cells show when selected: a hint, and perhaps a dropdown.

    The dropdown offers the `choices`, or the first column of the sheet `ids_of`. If it `is_text`,
    its empty cells keep what is typed: else 8.30 becomes the number 8.3, and 9-11 a date.
    """

    hint: str
    choices: Sequence[str] = ()
    ids_of: str | None = None
    is_text: bool = False


@dataclass(frozen=True)
class OutputSheet:
    """A table to write. Its header is the row with index `header_row`. `helps` are by header."""

    title: str
    rows: Sequence[Sequence[Value]]
    header_row: int = 0
    hidden: bool = False
    helps: Mapping[str, ColumnHelp] = field(default_factory=dict)


def workbook_bytes(outputs: Iterable[OutputSheet], target: Path) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for output in outputs:
        sheet = book.create_sheet(output.title)
        for number, row in enumerate(output.rows, 1):
            for column, value in enumerate(row, 1):
                if isinstance(value, str) and len(value) > _LONGEST_CELL:
                    raise InputError(
                        f"{target}: sheet {output.title!r}, row {number}: a workbook's cell cannot "
                        f"hold more than {_LONGEST_CELL:,} characters; write CSV or JSON instead"
                    )
                if value is not None:
                    _set_value(sheet.cell(number, column), value)
        _apply_layout(sheet, output)
        _add_help(sheet, output)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _set_value(cell: Any, value: Value) -> None:
    if isinstance(value, float) and float(f"{value:.{SHOWN_DIGITS}g}") != value:
        value = repr(value)  # As text, it keeps all its digits.
    cell.value = value
    if isinstance(value, str):
        # The text format also keeps Excel from turning an edited 1-2 into a date.
        cell.data_type, cell.number_format = "s", "@"
        cell.quotePrefix = protect(value) != value


def _add_help(sheet: Any, output: OutputSheet) -> None:
    """The dropdowns only offer values. The reader judges them, and accepts more spellings."""
    from openpyxl.worksheet.datavalidation import DataValidation

    for cell in sheet[output.header_row + 1]:
        if (column := output.helps.get(cell.value)) is None:
            continue
        listed = ",".join(choice for choice in column.choices if not {*choice} & {*',"'})
        offered = f'"{listed}"' if 0 < len(listed) <= _LONGEST_DROPDOWN else None
        if column.ids_of:
            offered = f"'{column.ids_of}'!$A$2:$A${_SPARE_ROWS + 1}"
        validation = DataValidation(
            type="list" if offered else None,
            formula1=offered,
            allow_blank=True,
            showInputMessage=True,
            prompt=column.hint,
        )
        letter = cell.column_letter
        validation.add(f"{letter}{cell.row + 1}:{letter}{len(output.rows) + _SPARE_ROWS}")
        sheet.add_data_validation(validation)
        if column.is_text:
            empty = (each for each in sheet[letter] if each.value is None)
            for styled in (sheet.column_dimensions[letter], *empty):
                styled.number_format = "@"


def _apply_layout(sheet: Any, output: OutputSheet) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill

    for cells in sheet.iter_rows(max_row=output.header_row + 1):
        for cell in cells:
            cell.font = Font(name="Calibri", size=11, bold=True)
            if cell.row == output.header_row + 1:
                cell.fill = PatternFill("solid", fgColor="DDDDDD")
    for cells in sheet.iter_cols():
        longest = max(len(str(cell.value or "").encode("gb18030")) for cell in cells)
        width = min(max(longest + 3, _WIDTHS[0]), _WIDTHS[1])
        sheet.column_dimensions[cells[0].column_letter].width = width
        alignment = Alignment(horizontal="left", vertical="top", wrap_text=longest > width)
        for cell in () if output.hidden else cells:
            cell.alignment = alignment
    sheet.freeze_panes = f"A{output.header_row + 2}"
    sheet.sheet_state = "hidden" if output.hidden else "visible"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.oddHeader.left.text = "&A"  # Printed outputs carry the sheet's title.
    sheet.print_options.gridLines = True
