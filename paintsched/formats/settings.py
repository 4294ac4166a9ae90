"""Tables of `name` and `value`: an instance's parameters, and what a file says about itself."""

import re
from collections.abc import Callable, Collection
from functools import partial
from typing import Any, TypeVar

from ..errors import did_you_mean
from ..instance import Parameters
from ..validation.documents import without_header
from .names import read_name
from .numerals import Numerals, StoredNumber, read_truth
from .pumps import ADD_PUMPS
from .spelling import fold
from .table import Sheet, Table

T = TypeVar("T")

COLUMNS = {"name": ("name", "parameter", "key"), "value": ("value",)}


class Settings:
    """A table of names and values, of which each name is `known` and is given once."""

    def __init__(self, sheet: Sheet, known: Collection[str]) -> None:
        self.table = table = Table(sheet, COLUMNS)
        table.account_for_the_rest()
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


def read_parameters(sheet: Sheet) -> tuple[dict[str, Any], Settings]:
    settings = Settings(sheet, (*Parameters.model_fields, ADD_PUMPS))
    numerals = settings.table.numerals("value")
    readers: dict[str, Callable[[str], Any]] = {
        "efficiency": partial(_efficiencies, numerals),
        ADD_PUMPS: read_truth,
    }
    values = {key: settings.get(key, readers.get(key, numerals.read)) for key in settings.rows}
    return {key: value for key, value in values.items() if value is not None}, settings


def _efficiencies(numerals: Numerals, cell: str) -> list[float]:
    """Five numbers. Bare commas separate them only if nothing else does."""
    cell = cell.strip("[]()")
    items = re.split(r",\s+|[;\s]+", cell)
    if len(items) != 5:
        items = re.split(r"[,;\s]+", cell)
    if len(items) != 5:
        raise ValueError(f"should be five numbers, for levels 1 to 5, got {cell!r:.60}")
    # An efficiency is never in the thousands, so any mark in it is the decimal mark.
    return [numerals.read(StoredNumber(item.replace(",", "."))) for item in items]


def read_about(sheet: Sheet, kind: str, version: int, known: Collection[str]) -> Settings | None:
    """The `about` table, once its format and version fit. None if it is just someone's notes."""
    if not any(fold(cell) == "format" for row in sheet.rows for cell in row):
        sheet.notice("ignored, as it names no format")
        return None
    about = Settings(sheet, ("format", "version", *known))
    header = {"format": about.get("format", str.lower), "version": about.get("version", read_name)}
    stated = {key: value for key, value in header.items() if value is not None}
    without_header(stated, kind, version, sheet.place)
    return about
