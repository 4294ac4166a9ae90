from dataclasses import replace

import pytest
from made_up_runs import csv_records
from support import ROOT

from paintsched.experiments.execution import runner
from paintsched.experiments.paper import selection
from paintsched.experiments.reporting.archive import RESULT_ONLY


@pytest.fixture
def publish(monkeypatch):
    """Changes each published run as it is read, or drops it if the change gives None."""
    read = selection.archived_runs
    return lambda change: monkeypatch.setattr(
        selection, "archived_runs", lambda *at: filter(None, map(change, read(*at)))
    )


@pytest.mark.slow
def test_results_are_rebuilt_without_solving(cli, tmp_path, monkeypatch):
    monkeypatch.delattr(runner, "Runner")
    assert cli("reproduce", "--from-published", "--out", tmp_path).code == 0

    def texts(folder):
        paths = (folder / "README.md", folder / "details.md", *folder.glob("tables/*.md"))
        return {path.relative_to(folder): path.read_text(encoding="utf-8") for path in paths}

    assert texts(tmp_path) == texts(ROOT / "results")


@pytest.mark.parametrize(
    "lost", [lambda run: None, lambda run: replace(run, provenance={RESULT_ONLY: True})]
)
def test_a_part_that_lacks_a_run_or_its_trace_is_named_and_not_shown(cli, tmp_path, publish, lost):
    publish(lambda run: lost(run) if (run.label, run.seed) == ("h-ss", 9) else run)
    printed = cli(
        "reproduce", "convergence", "operators", "--from-published", "--out", tmp_path
    ).out
    assert "convergence (1 of 30)" in printed
    assert {path.stem for path in tmp_path.glob("figures/*")} == {"operators"}
    rows = csv_records(tmp_path / "tables/scorecard.csv")
    assert [row["Claim"][:6] for row in rows if row["Named"]] == ["Fig. 9"] * 3


@pytest.mark.parametrize("lost", [lambda run: None, lambda run: replace(run, key="0")])
def test_only_the_runs_that_are_missing_or_outdated_are_made(cli, tmp_path, publish, lost):
    publish(lambda run: lost(run) if run.label == "dispatch" else run)
    assert (
        cli("reproduce", "case", "--complete-published", "--out", tmp_path, "--jobs", 1).code == 0
    )
    made = [row["label"] for row in csv_records(tmp_path / "runs.csv") if not row["archive"]]
    assert (made, len(list(tmp_path.glob("store/runs/*")))) == (["dispatch"], 1)


def test_published_runs_cannot_be_cut_down(cli, tmp_path):
    error = cli("reproduce", "--quick", "--from-published", "--out", tmp_path).err
    assert "cannot be combined" in error
