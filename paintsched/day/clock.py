"""Clock times: the forms in which people type one, and the one form in which it is written."""

import re
import unicodedata
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple

from ..errors import InputError

DAY = 24 * 60

# For each word for a part of the day, the hours that it goes with, and the hour that each means.
_HALVES = {
    r"a\.? ?m?\.?|(in the )?morning|早[上晨]?|[清凌]晨|午前|오전": {h: h % 12 for h in range(13)},
    r"上午": {h: h for h in range(13)},
    r"p\.? ?m?\.?|(in the )?(afternoon|evening)|下午|傍晚|午[後后]|오후": {
        h: h % 12 + 12 for h in range(24)
    },
    r"noon|midday|[中正]午": {1: 13, 2: 14, 11: 11, 12: 12, 13: 13},
    r"(at |to|mid)?night|晚上?|夜[里间晚]?|[半午深]夜": {
        h: h + 12 * (6 <= h <= 12) for h in (*range(13), *range(18, 25))
    },
}
HALF = "|".join(_HALVES)
NEXT_DAY = r"(?:the )?next day|tomorrow|[次翌]日|第二天|明天"
_WITH_MINUTES = (
    r"(?P<hours>\d{1,5})(?P<mark>[:.,]| ?h ?)(?P<minutes>[0-5]\d)"
    r"(?:(?P=mark)(?P<seconds>[0-5]\d)(?:\.\d+)?)?"
)
# `0830 hrs` is a time of day, but `2 hrs` and `15分` are lengths.
_UNIT = r"o['\u2019]?clock|uhr|(?<=:\d\d)分|(?:(?<=[\d:.]\d\d)|(?<=[\d:.]\d\d ))h(?:(?:ou)?rs?)?"
# Neither 08:30+01, which has a time zone, nor 12:00+45 is on a later day.
_DAYS_ON = r"(?P<days>\+ ?\d|(?<= )(?:\+ ?[1-9]\d{1,7}|-1)) ?(?:d|days?)?"
_CLOCK = re.compile(
    rf"(?:at |@ ?)?(?P<tomorrow>{NEXT_DAY})? ?(?P<before>{HALF})? ?"
    rf"(?:{_WITH_MINUTES}|(?P<digits>\d{{1,4}})h?) ?(?:{_UNIT})?"
    rf" ?(?P<after>{HALF})? ?\(?(?:{_DAYS_ON}|(?P<next>{NEXT_DAY}))?\)?"
)
_DATED = re.compile(r"(\d{1,4})[-/.年](\d\d?)[-/.月](\d{1,4})(?:日 ?|t|,? )(.+)")
_HOUR_AND_MINUTE = re.compile(
    r"(\d{1,5}) ?[时時点點시][钟鐘整]? ?(?:(\d\d|\d(?= ?[分분])) ?[分분]?|(半|반|[13]刻))?"
)
_PAST_OR_TO = re.compile(r"(?:a )?(half(?= past)|quarter) (past|to) (\d\d?)(?!\d|[:.]\d)")
_CHINESE_NUMBER = re.compile(r"[零一二两三四五六七八九十]{1,3}(?=[时時点點分刻]|$)")
_CHINESE_DIGITS = {digit: n for n, digit in enumerate("零一二三四五六七八九")} | {"两": 2}
_PARTS_OF_AN_HOUR = {"半": 30, "반": 30, "1刻": 15, "3刻": 45, None: 0}
_LONGEST = 60

_Form = Literal["clock", "number", "dotted", "decimal", "fraction"]


class TypedTime(NamedTuple):
    """What a text says of a time, before the day's start is known.

    clock: minutes from the first midnight. other: a second reading, if there is one.
    half: `stated` with a word such as pm, `open` if one could follow, and else `none`.
    form: `number` if it could also be minutes, as 9 or 1130. `dotted` for 8.30, `decimal` for 8.3,
    `fraction` for a part of a day, and else `clock`.
    dates: the ways to read its date, if it has one.
    """

    clock: int
    other: int | None = None
    half: Literal["stated", "open", "none"] = "none"
    form: _Form = "clock"
    dates: frozenset[date] = frozenset()


def tidied(text: str) -> str:
    """In lower case and plain characters, with times in words as digits."""

    def chinese(found: re.Match[str]) -> str:
        tens, ten, ones = found[0].rpartition("十")
        digits = "".join(str(_CHINESE_DIGITS[digit]) for digit in ones)
        return f"{_CHINESE_DIGITS.get(tens, 1)}{digits or 0}" if ten else digits

    def past_or_to(found: re.Match[str]) -> str:
        if found[2] == "past":
            return f"{found[3]}:{30 if found[1] == 'half' else 15}"
        # In `a quarter to 12 pm`, the half of the day is that of 12:00, and not that of 11:45.
        return found[0] if found[3] == "12" else f"{int(found[3]) - 1 or 12}:45"

    text = unicodedata.normalize("NFKC", text).lower().replace("\u2236", ":")
    text = re.sub(r"[^\S\n]+", " ", re.sub(r"[\u200b-\u200f\ufeff]", "", text)).strip()
    text = re.sub(r"(?<=\d) ?: ?(?=\d)", ":", _PAST_OR_TO.sub(past_or_to, text))
    return _CHINESE_NUMBER.sub(chinese, text)


@lru_cache(maxsize=4096)
def typed_time(text: str) -> TypedTime | None:
    """`7:30`, `7.30 pm`, `0730`, `7点半`, `01:15 +1` and the like; None for other text.

    The `ValueError` for 8.5, whose two readings are as likely, goes after the text in a sentence.
    """
    if len(text) > _LONGEST:
        return None
    text = tidied(text)
    if dated := _DATED.fullmatch(text):
        time, dates = _clock_time(dated[4]), _dates(*dated.group(1, 2, 3))
        if time and dates and time.clock < DAY and time.form != "number":
            return TypedTime(time.clock, dates=dates)
        return None
    if re.fullmatch(r"0[.,]\d*[1-9]\d*|1[.,]\d{4,}", text):
        return _fraction_of_a_day(text.replace(",", "."))
    if decimal := re.fullmatch(r"(\d\d?)[.,]([1-5])", text):
        if decimal[2] == "5" and int(decimal[1]) < 24:
            raise ValueError(f"has two readings: write {decimal[1]}:50 or {decimal[1]}:30")
        time = _clock_time(f"{text}0")
        return time and time._replace(form="decimal")
    return _clock_time(re.sub(r"^(\d+)[.,]0$", r"\1", text))


def _clock_time(text: str) -> TypedTime | None:
    text = _HOUR_AND_MINUTE.sub(
        lambda found: f"{found[1]}:{int(found[2] or _PARTS_OF_AN_HOUR[found[3]]):02}", text
    )
    is_word = re.fullmatch(r"noon|midday|[中正]午|midnight|午夜", text)
    if not (found := _CLOCK.fullmatch(f"12 {text}" if is_word else text)):
        return None
    digits, half = found["digits"] or "", found["before"] or found["after"]
    is_military = len(digits) > 2
    hour = found["hours"] or (digits[:-2] if is_military else digits)
    hours, minutes = int(hour), int(found["minutes"] or (digits[-2:] if is_military else 0))
    if (
        minutes > 59
        or (hours > 24 and found["mark"] != ":")
        or (found["before"] and found["after"])
    ):
        return None
    if half:
        meant = next(meant for words, meant in _HALVES.items() if re.fullmatch(words, half))
        if hours not in meant:
            return None
        hours = meant[hours]
    days = int((found["days"] or "0").replace(" ", "")) + bool(found["tomorrow"] or found["next"])
    clock = days * DAY + hours * 60 + minutes + (int(found["seconds"] or 0) >= 30)
    if half or days or found["days"] or not 1 <= hours <= 12 or re.search(r"\d ?h", text):
        return TypedTime(clock, None, "stated" if half else "none", _form(text))
    is_24_hour = is_military or hour[0] == "0"
    return TypedTime(clock, None if is_24_hour else (clock + DAY // 2) % DAY, "open", _form(text))


def _form(text: str) -> _Form:
    if re.fullmatch(r"(?!0\d\d\d)\d+([.,]00)?", text):
        return "number"
    return "dotted" if re.fullmatch(r"\d+[.,]\d\d", text) else "clock"


def _fraction_of_a_day(text: str) -> TypedTime | None:
    """A spreadsheet's time that has lost its format. But 0.15 may also be 00:15."""
    minutes = float(text) * DAY
    fraction = round(minutes) if abs(minutes - round(minutes)) < 0.01 else None
    dotted = _clock_time(text.ljust(4, "0")) if len(text) <= 4 else None
    if dotted and (fraction is None or fraction % 15 or text.endswith("0")):
        return TypedTime(dotted.clock, None if text.endswith("0") else fraction, form="dotted")
    form: _Form = "dotted" if len(text) <= 5 else "fraction"
    return TypedTime(fraction, dotted and dotted.clock, form=form) if fraction else None


def _dates(*parts: str) -> frozenset[date]:
    """Year first, or else day and month in either order."""
    a, b, c = map(int, parts)
    found = set()
    year = c + 2000 * (c < 100)
    for order in [(a, b, c)] if len(parts[0]) == 4 else [(year, a, b), (year, b, a)]:
        with suppress(ValueError):
            found.add(date(*order))
    return frozenset(found)


def parse_day_start(text: str | None) -> int | None:
    """The minutes after midnight at which a schedule's minute 0 falls."""
    if text is None:
        return None
    try:
        # Minutes after midnight, such as 450, must not pass for 04:50.
        is_minutes = isinstance(text, int | float) or re.fullmatch(r"[1-5]\d\d", str(text))
        time = None if is_minutes else typed_time(str(text))
    except ValueError as error:
        raise InputError(f"the day start {text!r:.60} {error}") from None
    if time is None or not 0 <= time.clock <= DAY:
        raise InputError(f"the day start should be a time of day such as 07:30, got {text!r:.60}")
    return time.clock % DAY


def day_start_text(day_start: int | None) -> str | None:
    """The inverse of `parse_day_start`."""
    return None if day_start is None else time_text(0, day_start)


def time_text(minute: int, day_start: int | None) -> str:
    """A schedule's minute as `95`, or on the clock as `09:05`, with `+1` after midnight."""
    if day_start is None:
        return str(minute)
    days, rest = divmod(day_start + minute, DAY)
    return f"{rest // 60:02}:{rest % 60:02}" + (f" {days:+}" if days else "")
