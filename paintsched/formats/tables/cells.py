"""A workbook's cell as text that remembers what it was: a number, a date or a formula."""

import calendar
import re
from datetime import date
from typing import Self

# Excel shows, and people mean, 15 digits: a computed 0.30000000000000004 is 0.3.
SHOWN_DIGITS = 15

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_NUMBER = re.compile(r"[-+]?(\d{1,400}\.?\d*|\.\d+)([eE][-+]?\d+)?")
# Under a format of hours alone, a greater number is a date with a time, and no duration.
_MOST_DAYS_AS_HOURS = 366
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


class StoredTime(StoredValue):
    """A time as `05:30`, whose leading zero says nothing of how it was typed."""


class UncomputedFormula(str):
    """A formula that was saved without its result."""


def plain_text(text: str) -> str:
    return re.sub(r"\r\n?", "\n", text).strip()


def number_text(saved: str, number_format: str, is_1904: bool) -> str:
    """A cell that is saved as a number. Its format tells whether that stands for a date or time."""
    from openpyxl.styles.numbers import is_date_format

    if not _NUMBER.fullmatch(saved):
        return saved
    value = float(saved)
    text = str(int(saved)) if saved.isdigit() else f"{value + 0.0:.{SHOWN_DIGITS}g}"
    if number_format.lower() in ("general", "@"):
        return StoredNumber(text)
    if is_date_format(number_format):
        return _serial_text(value, number_format, is_1904)
    parts = _format_parts(number_format)
    if ("%", True) in parts:
        return StoredPercentage(text, f"{value * 100:g}%")
    return StoredNumber(text, _shown_number(text, parts))


def date_text(saved: str, number_format: str, is_1904: bool) -> str:
    """A cell that is saved as an ISO 8601 date, time or duration, as in Strict workbooks."""
    from openpyxl.styles.numbers import is_date_format
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_ISO8601, to_excel

    epoch = MAC_EPOCH if is_1904 else WINDOWS_EPOCH
    days = to_excel(from_ISO8601(saved), epoch)  # type: ignore[no-untyped-call]
    return _serial_text(days, number_format if is_date_format(number_format) else "h:mm", is_1904)


def _serial_text(days: float, number_format: str, is_1904: bool) -> str:
    """Days since the workbook's day zero: a duration in either date system, or else a date."""
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    shows_date = any(
        is_code and part[0] in "yYdD" for part, is_code in _format_parts(number_format)
    )
    if 0 <= days < (1 if shows_date else _MOST_DAYS_AS_HOURS):
        minutes, seconds = divmod(round(days * 86_400), 60)
        return StoredTime(
            f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)
        )
    if not 0 <= days < 2_900_000:  # Excel's own calendar ends with the year 9999.
        return "#VALUE!"
    moment = from_excel(round(days * 86_400) / 86_400, MAC_EPOCH if is_1904 else WINDOWS_EPOCH)
    assert isinstance(moment, date)  # Only less than a day is a time alone.
    text = str(moment).removesuffix(" 00:00:00")
    return StoredDate(text, None if ":" in text else _shown_date(moment, number_format))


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
