"""Archives, the published runs, and comparisons against them."""

import gzip
import json
import shutil
from collections import Counter, defaultdict
from dataclasses import replace

import pytest
from made_up_runs import csv_records, made_up

from paintsched import InputError, read_instance, solve
from paintsched.bundled import data_path
from paintsched.experiments.reporting import runs_frame, select_runs, write_report
from paintsched.experiments.reporting.archive import read_archived, read_index
from paintsched.experiments.reporting.baseline import read_baseline, runs_beside
from paintsched.experiments.spec.experiment import build_experiment
from paintsched.experiments.spec.run_specs import run_specs
from paintsched.experiments.store.digests import instance_digest
from paintsched.experiments.store.files import read_runs, write_roster, write_run

LARGE = [f"sp{number}" for number in range(201, 215)]


def make_store(folder, instances=("sp101", "sp102"), **entry):
    """As `bench` would, but in this process."""
    solvers = [{"solver": "dispatch"} | entry]
    specs = run_specs(build_experiment({"instances": list(instances), "solvers": solvers}))
    write_roster(folder, specs)
    for spec in specs:
        write_run(folder, spec.record(solve(spec.instance, "dispatch")))
    return folder


@pytest.fixture
def store(tmp_path):
    return make_store(tmp_path / "store")


@pytest.fixture
def archive(store, tmp_path, cli):
    assert cli("archive", store, "--to", tmp_path / "archive").code == 0
    return tmp_path / "archive"


@pytest.fixture(scope="module")
def digests():
    return {name: instance_digest(read_instance(name)) for name in LARGE}


@pytest.fixture(scope="module")
def published(digests):
    return read_baseline("published", set(digests.values()))


def own_runs(digests, label="mine", **fields):
    return [made_up(f"my {n}", label, 700, instance_digest=d, **fields) for n, d in digests.items()]


def test_an_archive_keeps_schedules_and_traces_and_adding_again_changes_nothing(
    store, archive, cli
):
    for run in read_runs(store):
        instance, (kept,) = read_archived(archive, run.instance_digest)
        assert (instance, kept.schedule) == (read_instance(run.instance), run.schedule)
        assert [point[1:] for point in kept.trace] == [point[1:] for point in run.trace] != []
    before = {path: path.read_bytes() for path in archive.iterdir()}
    assert "revision 1" in cli("archive", store, "--to", archive).out
    assert {path: path.read_bytes() for path in archive.iterdir()} == before


def test_a_label_keeps_its_meaning_unless_it_is_replaced(archive, tmp_path, cli):
    other = make_store(tmp_path / "other", ["sp102", "sp103"], time_limit=5)
    code, _, err = cli("archive", other, "--to", archive)
    assert (code, "--replace" in err, read_index(archive).revision) == (2, True, 1)
    assert cli("archive", other, "--to", archive, "--replace").code == 0
    assert {(run.instance, run.time_limit) for run in select_runs(archive)} == {
        ("sp102", 5),
        ("sp103", 5),
    }
    assert read_index(archive).revision == 2


def test_two_instances_cannot_share_a_name(archive, tmp_path, cli):
    other = make_store(tmp_path / "other", [{"workers": 3, "tasks": 6, "name": "sp101"}])
    assert "another instance named 'sp101'" in cli("archive", other, "--to", archive).err


def shorten(run):
    run["makespan"] -= 1


def overlap(run):
    for row in run["schedule"]["assignments"]:
        row["start"] = 0


@pytest.mark.parametrize("forge", [shorten, overlap, lambda run: run.pop("schedule")])
def test_a_false_result_is_refused_in_an_archive_and_in_a_store(store, archive, forge):
    file = next(archive.glob("*.gz"))
    instance, run = map(json.loads, gzip.decompress(file.read_bytes()).splitlines())
    forge(run)
    file.write_bytes(gzip.compress(f"{json.dumps(instance)}\n{json.dumps(run)}".encode()))
    (store / "runs" / f"{run['key']}.json").write_text(json.dumps(run))
    for source in (archive, store):
        with pytest.raises(InputError, match=r"dispatch on sp10. with seed 0 states the makespan"):
            read_baseline(source, {run["instance_digest"]})


@pytest.mark.parametrize(
    ("pattern", "damage", "message"),
    [
        ("*.gz", lambda data, _: data[:-20], "is damaged"),
        ("*.gz", lambda *_: gzip.compress(b""), "is damaged"),
        ("*.gz", lambda _, other: other, "is not the one that its runs were made on"),
        ("*.json", lambda data, _: data[:-20], "is damaged"),
        ("*.json", lambda data, _: data.replace(b'"version": 1', b'"version": 9'), "version 9"),
    ],
)
def test_a_damaged_archive_is_named(archive, pattern, damage, message):
    files = sorted(archive.glob(pattern))
    files[0].write_bytes(damage(files[0].read_bytes(), files[-1].read_bytes()))
    with pytest.raises(InputError, match=f"{files[0].name}.*{message}"):
        select_runs(archive)


def test_the_published_runs_stay_under_15_mb():
    assert sum(path.stat().st_size for path in data_path("published").iterdir()) < 15e6


def test_the_published_runs_can_be_selected_by_label_solver_and_pattern():
    def labels(*solvers):
        return {run.label for run in select_runs("published", solvers, "sp21[34]")}

    sized = {f"h-ss equal time mutations={size}" for size in (20, 60, 200)}
    assert labels("iss", "h-*") == {"iss", "h-ss", *sized}
    assert labels("hybrid") == {"hybrid equal time", "hybrid by size"}
    with pytest.raises(InputError, match=r"no solver 'isss' \(did you mean 'iss'"):
        labels("isss")
    with pytest.raises(InputError, match="no instance 'sp3"):
        select_runs("published", instances="sp3*")


@pytest.mark.parametrize("time_limit", [None, 1, 20])
def test_the_published_defaults_are_chosen_if_none_has_the_limits(digests, published, time_limit):
    theirs = runs_beside(own_runs(digests, time_limit=time_limit), published)
    assert {run.label for run in theirs} == {"iss", "h-ss", "s-ga", "iss-plus"}
    assert {run.instance for run in theirs} == {f"my {name}" for name in LARGE}


def test_at_equal_time_each_published_solver_has_its_best_size(digests, published):
    theirs = runs_beside(own_runs(digests, time_limit=10), published)
    totals = defaultdict(Counter)
    for run in published.runs:
        if run.time_limit == 10:
            totals[run.solver][run.label] += run.makespan
    assert totals.keys() == {"iss", "h-ss", "s-ga", "hybrid", "cp-sat"}
    assert {run.label for run in theirs} == {min(own, key=own.get) for own in totals.values()}


def test_ones_own_runs_are_tested_against_each_published_solver(digests, published, tmp_path):
    text = write_report(own_runs(digests, "iss"), tmp_path, against=published)
    tests = csv_records(tmp_path / "tables/pairs.csv")
    assert {(row["First"], row["Second"], row["Finding"]) for row in tests} == {
        ("iss", label, f"{label} is better")
        for label in ("iss (published)", "h-ss", "s-ga", "iss-plus")
    }
    assert "2 machines" in text
    assert "2 machines" in (tmp_path / "tables/side-by-side.tex").read_text(encoding="utf-8")


def test_instances_are_matched_by_content_and_not_by_name():
    with pytest.raises(InputError, match="no runs on any of these instances"):
        runs_frame([made_up("sp201")], against="published")


def test_the_command_selects_from_both_sides(store, tmp_path, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(store, "published")
    options = "--against", "published", "--solver", "iss", "--instance", "*2"
    assert cli("report", "./published", *options).code == 0
    rows = csv_records(tmp_path / "published/runs.csv")
    assert {(row["instance"], row["label"], bool(row["archive"])) for row in rows} == {
        ("sp102", "dispatch", False),
        ("sp102", "iss", True),
    }


def test_a_folder_of_runs_will_do_as_well(store):
    mine = [replace(run, label="mine") for run in read_runs(store)[:1]]
    assert runs_frame(mine, against=store).label.tolist() == ["mine", "dispatch"]
