"""What is run again, what is kept, and what a folder is taken to hold."""

import json
from dataclasses import replace
from importlib.metadata import PathDistribution

import pytest
from engine import TINY, log_lines, solver, specs_of
from support import build

from paintsched import InputError, Result, read_instance
from paintsched.experiments.execution.runner import execute
from paintsched.experiments.store import provenance
from paintsched.experiments.store.digests import instance_digest
from paintsched.experiments.store.files import finished_runs, read_runs, write_roster, write_run

pytestmark = pytest.mark.usefixtures("shared_workers")

LONGER = build({"a": {"minutes": {"w": 3}}, "b": {"minutes": {"w": 5}}})


def key(entry=None, **settings):
    return specs_of(entry or solver("steady"), **settings)[0].key


def store(folder, specs):
    """Store a run for each spec without running it."""
    write_roster(folder, specs)
    for spec in specs:
        write_run(folder, spec.record(Result("", "", "unknown", None, None, 0.0)))


def test_the_key_changes_with_all_that_can_change_a_result():
    keys = [
        key(),
        key(instances=[LONGER]),
        key(solver("simple")),
        key(solver("steady", parameters={"max_iterations": 4})),
        key(seeds=[1]),
        key(time_limit=5),
        key(max_evaluations=5),
        key(max_evaluations=6),
        key(threads=2),
        key(hard_time_limit=5),
        key(memory_limit=500),
    ]
    assert len(set(keys)) == len(keys)


def test_the_key_ignores_names_and_spelling():
    assert key() == key(instances=[TINY.model_copy(update={"name": "other"})])
    assert key() == key(solver("steady", label="other", parameters={"max_iterations": "3"}))
    assert key(time_limit=5) == key(time_limit=5.0)


def test_a_run_is_stored_whole_and_made_once(tmp_path):
    """Two labels for the same work share one run, within a command and with the next."""
    parameters = {"log": str(tmp_path / "log")}
    specs = specs_of(*(solver("steady", label=x, parameters=parameters) for x in "ab"), seeds=[5])
    runs = execute(specs, tmp_path)
    assert execute(specs, tmp_path) == read_runs(tmp_path) == runs
    assert len(log_lines(tmp_path / "log")) == 1
    first, second = runs
    assert replace(first, label="b") == second
    assert (first.seed, first.parameters["max_iterations"], len(first.iterations)) == (5, 3, 3)
    assert first.trace[-1].makespan == first.schedule.makespan == first.makespan
    assert {"paintsched", "python", "numba", "commit", "cpu"} <= first.provenance.keys()
    assert first.machine_speed > 0
    saved = read_instance(tmp_path / "instances" / f"{first.instance_digest}.json")
    assert instance_digest(saved) == instance_digest(TINY)


def test_a_failure_is_tried_again_and_replaced(tmp_path):
    """The solver cannot write its log until the folder exists."""
    specs = specs_of(solver("steady", parameters={"log": str(tmp_path / "later" / "log")}))
    assert execute(specs, tmp_path)[0].failure == "exception"
    (tmp_path / "later").mkdir()
    assert execute(specs, tmp_path)[0].failure is None
    assert [run.status for run in read_runs(tmp_path)] == ["feasible"]


def test_a_damaged_file_counts_as_missing_and_a_newer_format_is_refused(tmp_path, caplog):
    specs = specs_of(solver("steady"))
    store(tmp_path, specs)
    [file] = tmp_path.glob("runs/*.json")
    content = json.loads(file.read_text())
    for damaged in (file.read_text()[:50], "", "{}"):
        file.write_text(damaged)
        assert finished_runs(tmp_path, specs) == {}
    assert caplog.text.count("is damaged") == 3
    file.write_text(json.dumps(content | {"version": 3}))
    with pytest.raises(InputError, match="version 3 of paintsched-run is unknown"):
        finished_runs(tmp_path, specs)


def test_commands_add_up_but_a_changed_meaning_is_not_mixed_in(tmp_path, caplog):
    store(tmp_path, specs_of(solver("steady"), seeds=3))
    store(tmp_path, specs_of(solver("simple")))
    assert len(read_runs(tmp_path)) == 4
    store(tmp_path, specs_of(solver("steady", parameters={"max_iterations": 9})))
    runs = read_runs(tmp_path)
    assert [run.parameters.get("max_iterations") for run in runs] == [9, None]
    cause = "the version, a parameter or a limit of 'steady'"
    assert f"left out 3 older runs, as {cause} has changed" in caplog.text
    store(tmp_path, specs_of(solver("simple"), instances=[LONGER]))
    assert [run.instance_digest for run in read_runs(tmp_path)] == [instance_digest(LONGER)]


def test_names_never_become_paths(tmp_path):
    names = ["../../up", "/root", "<b>", "a_b%", "=1+1", "船"]
    instances = [TINY.model_copy(update={"name": name}) for name in names]
    out = tmp_path / "a" / "b" / "out"
    store(out, specs_of(*(solver("steady", label=name) for name in names), instances=instances))
    files = [file for file in tmp_path.rglob("*") if file.is_file()]
    assert all(
        file.parent.parent == out and set(file.stem) <= set("0123456789abcdef") for file in files
    )
    assert {(run.instance, run.label) for run in read_runs(out)} == {
        (a, b) for a in names for b in names
    }


def test_the_digest_covers_a_days_rules_but_not_how_its_times_are_shown():
    shown = TINY.model_copy(update={"day_start": "07:30"})
    late = TINY.model_copy(
        update={"tasks": [task.model_copy(update={"not_before": 5}) for task in TINY.tasks]}
    )
    assert instance_digest(shown) == instance_digest(TINY) != instance_digest(late)


@pytest.mark.parametrize(
    ("origin", "commit"),
    [({"vcs_info": {"vcs": "git", "commit_id": "abc123"}}, "abc123"), ({"dir_info": {}}, None)],
)
def test_the_commit_of_an_install_from_git_is_the_one_that_pip_noted(
    origin, commit, tmp_path, monkeypatch
):
    monkeypatch.setattr(provenance, "__file__", str(tmp_path / "a" / "b" / "provenance.py"))
    monkeypatch.setattr(provenance, "distribution", lambda _: PathDistribution(tmp_path))
    assert provenance._commit() is None
    (tmp_path / "direct_url.json").write_text(json.dumps(origin))
    assert provenance._commit() == commit
