"""A workbook's cell as text that remembers what it was: a number, a date or a formula."""

import calendar
import re
from datetime import date, datetime, time, timedelta
from typing import Self

# Excel shows, and people mean, 15 digits: a computed 0.30000000000000004 is 0.3.
SHOWN_DIGITS = 15

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_DAY_ZERO = datetime(1899, 12, 31)
# In a number format: literal text, instructions that show nothing, and runs of one code.
_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|((.)\4*)')


class StoredValue(str):
    """The text of a value that is not stored as text. As a name, it stands for `shown`."""

    shown: str

    def __new__(cls, text: str, shown: str | None = None) -> Self:
        cell = super().__new__(cls, text)
        cell.shown = shown or text
        return cell


class StoredNumber(StoredValue):
    """A number, whose point is therefore a decimal point."""


class StoredPercentage(StoredNumber):
    """The number 1.2 in a cell that shows 120%."""


class StoredDate(StoredValue):
    """A date, which in a column of names was most likely typed as `3-1`."""


class UncomputedFormula(str):
    """A formula that was saved without its result."""


def cell_text(value: object, number_format: str) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        text = str(value) if isinstance(value, int) else f"{value:.{SHOWN_DIGITS}g}"
        if number_format in ("General", "@"):
            return StoredNumber(text)
        parts = _format_parts(number_format)
        if ("%", True) in parts:
            return StoredPercentage(text, f"{value * 100:g}%")
        return StoredNumber(text, _shown_number(text, parts))
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime) and value.year <= 1900:
        value -= _DAY_ZERO
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    if isinstance(value, date):
        text = str(value).removesuffix(" 00:00:00")
        return StoredDate(text, None if ":" in text else _shown_date(value, number_format))
    return re.sub(r"(_x000D_|\r)\n?", "\n", str(value)).strip()


def _format_parts(number_format: str) -> list[tuple[str, bool]]:
    """The parts of the format for positive values, and whether each is a code or literal text."""
    found = _FORMAT_PART.findall(number_format.partition(";")[0])
    return [(quoted or escaped or code, bool(code)) for quoted, escaped, code, _ in found]


def _shown_number(text: str, parts: list[tuple[str, bool]]) -> str | None:
    """`0012` for the format `0000`. None for formats that are for amounts, or that drop digits."""
    codes = "".join(part for part, is_code in parts if is_code)
    whole, _, decimals = text.partition(".")
    places = codes.partition(".")[2].count("0")
    if re.search(r"[,/?@EeGg]", codes) or not whole.isdigit() or len(decimals) > places:
        return None
    slots = [n for n, (part, is_code) in enumerate(parts) if is_code and part[0] in "0#"]
    digits = whole.zfill(codes.partition(".")[0].count("0")) + decimals.ljust(places, "0")
    shown = [part for part, _ in parts]
    for n in reversed(slots):
        width = len(digits) if n == slots[0] else len(shown[n])
        digits, shown[n] = digits[:-width], digits[-width:]
    return "".join(shown).strip() if slots else None


def _shown_date(day: date, number_format: str) -> str:
    parts = _format_parts(number_format)
    # A date under a format with hours was saved by a program, which says nothing of its look.
    if any(is_code and part[0] in "hH" for part, is_code in parts):
        return f"{day.month}-{day.day}"
    codes = {"yy": f"{day:%y}", "yyyy": f"{day:%Y}", "d": str(day.day), "dd": f"{day:%d}"}
    codes |= {"m": str(day.month), "mm": f"{day:%m}"}
    codes |= {"mmm": _MONTHS[day.month - 1], "mmmm": calendar.month_name[day.month]}
    return "".join(codes.get(part.lower(), part) if is_code else part for part, is_code in parts)


def month_and_day(cell: str) -> tuple[int, int] | None:
    """Of a stored date, or of one as spreadsheets export it: `1-Mar`, `3月1日`, `2026/3/1`."""
    if found := re.fullmatch(r"(?:\d{4}[-/年])(\d\d?)[-/月](\d\d?)日?|(\d\d?)月(\d\d?)日", cell):
        return int(found[1] or found[3]), int(found[2] or found[4])
    found = re.fullmatch(r"(\d\d?)-([A-Z][a-z]{2})", cell)
    return (_MONTHS.index(found[2]) + 1, int(found[1])) if found and found[2] in _MONTHS else None
