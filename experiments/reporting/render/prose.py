"""Numbers in sentences."""

import math
from collections.abc import Iterable

from ..analysis.statistics import Interval


def number_text(value: float, unit: str = "", digits: int = 1) -> str:
    return "no data" if math.isnan(value) else f"{value:z.{digits}f}{unit}"


def keeping_sign(value: float, digits: int) -> str:
    """Add decimals if needed to show the sign, which matters at the end of an interval."""
    if value and not round(value, digits):
        digits = -math.floor(math.log10(abs(value)))
    return f"{value:z.{digits}f}"


def interval_text(value: Interval, unit: str = "", digits: int = 1) -> str:
    """`1.2% [0.8, 1.7]`"""
    ends = f" [{keeping_sign(value.low, digits)}, {keeping_sign(value.high, digits)}]"
    return number_text(value.mean, unit, digits) + ("" if math.isnan(value.low) else ends)


def signed_text(
    value: float | Interval, unit: str, digits: int, words: tuple[str, str] = ("behind", "ahead")
) -> str:
    """A difference, with a word in place of its sign. `words` are for plus and for minus.

    `6.4% ahead [5.0, 7.8]`, or `0.3% behind [0.5 ahead, 1.1 behind]`
    """
    middle, low, high = value if isinstance(value, Interval) else (value, math.nan, math.nan)
    if math.isnan(middle):
        return number_text(middle)
    text = f"{abs(middle):.{digits}f}{unit} {words[middle < 0]}"
    lower, upper = (keeping_sign(abs(end), digits) for end in (low, high))
    if low < 0 < high:
        return f"{text} [{lower} {words[1]}, {upper} {words[0]}]"
    near, far = (upper, lower) if low < 0 else (lower, upper)
    return text if math.isnan(low) else f"{text} [{near}, {far}]"


def listed(items: Iterable[str]) -> str:
    """`a, b and c`"""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
