"""Tables as plain text, CSV and Markdown. In each, a user's text stays text."""

import math
import re
import textwrap
from collections.abc import Iterable
from dataclasses import replace

from rich.cells import cell_len

from paintsched.formats.tables.csv_writer import csv_text
from paintsched.plots.text import printable

from .table import Cell, Marked, NumberGroup, ReportTable

_MARKDOWN_SYNTAX = re.compile(r"[\\`*_\[\]<>|&$~#@]|(?<=\w):(?=//|\w+:)|(?<=www)\.")
_PROSE_WIDTH = 100


def markdown_text(text: str) -> str:
    return _MARKDOWN_SYNTAX.sub(r"\\\g<0>", printable(text))


def printout(items: Iterable[str | ReportTable]) -> str:
    """Paragraphs and tables, for a terminal. A note that tables share is printed once."""
    blocks: list[str] = []
    seen: set[str] = set()
    for item in items:
        if isinstance(item, str):
            blocks.append(f"{wrapped(item)}\n")
        else:
            blocks.append(as_text(replace(item, notes=[n for n in item.notes if n not in seen])))
            seen.update(item.notes)
    return "\n".join(blocks)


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
    columns = table.columns
    marked = [n for n in range(len(columns)) if any(_mark(row[n]) for row in table.rows)]
    header = [title for column in columns for title in column.parts or [column.title]]
    rows = (
        [*(value for cell in row for value in _values(cell)), *(_mark(row[n]) for n in marked)]
        for row in table.rows
    )
    return csv_text([[*header, *(f"{columns[n].title} mark" for n in marked)], *rows])


def _values(cell: Cell) -> list[object]:
    return [*map(_value, cell.values if isinstance(cell, NumberGroup) else [cell])]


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
