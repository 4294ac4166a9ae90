"""CSV as people save it: any encoding, separator and line ends."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from itertools import islice
from pathlib import Path

from ...errors import InputError
from ...validation.limits import MAX_CELLS, MAX_FILE_BYTES
from ..disk import read_text
from ..syntax import is_json
from .csv_writer import unprotect
from .headers import loose
from .table import Sheet

CSV_SUFFIXES = (".csv", ".tsv")

_SEPARATORS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)


def read_rows(
    path: Path, headers: Collection[str] = (), encoding: str | None = None
) -> list[list[str]]:
    """The cells of a CSV file as trimmed text. Empty rows stay, so that row numbers hold.

    `headers` are column names to expect, which settle the separator in doubtful cases.
    """
    return csv_sheet(read_text(path, encoding), path, str(path), headers).rows


def csv_sheet(text: str, path: Path, source: str, headers: Collection[str]) -> Sheet:
    if is_json(text):
        raise InputError(f"{path}: holds JSON, but a CSV table is needed here")
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        sample, wanted = text[:100_000], set(map(loose, headers))
        separator = max(
            _SEPARATORS, key=lambda candidate: _separator_score(sample, candidate, wanted)
        )
    if separator not in _SEPARATORS:
        raise InputError(f"{path}: row 1: cells should be separated by commas, semicolons or tabs")
    if text.count(separator) + text.count("\n") > MAX_CELLS:
        raise InputError(f"{path}: has more than the limit of {MAX_CELLS:,} cells")
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))
    # Strict, or a quotation mark left open would swallow the rows below it. That mode refuses
    # spaces after a closing mark, so they go first.
    text = re.sub(rf'(?<!")" +(?=[{separator}\n])', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            # A bare ditto mark opens a quotation, which the next one closes.
            if any("\n" in c and c[0] in (separator, "\n") and c[-1] == separator for c in row):
                raise csv.Error("a ditto mark joins two rows")
            rows.append([unprotect(cell.strip()) for cell in row])
    except csv.Error as error:
        cause = f"a quotation mark is out of place ({error})"
        raise InputError(f"{path}: row {len(rows) + 1}: {cause}") from None
    return Sheet(source, path.name, rows, separator)


def _separator_score(sample: str, separator: str, wanted: set[str]) -> tuple[int, int, int]:
    """The right separator reveals the header, and gives many rows the same width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(csv.reader(io.StringIO(sample), delimiter=separator), 200))
    widths = Counter(map(len, rows))
    headers = [(found, len(row)) for row in rows if (found := len(wanted & set(map(loose, row))))]
    candidates = headers or [(0, width) for width in widths if width > 1]
    return max(((found, widths[width], width) for found, width in candidates), default=(0, 0, 0))
