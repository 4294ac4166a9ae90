"""A table's content, independent of the output format."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, Self

from paintsched.plots.text import printable

from ..analysis.statistics import Interval
from .prose import keeping_sign

UNSCORED_MARK = "†"
UNSCORED_NOTE = f"{UNSCORED_MARK} Leaves out runs that failed or found no schedule."


class Marked(NamedTuple):
    """A number with footnote signs. The best of its kind is shown in bold."""

    value: float
    mark: str = ""
    is_best: bool = False


class NumberGroup(NamedTuple):
    """Several numbers in one cell, such as an interval. CSV has a column for each."""

    values: Sequence[float]
    template: str


Cell = str | float | Marked | NumberGroup | None


@dataclass(frozen=True)
class Column:
    """digits: the decimals shown; None for text, or for four significant digits.

    group: a heading shared with its neighbours.
    parts: for a column of `NumberGroup`, the titles of its columns in CSV.
    """

    name: str
    digits: int | None = None
    group: str = ""
    parts: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return f"{self.group} {self.name}".strip()

    @property
    def is_numeric(self) -> bool:
        return self.digits is not None

    def show(self, cell: Cell) -> str:
        """The cell as one line of text."""
        if isinstance(cell, Marked):
            return self.show(cell.value) + cell.mark
        if isinstance(cell, str):
            return printable(cell)
        if isinstance(cell, NumberGroup):
            texts = (keeping_sign(value, self.digits or 0) for value in cell.values)
            return "–" if any(map(math.isnan, cell.values)) else cell.template.format(*texts)
        if cell is None or math.isnan(cell):
            return "–"
        return f"{cell:z.4g}" if self.digits is None else f"{cell:z.{self.digits}f}"


@dataclass(frozen=True)
class ReportTable:
    """name: the stem of its files, and so never a user's text."""

    name: str
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()

    @classmethod
    def from_columns(
        cls, name: str, caption: str, columns: Mapping[Column, Sequence[Cell]], notes: Sequence[str]
    ) -> Self:
        return cls(name, caption, list(columns), list(zip(*columns.values(), strict=True)), notes)

    def shown_rows(self) -> list[list[str]]:
        return [
            [column.show(cell) for column, cell in zip(self.columns, row, strict=True)]
            for row in self.rows
        ]

    def shown_cells(self) -> list[list[tuple[str, bool]]]:
        """Each cell's text, and whether it is bold."""
        return [
            [(text, isinstance(c, Marked) and c.is_best) for text, c in zip(*rows, strict=True)]
            for rows in zip(self.shown_rows(), self.rows, strict=True)
        ]

    def groups(self) -> list[tuple[str, int]]:
        """The upper headings with the number of columns under each; empty if there is none."""
        names = [column.group for column in self.columns]
        return [(name, len(list(same))) for name, same in groupby(names)] if any(names) else []

    def footnotes(self) -> list[str]:
        marks = "".join(cell.mark for row in self.rows for cell in row if isinstance(cell, Marked))
        return [*self.notes, *([UNSCORED_NOTE] if UNSCORED_MARK in marks else [])]


def interval_column(group: str, digits: int = 2) -> Column:
    return Column("95% CI", digits, group, (f"{group} 95% from", f"{group} to"))


def interval_cell(interval: Interval) -> NumberGroup:
    return NumberGroup((interval.low, interval.high), "[{}, {}]")


def mark_unscored(value: float, unscored: int, mark: str = "") -> Marked:
    """The value, with a dagger if it leaves out unscored runs."""
    return Marked(value, mark + (UNSCORED_MARK if unscored else ""))


def mark_best(cells: Iterable[float | Marked], best: Callable[..., float] = min) -> list[Marked]:
    """The cells, with all that have the best value in bold. One cell alone is not compared."""
    marked = [cell if isinstance(cell, Marked) else Marked(cell) for cell in cells]
    target = best((cell.value for cell in marked if not math.isnan(cell.value)), default=math.nan)
    return [
        cell._replace(is_best=len(marked) > 1 and math.isclose(cell.value, target, abs_tol=1e-9))
        for cell in marked
    ]
