"""Tables of `name` and `value`, such as what a file says about itself."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import TypeVar

from ...errors import did_you_mean
from ...validation.documents import without_header
from .headers import ColumnSpec, ColumnSpecs, header_unit, match_headers, names
from .names import fold, read_name
from .numerals import DURATION, RANK, Numerals, unit_of
from .table import Sheet, Table

T = TypeVar("T")

COLUMNS = {
    "name": ColumnSpec(
        names(
            "name, parameter, key, parameter name, setting, item, "
            "参数, 参数名, 参数名称, 名称, 项目"
        )
    ),
    "value": ColumnSpec(names("value, 值, 数值, 参数值, 取值"), DURATION._replace(strict=False)),
    "unit": ColumnSpec(names("unit, 单位")),
}


class NameValueTable:
    """A table whose names are `known`, unless `notes` are allowed. Only a list's may repeat."""

    def __init__(self, sheet: Sheet, known: ColumnSpecs, notes: bool = False) -> None:
        self.known = known
        self.table = table = Table(sheet, COLUMNS, default_header=list(COLUMNS))
        table.fill_ditto_marks()
        table.report()
        table.require("value")
        self.rows: dict[str, int] = {}
        self.all_rows: dict[str, list[int]] = {}
        for row in table.rows:
            name = table.cell(row, "name")
            if (key := next(iter(match_headers([name], known)), None)) is not None:
                self.all_rows.setdefault(key, []).append(row)
                if self.rows.setdefault(key, row) != row and not known[key].is_list:
                    table.problems.append(f"{table.place(row, 'name')}: {key} is given twice")
            elif notes:
                sheet.notice(f"row {row + 1} is ignored as a note: {name!r:.60}")
            else:
                cause = f"unknown name {name!r:.60}{did_you_mean(name, known)}"
                table.problems.append(f"{table.place(row, 'name')}: {cause}")

    def get(self, key: str, reader: Callable[[str], T]) -> T | None:
        if (row := self.rows.get(key)) is None:
            return None
        cell = self.table.optional("value", self.table.cell(row, "value"))
        return self.table.read(row, "value", reader, cell)

    def number_reader(self, numerals: Numerals, key: str) -> Callable[[str], int | float]:
        return partial(numerals.read, self.known[key].quantity or RANK, self.unit(key))

    def unit(self, key: str) -> str | None:
        """It may stand after the name, or in a column of units."""
        table, row, spec = self.table, self.rows[key], self.known[key]
        name, unit = table.cell(row, "name"), table.cell(row, "unit")
        header = f"{key} ({unit})" if unit_of(unit) else name
        stated = table.read(row, "name", partial(header_unit, spec), header)
        return stated or table.units.get("value")


def read_about(sheet: Sheet, kind: str, version: int, known: ColumnSpecs) -> NameValueTable | None:
    """The `about` table, once its format and version fit. None if it is just someone's notes."""
    cells = [pair for row in sheet.rows for pair in pairwise([*row, ""])]
    if not any(fold(name) == "format" for name, _ in cells):
        if not match_headers([name for name, value in cells if value], known):
            sheet.notice("ignored as notes")
            return None
        about = NameValueTable(sheet, known, notes=True)
        about.table.problems.clear()  # Notes may have any shape.
        return about
    about = NameValueTable(
        sheet, {key: ColumnSpec([key]) for key in ("format", "version")} | {**known}
    )
    header = {"format": about.get("format", str.lower), "version": about.get("version", read_name)}
    stated = {key: value for key, value in header.items() if value is not None}
    without_header(stated, kind, version, sheet.place)
    return about
