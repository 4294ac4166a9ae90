"""`reproduce` with the real solvers."""

import re
import tomllib
from dataclasses import replace
from statistics import fmean

import pytest
import tomli_w
from made_up_runs import csv_records

from paintsched.bundled import data_path
from paintsched.experiments.paper import selection
from paintsched.experiments.paper.parts import PARTS, QuickSubset


@pytest.fixture
def tiny_plans(tmp_path, monkeypatch):
    """The real plans on sp101 alone, which every solver settles in a moment, with 2×2 grids."""
    for file in selection.PLAN_FOLDER.glob("*.toml"):
        plan = tomllib.loads(file.read_text(encoding="utf-8")) | {"instances": ["sp101"]}
        for entry in plan["solvers"]:
            if isinstance(entry, dict) and "grid" in entry:
                kept = {"d1": [20, 25], "d2": [5, 40], "alpha": [0.1, 0.6], "beta": [0.1, 0.3]}
                entry["grid"] = {
                    name: kept.get(name, all_[:2]) for name, all_ in entry["grid"].items()
                }
        (tmp_path / file.name).write_text(tomli_w.dumps(plan), encoding="utf-8")
    monkeypatch.setattr(selection, "PLAN_FOLDER", tmp_path)
    for name, part in PARTS.items():
        monkeypatch.setitem(
            PARTS,
            name,
            replace(
                part,
                quick=QuickSubset(
                    (0,), 2, 20 if name in ("table1", "exact", "fresh-small") else 0.2
                ),
            ),
        )


@pytest.mark.slow
def test_every_part_follows_from_the_runs(cli, tmp_path, tiny_plans):
    out = tmp_path / "out"
    code, printed, _ = cli("reproduce", *PARTS, "--quick", "--out", out, "--jobs", 1)
    assert code == 0
    assert all(words in printed for words in ("Table 1.", "Table 2."))

    def table(name):
        return csv_records(out / "tables" / f"{name}.csv")

    def makespans(label):
        runs = csv_records(out / "runs.csv")
        return [int(r["makespan"]) for r in runs if (r["instance"], r["label"]) == ("sp101", label)]

    (optimum,), small = set(makespans("mip highs") + makespans("mip cp-sat")), table("table1")[0]
    means = [fmean(makespans(label)) for label in ("iss", "h-ss", "s-ga")]
    assert (float(small["MIP (HiGHS) GAP"]), float(small["MIP (CP-SAT) U"])) == (0, optimum)
    for row in table("exact"):
        assert (row["Result status"], float(row["Result makespan"])) == ("optimal", optimum)
    assert float(small["ISS GAP"]) == pytest.approx(100 * (means[0] / optimum - 1))
    assert float(table("table2")[0]["S-GA GAP"]) == pytest.approx(100 * (means[2] / min(means) - 1))
    assert [float(row["Makespan at last"]) for row in table("convergence")] == means
    assert max(int(task["End"]) for task in table("table4")) == min(makespans("iss"))
    names = "grid", "weights", "ablation", "sensitivity", "readings"
    assert [len(table(name)) for name in names] == [2, 2, 7, 5, 48]

    page, details = ((out / name).read_text("utf-8") for name in ("README.md", "details.md"))
    assert re.findall('<a id="(.*)">', page)[:3] == [
        "table-table1",
        "table-table2",
        "figure-convergence",
    ]
    assert "kept 2 of 10 seeds" in details
    figures = re.findall(r"!\[.*\]\((.*)\)", page + details)
    assert len(figures) == 10
    assert all((out / name).read_bytes().startswith(b"\x89PNG") for name in figures)


@pytest.mark.slow
def test_a_yards_profile_then_resuming_then_a_report(cli, tmp_path, tiny_plans):
    """The profile has one paint, where the bundled one has four."""
    profile, out = tmp_path / "yard.toml", tmp_path / "out"
    profile.write_text(data_path("profile.toml").read_text().replace("paints = 4", "paints = 1"))
    command = "reproduce", "case", "--quick", "--profile", profile, "--out", out, "--jobs", 1
    assert cli(*command).code == 0
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "paintsched reproduce case --quick --profile yard.toml" in page
    assert {task["Paint"] for task in csv_records(out / "tables" / "table4.csv")} == {"", "P1"}

    assert "0 to run" in cli(*command).err
    assert cli("report", out).code == 0
    assert (out / "store" / "report.html").exists()
    assert (out / "report.html").read_text(encoding="utf-8") == page


def test_failed_runs_are_shown_and_end_in_exit_code_1(cli, tmp_path, tiny_plans):
    """No run can finish in a microsecond, so each is killed."""
    with (tmp_path / "operators.toml").open("a") as plan:
        plan.write("hard_time_limit = 1e-6\n")
    code, _, err = cli("reproduce", "operators", "--quick", "--out", tmp_path / "out", "--jobs", 1)
    assert (code, "2 of 2 runs failed" in err) == (1, True)
    assert csv_records(tmp_path / "out" / "tables" / "unscored.csv")[0]["Outcome"] == "timeout"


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
