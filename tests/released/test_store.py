"""A release's stored runs are read whole, and reused exactly while their solver's version lasts."""

import csv
import json
from dataclasses import replace

import pytest
from public_api import entry_points, installed_solvers
from pydantic_core import to_jsonable_python

import paintsched
from paintsched.experiments import bench
from paintsched.experiments.spec.versions import full_version
from paintsched.experiments.store.files import read_runs


def run_files(store):
    return {path.stem: path.read_bytes() for path in store.glob("runs/*.json")}


def stored_runs(store):
    return {key: json.loads(content) for key, content in run_files(store).items()}


def is_current(run):
    return run["solver_version"] == full_version(installed_solvers()[run["solver"]])


def csv_rows(store):
    with (store / "runs.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["key"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize("name", ["store", "hill-climbing-store"])
def test_every_field_of_every_run_is_read(release, name):
    expected = stored_runs(release / name)
    runs = {run.key: to_jsonable_python(run) for run in read_runs(release / name)}
    assert runs.keys() == expected.keys()
    for key, fields in expected.items():
        del fields["format"], fields["version"]
        assert (runs[key]["schedule"] or {}).items() >= (fields.pop("schedule") or {}).items()
        assert runs[key].items() >= fields.items()


def test_the_report_has_every_cell_of_the_released_run_table(release, cli):
    out, expected = release / "report", csv_rows(release / "store")
    assert cli("report", release / "store", "--out", out).code == 0
    rows, page = csv_rows(out), (out / "report.html").read_text("utf-8")
    assert rows.keys() == expected.keys()
    for key, cells in expected.items():
        assert rows[key].items() >= cells.items()
        assert cells["label"] in page


def test_the_experiment_resumes_and_keeps_runs_of_older_solver_versions(release):
    store = release / "store"
    files, stored = run_files(store), stored_runs(store)
    runs = bench(release / "experiment.toml", out=store, jobs=1)

    assert set(runs["status"]) <= {"feasible", "optimal"}
    names = runs[["instance", "label", "seed"]].itertuples(index=False, name=None)
    assert sorted(names) == sorted((r["instance"], r["label"], r["seed"]) for r in stored.values())
    # A run that is made again never takes the same time to the last digit.
    reused = {run.key: run.seconds for run in runs.itertuples() if run.key in stored}
    assert reused == {key: run["seconds"] for key, run in stored.items() if is_current(run)}
    assert run_files(store).items() >= files.items()


def test_no_run_is_reused_once_its_solver_has_a_new_version(release, cli, monkeypatch):
    for point in entry_points().select(group="paintsched.solvers"):
        monkeypatch.setattr(f"{point.module}.{point.attr}", replace(point.load(), version="new"))
    store = release / "store"
    printed = cli("bench", release / "experiment.toml", "--out", store, "--dry-run").out
    assert f" 0 stored, {len(run_files(store))} to run" in printed


def test_runs_of_a_users_solver_are_reused_until_its_file_changes(release, plain_day, cli):
    solver = release / "hill_climbing.py"
    command = ["bench", plain_day, "--solver", f"{solver}:solver", "--seeds", 1]
    command += ["--param", "max_iterations=20", "--out", release / "hill-climbing-store"]
    assert "1 stored, 0 to run" in cli(*command, "--dry-run").out
    solver.write_bytes(solver.read_bytes().replace(b"<=", b"<"))
    assert "0 stored, 1 to run" in cli(*command, "--dry-run").out


def test_a_solver_of_the_same_version_finds_the_stored_schedules_again(release):
    """Otherwise a resumed store would mix the results of two algorithms under one name."""
    store = release / "store"
    for run in filter(is_current, stored_runs(store).values()):
        instance = paintsched.read_instance(store / "instances" / f"{run['instance_digest']}.json")
        limits = {"seed": run["seed"], "max_evaluations": run.get("max_evaluations")}
        result = paintsched.solve(instance, run["solver"], **limits, **run["parameters"])
        expected = {paintsched.Assignment(**row) for row in run["schedule"]["assignments"]}
        assert set(result.schedule.assignments) == expected, f"raise the version of {run['solver']}"
