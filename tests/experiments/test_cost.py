"""Experiments for cost and for fronts, from the instances' settings to the store and archives."""

import gzip
import json
from pathlib import Path

import pytest
from engine import TINY, solver, specs_of
from made_up_runs import csv_records

from paintsched import InputError, Instance, check, cost, generate, write_instance
from paintsched.experiments import bench, load_front, load_runs, tune
from paintsched.experiments.execution.runner import execute
from paintsched.experiments.programs.protocol import instance_lines
from paintsched.experiments.reporting.archive import add_to_archive, read_archived
from paintsched.experiments.store.files import read_runs
from paintsched.experiments.store.run import COST_FIELDS
from paintsched.formats import with_objective
from paintsched.indexed import IndexedInstance

# One task, at 3, 1, 0.25 and 1 a minute: (10, 30), (20, 20), (40, 10), and the dominated (50, 50).
WAGES = {"A": 180, "B": 60, "C": 15, "D": 60}
DAY = Instance(
    name="day",
    day_start="08:00",
    workers=[{"id": name, "wage": wage} for name, wage in WAGES.items()],
    tasks=[{"id": "t", "minutes": {"A": 10, "B": 20, "C": 40, "D": 50}}],
)
FRONT = [(10, 30), (20, 20), (40, 10)]


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch, shared_workers):
    monkeypatch.chdir(tmp_path)


def trying(workers, **parameters):
    return solver("each_worker", label=workers, parameters={"workers": workers, **parameters})


def run_of(entry, out="out", day=DAY, **settings):
    [run] = execute(specs_of(entry, instances=[day], **settings), out)
    return run


def test_an_experiment_sets_its_instances_objective_and_deadline_and_so_their_keys():
    settings = [{}, {"objective": "cost"}, {"objective": "cost", "deadline": "8:30"}]
    specs = [specs_of(trying("A"), instances=[DAY], **each)[0] for each in settings]
    assert len({spec.key for spec in specs}) == 3
    assert specs[-1].instance == with_objective(DAY, "cost", 30)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"objective": "cost"}, "wage"),
        ({"objective": "x"}, "objective"),
        ({"deadline": []}, "dead"),
    ],
)
def test_bad_settings_are_refused_before_any_run(settings, cause):
    with pytest.raises(InputError, match=cause):
        specs_of("dispatch", **settings)


def test_a_family_can_have_wages():
    family = {"workers": 4, "tasks": 10, "seed": 3, "wages": True}
    [spec] = specs_of(trying("A"), instances=[family], objective="cost")
    assert spec.instance.workers == generate(4, 10, seed=3, wages=True).workers


def test_runs_for_cost_are_ranked_by_cost_within_the_deadline():
    runs = bench(DAY, [trying("A"), trying("ABC"), trying("C")], objective="cost", deadline=30)
    assert runs["status"].tolist()[::2] == ["feasible", "unknown"]
    assert runs[["makespan", "cost", "gap"]][:2].to_numpy().tolist() == [[10, 30, 50], [20, 20, 0]]
    assert runs["lower_bound"].isna().all() and (runs["cost_bound"] <= 20).all()


def test_fronts_are_stored_reported_and_read_back(cli):
    write_instance(DAY, "day.json")
    Path("fronts.toml").write_text(
        'instances = ["day.json"]\nobjective = "both"\n'
        + "".join(
            f"[[solvers]]\nsolver = {trying(label)['solver']!r}\nlabel = {label!r}\n"
            f"parameters.workers = {label!r}\n"
            for label in ("DCBA", "AC")
        )
    )
    cli("bench", "fronts.toml", "--deadline", "9:00", "--out", "out")
    runs = load_runs("out")
    assert runs[["front_points", "deadline"]].to_numpy().tolist() == [[3, 60], [2, 60]]
    assert runs["gap"][0] == runs["igd_plus"][0] == 0 < runs["gap"][1]
    rows = [row for row in csv_records(Path("out/fronts.csv")) if row["label"] == "DCBA"]
    assert [(int(row["makespan"]), float(row["cost"])) for row in rows] == FRONT
    schedules = load_front("out", rows[0]["key"])
    assert [(s.makespan, cost(DAY, s)) for s in schedules if not check(DAY, s)] == FRONT
    for name in ("tables/fronts.tex", "tables/igd-pairs.md", "figures/front-1.pdf"):
        assert Path("out", name).exists()
    with pytest.raises(InputError, match="no run with the key"):
        load_front("out", "0")


@pytest.mark.parametrize(
    ("objective", "best", "front"), [("both", (10, 30), FRONT), ("cost", (40, 10), [])]
)
def test_a_run_that_dies_keeps_what_it_had(objective, best, front):
    run = run_of(trying("DBCA", dies=True), objective=objective)
    assert (run.failure, run.makespan, run.cost) == ("crash", *best)
    assert [(s.makespan, cost(DAY, s)) for s in load_front("out", run.key)] == front


def test_only_a_run_that_needs_it_has_the_new_version_in_a_store_and_an_archive():
    for version, day, entry in (1, TINY, solver("steady")), (2, DAY, trying("A")):
        run = run_of(entry, day=day)
        content = json.loads(Path(f"out/runs/{run.key}.json").read_text())
        assert (content["version"], content.keys().isdisjoint(COST_FIELDS)) == (
            version,
            version < 2,
        )
        add_to_archive(Path("archive"), [run], lambda _, day=day: day)
        assert json.loads(Path("archive/archive.json").read_text())["version"] == version


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[20,20.0,", "[20,19.0,", "costs 20.0, not 19.0"),
        ('"cost":30.0', '"cost":3.0', "costs 30.0, not 3.0"),
        ('"2 0 40 0"', '"2 1 40 0"', "in its front"),
        ('"2 0 40 0"', '"-2 0 40 0"', "malformed"),
        ('"2 0 40 0"', '"2 0 40"', "malformed"),
        ('[40,10.0,"2 0 40 0"]', '[50,50.0,"3 0 50 0"]', "does not fall"),
    ],
)
def test_an_archive_keeps_a_front_and_refuses_a_false_one(old, new, cause, tmp_path):
    day, folder = with_objective(DAY, "both", None), tmp_path / "archive"
    run = run_of(trying("ABC"), day=day)
    add_to_archive(folder, read_runs("out"), lambda _: day)
    assert read_archived(folder, run.instance_digest)[1][0].front == run.front
    [file] = folder.glob("*.gz")
    file.write_bytes(
        gzip.compress(gzip.decompress(file.read_bytes()).decode().replace(old, new).encode())
    )
    with pytest.raises(InputError, match=cause):
        read_archived(folder, run.instance_digest)


def test_tuning_minimises_the_cost_and_refuses_a_front():
    arguments = DAY, solver("each_worker")["solver"], {"workers": ["A", "C"]}
    assert tune(*arguments, objective="cost", trials=6).attrs["best"] == {"workers": "C"}
    with pytest.raises(InputError, match="tune for makespan or for cost"):
        tune(*arguments, objective="both")


def test_a_program_is_given_the_new_keys_only_if_they_matter():
    def lines(day):
        return "".join(instance_lines(IndexedInstance(day))).splitlines()

    first, task = lines(DAY)
    assert first.startswith("1 ")
    expected = [f"2{first[1:]}", task, "2 45", "180.0 60.0 15.0 60.0"]
    assert lines(with_objective(DAY, "both", 45)) == expected
    assert lines(with_objective(TINY, None, 9))[-2:] == ["0 9", "-1"]


def test_a_program_reports_a_front_or_a_bound_on_the_cost():
    entry = {"command": ["printf", "0 0 0\\n3 0 0\\n2 0 0\\n1 0 0\\ncost_bound 10.00\\n"]}
    assert [point[:2] for point in run_of(entry, objective="both").front] == FRONT
    run = run_of(entry, objective="cost")
    assert (run.status, run.cost, run.cost_bound) == ("optimal", 10, 10)
