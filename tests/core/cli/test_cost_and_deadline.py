import csv

import openpyxl
import pytest
from support import build, task

from paintsched import check, cost, read_instance, read_schedule, solve, write_instance

QUICK = "--max-evaluations", 20_000, "--threads", 1
EXACT = "--solver", "cp-sat", "--threads", 1, "--param", "warm_start=false"


@pytest.fixture(autouse=True)
def day(tmp_path, monkeypatch):
    """Three tasks of an hour. A costs 10 and B 25, so the front is (120, 45) and (180, 30)."""
    monkeypatch.chdir(tmp_path)
    workers = [{"id": "A", "wage": 10}, {"id": "B", "wage": 25}]
    day = build({name: task(60, "AB", block=name.upper()) for name in "abc"})
    day = day.model_copy(update={"workers": workers, "day_start": "08:00"})
    write_instance(day, "day.xlsx")
    return day


@pytest.mark.parametrize(("deadline", "paid"), [("10:00", "45.00"), ("11:00", "30.00")])
def test_cost(cli, deadline, paid):
    outcome = cli(
        "solve",
        "day.xlsx",
        "--objective",
        "cost",
        "--deadline",
        deadline,
        *EXACT,
        "--out",
        "plan.xlsx",
    )
    assert outcome.out.startswith(f"optimal: cost {paid}, bound {paid}, gap 0.0%")
    assert f"cost {paid}" in cli("check", "day.xlsx", "plan.xlsx").out
    assert cli("check", "day.xlsx", "plan.xlsx", "--deadline", "09:59").code == 1
    book = openpyxl.load_workbook("plan.xlsx")
    assert dict(book["about"].values)["cost"] == float(paid)
    assert list(book["A"].values)[1][:2] == ("deadline", deadline)


def test_the_front_as_files(cli, day, tmp_path):
    (tmp_path / "front").mkdir()
    for name in ("makespan-7.json", "mine.json"):
        (tmp_path / "front" / name).write_text("{}")
    outcome = cli(
        "solve", "day.xlsx", "--objective", "both", *EXACT, "--front", "front", "--out", "plan.csv"
    )
    assert ["180", "30.00", "11:00"] in [line.split() for line in outcome.out.splitlines()]
    assert read_schedule("plan.csv").makespan == 120
    rows = list(csv.DictReader((tmp_path / "front/front.csv").read_text().splitlines()))
    plans = [read_schedule(f"front/{row['file']}") for row in rows]
    assert [(p.makespan, cost(day, p), check(day, p)) for p in plans] == [
        (120, 45, []),
        (180, 30, []),
    ]
    files = {"front.csv", "front.png", "mine.json", *(row["file"] for row in rows)}
    assert {file.name for file in (tmp_path / "front").iterdir()} == files


@pytest.mark.parametrize("plan", ["plan.xlsx", "plan.csv", "plan.json"])
def test_a_replan_keeps_the_deadline_and_the_objective(cli, plan):
    cli("solve", "day.xlsx", "--objective", "cost", "--deadline", "10:30", *EXACT, "--out", plan)
    replan = "solve", "day.xlsx", "--start", plan, "--now", "0", *EXACT
    assert cli(*replan).out.startswith("optimal: cost 45.00")
    assert cli(*replan, "--deadline", "12:00").out.startswith("optimal: cost 30.00")
    assert cli(*replan, "--objective", "makespan").out.startswith("optimal: makespan 120")


def test_a_plan_cannot_lift_the_deadline_that_it_is_checked_against(cli):
    cli("convert", "day.xlsx", "tight.json", "--deadline", "09:00")
    assert cli("solve", "tight.json", "--deadline", "10:00", *QUICK, "--out", "plan.json").code == 0
    assert cli("check", "tight.json", "plan.json").code == 1
    assert cli("check", "tight.json", "plan.json", "--deadline", "10:00").code == 0


def test_more_work_than_fits_points_to_carrying_over(cli, day):
    outcome = cli("solve", "day.xlsx", "--deadline", "09:00", *QUICK)
    assert (outcome.code, outcome.out.split(":")[0]) == (1, "infeasible")
    assert "--carry-over" in outcome.err
    workers = [{"id": "A", "absent": [(60, 1440)]}, {"id": "B", "absent": [(70, 1440)]}]
    write_instance(day.model_copy(update={"workers": workers}), "leaving.json")
    assert "--carry-over" in cli("solve", "leaving.json", *QUICK).err
    assert cli("solve", "leaving.json", *QUICK, "--carry-over", "rest.json").code == 0
    assert [each.id for each in read_instance("rest.json").tasks] == ["c"]


@pytest.mark.parametrize(
    ("plan", "rest"), [("plan.xlsx", "rest.xlsx"), ("plan.csv", "rest"), ("plan.json", "rest.json")]
)
def test_a_day_with_work_carried_over(cli, plan, rest, tmp_path):
    morning = (
        "solve",
        "day.xlsx",
        "--deadline",
        "09:00",
        *QUICK,
        "--carry-over",
        rest,
        "--out",
        plan,
    )
    assert [cli(*morning).code for _ in range(2)] == [0, 0]
    assert not list(tmp_path.rglob("*.old"))
    assert [each.id for each in read_instance(rest).tasks] == ["c"]
    assert cli("solve", rest, *QUICK).code == 0
    assert cli("check", "day.xlsx", plan).code == 0
    assert solve("day.xlsx", start=plan, now=30, max_evaluations=100).makespan == 60

    replan = "solve", "day.xlsx", "--start", plan, "--now", "08:30", *QUICK, "--out", "noon.xlsx"
    assert cli(*replan).code == 0
    assert len(read_schedule("noon.xlsx").assignments) == 2
    assert cli("check", "day.xlsx", "noon.xlsx").code == 0

    assert (
        "nothing is carried over" in cli(*replan, "--deadline", "10:00", "--carry-over", rest).out
    )
    assert len(read_schedule("noon.xlsx").assignments) == 3
    assert cli("solve", rest, *QUICK).code == 2


def test_another_day_of_that_name_is_not_lost(cli, day):
    write_instance(day, "tuesday.json")
    cli("solve", "day.xlsx", "--deadline", "09:00", *QUICK, "--carry-over", "tuesday.json")
    assert read_instance("tuesday.json.old") == day
    assert len(read_instance("tuesday.json").tasks) == 1


@pytest.mark.parametrize(
    "options",
    [
        ("--carry-over", "day.xlsx"),
        ("--carry-over", "both.json", "--out", "./both.json"),
        ("--carry-over", "rest.csv"),
        ("--objective", "cheap"),
        ("--front", "front"),
    ],
)
def test_refusals(cli, options, tmp_path, day):
    assert cli("solve", "day.xlsx", "--deadline", "09:00", *QUICK, *options).code == 2
    assert [file.name for file in tmp_path.iterdir()] == ["day.xlsx"]
    assert read_instance("day.xlsx") == day
