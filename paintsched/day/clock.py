"""Clock times, for people who do not count minutes from 0."""

import re
import unicodedata

from ..errors import InputError

DAY = 24 * 60

_CLOCK = re.compile(
    r"(?P<chinese>[上下中]午)? ?(?P<hours>\d{1,5})"
    r"([:h时点](?P<minutes>[0-5]\d)(分|:(?P<seconds>[0-5]\d))?|[时点]|(?= ?[ap]\.?m))"
    r" ?((?P<half>[ap])\.?m\.?)? ?(\+ ?(?P<days>\d{1,8}) ?d?)?"
)


def clock_minutes(text: str) -> int | None:
    """Minutes from the first midnight in `7:30`, `7:30 pm` or `01:15 +1`; None for other text."""
    match = _CLOCK.fullmatch(unicodedata.normalize("NFKC", text).strip().lower())
    if match is None:
        return None
    hours, minutes, seconds, days = (
        int(match[part] or 0) for part in ("hours", "minutes", "seconds", "days")
    )
    if match["half"]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if match["half"] == "p" else 0)
    elif hours < {"下午": 12, "中午": 3}.get(match["chinese"], 0):
        hours += 12
    return days * DAY + hours * 60 + minutes + (seconds >= 30)


def parse_day_start(text: str | None) -> int | None:
    """The minutes after midnight at which a schedule's minute 0 falls."""
    if text is None:
        return None
    minutes = clock_minutes(str(text))
    if minutes is None or minutes >= DAY:
        raise InputError(f"the day start should be a time of day such as 07:30, got {text!r:.60}")
    return minutes


def day_start_text(day_start: int | None) -> str | None:
    """The inverse of `parse_day_start`."""
    return None if day_start is None else time_text(0, day_start)


def time_text(minute: int, day_start: int | None) -> str:
    """A schedule's minute as `95`, or on the clock as `09:05`, with `+1` after midnight."""
    if day_start is None:
        return str(minute)
    days, rest = divmod(day_start + minute, DAY)
    return f"{rest // 60:02}:{rest % 60:02}" + (f" {days:+}" if days else "")


def minute_of(clock: int, day_start: int | None) -> int:
    """The schedule's minute at a clock time. The `ValueError` goes after the time in a sentence."""
    if day_start is None:
        raise ValueError("is a clock time, but the day's start is unknown; give --day-start")
    minute = clock - day_start
    if minute >= 0:
        return minute
    if minute + DAY <= DAY // 2:  # A night shift has passed midnight.
        return minute + DAY
    raise ValueError(
        f"is before the day starts at {time_text(0, day_start)}; "
        f"for the next day, write {time_text(clock + DAY, 0)}"
    )


def read_now(now: object, day_start: str | None) -> int:
    """The minute from which to replan, given as that or as a clock time."""
    text = str(now).strip()
    try:
        if (clock := clock_minutes(text)) is not None:
            return minute_of(clock, parse_day_start(day_start))
        if not (whole := re.fullmatch(r"(\d{1,9})(\.0)?", text)):
            raise ValueError("should be whole minutes from 0, or a clock time such as 11:30")
    except ValueError as error:
        raise InputError(f"now: {text!r:.60} {error}") from None
    return int(whole[1])
