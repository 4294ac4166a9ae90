"""A planner's day, from the template to the fitted profile."""

import json

import openpyxl
import pytest
from support import CASES, OPTIMA, build

from paintsched import read_instance, read_profile, write_instance
from paintsched.validation import limits

DAY = CASES / "r05x014.json"


def test_from_spreadsheets_to_an_edited_plan(cli, tmp_path):
    """The optimum, 430 minutes from 07:30, ends at 14:40."""
    day, plan, table = tmp_path / "day", tmp_path / "plan.xlsx", tmp_path / "plan.csv"
    assert cli("convert", DAY, day).code == 0
    code, out, _ = cli(
        *("solve", day, "--solver", "cp-sat", "--threads", 2, "--day-start", "07:30"),
        *("--out", plan, "--out", table, "--gantt", tmp_path / "plan.html"),
    )
    assert code == 0
    assert out.startswith(
        f"optimal: makespan {OPTIMA['r05x014']} (07:30 to 14:40), bound 430, gap 0.0%"
    )
    assert [line.split()[0] for line in out.splitlines()[-5:]] == ["W1", "W2", "W3", "W4", "W5"]
    for file in (plan, table):
        code, out, err = cli("check", day, file)
        assert (code, out) == (0, "feasible, makespan 430 (07:30 to 14:40)\n")
        assert len(err.splitlines()) == 1 and "longer than the pot life" in err

    book = openpyxl.load_workbook(plan)
    last = next(
        row for row in book["schedule"] if row[3].value == "14:40" and "touch" in row[0].value
    )
    last[3].value = "14:39"
    book.save(plan)
    code, out, _ = cli("check", day, plan)
    assert code == 1
    assert "Eq. (7)" in out
    assert "to 14:39)" in out
    code, _, err = cli("solve", day, "--solver", "dispatch", "--start", plan)
    assert code == 2
    assert f"{plan}: the start schedule is infeasible" in err

    code, out, _ = cli("solve", day, "--solver", "dispatch", "--start", table)
    assert code == 0
    assert "makespan 430 (07:30 to 14:40)" in out
    assert cli("check", day, table, "--out", tmp_path / "plan.json").code == 0
    assert json.loads((tmp_path / "plan.json").read_text())["makespan"] == 430


def test_the_loads(cli, tmp_path):
    """B runs the pump for the 30 minutes of `a`, and A goes on for another 10."""
    tasks = {"a": {"minutes": {"A": 30}, "pump": "p"}, "b": {"minutes": {"A": 10}}}
    write_instance(build({"p": {"type": "pump"}} | tasks, ["B"]), day := tmp_path / "day.json")
    lines = cli("solve", day, "--solver", "dispatch").out.splitlines()
    assert [line.split()[:5] for line in lines[-2:]] == [
        ["A", "2", "40", "0", "100%"],
        ["B", "1", "30", "30", "75%"],
    ]


def test_the_only_sprayer_is_the_only_pump_worker(cli, tmp_path):
    instance = build({"p": {"type": "pump"}, "a": {"minutes": {"A": 5}, "pump": "p"}}, ["A"])
    write_instance(instance, day := tmp_path / "day.xlsx")
    reason = "A is the only worker for a, and nobody else can run the pump p"
    code, out, err = cli("solve", day, "--solver", "dispatch", "--out", tmp_path / "plan.json")
    assert code == 1
    assert out.startswith("infeasible: no schedule exists")
    assert f"{day}: {reason}" in err
    assert not (tmp_path / "plan.json").exists()
    assert reason in cli("convert", day, tmp_path / "day.json").err


def test_minutes_at_the_limit_do_not_overflow(cli, tmp_path):
    """One worker, and no pot lasts: the makespan is the sum of all times, beyond 32 bits."""
    most = limits.MAX_MINUTES
    tasks = {f"t{n}": {"minutes": {"A": most}, "paint": "red"} for n in range(1100)}
    write_instance(build(tasks, mixing_minutes=most), day := tmp_path / "day.json")
    assert "makespan 2200000000," in cli("solve", day, "--solver", "dispatch").out


@pytest.mark.slow
def test_fit_then_generate(cli, tmp_path):
    profile, plot, day = tmp_path / "yard.toml", tmp_path / "fit.png", tmp_path / "day.xlsx"
    code, out, _ = cli("fit", "sp205", "sp206", "--out", profile, "--plot", plot, "--name", "dock")
    assert code == 0
    assert "Shapiro-Wilk" in out
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert read_profile(profile).meta == {"fitted_from": ["sp205", "sp206"]}
    assert (
        cli("generate", "--workers", 6, "--tasks", 30, "--profile", profile, "--out", day).code == 0
    )
    assert read_instance(day).meta["generated_from"] == "dock"


def test_a_folder_of_results_does_not_hide_a_bundled_instance(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sp101").mkdir()
    assert read_instance("sp101").size == "3×6"
