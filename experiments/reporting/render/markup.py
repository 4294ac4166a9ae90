"""Tables as plain text, CSV and Markdown. In each, a user's text stays text."""

import math
import re
import textwrap
from collections.abc import Iterable

from rich.cells import cell_len

from paintsched.formats.tables.csv_writer import csv_text
from paintsched.plots.text import printable

from .table import Cell, Marked, ReportTable

_MARKDOWN_SYNTAX = re.compile(r"[\\`*_\[\]<>|&$~#@]|(?<=\w):(?=//|\w+:)|(?<=www)\.")
_PROSE_WIDTH = 100


def markdown_text(text: str) -> str:
    return _MARKDOWN_SYNTAX.sub(r"\\\g<0>", printable(text))


def printout(items: Iterable[str | ReportTable]) -> str:
    """Paragraphs and tables, for a terminal."""
    return "\n".join(
        f"{wrapped(item)}\n" if isinstance(item, str) else as_text(item) for item in items
    )


def as_text(table: ReportTable) -> str:
    """For a terminal."""
    header = [[printable(column.name) for column in table.columns]]
    if table.groups():
        starts = [(printable(name), *[""] * (span - 1)) for name, span in table.groups()]
        header.insert(0, [name for group in starts for name in group])
    rows = [*header, *table.shown_rows()]
    widths = [max(map(cell_len, cells)) for cells in zip(*rows, strict=True)]

    def line(row: Iterable[str]) -> str:
        cells = []
        for column, width, text in zip(table.columns, widths, row, strict=True):
            space = " " * (width - cell_len(text))
            cells.append(space + text if column.is_numeric else text + space)
        return "  ".join(cells).rstrip()

    rows.insert(len(header), ["-" * width for width in widths])
    notes = [wrapped(note) for note in table.footnotes()]
    return "\n".join([wrapped(table.caption), "", *map(line, rows), *notes]) + "\n"


def wrapped(prose: str) -> str:
    return textwrap.fill(printable(prose), _PROSE_WIDTH, break_on_hyphens=False)


def as_csv(table: ReportTable) -> str:
    """Numbers stay numbers, so footnote signs get columns of their own."""
    header = [column.title for column in table.columns]
    marked = [index for index in range(len(header)) if any(_mark(row[index]) for row in table.rows)]
    rows = ([*map(_value, row), *(_mark(row[index]) for index in marked)] for row in table.rows)
    return csv_text([[*header, *(f"{header[index]} mark" for index in marked)], *rows])


def _mark(cell: Cell) -> str:
    return cell.mark if isinstance(cell, Marked) else ""


def _value(cell: Cell) -> object:
    if isinstance(cell, Marked):
        return _value(cell.value)
    if isinstance(cell, float):
        return None if math.isnan(cell) else float(f"{cell:z.9g}")
    return cell


def as_markdown(table: ReportTable) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    lines = [
        line(markdown_text(column.title) for column in table.columns),
        line("---:" if column.is_numeric else "---" for column in table.columns),
        *(line(_markdown_cell(*cell) for cell in row) for row in table.shown_cells()),
    ]
    notes = map(markdown_text, table.footnotes())
    return "\n\n".join([f"**{markdown_text(table.caption)}**", "\n".join(lines), *notes]) + "\n"


def _markdown_cell(text: str, bold: bool) -> str:
    return f"**{markdown_text(text)}**" if bold else markdown_text(text)
