"""From an experiment file to the list of its runs."""

import pytest
from engine import SOLVERS, TINY, solver, specs_of
from support import build

from paintsched import InputError, Solver, SolverParameters, write_instance
from paintsched.experiments.spec.experiment import read_experiment
from paintsched.experiments.spec.run_specs import run_specs

STEADY = f"[[solvers]]\nsolver = '{SOLVERS}:steady'\n"
START = "instances = ['sp101']\n"
MISTAKES = {
    "instances = [": "malformed TOML",
    STEADY: "instances: is missing",
    START: "solvers: is missing",
    START + "solvers = []": "names no solver",
    START + "solvers = ['isss']": "unknown solver 'isss' (did you mean 'iss'?)",
    START + "solvers = ['absent.py:f']": "absent.py: cannot be read",
    START + "time_limt = 3\n" + STEADY: "time_limt: unknown key",
    START + "folder = 'out'\n" + STEADY: "folder: unknown key",
    START + "time_limit = -1\n" + STEADY: "time_limit: should be greater than 0",
    START + "seeds = 0\n" + STEADY: "seeds: should be a list of seeds, or their number",
    START + "seeds = [1, 1]\n" + STEADY: "none twice",
    START + "version = 2\n" + STEADY: "version 2 of paintsched-experiment is unknown",
    "instances = 'sp101'\n" + STEADY: "instances: should be a list",
    "instances = ['sp101', 'sp999']\n" + STEADY: "instances: item 2",
    "instances = ['*.fjs']\n" + STEADY: "*.fjs: matches no file",
    "instances = [{workers = 3}]\n" + STEADY: "tasks: is missing",
    START + STEADY + STEADY: "'steady' is listed 2 times",
    START + STEADY + "grid = {notes = ['a']}": "unknown parameter 'notes' (did you mean 'note'?)",
    START + STEADY + "grid = {stall = [1, 'x']}": "stall: should be a valid integer",
    START + STEADY + "grid = {stall = []}": "grid, stall",
    START + STEADY + "grid = {note = 'abc'}": "grid, note: should be a list",
    START + STEADY + "grid = {stall = [1]}\nparameters = {stall = 2}": "both in parameters and in",
    START + "seeds = 1000000\n" + STEADY + "grid = {stall = [1, 2]}": "has 2,000,000 runs",
}


@pytest.mark.parametrize("text", MISTAKES, ids=MISTAKES.values())
def test_a_mistake_in_the_file_is_named_before_anything_is_run_or_written(text, cli, tmp_path):
    (tmp_path / "trial.toml").write_text(text)
    code, _, errors = cli("bench", tmp_path / "trial.toml", "--out", tmp_path / "out")
    assert code == 2
    assert "trial.toml" in errors and MISTAKES[text] in errors
    assert not (tmp_path / "out").exists()


def test_a_file_with_every_kind_of_instance_and_entry(tmp_path):
    write_instance(TINY, tmp_path / "days" / "monday.json")
    (tmp_path / "trial.toml").write_text(
        "instances = ['sp10[12]', 'days/*.json', {workers = 6, tasks = 12, name = 'made'}]\n"
        f"seeds = 2\ntime_limit = 5\n{STEADY}label = 'long'\ntime_limit = 9\nseeds = [7]\n"
        f"{STEADY}grid = {{note = ['a', 'b'], weights = [[1, 2]]}}\n"
    )
    specs = run_specs(read_experiment(tmp_path / "trial.toml"))
    assert [spec.instance.name for spec in specs[::5]] == ["sp101", "sp102", "instance", "made"]
    assert [(spec.setup.label, spec.setup.time_limit, spec.seed) for spec in specs[:5]] == [
        ("long", 9, 7),
        ("steady note=a weights=[1, 2]", 5, 0),
        ("steady note=a weights=[1, 2]", 5, 1),
        ("steady note=b weights=[1, 2]", 5, 0),
        ("steady note=b weights=[1, 2]", 5, 1),
    ]


def test_instances_of_one_name_are_told_apart_by_their_paths(tmp_path):
    other = build({"a": {"minutes": {"w": 9}}})
    write_instance(TINY, tmp_path / "easy" / "day.json")
    write_instance(other, tmp_path / "hard" / "day.json")
    twice = [f"{tmp_path}/*/day.json", tmp_path / "easy" / "day.json"]
    specs = specs_of(solver("steady"), instances=twice)
    assert [spec.instance.name for spec in specs] == ["easy/day", "hard/day"]
    with pytest.raises(InputError, match="different instances are named 'instance'"):
        specs_of(solver("steady"), instances=[TINY, other])


def test_none_can_be_gridded_where_it_is_not_text():
    entry = solver("steady", grid={"patience": [3, "none"]}, parameters={"note": "none"})
    found = [(p.setup.parameters["patience"], p.setup.parameters["note"]) for p in specs_of(entry)]
    assert found == [(3, "none"), (None, "none")]


def test_what_is_no_solver_is_refused_with_the_ways_to_give_one():
    with pytest.raises(InputError, match=r"path/to/file\.py:name"):
        specs_of(3)


def test_a_files_encoding_reaches_its_instances(tmp_path):
    """The byte 0xE8 is č in cp1250 and è in cp1252."""
    text = '{"name": "č", "workers": [{"id": "w"}], "tasks": [{"id": "a", "minutes": {"w": 1}}]}'
    (tmp_path / "day.json").write_bytes(text.encode("cp1250"))
    for encoding, name in ("cp1250", "č"), ("cp1252", "è"):
        keys = f"instances = ['day.json', 'sp101']\nencoding = '{encoding}'\n"
        (tmp_path / "trial.toml").write_text(f"{keys}instance_format = 'flexible'\n{STEADY}")
        assert read_experiment(tmp_path / "trial.toml").instances[0].name == name


def test_a_budget_is_refused_by_a_solver_that_cannot_count_and_yields_to_a_parameter():
    class OwnBudget(SolverParameters):
        max_evaluations: int = 1

    with pytest.raises(InputError, match="cannot count evaluations"):
        specs_of(Solver("exact", print, counts_evaluations=False), max_evaluations=9)
    [spec] = specs_of(Solver("own", print, OwnBudget), max_evaluations=9)
    assert (spec.setup.max_evaluations, spec.setup.parameters) == (None, {"max_evaluations": 9})


def test_a_run_that_can_never_stop_is_refused():
    class Endless(SolverParameters):
        @property
        def stops_by_itself(self):
            return False

    endless = Solver("endless", print, Endless)
    assert specs_of(endless, time_limit=1) and specs_of(endless, max_evaluations=1)
    with pytest.raises(InputError, match="has no stopping criterion"):
        specs_of(endless)


def test_a_day_that_a_solver_will_refuse_is_named_before_any_run(caplog):
    late = build({"a": {"minutes": {"w": 3}, "not_before": 5}}).model_copy(update={"name": "late"})
    assert len(specs_of(solver("simple"), instances=[TINY, late])) == 2
    assert "cannot plan late, as it does not obey the rule 'not_before'" in caplog.text
