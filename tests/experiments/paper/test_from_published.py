from dataclasses import replace

import pytest
from made_up_runs import csv_records
from support import ROOT

from paintsched.experiments.execution import runner
from paintsched.experiments.paper import selection
from paintsched.experiments.paper.parts import PARTS
from paintsched.experiments.reporting.archive import RESULT_ONLY


@pytest.fixture(autouse=True)
def _nothing_is_solved(monkeypatch):
    monkeypatch.delattr(runner, "Runner")


def test_the_tables_of_results_are_rebuilt(cli, tmp_path):
    assert cli("reproduce", "table1", "table2", "--from-published", "--out", tmp_path).code == 0
    for name in ("table2", "table2-tests", "table2-equal-time-tests"):
        rebuilt, kept = (
            csv_records(at / f"tables/{name}.csv") for at in (tmp_path, ROOT / "results")
        )
        assert rebuilt == kept
    # Korn and Graubard's interval for 118 optimal runs of 140, on 14 instances.
    assert "84% [59, 97]" in (tmp_path / "tables/scorecard.csv").read_text(encoding="utf-8")


def test_what_needs_traces_is_named_and_gets_no_verdict(cli, tmp_path, monkeypatch):
    read = selection.archived_runs
    monkeypatch.setattr(
        selection,
        "archived_runs",
        lambda *at: (
            replace(run, schedule=None, provenance={RESULT_ONLY: True}) for run in read(*at)
        ),
    )
    parts = "convergence", "case", "operators"
    code, printed, _ = cli("reproduce", *parts, "--from-published", "--out", tmp_path)
    assert code == 0
    assert all(PARTS[name].from_traces in " ".join(printed.split()) for name in parts)
    assert {row["Verdict"] for row in csv_records(tmp_path / "tables/scorecard.csv")} == {
        "not testable"
    }
    assert not list(tmp_path.glob("figures/*"))


def test_a_part_whose_runs_are_not_all_published_is_left_out(cli, tmp_path, monkeypatch):
    read = selection.archived_runs
    monkeypatch.setattr(
        selection, "archived_runs", lambda *at: (run for run in read(*at) if run.label != "h-ss")
    )
    options = "--from-published", "--out", tmp_path
    assert (
        "not wholly published: convergence"
        in cli("reproduce", "convergence", "operators", *options).out
    )
    assert "do not cover convergence" in cli("reproduce", "convergence", *options).err
    assert "cannot be combined" in cli("reproduce", "--quick", *options).err


@pytest.mark.slow
def test_every_part_is_published(cli, tmp_path):
    code, printed, _ = cli("reproduce", "--from-published", "--out", tmp_path)
    assert (code, "Left out" in printed) == (0, False)
