"""Rows of totals, which would otherwise pass for data."""

import math
import re
from collections.abc import Collection, Sequence

from .cells import UncomputedFormula
from .names import DASHES, TOTAL_LABEL, TOTAL_WORD, is_blank
from .numerals import with_decimal_point

Row = Sequence[str]

_AMOUNT = re.compile(r"[\d.,]+")
# A sheet of many doubtful rows must not take quadratic time.
_MAX_ROWS_ADDED = 200_000
_ROUNDING = 0.051


class TotalsFinder:
    """Judges rows by the `data` above them. `key` is the column of ids, and one of `columns`."""

    def __init__(self, key: int, columns: Collection[int]) -> None:
        self.key, self.columns = key, columns
        self.data: list[Row] = []
        self._rows_left = _MAX_ROWS_ADDED

    def is_total(self, row: Row, has_sum_formula: bool) -> bool:
        """Whether the row holds only amounts, and says so or is computed from the rows above."""
        filled = [(n, cell) for n, cell in enumerate(row) if cell and cell not in DASHES]
        read = [cell for n, cell in filled if n in self.columns or n == filled[0][0]]
        labels = list(filter(_is_label, read))
        label, has_id = " ".join(labels), self.key in dict(filled)
        if label.startswith('"') or (has_id and labels not in ([], read[:1])):
            return False
        if len(labels) > 1:
            return len(labels) == 2 and bool(TOTAL_WORD.search(label))
        if has_sum_formula or TOTAL_LABEL.fullmatch(label):
            return True
        may_be_total = bool(TOTAL_WORD.search(label)) or not (has_id or label)
        return may_be_total and self._computed_amounts(row, self.data) > 0

    def may_end_in_totals(self) -> bool:
        """Whether the last row of data, under an unknown label, is too regular for chance."""
        return len(self.data) > 3 and self._computed_amounts(self.data[-1], self.data[:-1]) > 3

    def _computed_amounts(self, row: Row, above: Sequence[Row]) -> int:
        """How many amounts the row has, if each is the sum, count or mean of its column; else 0.

        Sums may also be of the last few rows, as in a subtotal.
        """
        amounts = {n: _amount(cell) for n, cell in enumerate(row) if n in self.columns}
        stated = {n: amount for n, amount in amounts.items() if amount is not None}
        sums, counts = dict.fromkeys(stated, 0.0), dict.fromkeys(stated, 0)
        self._rows_left -= len(above)
        if len(above) < 2 or self._rows_left < 0:
            return 0
        for taken, cells in enumerate(reversed(above), 1):
            for n in stated:
                if n < len(cells) and not is_blank(cells[n]) and cells[n] != "0":
                    sums[n] += _amount(cells[n]) or 0
                    counts[n] += 1
            if taken > 1 and all(_is_near(stated[n], sums[n]) for n in stated):
                return len(stated)
        results = {n: (sums[n], counts[n], sums[n] / (counts[n] or 1)) for n in stated}
        return len(stated) if all(_is_near(stated[n], *results[n]) for n in stated) else 0


def _is_label(cell: str) -> bool:
    """`535 m²` and `10 tasks` are amounts."""
    is_amount = isinstance(cell, UncomputedFormula) or re.match(r"[\d.,]+\s", cell)
    return not is_amount and any(map(str.isalpha, cell))


def _amount(cell: str) -> float | None:
    try:
        return float(with_decimal_point(found[0])) if (found := _AMOUNT.match(cell)) else None
    except ValueError:
        return None


def _is_near(amount: float, *results: float) -> bool:
    return any(math.isclose(amount, result, abs_tol=_ROUNDING) for result in results)
