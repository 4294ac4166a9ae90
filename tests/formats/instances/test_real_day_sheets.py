"""Breaks, absences, late and pinned tasks, as planners type them and spreadsheets store them."""

import io
from datetime import datetime, time, timedelta
from functools import cache

import openpyxl
import pytest

from paintsched import InputError, read_instance
from paintsched.bundled import data_path
from paintsched.formats.instances.writer import instance_tables
from paintsched.formats.tables.xlsx_writer import workbook_bytes

TEMPLATE = read_instance(data_path("template.json"))


def cell_under(sheet, header, name):
    column = next(cell.column for cell in sheet[1] if cell.value == header)
    return sheet.cell(next(cell.row for cell in sheet["A"] if cell.value == name), column)


@cache
def opened_template():
    content = workbook_bytes(instance_tables(TEMPLATE, to_fill_in=True), "day.xlsx")
    return openpyxl.load_workbook(io.BytesIO(content))


def edited(tmp_path, *edits, **options):
    """The template after edits (sheet, header, row's name, value). It starts at 07:30."""
    book = opened_template()
    cells = [cell_under(book[title], header, name) for title, header, name, _ in edits]
    before = [cell.value for cell in cells]
    for cell, (*_, value) in zip(cells, edits, strict=True):
        cell.number_format, cell.value = "General", value
    book.save(path := tmp_path / "day.xlsx")
    for cell, value in zip(cells, before, strict=True):
        cell.value = value
    return read_instance(path, **options)


@pytest.mark.parametrize(
    ("value", "minute"),
    [
        *((typed, 120) for typed in ("9:30", "09:30:00", "9:30 AM", "9h30", "9.30", "上午9:30")),
        *((typed, 330) for typed in ("1 pm", "下午1点", "13\uff1a00", "330 min", "12:59:45")),
        *((stored, 120) for stored in (time(9, 30), timedelta(hours=9.5), 9.5 / 24)),
        *((nothing, 0) for nothing in ("07:00", "-", 0, None)),
        ("01:30 +1", 1080),
    ],
)
def test_a_time(tmp_path, value, minute):
    assert edited(tmp_path, ("tasks", "not_before", "B1-pre", value)).tasks[1].not_before == minute


@pytest.mark.parametrize(
    ("values", "periods"),
    [
        (("9:30-10:00", "9:30 – 10:00", "from 9:30 to 10 am", "9:30至10:00"), [(120, 150)]),
        (("9:30~10:00; 11:30-", "from 11:30 and 9.30-10.00"), [(120, 150), (240, 1440)]),
        (("until 9:30", "-09:30", "07:00-09:30", "9:30前"), [(0, 120)]),
        (("All day", "x", "yes", "全天", True), [(0, 1440)]),
        (("no", "-", 0), []),
        (("18:00-02:00",), [(630, 1110)]),
    ],
)
def test_an_absence(tmp_path, values, periods):
    for value in values:
        day = edited(tmp_path, ("workers", "absent", "W1", value))
        assert list(day.workers[0].absent) == periods, value


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (
            ("tasks", "not_before", "B1-pre", 90),
            r"row 3, column J \(not_before\): should be a clock",
        ),
        (("tasks", "not_before", "B1-pre", 9.5), "write 9:50 or 9:30"),
        (("tasks", "not_before", "B1-pre", "01:30"), "is before the day starts at 07:30"),
        (("tasks", "not_before", "B1-pump", "9:30"), "row 2, column J .* not allowed on a pump"),
        (("workers", "absent", "W1", time(11)), r"row 2, column K \(absent\): .* 'from 11:00'"),
        (("workers", "absent", "W1", "90-110"), "should be a clock time"),
        (("workers", "absent", "W1", "mornings"), "should be a period"),
        (("parameters", "value", "breaks", "12:00-01:00"), "row 8, .* use the 24-hour clock"),
        (("parameters", "value", "breaks", "12:00-13:00, 12:30-13:30"), "row 8, .* two overlap"),
        (("parameters", "value", "day_start", None), "the day's start is unknown"),
        (
            ("tasks", "pinned_to", "B1-s2", "W1"),
            r"row 5, column K \(pinned_to\): B1-s2 is pinned to W1, who lacks the skill "
            "'deck_hull'; 'W4' can do it",
        ),
    ],
)
def test_what_is_wrong_or_doubtful_is_refused_with_its_cell(tmp_path, edit, words):
    with pytest.raises(InputError, match=words):
        edited(tmp_path, edit)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (
            ("tasks", "not_before", "B1-pre", 9),
            "row 3, column J (not_before): '9' is read as 09:00",
        ),
        (("tasks", "not_before", "B1-pre", "5:30"), "'5:30' is read as 05:30, and not as 17:30"),
        (("workers", "absent", "W1", "1-2"), "row 2, column K (absent): '1' is read as 13:00"),
        (("parameters", "value", "breaks", "12:00-1:00"), "row 8, column B (value): '1:00' is"),
    ],
)
def test_a_choice_between_two_readings_is_told_with_its_cell(tmp_path, caplog, edit, words):
    edited(tmp_path, edit)
    assert words in caplog.text


def test_dates_must_be_those_of_one_day(tmp_path):
    start = "parameters", "value", "day_start", datetime(2026, 3, 2, 7, 30)
    late = "tasks", "not_before", "B1-pre"
    assert edited(tmp_path, start, (*late, datetime(2026, 3, 2, 9, 30))).tasks[1].not_before == 120
    with pytest.raises(InputError, match=r"row 3, column J .* is on another day"):
        edited(tmp_path, start, (*late, datetime(2026, 3, 3, 9, 30)))


def day_of(tmp_path, workers, parameters="day_start,07:30"):
    tables = {"tasks": "id,minutes\na,A: 5", "workers": workers, "parameters": parameters}
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text, "utf-8")
    return read_instance(tmp_path)


@pytest.mark.parametrize(
    ("cells", "absent"),
    [
        ("10:00,22:00,", [(0, 150), (870, 1440)]),
        ("09:00,16:30,", [(0, 90), (540, 1440)]),
        ("7:30,5:30,", [(600, 1440)]),
        ("07:00,,", []),
        (",11:00,13:00", [(210, 330)]),
        ("13:00,11:00,", [(210, 330)]),
        ("08:00,11:00,13:00", [(0, 30), (210, 330)]),
    ],
)
def test_a_roster(tmp_path, cells, absent):
    (worker,) = day_of(tmp_path, f"id,Arrives at,Leaves at,Back at\nA,{cells}").workers
    assert list(worker.absent) == absent


def test_breaks_on_several_rows(tmp_path):
    rows = "day_start,07:30\nLunch,12:00-12:45\nBreak 1,9:30-9:45\nTea break,3-3:15 pm"
    assert day_of(tmp_path, "id\nA", rows).parameters.breaks == ((120, 135), (270, 315), (450, 465))


def test_clock_times_stay_when_the_day_starts_earlier(tmp_path):
    for day in (
        edited(tmp_path, ("parameters", "value", "day_start", time(7))),
        edited(tmp_path, day_start="07:00"),
        edited(tmp_path, ("parameters", "value", "day_start", None), day_start="7:00"),
    ):
        assert (day.day_start, day.parameters.breaks) == ("07:00", ((300, 345),))


def test_minutes_cannot_be_put_on_another_clock():
    with pytest.raises(InputError, match="its day starts at 07:30, not at 07:00"):
        read_instance(data_path("template.json"), day_start="07:00")


def test_other_headers_and_minutes(tmp_path):
    tasks = 'Task,minutes,Earliest start (min),指定工人\na,"0012: 5, B: 6",30,12\n'
    workers = "Badge,Absent from,Absent until,Time off\n0012,10,20,40-50\nB,60,,\nC,,15,\n"
    for name, text in {"tasks": tasks, "workers": workers, "parameters": "Lunch,70-80\n"}.items():
        (tmp_path / f"{name}.csv").write_text(text, "utf-8")
    day = read_instance(tmp_path)
    assert (day.tasks[0].not_before, day.tasks[0].pinned_to) == (30, "0012")
    assert [w.absent for w in day.workers] == [((10, 20), (40, 50)), ((60, 1440),), ((0, 15),)]
    assert day.parameters.breaks == ((70, 80),)


def test_the_template_has_an_example_of_each_rule_and_dropdowns(cli, tmp_path):
    path = tmp_path / "monday.xlsx"
    assert cli("template", path).code == 0
    assert read_instance(path) == TEMPLATE
    assert TEMPLATE.parameters.share_delay_minutes == 10
    book = openpyxl.load_workbook(path)
    assert cell_under(book["parameters"], "value", "breaks").value == "12:00-12:45"
    assert cell_under(book["workers"], "absent", "W5").value == "until 09:00"
    assert cell_under(book["tasks"], "not_before", "B2-pre").value == "08:30"
    assert cell_under(book["tasks"], "not_before", "B1-pre").number_format == "@"
    assert book["workers"].column_dimensions["K"].number_format == "@"
    pin = cell_under(book["tasks"], "pinned_to", "B1-touch")
    (dropdown,) = (d for d in book["tasks"].data_validations.dataValidation if pin.coordinate in d)
    assert (pin.value, dropdown.formula1) == ("W4", "'workers'!$A$2:$A$1001")
    assert "exists already" in cli("template", path).err
