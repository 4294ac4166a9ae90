"""The one reader of times, for cells, flags and work orders: which minute of the day is meant.

`day/clock.py` knows the forms of a clock time. Here the day's start chooses among a form's
readings, and a notice tells the choice whenever another reading would have fitted the day too.
"""

import logging
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import partial
from typing import Self

from ..day.clock import DAY, TypedTime, parse_day_start, tidied, time_text, typed_time
from ..errors import InputError
from ..validation.limits import MAX_TIME
from .tables.cells import StoredNumber, StoredTime
from .tables.numerals import TIME, Numerals
from .tables.table import Table

HALF_DAY = DAY // 2
# Up to this long after the day's start, 1:30 is read as 13:30.
LONGEST_SHIFT = 13 * 60
# How long before the day's start a rule may begin, and how long before it work may have begun.
MOST_MINUTES_EARLY = 120
_MOST_MINUTES_BEGUN_EARLY = 240
# Numbers that are more likely minutes than times such as 130 for 01:30.
_USUAL_MINUTES = range(100, 600)

_log = logging.getLogger(__name__)


class Numbers(Enum):
    """What a plain number such as 9 or 1130 stands for."""

    MINUTES = auto()
    LIKELY_MINUTES = auto()
    LIKELY_CLOCK = auto()
    CLOCK = auto()


@dataclass(frozen=True)
class TimeReader:
    """Reads the times of a file whose minute 0 is `day_start` minutes after midnight.

    place: the cell or flag, for notices. dates: the dates that the day may have, once a cell has
    stated one; all readers of a file share this set.
    A `ValueError` says why a text is no time.
    """

    day_start: int | None
    numbers: Numbers
    place: str = ""
    read_number: Callable[[str], int | float] = field(
        default_factory=lambda: partial(Numerals((), None, "").read, TIME, None)
    )
    dates: set[int] = field(default_factory=set)

    @classmethod
    def of_file(cls, day_start: int | None, is_stated: bool) -> Self:
        """A file that states its day start is on the clock."""
        return cls(day_start, Numbers.CLOCK if is_stated else Numbers.LIKELY_MINUTES)

    def in_columns(self, table: Table, *keys: str) -> Self:
        """A reader for some columns of a table. Their header may say that they are minutes."""
        columns = [column for key in keys for column in table.all_columns.get(key, ())]
        numbers = Numbers.MINUTES if table.units.keys() & keys else self.numbers
        read_number = table.number_reader(table.numerals(*keys), keys[0])
        reader = replace(self, numbers=numbers, read_number=read_number)
        return reader.among(table.at(row, column) for row in table.rows for column in columns)

    def at(self, table: Table, row: int, key: str) -> Self:
        """A reader whose notices name this cell."""
        return replace(self, place=f"{table.sheet.source}: {table.place(row, key)}")

    def among(self, cells: Iterable[str]) -> Self:
        """A reader for these cells, whose clear cases settle what their plain numbers are."""
        if self.numbers is not Numbers.LIKELY_MINUTES or self.day_start is None:
            return self
        words = set(re.findall(r"\d+(?:[.:]\d\d\b)*", tidied(" , ".join(cells)))) - {"0"}
        if any(re.fullmatch(r"0\d\d\d|.*:.*", word) for word in words):
            return replace(self, numbers=Numbers.LIKELY_CLOCK)
        if all((time := typed_time(word)) and self._fits(time) for word in words):
            return self
        return replace(self, numbers=Numbers.MINUTES)

    def time(self, cell: str, after: int | None = None, before: int | None = None) -> int:
        """When something happened, or is planned: perhaps a little before the day's start.

        Of two readings, one from the minute `after` on is taken, unless that is past `before`.
        """
        if (time := self.clock_time(cell)) is None:
            return self.minutes(cell)
        readings = self.readings(cell, time, _MOST_MINUTES_BEGUN_EARLY)
        if after is None:
            # Whoever writes 11:30 for a shift that starts at 12:00 uses the 24-hour clock.
            after = 1 if time.clock < 10 * 60 else -DAY
        minute = next((minute for minute in readings if minute >= after), readings[0])
        if before is not None and -MOST_MINUTES_EARLY < min(readings) <= before < minute:
            minute = min(readings)
        return self.taken(cell, time, minute, readings)

    def earliest(self, cell: str) -> int:
        """A time from which on something holds. Just before the day's start, that is minute 0."""
        if (time := self.clock_time(cell)) is None:
            return self.minutes(cell)
        readings = self.readings(cell, time, MOST_MINUTES_EARLY)
        return self.from_start(cell, self.taken(cell, time, readings[0], readings))

    def moment(self, cell: str) -> int:
        """A time that cannot be before the day's start."""
        if (minute := self.time(cell, after=0)) >= 0:
            return minute
        cause = "should be whole minutes from 0"
        if cell[0] != "-" and self.day_start is not None:
            later = time_text(minute + DAY, self.day_start)
            cause = f"is before the day starts at {time_text(0, self.day_start)}"
            cause += f"; for the next day, write {later}"
        raise ValueError(f"{cell!r:.60} {cause}")

    def deadline(self, cell: str) -> int:
        """A deadline such as 540 or 600 is read as minutes, the usual length of a shift."""
        numbers = self.numbers
        if numbers in (Numbers.CLOCK, Numbers.LIKELY_CLOCK):
            is_usual = re.fullmatch(r"[1-9]\d\d", cell)
            numbers = Numbers.LIKELY_MINUTES if is_usual else Numbers.LIKELY_CLOCK
        if self.day_start is not None and re.fullmatch(r"\d\d? ?h", cell):
            self.notice(f"{cell!r} is read as a time of day; for a length, give minutes")
        return replace(self, numbers=numbers).moment(cell)

    def clock_time(self, cell: str, is_beside_clock: bool = False) -> TypedTime | None:
        """The cell as a clock time; None if it is minutes, or nothing that we know."""
        try:
            time = _stored_or_typed(cell)
        except ValueError as error:
            if self.numbers is Numbers.MINUTES or self.day_start is None:
                return None
            raise ValueError(f"{cell!r:.60} {error}") from None
        if time is None or time.form in ("clock", "fraction"):
            return time
        is_on_clock = self.numbers is not Numbers.MINUTES and self.day_start is not None
        if time.form != "number":
            return time if is_on_clock or is_beside_clock else None
        if is_beside_clock and cell != "0" and (self.day_start is None or self._fits(time)):
            return time._replace(form="clock")
        if not is_on_clock or cell == "0":
            return None
        if self.numbers is Numbers.CLOCK:
            return time
        if not self._fits(time):
            return None
        if self.numbers is Numbers.LIKELY_CLOCK and self.read_number(cell) not in _USUAL_MINUTES:
            return time
        minute, clock = self.minutes(cell), time_text(time.clock, 0)
        read = f"minute {minute}, which is {time_text(minute, self.day_start)}"
        self.notice(f"{cell!r} is read as {read}; for the clock time, write {clock}")
        return None

    def minutes(self, cell: str) -> int:
        if self.numbers is Numbers.CLOCK and not re.fullmatch(r"0|\d+ ?(min(ute)?s?|分钟)", cell):
            way = f", or minutes such as '{cell} min'" if cell.isdigit() else ""
            raise ValueError(f"should be a clock time such as 08:15{way}, got {cell!r:.60}")
        with suppress(ValueError):
            if isinstance(minute := self.read_number(cell), int) and abs(minute) <= MAX_TIME:
                return minute
        raise ValueError(
            f"should be whole minutes, at most {MAX_TIME:,}, or a clock time such as 08:15, "
            f"got {cell!r:.60}"
        )

    def readings(self, cell: str, time: TypedTime, most_early: int) -> list[int]:
        """The minutes of the day that a clock time may stand for, the one as written first."""
        start = self.known_start(cell)
        found = self._readings(time, start, most_early)
        if not found:
            later = f"for the next day, write {time_text(time.clock + DAY, 0)}"
            if time.half == "open" and time.clock + HALF_DAY >= start:
                later += f", or else use the 24-hour clock: {time_text(time.clock + HALF_DAY, 0)}"
            raise ValueError(f"{cell!r} is before the day starts at {time_text(0, start)}; {later}")
        return found

    def known_start(self, cell: str) -> int:
        if self.day_start is None:
            cause = "is a clock time, but the day's start is unknown; give --day-start"
            raise ValueError(f"{cell!r} {cause}")
        return self.day_start

    def taken(self, cell: str, time: TypedTime, minute: int, readings: Iterable[int]) -> int:
        """`minute`, with a notice if the cell could be read otherwise."""
        start = self.known_start(cell)
        self.note_date(cell, (start + minute) // DAY)
        others = [time_text(other, start) for other in readings if other != minute]
        if not others and (start + minute - time.clock) % DAY:
            others = [time_text(time.clock, 0)]
        if time.form == "number":
            others.append(f"minute {cell} (write '{cell} min')")
        if time.form == "decimal":
            others.append("decimal hours")
        may_be_days = isinstance(cell, StoredTime) or (time.clock >= 2 * DAY and "+" not in cell)
        if may_be_days and time.clock >= DAY and minute > HALF_DAY:
            others.append("a time of the first day")
        if others:
            read = time_text(minute, start)
            self.notice(f"{cell!r} is read as {read}, and not as {' or '.join(others)}")
        return minute

    def from_start(self, cell: str, minute: int) -> int:
        if minute < 0:
            start = time_text(0, self.day_start)
            self.notice(f"{cell!r} is before the day starts, and so is read as {start}")
        return max(0, minute)

    def note_date(self, cell: str, days_on: int = 0) -> None:
        """An instance has no date, so all dates in its file must belong to one working day."""
        stated = time.dates if (time := _stored_or_typed(cell)) else ()
        if not (meant := {day.toordinal() - days_on for day in stated}):
            return
        if not self.dates:
            self.notice(f"the date in {cell!r} is taken to be that of the day being planned")
            self.dates.update(meant)
        elif self.dates & meant:
            self.dates.intersection_update(meant)
        else:
            raise ValueError(
                f"{cell!r} is on another day than the times before it; leave out the date, and "
                "add +1 for the next day"
            )

    def notice(self, text: str) -> None:
        _log.warning(f"{self.place}: {text}")

    def _fits(self, time: TypedTime) -> bool:
        """Whether a number, read on the clock, lies in the working day."""
        return bool(self._readings(time, self.day_start or 0, MOST_MINUTES_EARLY))

    @staticmethod
    def _readings(time: TypedTime, start: int, most_early: int) -> list[int]:
        def minute_of(clock: int) -> int:
            has_passed_midnight = clock >= 0 and clock - start <= -HALF_DAY
            return clock - start + DAY * has_passed_midnight

        found = [minute] if (minute := minute_of(time.clock)) >= -most_early else []
        is_settled = time.other is None or (time.half == "open" and time.clock >= start)
        if not is_settled and 0 <= (other := minute_of(time.other or 0)) <= LONGEST_SHIFT:
            found.append(other)
        return found


def _stored_or_typed(cell: str) -> TypedTime | None:
    """A time that a spreadsheet has stored no longer shows how it was typed."""
    if isinstance(cell, StoredTime):
        if (time := typed_time(cell.removeprefix("0"))) and time.clock >= 2 * DAY:
            raise ValueError("is a number of days in a cell for times; type it with a colon")
        return time
    if isinstance(cell, StoredNumber) and re.fullmatch(r"0\d\d\d|\d\d?:\d\d", cell.shown):
        return typed_time(cell.shown)
    if isinstance(cell, StoredNumber) and (hours := re.fullmatch(r"([1-9]|1\d|2[0-3])\.25", cell)):
        raise ValueError(f"has two readings: write {hours[1]}:25 or {hours[1]}:15")
    return typed_time(cell)


def read_day_start(cell: str) -> int | None:
    try:
        _stored_or_typed(cell)
    except ValueError as error:
        raise ValueError(f"{cell!r:.60} {error}") from None
    return parse_day_start(cell)


def read_now(now: object, day_start: str | None) -> int:
    """The minute from which to replan."""
    return _read_argument("now", TimeReader.moment, now, day_start)


def read_deadline(deadline: object, day_start: str | None) -> int:
    return _read_argument("deadline", TimeReader.deadline, deadline, day_start)


def _read_argument(
    name: str, read: Callable[[TimeReader, str], int], value: object, day_start: str | None
) -> int:
    """A number is minutes, and text is read as in a cell."""
    numbers = Numbers.LIKELY_CLOCK if isinstance(value, str) else Numbers.MINUTES
    try:
        return read(TimeReader(parse_day_start(day_start), numbers, name), str(value).strip())
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
