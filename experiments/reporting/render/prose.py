"""Numbers in sentences."""

import math
from collections.abc import Iterable

from ..analysis.statistics import Interval


def number_text(value: float, unit: str = "", digits: int = 1) -> str:
    return "no data" if math.isnan(value) else f"{value:z.{digits}f}{unit}"


def interval_text(value: Interval, unit: str = "", digits: int = 1) -> str:
    """`1.2% [0.8, 1.7]`"""
    ends = "" if math.isnan(value.low) else f" [{value.low:z.{digits}f}, {value.high:z.{digits}f}]"
    return number_text(value.mean, unit, digits) + ends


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
    if low < 0 < high:
        return f"{text} [{-low:.{digits}f} {words[1]}, {high:.{digits}f} {words[0]}]"
    near, far = sorted(map(abs, (low, high)))
    return text if math.isnan(low) else f"{text} [{near:.{digits}f}, {far:.{digits}f}]"


def listed(items: Iterable[str]) -> str:
    """`a, b and c`"""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
