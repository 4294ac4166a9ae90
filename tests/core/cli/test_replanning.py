"""A morning plan and a noon replan, from workbooks that the planner has typed into."""

from dataclasses import replace
from datetime import time

import openpyxl
import pytest
from support import build

from paintsched import (
    Assignment,
    Schedule,
    check,
    read_schedule,
    solve,
    write_instance,
    write_schedule,
)

# The day starts at 07:30, and lunch is from 12:00 to 12:30.
DAY = build(
    {
        "pump": {"type": "pump"},
        "a": {"minutes": {"A": 200}, "paint": "red", "pump": "pump"},
        "b": {"minutes": {"A": 40, "B": 40}, "paint": "red", "pump": "pump", "after": ["a"]},
        "c": {"minutes": {"B": 30, "C": 30}, "not_before": 250},
    },
    pumpers=["P"],
    breaks=[(270, 300)],
    pot_life_minutes=330,
).model_copy(update={"day_start": "07:30"})
MORNING = [
    Assignment("pump", "P", 0, 250),
    Assignment("a", "A", 0, 210, mixes=True),
    Assignment("b", "A", 210, 250),
    Assignment("c", "C", 250, 310),
]


def type_in(path, title, **values):
    book = openpyxl.load_workbook(path)
    for address, value in values.items():
        book[title][address].number_format = "General"
        book[title][address] = value
    book.save(path)


@pytest.fixture
def files(tmp_path):
    """At 11:30, `a` is expected to end at 11:40, so `b` has not begun."""
    write_instance(DAY, day := tmp_path / "day.xlsx")
    write_schedule(DAY, Schedule(MORNING), plan := tmp_path / "plan.xlsx")
    type_in(plan, "A", C4=time(11, 40), B5="11:40")
    return day, plan, tmp_path / "noon.xlsx"


def replan(cli, files):
    day, plan, noon = files
    return cli("solve", day, "--start", plan, "--now", "11:30", "--out", noon, "--threads", 1)


def test_a_worker_goes_home(cli, files):
    """B takes over `b`, with the morning's pot: 20 minutes before lunch, and 20 after."""
    day, plan, noon = files
    type_in(day, "workers", C2="from 11:40")
    code, out, _ = replan(cli, files)
    assert code == 0
    assert out.startswith("optimal: makespan 320 (07:30 to 12:50)")
    assert "replanned at 11:30: 2 begun, 1 moved to another worker, 0 added, 0 removed" in out
    assert "b moved A 11:40 to 11:40 B 11:40 to 12:50" in " ".join(out.split())
    assert "replanned at 11:30" in cli("check", day, noon).out
    rows = {row.task: row for row in read_schedule(noon).assignments}
    assert (rows["a"], rows["c"].worker) == (replace(MORNING[1], end=250), "C")
    assert solve(day, start=plan, now=time(11, 30), threads=1).makespan == 320
    assert solve(day, "cp-sat", start=noon, threads=1).changes == ()


def test_a_clash_names_both_cells_and_writes_nothing(cli, files):
    day, plan, noon = files
    type_in(day, "workers", C2="from 11:30")
    code, _, err = replan(cli, files)
    assert (code, noon.exists()) == (2, False)
    assert "a runs from 07:30 to 11:40, but A is absent from 11:30" in err
    assert f"{plan}, sheet 'A', row 4, column C (end)" in err
    assert f"{day}, sheet 'workers', row 2, column C (absent)" in err


def test_a_task_that_began_before_the_day_is_kept_and_the_changes_are_listed(cli, files):
    day, plan, noon = files
    type_in(plan, "A", B4="7:25")
    type_in(day, "workers", C2="from 11:40")
    code, _, err = replan(cli, files)
    assert code == 0
    assert "(pump starts with a at 07:25)" in err
    assert f"before the day starts at 07:30; see {plan}, sheet 'A', row 4, column B" in err
    moved = "b", "moved", "A", "11:40", "11:40", "no", "B", "11:40", "12:50", "no"
    assert list(openpyxl.load_workbook(noon)["changes"].values)[1] == moved
    assert Assignment("a", "A", -5, 250, True) in read_schedule(noon).assignments
    code, out, err = cli("check", day, noon, "--out", again := noon.with_suffix(".csv"))
    assert (code, "the rest of the day obeys all rules" in out, err) == (
        1,
        True,
        f"wrote {again}\n",
    )


def test_the_record_is_not_overwritten(cli, files):
    day, plan, _ = files
    typed = plan.read_bytes()
    assert "would overwrite the earlier plan" in replan(cli, (day, plan, plan)).err
    assert plan.read_bytes() == typed


def test_the_day_and_the_plan_are_on_one_clock(cli, files):
    day, _, _ = files
    type_in(day, "parameters", B7=None)
    assert replan(cli, files).code == 0
    type_in(day, "parameters", B7="07:00")
    assert "its day_start is 07:30, but instance starts at 07:00" in replan(cli, files).err


def test_equal_schedules_get_equal_answers_whatever_file_they_came_from(tmp_path, caplog):
    later = DAY.model_copy(update={"day_start": "08:00"})
    write_schedule(later, Schedule(MORNING), path := tmp_path / "plan.csv")
    read, built = read_schedule(path), Schedule(MORNING)
    assert (read, check(DAY, read)) == (built, check(DAY, built))
    first, second = (solve(DAY, "dispatch", start=plan, now=5) for plan in (read, built))
    assert first.schedule == second.schedule
    assert caplog.text.count("its day_start is 08:00, but instance starts at 07:30") == 1
