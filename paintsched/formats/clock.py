"""Clock times, for people who do not count minutes from 0."""

import re
import unicodedata

from ..errors import InputError

DAY = 24 * 60

_CLOCK = re.compile(
    r"(?P<hours>\d{1,5})[:h](?P<minutes>[0-5]\d)(:00)?"
    r" ?((?P<half>[ap])\.?m\.?)? ?(\+ ?(?P<days>\d{1,8}) ?d?)?"
)


def clock_minutes(text: str) -> int | None:
    """Minutes from the first midnight in `7:30`, `7:30 pm` or `01:15 +1`; None for other text."""
    match = _CLOCK.fullmatch(unicodedata.normalize("NFKC", text).strip().lower())
    if match is None:
        return None
    hours = int(match["hours"])
    if match["half"]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if match["half"] == "p" else 0)
    return int(match["days"] or 0) * DAY + hours * 60 + int(match["minutes"])


def parse_day_start(text: str | None) -> int | None:
    """The minutes after midnight at which a schedule's minute 0 falls."""
    if text is None:
        return None
    minutes = clock_minutes(text)
    if minutes is None or minutes >= DAY:
        raise InputError(f"the day start should be a time of day such as 07:30, got {text!r:.60}")
    return minutes


def time_text(minute: int, day_start: int | None) -> str:
    """A schedule's minute as `95`, or on the clock as `09:05`, with `+1` after midnight."""
    if day_start is None:
        return str(minute)
    days, rest = divmod(day_start + minute, DAY)
    return f"{rest // 60:02}:{rest % 60:02}" + (f" {days:+}" if days else "")
