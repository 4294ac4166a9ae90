"""CSV whose text stays text when a spreadsheet opens it."""

import csv
import io
import re
from collections.abc import Iterable

# Apostrophes that are already there get one more, which keeps `unprotect` an exact inverse.
_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


def protect(text: str) -> str:
    """`text`, behind an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def unprotect(text: str) -> str:
    """The text that `protect` was given."""
    return text.removeprefix("'") if _FORMULA_START.match(text) else text


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """CSV with every string protected. Numbers stay numbers, and None is an empty cell.

    Text beyond ASCII gets a byte-order mark, without which Excel misreads UTF-8.
    Read it as `utf-8-sig`, and pass each cell through `unprotect`.
    """
    lines = []
    for row in rows:
        line = io.StringIO()
        csv.writer(line).writerow(protect(cell) if isinstance(cell, str) else cell for cell in row)
        # The writer quotes only the line breaks that its own terminator has, so that stays CR LF.
        lines.append(line.getvalue().removesuffix("\r\n") + "\n")
    text = "".join(lines)
    return text if text.isascii() else f"\ufeff{text}"
