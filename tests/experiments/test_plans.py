"""From a file to plans, and the estimates of their time."""

import heapq

import pytest
from engine import SOLVERS, TINY, plans, solver
from hypothesis import given
from hypothesis import strategies as st
from support import build

from paintsched import InputError, Result, write_instance
from paintsched.experiments.estimate import duration, longest_wall_time
from paintsched.experiments.local import batches
from paintsched.experiments.progress import Tally
from paintsched.experiments.spec.experiment import read_experiment
from paintsched.experiments.spec.run_specs import run_specs
from paintsched.solving import available_cores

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
    "instances = ['sp101', 'sp999']\n" + STEADY: "instances item 2",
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
    planned = run_specs(read_experiment(tmp_path / "trial.toml"))
    assert [plan.instance.name for plan in planned[::5]] == ["sp101", "sp102", "instance", "made"]
    assert [(plan.setup.label, plan.setup.time_limit, plan.seed) for plan in planned[:5]] == [
        ("long", 9, 7),
        ("steady note=a weights=[1, 2]", 5, 0),
        ("steady note=a weights=[1, 2]", 5, 1),
        ("steady note=b weights=[1, 2]", 5, 0),
        ("steady note=b weights=[1, 2]", 5, 1),
    ]


def test_namesakes_are_told_apart_by_their_paths(tmp_path):
    other = build({"a": {"minutes": {"w": 9}}})
    write_instance(TINY, tmp_path / "easy" / "day.json")
    write_instance(other, tmp_path / "hard" / "day.json")
    twice = [f"{tmp_path}/*/day.json", tmp_path / "easy" / "day.json"]
    planned = plans(solver("steady"), instances=twice)
    assert [plan.instance.name for plan in planned] == ["easy/day", "hard/day"]
    with pytest.raises(InputError, match="different instances are named 'instance'"):
        plans(solver("steady"), instances=[TINY, other])


def test_none_can_be_gridded_where_it_is_not_text():
    entry = solver("steady", grid={"patience": [3, "none"]}, parameters={"note": "none"})
    found = [(p.setup.parameters["patience"], p.setup.parameters["note"]) for p in plans(entry)]
    assert found == [(3, "none"), (None, "none")]


def test_a_function_is_refused_with_the_way_to_name_it():
    with pytest.raises(InputError, match=r"path/to/file\.py:name"):
        plans(len)


def test_by_default_no_batch_exceeds_the_cores():
    cores = available_cores()
    entries = solver("steady"), solver("tells", threads=cores)
    found = {batch.threads: batch.jobs for batch in batches(plans(*entries, seeds=cores), None)}
    assert found == {1: cores, cores: 1}


@given(st.lists(st.tuples(st.integers(1, 50), st.integers(0, 50)), min_size=1), st.integers(1, 5))
def test_no_order_of_shorter_runs_takes_longer_than_the_estimate(runs, jobs):
    free = [0] * jobs
    for limit, saved in runs:
        heapq.heapreplace(free, free[0] + max(0, limit - saved))
    assert max(free) <= longest_wall_time([limit for limit, _ in runs], jobs) + 1e-9


def test_durations_round_up():
    found = [duration(seconds) for seconds in (0.2, 59.5, 3599.5, 7201)]
    assert found == ["1 s", "1 min 0 s", "1 h 0 min", "2 h 1 min"]


def test_the_time_left_is_not_misled_by_a_quick_solver():
    """Two quick runs took 1 s each, side by side. Two of 100 s remain, so 100 s are left."""
    planned = plans(solver("steady"), solver("tells", time_limit=100), seeds=2)
    tally = Tally(planned)
    for plan in planned[:2]:
        tally.add(plan.record(Result("", "", "error", None, None, 1.0)))
    assert tally.describe(elapsed=1.0) == "2 of 4 runs, 2 failed, about 1 min 40 s left"
