"""Times and periods in cells, as minutes or on the clock."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ..day.calendar import Interval
from ..day.clock import DAY, clock_minutes, minute_of, parse_day_start, time_text
from ..validation.limits import MAX_TIME
from .tables.cells import StoredDate, StoredNumber
from .tables.names import split
from .tables.numerals import truth_of

_NumberReader = Callable[[str], int | float]

# Much earlier than the day's start, 1:30 more likely stands for 13:30.
_MOST_MINUTES_EARLY = 120
_ALL_DAY = re.compile(
    r"(all|whole|full)[ -]?day|absent|away|off|sick( leave)?|(on )?(leave|holiday|vacation)"
    r"|全天|整天|请假|休假"
)
_FROM = re.compile(r"(?:from|after|since|从)\s*(.+)|(.+?)\s*(?:onwards?|on|起|[以之]?后)")
_UNTIL = re.compile(r"(?:until|till|before)\s*(.+)|(.+?)\s*[以之]?前")
_BETWEEN = re.compile(r"\s*(?:[-–−\u2014~至到]+|\.\.+|\b(?:to|until|till)\b)\s*")
_PAIR = re.compile(r"[\[(]\s*(\d+)\s*,\s*(\d+)\s*[\])]")


@dataclass(frozen=True)
class TimeReader:
    """Reads the times of a file whose minute 0 is `day_start` minutes after midnight.

    In a file that states its day start, `9` could mean 09:00, so only `9 min` is read as minutes.
    """

    day_start: int | None
    clock_only: bool

    def time(self, read_number: _NumberReader, cell: str) -> int:
        if (clock := self._clock(cell)) is not None:
            try:
                return minute_of(clock, self.day_start)
            except ValueError as error:
                raise ValueError(f"{cell!r} {error}") from None
        if self.clock_only and not re.fullmatch(r"\d+ ?(min(ute)?s?|分钟)", cell):
            raise ValueError(f"should be a clock time such as 08:15, got {cell!r:.60}")
        minute = read_number(cell)
        if not isinstance(minute, int) or abs(minute) > MAX_TIME:
            raise ValueError(f"should be whole minutes, at most {MAX_TIME:,}, got {cell!r:.60}")
        return minute

    def earliest(self, read_number: _NumberReader, cell: str) -> int:
        """A time from which on something holds, and which may be just before the day starts."""
        clock, start = self._clock(cell), self.day_start
        if clock is not None and start is not None and 0 <= start - clock <= _MOST_MINUTES_EARLY:
            return 0
        return 0 if cell == "0" else self.time(read_number, cell)

    def periods(self, read_number: _NumberReader, cell: str) -> list[Interval]:
        """`12:00-12:30, 15:00-15:15`, `from 11:00`, `until 09:00` or `all day`."""
        if isinstance(cell, StoredDate):
            raise ValueError(
                f"has become the date {cell.shown}; format it as text, and type it again"
            )
        text = _PAIR.sub(r"\1-\2", unicodedata.normalize("NFKC", cell).lower()).strip("[]")
        if (truth := truth_of(text)) is not None or _ALL_DAY.fullmatch(text):
            return [] if truth is False else [(0, DAY)]
        items = split(re.sub(r"\band\b|[&/]", ",", text))
        return [self.period(read_number, *_ends(item)) for item in items]

    def period(self, read_number: _NumberReader, first: str, last: str) -> Interval:
        """An end that is left empty is that of the day."""
        since = self.earliest(read_number, first) if first else 0
        if not last:
            return since, (since // DAY + 1) * DAY
        if (clock := self._clock(last)) is None or self.day_start is None:
            until = self.time(read_number, last)
        elif (until := clock - self.day_start) <= since and until + DAY - since <= DAY // 2:
            until += DAY  # It passes midnight.
        if until <= since:
            advice = "" if clock is None else "; use the 24-hour clock, with +1 for the next day"
            raise ValueError(
                f"should end after {time_text(since, self.day_start)}, not at {last}{advice}"
            )
        return since, until

    def _clock(self, cell: str) -> int | None:
        if re.fullmatch(r"0[.,]\d+", cell) and (self.clock_only or len(cell) > 5):
            # A spreadsheet's time that has lost its format: a fraction of a day.
            minutes = float(cell.replace(",", ".")) * DAY
            if abs(minutes - round(minutes)) < 0.01 and minutes:
                return round(minutes)
        is_dotted = self.clock_only and not isinstance(cell, StoredNumber)
        return clock_minutes(re.sub(r"^(\d\d?)\.(\d\d)\b", r"\1:\2", cell) if is_dotted else cell)


def read_day_start(cell: str) -> int | None:
    clock = TimeReader(None, clock_only=True)._clock(cell)
    return clock if clock is not None and clock < DAY else parse_day_start(cell)


def _ends(item: str) -> tuple[str, str]:
    if item == "all day":  # In a list, a word such as `sick` may only explain the other items.
        return "", ""
    if len(ends := _BETWEEN.split(re.sub(r"^(from|从)\s*", "", item))) == 2 and any(ends):
        return ends[0], ends[1]
    if found := _FROM.fullmatch(item):
        return found[1] or found[2], ""
    if found := _UNTIL.fullmatch(item):
        return "", found[1] or found[2]
    raise ValueError(
        f"should be a period such as 12:00-12:30, 'from 11:00' or 'until 09:00', got {item!r:.60}"
    )


def periods_text(periods: Iterable[Interval], day_start: int | None) -> str:
    """The cell that `TimeReader.periods` reads."""

    def text(since: int, until: int) -> str:
        if until == DAY:
            return f"from {time_text(since, day_start)}" if since else "all day"
        if since == 0:
            return f"until {time_text(until, day_start)}"
        # A spreadsheet would take 5-10 for a date.
        between = " to " if day_start is None else "-"
        return time_text(since, day_start) + between + time_text(until, day_start)

    return ", ".join(text(*period) for period in periods)
