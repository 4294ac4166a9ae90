"""Numbers in sentences."""

import math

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
