"""`reproduce` with the real solvers."""

import re
from dataclasses import replace
from statistics import fmean

import pytest
from made_up_runs import csv_records

from paintsched.bundled import data_path
from paintsched.experiments.paper.parts import PARTS, Cut


@pytest.fixture
def smallest(monkeypatch):
    """Cut `--quick` further, to the first instance and one seed."""
    for name, seconds in (("table1", 20), ("table2", 0.3)):
        monkeypatch.setitem(PARTS, name, replace(PARTS[name], quick=Cut((0,), 1, seconds)))


def test_the_two_tables_follow_from_the_runs_and_resume(cli, tmp_path, smallest):
    command = "reproduce", "table1", "table2", "--quick", "--out", tmp_path, "--jobs", 1
    code, out, _ = cli(*command)
    assert code == 0
    assert all(words in out for words in ("Table 1.", "Table 2.", "kept 1 of 14 instances"))

    runs = {(row["instance"], row["label"]): row for row in csv_records(tmp_path / "runs.csv")}
    small, large = (csv_records(tmp_path / "tables" / f"table{n}.csv")[0] for n in (1, 2))
    optimum, found = (int(runs["sp101", label]["makespan"]) for label in ("mip cold", "iss"))
    assert (small["Cold MIP status"], small["Optimum makespan"]) == ("optimal", str(optimum))
    assert float(small["ISS GAP %"]) == pytest.approx(100 * (found / optimum - 1))
    three = [int(runs["sp201", label]["makespan"]) for label in ("iss", "h-ss", "s-ga")]
    assert float(large["S-GA GAP %"]) == pytest.approx(100 * (three[2] / min(three) - 1))
    verdicts = {row["Verdict"] for row in csv_records(tmp_path / "tables" / "scorecard.csv")}
    assert verdicts == {"not testable"}

    before = (tmp_path / "README.md").read_bytes()
    assert "0 to run" in cli(*command).err
    assert (tmp_path / "README.md").read_bytes() == before


def test_the_parts_on_sp205_from_a_yards_profile(cli, tmp_path):
    """The profile has two paints, where the bundled sp205 has four."""
    profile, out = tmp_path / "yard.toml", tmp_path / "out"
    profile.write_text(data_path("profile.toml").read_text().replace("paints = 4", "paints = 2"))
    named = "convergence", "case", "operators"
    assert cli("reproduce", *named, "--quick", "--profile", profile, "--out", out).code == 0

    page = (out / "README.md").read_text(encoding="utf-8")
    assert "--quick --profile yard.toml" in page
    assert str(tmp_path) not in page
    pictures = re.findall(r"!\[.*\]\((.*)\)", page)
    assert pictures == [f"figures/{name}.png" for name in ("convergence", "gantt", "operators")]
    assert all((out / name).read_bytes().startswith(b"\x89PNG") for name in pictures)

    makespans = [int(r["makespan"]) for r in csv_records(out / "runs.csv") if r["solver"] == "iss"]
    tasks = csv_records(out / "tables" / "table4.csv")
    assert max(int(task["End"]) for task in tasks) == min(makespans)
    assert {task["Paint"] for task in tasks} == {"", "P1", "P2"}
    course = csv_records(out / "tables" / "convergence.csv")[0]
    assert float(course["Makespan at last"]) == fmean(makespans)
    assert any(float(row["Improvements"]) for row in csv_records(out / "tables" / "operators.csv"))

    before = (out / "report.html").read_bytes()
    assert cli("report", out).code == 0
    assert (out / "store" / "report.html").exists()
    assert (out / "report.html").read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tabel1"], "did you mean 'table1'"),
        (["--quick", "--paper-limits"], "--paper-limits"),
        (["table1", "--backend", "cplex"], "cplex"),
        (["--profile", "absent.toml"], "absent.toml"),
    ],
)
def test_mistakes_are_named_before_any_run(cli, tmp_path, arguments, message):
    code, _, err = cli("reproduce", *arguments, "--out", tmp_path / "out")
    assert (code, message in err, (tmp_path / "out").exists()) == (2, True, False)


def test_someone_elses_readme_is_not_overwritten(cli, tmp_path):
    (tmp_path / "README.md").write_text("# My thesis")
    code, _, err = cli("reproduce", "--quick", "--out", tmp_path)
    assert (code, "choose another folder" in err) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["# My thesis"]


def test_a_dry_run_writes_nothing(cli, tmp_path):
    code, out, _ = cli("reproduce", "convergence", "case", "--dry-run", "--out", tmp_path / "out")
    assert (code, out.startswith("31 runs"), (tmp_path / "out").exists()) == (0, True, False)
