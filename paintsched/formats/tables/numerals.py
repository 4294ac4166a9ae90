"""Numbers and truth values in cells, as they are written around the world."""

import logging
import re
import unicodedata
from collections.abc import Iterable

# Digits in threes: 1,234 or 1.234.567, which the mark alone does not tell from a decimal.
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_GROUPING_SPACE = re.compile(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))")
_LONGEST = 60
_TRUTH = {
    **dict.fromkeys(("true", "yes", "y", "x", "1", "1.0", "是", "✓", "√", "wahr", "vrai"), True),
    **dict.fromkeys(("false", "no", "n", "0", "0.0", "否", "falsch", "faux"), False),
}

_log = logging.getLogger(__name__)


class StoredNumber(str):
    """The text of a number that a workbook stores as one, and whose point is a decimal point."""


class Numerals:
    """Reads the numbers of one table, whose clear cases settle what `1,250` means."""

    def __init__(self, cells: Iterable[str], separator: str | None, place: str) -> None:
        self.place = place
        marks = {
            mark[1]
            for cell in cells
            if not isinstance(cell, StoredNumber) and not _GROUPED.fullmatch(cell)
            if (mark := re.fullmatch(r"[\d., ]*([.,])\d+", cell[:_LONGEST]))
        }
        # Semicolons are how spreadsheets make room for decimal commas.
        usual = None if separator == ";" or marks else "."
        self.is_evident = len(marks) == 1
        self.decimal_mark = marks.pop() if self.is_evident else usual

    def read(self, cell: str) -> int | float:
        text = unicodedata.normalize("NFKC", cell[: _LONGEST + 1]).replace("−", "-")
        if not isinstance(cell, StoredNumber):
            text = self._with_decimal_point(_GROUPING_SPACE.sub("", text))
        if len(text) > _LONGEST or not _PLAIN.fullmatch(text):
            raise ValueError(f"should be a number, got {cell!r:.60}")
        number = float(text)
        return int(number) if number.is_integer() and abs(number) < 1e15 else number

    def _with_decimal_point(self, text: str) -> str:
        if grouped := _GROUPED.fullmatch(text):
            mark = grouped[1]
            whole, decimal = text.replace(mark, ""), text.replace(mark, ".")
            if text.count(mark) > 1:
                return whole
            if mark == self.decimal_mark:
                return decimal
            if not self.is_evident:
                raise ValueError(f"{text!r} is ambiguous: write {whole} or {text}0")
            _log.warning(f"{self.place}: {text!r} is read as {whole}, going by the other numbers")
            return whole
        head, mark, tail = max(
            text.rpartition("."), text.rpartition(","), key=lambda p: len(p[0] + p[1])
        )
        if _GROUPED.fullmatch(head) and mark not in head:
            return f"{re.sub('[.,]', '', head)}.{tail}"
        return text.replace(",", ".")


def read_truth(cell: str) -> bool:
    if cell.lower() not in _TRUTH:
        raise ValueError(f"should be yes or no, got {cell!r:.60}")
    return _TRUTH[cell.lower()]
