"""The workbook of work orders, and edits to any of its sheets."""

from dataclasses import replace
from datetime import time, timedelta

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

from paintsched import (
    Assignment,
    InputError,
    Instance,
    Schedule,
    check,
    read_schedule,
    write_schedule,
)

INSTANCE = Instance(
    workers=[{"id": name, "skills": {"cabin": 1, "pump": 1}} for name in ("Ann", "Bo", "Cy")],
    tasks=[
        {"id": "pump", "type": "pump"},
        {"id": "a", "type": "cabin", "area": 50, "paint": "red", "pump": "pump"},
        {"id": "b", "type": "cabin", "area": 25.5, "paint": "red", "pump": "pump"},
    ],
)
ROWS = {
    "pump": Assignment("pump", "Bo", 0, 68),
    "a": Assignment("a", "Ann", 0, 48, mixes=True),
    "b": Assignment("b", "Ann", 48, 68),
}
ISSUED = {}


class OpenWorkbook:
    """A workbook, opened as a foreman would open it."""

    def __init__(self, path, day_start):
        if day_start not in ISSUED:
            write_schedule(INSTANCE, Schedule(tuple(ROWS.values())), path, day_start)
            ISSUED[day_start] = path.read_bytes()
        path.write_bytes(ISSUED[day_start])
        self.path, self.book = path, openpyxl.load_workbook(path)

    def cell(self, title, task, column):
        rows = list(self.book[title])
        header = next(names for row in rows if "start" in (names := [cell.value for cell in row]))
        row = next(row for row in rows if row[header.index("task")].value == task)
        return row[header.index(column)]

    def delete(self, title, task):
        self.book[title].delete_rows(self.cell(title, task, "task").row)

    def read(self):
        self.book.save(self.path)
        return {row.task: row for row in read_schedule(self.path).assignments}


@pytest.fixture
def plan(tmp_path):
    return OpenWorkbook(tmp_path / "plan.xlsx", "07:30")


def changed(task, **changes):
    return ROWS | {task: replace(ROWS[task], **changes)}


def test_what_the_sheets_say(plan, caplog):
    """One pot serves both tasks, 50 + 25.5 m²; 68 minutes from 07:30 end at 08:38."""
    assert not check(INSTANCE, Schedule(tuple(ROWS.values())))
    sheets = {s.title: list(s.values) for s in plan.book if s.sheet_state == "visible"}
    assert list(sheets) == ["schedule", "paint mixing", "pump duty", "Ann", "Bo", "Cy", "about"]
    assert sheets["paint mixing"][1:] == [("07:30", "Ann", "red", "a", "a, b", 75.5)]
    assert sheets["pump duty"][1:] == [("pump", "Bo", "07:30", "08:38", None, "a, b")]
    assert [row[:4] for row in sheets["Ann"][3:]] == [
        ("a", "07:30", "08:18", "yes"),
        ("b", "08:18", "08:38", "no"),
    ]
    assert plan.read() == ROWS
    assert not caplog.text


@pytest.mark.parametrize("title", ["schedule", "Ann"])
@pytest.mark.parametrize("typed", ["8:45", "8:45 am", time(8, 45), timedelta(hours=8, minutes=45)])
def test_a_clock_time_edited_on_one_sheet(plan, caplog, title, typed):
    cell = plan.cell(title, "b", "end")
    cell.number_format, cell.value = "General", typed
    assert plan.read() == changed("b", end=75)
    assert "using your edits to 'b'" in caplog.text


def test_minutes_edited(tmp_path):
    plan = OpenWorkbook(tmp_path / "plan.xlsx", None)
    plan.cell("pump duty", "pump", "end").value = 90
    assert plan.read() == changed("pump", end=90)


def test_edits_on_different_sheets_add_up(plan):
    plan.cell("schedule", "b", "worker").value = "Cy"
    plan.cell("Ann", "b", "mixes").value = "X"
    assert plan.read() == changed("b", worker="Cy", mixes=True)


def test_edits_that_disagree_are_refused(plan):
    plan.cell("schedule", "b", "end").value = "09:00"
    plan.cell("Ann", "b", "end").value = "09:10"
    with pytest.raises(InputError, match=r"'Ann', row 5, .* 09:10, but 09:00 in sheet 'schedule'"):
        plan.read()


def test_a_row_moved_to_another_work_order(plan):
    plan.book["Cy"].append(["b", "08:18", "08:38", "no"])
    with pytest.raises(InputError, match="'b' is also in sheet 'Ann', row 5"):
        plan.read()
    plan.delete("Ann", "b")
    assert plan.read() == changed("b", worker="Cy")


def test_a_whole_work_order_handed_over(plan):
    plan.book["Bo"]["B1"] = "Cy"
    assert plan.read() == changed("pump", worker="Cy")


@pytest.mark.parametrize("title", ["schedule", "Ann"])
def test_a_deleted_row_leaves_its_task_undone(plan, caplog, title):
    plan.delete(title, "b")
    assert plan.read().keys() == {"pump", "a"}
    assert "the row of 'b' was deleted" in caplog.text


def test_the_mixing_list_decides_who_mixes(plan):
    plan.cell("paint mixing", "a", "task").value = "b"
    plan.cell("paint mixing", "b", "start").value = "08:18"
    assert plan.read() == changed("a", mixes=False) | {"b": replace(ROWS["b"], mixes=True)}


@pytest.mark.parametrize(
    ("edit", "notice"),
    [
        (
            lambda p: setattr(p.cell("Ann", "b", "area"), "value", 30),
            "(area): the change is ignored",
        ),
        (lambda p: setattr(p.cell("Ann", "b", "task"), "font", Font(strike=True)), "struck-out"),
        (lambda p: setattr(p.book["Ann"]["A4"], "comment", Comment("at 9", "")), "comments"),
        (lambda p: setattr(p.book["Bo"], "title", "Dee"), "'Bo' was renamed or deleted"),
        (lambda p: p.book["Ann"].append(["wear a mask"]), "row 6 is ignored as a note"),
        (lambda p: p.book["Ann"].cell(4, 12, "late"), "ignored as notes: column L"),
        (lambda p: p.book["about"].cell(5, 2, 60), "makespan: the change is ignored"),
        (lambda p: p.book.create_sheet("mine").append(["b at nine"]), "'mine': ignored"),
    ],
)
def test_an_edit_with_no_meaning_is_reported(plan, caplog, edit, notice):
    edit(plan)
    assert plan.read() == ROWS
    assert notice in caplog.text


def test_without_the_hidden_copy_all_sheets_must_agree(plan):
    del plan.book["as issued"]
    assert plan.read() == ROWS
    plan.cell("Ann", "b", "end").value = "09:10"
    with pytest.raises(InputError, match="but 08:38 in sheet 'schedule'"):
        plan.read()


def test_an_earlier_day_start_keeps_the_clock_times(plan):
    plan.book["about"].cell(plan.book["about"].max_row, 2, "07:00")
    plan.cell("Ann", "b", "end").value = "09:00"
    spans = {task: (row.start, row.end) for task, row in plan.read().items()}
    assert spans == {"pump": (30, 98), "a": (30, 78), "b": (78, 120)}


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (90, "should be a clock time"),
        ("02:00", r"before the day starts.*02:00 \+1"),
        (None, "missing"),
    ],
)
def test_an_unclear_time_is_refused(plan, typed, message):
    plan.cell("Ann", "b", "end").value = typed
    with pytest.raises(InputError, match=rf"'Ann', row 5, column C \(end\): .*{message}"):
        plan.read()


def test_a_night_shift_typed_by_hand(tmp_path):
    (file := tmp_path / "plan.csv").write_text("Task;Worker;Start;End\na;Ann;23:30;0:18\n")
    assert read_schedule(file, "22:00").assignments == (Assignment("a", "Ann", 90, 138),)
    with pytest.raises(InputError, match="give --day-start"):
        read_schedule(file)


def test_an_edited_csv(tmp_path):
    write_schedule(INSTANCE, Schedule(tuple(ROWS.values())), file := tmp_path / "plan.csv", "07:30")
    file.write_text(
        file.read_text().replace("b,Ann,08:18,08:38,false", "b,Cy,8:20:00,8:50:00,TRUE")
    )
    assert read_schedule(file).assignments[2] == Assignment("b", "Cy", 50, 80, mixes=True)


def test_ditto_marks_totals_and_hidden_rows_on_a_work_order(plan, caplog):
    plan.cell("Ann", "b", "mixes").value = '"'
    plan.book["Ann"].append([None, None, None, None, None, None, "=SUM(G4:G5)"])
    plan.book["Ann"].row_dimensions[4].hidden = True
    assert plan.read() == changed("b", mixes=True)
    assert "read like the rest: row 4 (a)" in caplog.text


def test_a_formula_with_no_result_is_no_worker(plan):
    plan.cell("schedule", "b", "worker").value = "=B2"
    with pytest.raises(InputError, match=r"column B \(worker\): is a formula"):
        plan.read()


def test_a_badge_number_typed_without_its_zeros(tmp_path):
    instance = Instance(
        workers=[{"id": "0012"}, {"id": "0034"}],
        tasks=[{"id": "a", "minutes": {"0012": 5, "0034": 5}}],
    )
    write_schedule(instance, Schedule([Assignment("a", "0012", 0, 5)]), file := tmp_path / "p.xlsx")
    book = openpyxl.load_workbook(file)
    book["schedule"]["B2"] = 34
    book.save(file)
    assert read_schedule(file).assignments[0].worker == "0034"


@pytest.mark.parametrize(
    "header",
    ["Task No.,Assigned to,Start (min),Finish,Mix paint?", "任務,工人,開始時間,結束時間,是否調漆"],
)
def test_a_schedule_under_other_headers(tmp_path, header):
    rows = "\npump,Bo,0,68,\na,Ann,0,48,是\nb,同上,48,68,否\nTotal,,,68"
    (file := tmp_path / "plan.txt").write_text(header + rows, encoding="utf-8")
    assert read_schedule(file).assignments == tuple(ROWS.values())


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("start (h),end,mixes", "the unit should be min"),
        ("start,end,Mixer", "did you mean 'mixes'"),
    ],
)
def test_headers_that_would_change_a_schedule_are_refused(tmp_path, header, message):
    (file := tmp_path / "plan.csv").write_text(f"task,worker,{header}\na,Ann,0,48,x")
    with pytest.raises(InputError, match=message):
        read_schedule(file)


@pytest.mark.parametrize("end", ["1,368", "1.368", "1 368"])
def test_a_mark_in_whole_minutes_groups_thousands(tmp_path, end):
    (file := tmp_path / "plan.csv").write_text(f"task;worker;start;end\na;Ann;0;{end}")
    assert read_schedule(file).makespan == 1368


def test_a_column_of_actual_times_replaces_the_planned_ones_where_it_is_filled(plan):
    sheet = plan.book["Ann"]
    sheet["L3"], sheet["M3"], sheet["M5"] = "Actual start", "Actual end", time(8, 45, 10)
    assert plan.read() == changed("b", end=75)
