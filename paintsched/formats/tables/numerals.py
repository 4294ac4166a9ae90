"""Numbers, units and truth values in cells, as they are written around the world."""

import logging
import re
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from .cells import StoredNumber, StoredPercentage
from .names import fold

# Digits in threes: 1,234 or 1.234.567, which the mark alone does not tell from a decimal.
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_GROUPING_SPACE = re.compile(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))")
_WITH_UNIT = re.compile(r"([-+\d.,' ]*\d) ?([^\d.,].*)")
_LONGEST = 60
_TRUTH = {
    **dict.fromkeys(
        ("true", "yes", "y", "x", "1", "1.0", "是", "✓", "✔", "√", "wahr", "vrai"), True
    ),
    **dict.fromkeys(("false", "no", "n", "0", "0.0", "否", "✗", "falsch", "faux"), False),
}
# As `fold` spells them. The last are known only so that they are not taken for remarks.
_UNITS = {
    "m2": r"m\^?2|qm|(sq\.?|square)m(et(er|re)s?)?|平方?(米|公尺)?",
    "min": r"min(ute)?s?|分[钟鐘]?",
    "h": r"h|h(ou)?rs?|小?[时時]",
    "min/m2": r"(min(ute)?s?|分[钟鐘]?)(per)?(m\^?2|sqm|平方?米)",
    "%": r"%|percent(age)?|pct|百分比",
    "other": r"(ft|yd|in|[cdmk]m)\^?2|(sq\.?|square)(ft|f[eo]+t|y(ar)?ds?)|平方.+|坪"
    r"|sec(ond)?s?|days?|秒|天|l|lit(er|re)s?|kg|bar|mpa|[μu]m|升|公斤",
}

_log = logging.getLogger(__name__)


class Quantity(NamedTuple):
    """What a column measures: the units that it may be in, each with its worth in the first.

    Under `strict`, any remark in a header must be such a unit. A `small` quantity is never in
    the thousands, and a `whole` one has no decimals in its first unit.
    """

    units: Mapping[str, Decimal | int]
    strict: bool = False
    small: bool = False
    whole: bool = False

    @property
    def advice(self) -> str:
        return f"the unit should be {' or '.join(self.units)}" if self.units else "takes no unit"


AREA = Quantity({"m2": 1}, strict=True)
DURATION = Quantity({"min": 1, "h": 60}, strict=True, whole=True)
TIME = Quantity({"min": 1}, whole=True)
RATE = Quantity({"min/m2": 1, "min": 1}, strict=True, small=True)
FACTOR = Quantity({"%": Decimal("0.01")}, small=True)
RANK = Quantity({}, small=True)


def unit_of(text: str) -> str | None:
    """`m2` for `m²` or `sq. m`. None for text that is no unit."""
    plain = fold(text[:_LONGEST]).strip("()[].")
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, plain)), None)


class Numerals:
    """Reads the numbers of one table, whose clear cases settle what `1,250` means."""

    def __init__(self, cells: Iterable[str], separator: str | None, place: str) -> None:
        self.place, self.is_workbook = place, separator is None
        typed = (_split_unit(cell)[0] for cell in cells if not isinstance(cell, StoredNumber))
        marks = {
            mark[1]
            for text in typed
            if not _GROUPED.fullmatch(text) and (mark := re.fullmatch(r"[\d., ]*([.,])\d+", text))
        }
        # Semicolons are how spreadsheets make room for decimal commas.
        usual = None if separator == ";" or marks else "."
        self.is_evident = len(marks) == 1
        self.decimal_mark = marks.pop() if self.is_evident else usual
        self._noticed: set[str] = set()

    def read(self, quantity: Quantity, column_unit: str | None, cell: str) -> int | float:
        """The number in the quantity's own unit. A unit in the cell overrides the column's."""
        text, unit = _split_unit(cell)
        if not isinstance(cell, StoredNumber):
            is_whole = quantity.whole and (unit or column_unit) in (None, "min")
            text = self._without_grouping(_GROUPING_SPACE.sub("", text), quantity.small, is_whole)
        if len(text) > _LONGEST or not _PLAIN.fullmatch(text):
            raise ValueError(f"should be a number, got {cell!r:.60}")
        number = float(text)
        if isinstance(cell, StoredPercentage):
            if quantity is not FACTOR:
                raise ValueError(f"should be a number, got the percentage {cell.shown}")
        elif unit is None and column_unit == "%" and number < 5:
            self._notice("numbers below 5 are read as factors, although their unit is %")
        elif unit := unit or column_unit:
            if unit not in quantity.units:
                raise ValueError(f"{quantity.advice}, got {cell!r:.60}")
            number = float(Decimal(repr(number)) * quantity.units[unit])
        elif quantity is FACTOR and number >= 20:
            self._notice("factors of 20 or more are read as they are; for percentages, add %")
        return int(number) if number.is_integer() and abs(number) < 1e15 else number

    def _without_grouping(self, text: str, is_small: bool, is_whole: bool) -> str:
        if not (grouped := _GROUPED.fullmatch(text)):
            return with_decimal_point(text)
        mark = grouped[1]
        whole, decimal = text.replace(mark, ""), text.replace(mark, ".")
        if text.count(mark) > 1 or (is_whole and not text.endswith("000")):
            return whole
        if is_small:
            return decimal
        # Among a workbook's stored numbers, text shows no mark. Its size is then the best guide.
        if self.is_workbook and not self.is_evident:
            reading = whole if len(whole) <= 4 else decimal
        elif mark == self.decimal_mark:
            if len(whole) > 4 or not text.endswith("0"):
                return decimal
            reading = decimal
        elif self.is_evident:
            reading = whole
        else:
            raise ValueError(f"{text!r} is ambiguous: write {whole} or {text}0")
        self._notice(f"{text!r} is read as {float(reading):g}, going by the other numbers")
        return reading

    def _notice(self, text: str) -> None:
        if text not in self._noticed:
            self._noticed.add(text)
            _log.warning(f"{self.place}: {text}")


def _split_unit(cell: str) -> tuple[str, str | None]:
    text = unicodedata.normalize("NFKC", cell[: _LONGEST + 1]).replace("−", "-")
    if (match := _WITH_UNIT.fullmatch(text)) and (unit := unit_of(match[2])):
        return match[1], unit
    return text, None


def with_decimal_point(text: str) -> str:
    """`1200.5` for `1200,5`, `1,200.5` and `1.200,5`: the last mark is the decimal one."""
    head, mark, tail = max(
        text.rpartition("."), text.rpartition(","), key=lambda p: len(p[0] + p[1])
    )
    if _GROUPED.fullmatch(head) and mark not in head:
        return f"{re.sub('[.,]', '', head)}.{tail}"
    return text.replace(",", ".")


def truth_of(cell: str) -> bool | None:
    return _TRUTH.get(cell.lower())


def read_truth(cell: str) -> bool:
    if (truth := truth_of(cell)) is None:
        raise ValueError(f"should be yes or no, got {cell!r:.60}")
    return truth
