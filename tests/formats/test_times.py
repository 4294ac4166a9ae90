"""Times and periods, generated from a grammar of the forms in which people type them.

A text is read as meant. If it has two readings, it may instead be refused, or draw a notice.
"""

import random
from itertools import product

import pytest

from paintsched import InputError, Instance
from paintsched.day.clock import DAY, parse_day_start, time_text
from paintsched.formats.periods import read_periods
from paintsched.formats.tables.cells import number_text
from paintsched.formats.times import Numbers, TimeReader, read_now

STARTS = [0, 6 * 60, 7 * 60 + 30, 14 * 60, 20 * 60, 22 * 60 + 15]
DIGITS = "零一二三四五六七八九"
# These fall on every quarter of an hour, and in nearly every hour of a shift.
QUARTERS = range(15, 11 * 60, 45)


def chinese(number):
    tens, ones = divmod(number, 10)
    return DIGITS[tens] * (tens > 1) + "十" * (tens > 0) + DIGITS[ones] * (ones > 0 or not tens)


def faces(hour, minute):
    """An hour and a minute, with nothing to say which half of the day they are in."""
    yield from (f"{hour}{mark}{minute:02}" for mark in (":", ".", "\uff1a", " : "))
    yield f"{hour}:{minute:02}:00"
    yield from (f"{hour}{mark}{minute:02}分" for mark in "点时時")
    yield f"{chinese(hour)}点{chinese(minute)}分"
    if minute == 0:
        yield from (f"{hour} o'clock", f"{hour}点", f"{chinese(hour)}点钟")
    if minute == 30:
        yield from (f"{hour}点半", f"half past {hour}")
    if minute == 15:
        yield from (f"{hour}点一刻", f"quarter past {hour}")


def with_half(face, hour):
    """The face of a 12-hour clock, with each word for the part of the day that `hour` is in."""
    half = "ap"[hour >= 12]
    yield from (f"{face}{word}" for word in (f"{half}m", f" {half.upper()}M", f"\u202f{half}.m."))
    words = ["凌晨", "早上", "上午", "中午", "下午", "晚上"]
    word = words[sum(hour >= since for since in (5, 9, 12, 13, 18))]
    yield from (f"{word}{face}", f"{face} {word}", f"{['午前', '午後'][hour >= 12]}{face}")


def clear_forms(clock):
    hour, minute = divmod(clock % DAY, 60)
    yield from (f"{hour:02}{mark}{minute:02}" for mark in (":", ".", "h"))
    yield from (f"{hour:02}{minute:02} hrs", f"{hour:02}:{minute:02} Uhr", f"{hour}h{minute:02}")
    yield from faces(hour, minute) if hour > 12 else ()
    for face in (*faces(hour % 12 or 12, minute), *[str(hour % 12 or 12)] * (minute == 0)):
        yield from with_half(face, hour)
    if hour < 10:
        yield f"{hour:02}{minute:02}"
    if clock >= DAY:
        plain = f"{hour}:{minute:02}"
        yield from (f"{plain} +1", f"{plain} (+1)", f"{plain} next day", f"次日{plain}")
        yield f"{hour + 24}:{minute:02}"


def open_forms(clock):
    hour, minute = divmod(clock % DAY, 60)
    yield from faces(hour % 12 or 12, minute)
    yield f"{hour}{minute:02}"
    if minute == 0:
        yield from {str(hour), str(hour % 12 or 12)} - {"0"}


def outcome(caplog, read, text):
    """The reading, or None for a refusal, and whether the reader said anything."""
    caplog.clear()
    try:
        return read(text), bool(caplog.records)
    except ValueError:
        return None, True


def readers(start):
    stated = TimeReader.of_file(start, is_stated=True)
    given = TimeReader.of_file(start, is_stated=False)
    return {
        "plan": stated.time,
        "not_before": stated.earliest,
        "--day-start": lambda text: given.among([text]).earliest(text),
        "--now": lambda text: read_now(text, time_text(0, start)),
    }


@pytest.mark.parametrize("start", STARTS)
def test_a_time_with_one_reading_is_read_as_meant_everywhere(caplog, start):
    wrong = []
    for minute in QUARTERS:
        for text, (where, read) in product(clear_forms(start + minute), readers(start).items()):
            found, spoke = outcome(caplog, read, text)
            # 10.00 could be ten minutes, and 10:30 could be half past ten at night.
            is_open = text.endswith(".00") or text[:2] in ("10", "11", "12") or "上午12" in text
            if (found != minute or spoke) and not (is_open and spoke):
                wrong.append((text, where, found, minute))
    assert not wrong, wrong[:10]


@pytest.mark.parametrize("start", STARTS)
def test_a_time_with_two_readings_is_never_misread_in_silence(caplog, start):
    wrong = []
    for minute in QUARTERS:
        for text, (where, read) in product(open_forms(start + minute), readers(start).items()):
            found, spoke = outcome(caplog, read, text)
            # On a night shift from midnight, 12:30 is what our own files write for half past noon.
            if found != minute and not spoke and (start, minute // 60) != (0, 0):
                wrong.append((text, where, found, minute))
    assert not wrong, wrong[:10]


@pytest.mark.parametrize("start", STARTS)
def test_periods(caplog, start):
    rng, wrong, times = random.Random(start), [], TimeReader.of_file(start, is_stated=True)
    marks = [
        "-",
        " - ",
        "–",
        "\u2014",
        "~",
        "\u301c",
        "\uff5e",
        " to ",
        " until ",
        "至",
        "到",
        "..",
    ]
    frames = ["{}", "{}", "from {}", "{} (dentist)", "off {}", "({})", "请假{}"]
    for _ in range(250):
        since, until = sorted(rng.sample(QUARTERS, 2))
        kinds = rng.choices([clear_forms, open_forms], k=2)
        ends = [rng.choice(list(f(start + m))) for f, m in zip(kinds, (since, until), strict=True)]
        text = rng.choice(frames).format(rng.choice(marks).join(ends))
        found, spoke = outcome(caplog, lambda text: read_periods(times, text), text)
        is_clear = open_forms not in kinds
        if found != [(since, until)] and (is_clear or not spoke) and (start or since >= 60):
            wrong.append((text, found, since, until))
    assert not wrong, wrong[:10]


def on_the_clock(start, text):
    times = TimeReader.of_file(start := parse_day_start(start), is_stated=True)
    return ", ".join(
        "-".join(time_text(end, start)[:5] for end in period)
        for period in read_periods(times, text)
    )


@pytest.mark.parametrize(
    ("start", "text", "meant", "has_notice"),
    [
        ("07:30", "5:30-6:00 PM", "17:30-18:00", False),
        ("07:30", "11:30-12:30 pm", "11:30-12:30", False),
        ("07:30", "9-5pm", "09:00-17:00", False),
        ("07:30", "11am-1", "11:00-13:00", False),
        ("07:30", "8:00-9:00 PM", "20:00-21:00", False),
        ("07:30", "下午2:00-4:00", "14:00-16:00", False),
        ("07:30", "2:00-4:00 (pm)", "14:00-16:00", False),
        ("07:30", "0900-1030", "09:00-10:30", False),
        ("07:30", "noon to 1 pm", "12:00-13:00", False),
        ("07:30", "between 9:00 and 10:00", "09:00-10:00", False),
        ("07:30", "9:00-10:00 14:00-15:00", "09:00-10:00, 14:00-15:00", False),
        ("07:30", "sick from 11:00", "11:00-07:30", False),
        ("07:30", "11:00 to end of shift", "11:00-07:30", False),
        ("07:30", "from 11:00 till the end", "11:00-07:30", False),
        ("07:30", "leaves at 15:00, arrives 9:00", "15:00-07:30, 07:30-09:00", False),
        ("07:30", "all day (sick)", "07:30-07:30", False),
        ("07:30", "9:00-10:00 (cancelled)", "09:00-10:00", True),
        ("07:30", "12:00-1:00", "12:00-13:00", True),
        ("07:30", "5:30-6:00", "17:30-18:00", True),
        ("07:30", "5:30-18:00", "17:30-18:00", True),
        ("07:30", "6:00-9:00", "07:30-09:00", True),
        ("07:30", "9-12am", "21:00-00:00", True),
        ("07:30", "leaves at 11:00, back at 13:00", "11:00-13:00", False),
        ("07:30", "9-11", "09:00-11:00", True),
        ("07:30", "from 5:30", "17:30-07:30", True),
        ("07:30", "2026-03-02 09:00 - 2026-03-02 10:30", "09:00-10:30", True),
        ("20:00", "23.45-0.15", "23:45-00:15", False),
        ("20:00", "23.45-0.25", "23:45-00:25", False),
        ("20:00", "11:30 pm to midnight", "23:30-00:00", False),
        ("20:00", "11:45-12:15 am", "23:45-00:15", False),
        ("20:00", "晚上11点到1点", "23:00-01:00", False),
        ("20:00", "11:00-12:30", "23:00-00:30", True),
    ],
)
def test_a_period(caplog, start, text, meant, has_notice):
    assert (on_the_clock(start, text), bool(caplog.records)) == (meant, has_notice)


@pytest.mark.parametrize(
    "text",
    [
        *("except 9:00-10:00", "works 9:00-12:00", "off (afternoon)", "sick (half day)", "pm"),
        *("请假\uff08半天\uff09", "10:30-9:00", "12:00 (45 min)", "9:00-10:00-11:00", "30-45"),
        *("(dentist)", "9:00-10:00, sick", "13:00 am-14:00", "9:60-10:00", "off (mornings)"),
        *("8.5-9.5", "2026-03-02 09:00 - 2026-03-03 10:30", "sick (Tuesday)"),
        *("9:00-10:30 (tomorrow)", "from 08:30+01", "until 12:00+45"),
    ],
)
def test_a_period_that_cannot_be_known_is_refused(text):
    with pytest.raises(ValueError, match=r"should|two readings|another day"):
        on_the_clock("07:30", text)


@pytest.mark.parametrize(
    ("saved", "number_format", "meant", "notice"),
    [
        ("830", "0000", 60, ""),
        ("830", '00":"00', 60, ""),
        ("830", "General", 60, "not as minute 830"),
        ("8.3", "General", 60, "not as decimal hours"),
        ("8.45", "General", 75, ""),
        ("8.5", "General", None, "write 8:50 or 8:30"),
        ("8.25", "0.00", None, "write 8:25 or 8:15"),
        ("8.3", "h:mm", None, "a number of days"),
        ("0.5", "General", 270, ""),
        ("0.0625", "h:mm", 360, "is read as 13:30, and not as 01:30"),
        ("1.0625", "[h]:mm", 1080, "is read as 01:30 +1"),
        ("1.35416666666667", "yyyy-mm-dd h:mm", 60, "the date in"),
    ],
)
def test_what_a_spreadsheet_made_of_a_time(caplog, saved, number_format, meant, notice):
    try:
        found = TimeReader.of_file(450, True).time(number_text(saved, number_format, False))
    except ValueError as error:
        found, said = None, str(error)
    else:
        said = caplog.text
    assert (found, notice in said, bool(notice)) == (meant, True, bool(said))


@pytest.mark.parametrize(
    ("cells", "meant", "has_notice"),
    [
        (["90-180", "900-1030"], (900, 1030), False),
        (["900-1030"], (900, 1030), True),
        (["0900-1030", "1300-1400"], (330, 390), True),
        (["1500-2000", "900-1030"], (900, 1030), True),
        (["9-11"], (9, 11), True),
    ],
)
def test_without_a_stated_day_start_the_column_decides(caplog, cells, meant, has_notice):
    times = TimeReader(450, Numbers.LIKELY_MINUTES).among(cells)
    assert (read_periods(times, cells[-1]), bool(caplog.records)) == ([meant], has_notice)


@pytest.mark.parametrize(
    ("start", "end", "minute"),
    [("6:15", 76, -75), ("6:15", 700, 645), ("4:00", 76, 510), ("04:00", 76, -210)],
)
def test_the_start_of_a_row_goes_by_its_end_unless_that_is_out_of_date(start, end, minute):
    assert TimeReader.of_file(450, is_stated=True).time(start, before=end) == minute


@pytest.mark.parametrize(
    ("now", "minute"),
    [
        *((text, 240) for text in ("1130", "11.30", "11:30 am", "240", "240 min", 240, 240.0)),
        *(("11", 210), ("1:30", 360), ("0", 0), ("15分", 15), (1130, 1130)),
    ],
)
def test_now(now, minute):
    assert read_now(now, "07:30") == minute


@pytest.mark.parametrize("text", ["7:30", "0730", "730", "7.30", "7.3", "7h30", "7点半", "0.3125"])
def test_a_day_start(text):
    assert parse_day_start(text) == 450


@pytest.mark.parametrize("value", [450, "450", "7.5", "25:00", "morning"])
def test_a_day_start_that_cannot_be_known_is_refused(value):
    with pytest.raises(InputError, match="the day start"):
        parse_day_start(value)
    with pytest.raises(ValueError, match="the day start"):
        Instance(day_start=value, workers=[{"id": "A"}], tasks=[{"id": "a", "minutes": {"A": 1}}])
