"""Periods in cells, such as breaks and absences: `12:00-12:45`, `from 11:00` or `all day`."""

import re
from collections.abc import Iterable
from functools import partial

from ..day.calendar import Interval
from ..day.clock import DAY, HALF, NEXT_DAY, TypedTime, tidied, time_text
from .tables.cells import StoredDate
from .tables.names import split
from .tables.numerals import truth_of
from .times import HALF_DAY, LONGEST_SHIFT, MOST_MINUTES_EARLY, TimeReader

_ALL_DAY = r"(?:all|whole|full)[ -]?day|全天|整天"
_AWAY = r"absent|away|off|sick(?: leave)?|(?:on )?(?:leave|holiday|vacation)|请假|休假"
# Only these words may stand beside a period. Others, such as `except`, may turn it round.
_REASONS = (
    rf"(?:{_AWAY}|out|dentist|doctor|hospital|appointment|training|course|meeting|lunch|coffee|tea"
    r"|break|[病事]假|培训|开会|看病|午休|午饭|休息)"
)
_REASON = re.compile(rf"^(?:{_REASONS}[ :]*){{1,3}}(?!s\b)|(?: ?{_REASONS}){{1,3}}$")
_REMARK = re.compile(r"\(([^()]*)\)")
_SAYS_WHEN = re.compile(
    r"\d|\b(?:half|morning|afternoon|evening|night|day|until|from|after|before)|[午半天前后]"
)
_FROM = re.compile(
    r"(?:from|after(?!noon)|since|leaves(?: at)?|leaving(?: at)?|从|>=?) ?(.+)"
    r"|(.+?) ?(?:onwards?|on|起|[以之]?后"
    r"|(?:-|to|until|till) ?(?:the )?end(?: of (?:the )?(?:day|shift))?)"
)
_UNTIL = re.compile(
    r"(?:until|till?|before|(?:back|arrives|arriving)(?: at)?|<=?) ?(.+)|(.+?) ?[以之]?前"
)
_BETWEEN = re.compile(
    r" ?(?:->|[-\u2010-\u2015\u2212\u301c\u30fc~→至到]+|\.\.+|(?<![a-z])(?:to|until|till?|bis)\b) ?"
)
_PAIR = re.compile(r"[\[(] ?(\d+) ?, ?(\d+) ?[\])]")
_DATE = re.compile(r"\b(\d{4})[-/](\d\d?)[-/](\d\d?)[ t]")
_SEPARATOR = re.compile(r"\band\b|[&/和及]|(?<=\d:\d\d) (?=\d\d?:\d\d ?[-–~])")


def read_periods(times: TimeReader, cell: str) -> list[Interval]:
    """A list such as `12:00-12:30, 15:00-15:15`, `from 11:00`, `until 09:00` or `all day`."""
    if isinstance(cell, StoredDate):
        raise ValueError(f"has become the date {cell.shown}; format it as text, and type it again")
    text = _PAIR.sub(r"\1-\2", tidied(cell)).strip("[]")
    if (truth := truth_of(text)) is not None or re.fullmatch(_AWAY, text):
        return [] if truth is False else [(0, DAY)]
    for _ in range(2):  # A period in brackets may have a remark of its own.
        text = _REMARK.sub(partial(_remark, times), text)
    text = _DATE.sub(r"\1年\2月\3日", text)
    # Inside text, 0.15 is no spreadsheet's fraction of a day.
    text = re.sub(r"(?<![\d.:])0\.([0-5]\d)(?![\d.])", r"0:\1", text)
    text = re.sub(r"\bbetween (.{1,30}?) and ", r"\1-", text)
    if not (items := split(_SEPARATOR.sub(",", text))) and _REMARK.search(tidied(cell)):
        items = [cell]
    periods: list[Interval] = []
    has_left = False
    for first, last in map(_ends, items):
        since, until = read_period(times, first, last)
        if has_left and last and not first and until > periods[-1][0]:
            since = periods.pop()[0]  # As in `leaves at 11:00, back at 13:00`.
        periods.append((since, until))
        has_left = bool(first) and not last
    return periods


def _remark(times: TimeReader, found: re.Match[str]) -> str:
    """Brackets that speak of time are read, and others are notes."""
    if re.fullmatch(rf"{HALF}|{NEXT_DAY}", found[1]) or _SAYS_WHEN.search(found[1]):
        return f" {found[1]}"
    if not re.fullmatch(_REASONS, found[1]):
        times.notice(f"{found[0]!r:.60} is ignored as a note")
    return ""


def _ends(item: str) -> tuple[str, str]:
    text = _REASON.sub("", item).strip()
    if re.fullmatch(_ALL_DAY, text):
        return "", ""
    ends = _BETWEEN.split(re.sub(r"^(from|从) ?", "", text))
    if len(ends) == 2 and any(ends) and not re.match(r"(the )?end\b", ends[1]):
        return ends[0], ends[1]
    if found := _FROM.fullmatch(re.sub(r"^(from|从) ?(?=.*\bend\b|.*起$)", "", text)):
        return found[1] or found[2], ""
    if found := _UNTIL.fullmatch(text):
        return "", found[1] or found[2]
    raise ValueError(
        f"should be a period such as 12:00-12:30, 'from 11:00' or 'until 09:00', got {item!r:.60}"
    )


def read_period(times: TimeReader, first: str, last: str) -> Interval:
    """From one time to another. An end that is left empty is that of the day."""
    if not last:
        return to_end_of_day(times.from_start(first, times.time(first)) if first else 0)
    opening, closing = _clock_times(times, first, last)
    if opening:
        starts = times.readings(first, opening, MOST_MINUTES_EARLY)
    else:
        starts = [times.minutes(first) if first else 0]
    for since in starts:
        ends = _clock_ends(times, last, closing, since) if closing else [times.minutes(last)]
        # From 5:30 to 18:00 is more likely half an hour than more than half a day.
        is_too_long = since < 0 and since != starts[-1] and ends and ends[0] - since > HALF_DAY
        if ends and ends[0] > max(since, 0) and not is_too_long:
            if ends[0] - since > DAY and re.search(NEXT_DAY, last):
                raise ValueError(f"should say with +1 which end is on the next day, got {last!r}")
            if opening:
                since = times.from_start(first, times.taken(first, opening, since, starts))
            return since, times.taken(last, closing, ends[0], ends) if closing else ends[0]
    advice = "; use the 24-hour clock, with +1 for the next day" if closing else ""
    start = time_text(max(0, starts[0]), times.day_start)
    raise ValueError(f"should end after {start}, not at {last}{advice}")


def to_end_of_day(since: int) -> Interval:
    return since, (since // DAY + 1) * DAY


def _clock_times(
    times: TimeReader, first: str, last: str
) -> tuple[TypedTime | None, TypedTime | None]:
    """Each end says something of the other: `9-10:30` is on the clock, and `2-4 pm` is all pm."""
    is_on_clock = any(
        re.search(r"\d:\d|[ap]\.?m|^0\d{3}$|[午时点h]|noon", e) for e in (first, last)
    )
    opening, closing = (times.clock_time(e, is_on_clock) if e else None for e in (first, last))
    if opening and closing and (opening.half, closing.half) == ("open", "stated"):
        opening = _in_nearest_half(times, first, opening, closing.clock, -1)
    elif opening and closing and (opening.half, closing.half) == ("stated", "open"):
        closing = _in_nearest_half(times, last, closing, opening.clock, 1)
    return opening, closing


def _in_nearest_half(
    times: TimeReader, cell: str, time: TypedTime, other_end: int, direction: int
) -> TypedTime:
    """The reading that makes the period shortest. `direction` is 1 for its end."""
    readings = time.clock, (time.clock + HALF_DAY) % DAY
    clock = min(readings, key=lambda clock: (direction * (clock - other_end) - 1) % DAY)
    # On a day shift, 9-12 am may well end at noon.
    may_be_noon = other_end < 60 and 0 < (times.day_start or 0) < HALF_DAY
    if clock != time.clock and (cell.startswith("0") or may_be_noon):
        times.notice(f"{cell!r} is read as {time_text(clock, 0)}, going by the period's other end")
    return TypedTime(clock)


def _clock_ends(times: TimeReader, cell: str, time: TypedTime, since: int) -> list[int]:
    """The readings of a period's end that come after its start, the likeliest first."""
    start = times.known_start(cell)
    if time.clock - start > since:
        return [time.clock - start]

    def next_time(clock: int) -> int:
        return since + 1 + (clock - start - since - 1) % DAY

    ends = [next_time(time.clock)] if time.clock < DAY else []
    if time.other is not None and (next_time(time.other) <= LONGEST_SHIFT or since > 9 * 60):
        ends.append(next_time(time.other))
    return [until for until in ends if until - since <= HALF_DAY]


def periods_text(periods: Iterable[Interval], day_start: int | None) -> str:
    """The cell that `read_periods` reads."""

    def text(since: int, until: int) -> str:
        if until == DAY:
            return f"from {time_text(since, day_start)}" if since else "all day"
        if since == 0:
            return f"until {time_text(until, day_start)}"
        # A spreadsheet would take 5-10 for a date.
        between = " to " if day_start is None else "-"
        return time_text(since, day_start) + between + time_text(until, day_start)

    return ", ".join(text(*period) for period in periods)
