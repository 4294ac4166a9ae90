"""Tables of `name` and `value`: such as what a file says about itself."""

from collections.abc import Callable, Collection
from typing import TypeVar

from ...errors import did_you_mean
from ...validation.documents import without_header
from .names import fold, read_name
from .table import Sheet, Table

T = TypeVar("T")

COLUMNS = {"name": ("name", "parameter", "key"), "value": ("value",)}


class NameValueTable:
    """A table of names and values, of which each name is `known` and is given once."""

    def __init__(self, sheet: Sheet, known: Collection[str]) -> None:
        self.table = table = Table(sheet, COLUMNS)
        table.report_unread()
        table.require("value")
        keys = {fold(key): key for key in known}
        self.rows: dict[str, int] = {}
        for row in table.rows:
            name = table.cell(row, "name")
            if (key := keys.get(fold(name))) is None:
                cause = f"unknown name {name!r:.60}{did_you_mean(name, known)}"
            elif self.rows.setdefault(key, row) != row:
                cause = f"{key} is given twice"
            else:
                continue
            table.problems.append(f"{table.place(row, 'name')}: {cause}")

    def get(self, key: str, reader: Callable[[str], T]) -> T | None:
        if (row := self.rows.get(key)) is None:
            return None
        return self.table.read(row, "value", reader, self.table.optional(row, "value"))


def read_about(
    sheet: Sheet, kind: str, version: int, known: Collection[str]
) -> NameValueTable | None:
    """The `about` table, once its format and version fit. None if it is just someone's notes."""
    if not any(fold(cell) == "format" for row in sheet.rows for cell in row):
        sheet.notice("ignored, as it names no format")
        return None
    about = NameValueTable(sheet, ("format", "version", *known))
    header = {"format": about.get("format", str.lower), "version": about.get("version", read_name)}
    stated = {key: value for key, value in header.items() if value is not None}
    without_header(stated, kind, version, sheet.place)
    return about
