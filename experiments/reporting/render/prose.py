"""Numbers in sentences."""

import math

from ..analysis.statistics import Interval


def number_text(value: float, unit: str = "", digits: int = 1) -> str:
    return "no data" if math.isnan(value) else f"{value:z.{digits}f}{unit}"


def interval_text(value: Interval, unit: str = "", digits: int = 1) -> str:
    """`1.2% [0.8, 1.7]`"""
    ends = "" if math.isnan(value.low) else f" [{value.low:z.{digits}f}, {value.high:z.{digits}f}]"
    return number_text(value.mean, unit, digits) + ends
