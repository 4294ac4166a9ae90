import json
import runpy
from dataclasses import replace

import pytest
from made_up_runs import made_up
from support import ROOT

from paintsched import InputError, Schedule, read_instance, solve
from paintsched.bounds import lower_bound
from paintsched.experiments.store.digests import instance_digest
from paintsched.experiments.store.files import write_run
from paintsched.indexed import IndexedInstance

update = runpy.run_path(ROOT / "benchmarks" / "update_best_known.py")["update"]
SP101 = read_instance("sp101")


@pytest.fixture(scope="module")
def schedule():
    return solve(SP101, "dispatch").schedule


@pytest.fixture
def offer(tmp_path, schedule):
    """Update from one run. Makespans count from `schedule`'s, and bounds from the static bound."""
    static = lower_bound(IndexedInstance(SP101))

    def run(delay, bound, digest=instance_digest(SP101), solver="a"):  # noqa: B008
        rows = [replace(a, start=a.start + delay, end=a.end + delay) for a in schedule.assignments]
        fields = {"schedule": Schedule(rows), "instance_digest": digest, "key": "0"}
        made = made_up("sp101", solver, schedule.makespan + delay, **fields)
        write_run(tmp_path, replace(made, lower_bound=static + bound))
        update([tmp_path], tmp_path / "best")
        file = json.loads((tmp_path / "best" / "sp101.json").read_text())
        return file["makespan"] - schedule.makespan, file["lower_bound"] - static

    return run


def test_schedule_and_bound_each_only_improve(offer):
    assert offer(10, 5) == (10, 5)
    assert offer(20, 6) == (10, 6)
    assert offer(5, 4) == (5, 6)
    assert offer(0, 7, digest="another instance named sp101") == (5, 6)


def test_the_file_says_which_run_made_it(offer, tmp_path):
    offer(10, 5)
    meta = json.loads((tmp_path / "best" / "sp101.json").read_text())["meta"]
    assert (meta["seed"], meta["threads"]) == (0, 1)
    assert {"solver_version", "time_limit", "found_after_seconds"} <= meta.keys()


def test_a_bound_stays_credited_to_the_first_solver_that_proved_it(offer, tmp_path):
    for delay, bound, solver, credited in [
        (10, 0, "a", "astatic bound"),
        (9, 5, "a", "aa"),
        (5, 5, "b", "ba"),
        (7, 6, "c", "bc"),
    ]:
        offer(delay, bound, solver=solver)
        file = json.loads((tmp_path / "best" / "sp101.json").read_text())
        assert file["solver"] + file["meta"]["bound_solver"] == credited


@pytest.mark.parametrize(("delay", "bound"), [(-1, 5), (9000, 8000)])
def test_a_wrong_schedule_or_bound_changes_nothing(offer, tmp_path, delay, bound):
    offer(10, 5)
    before = (tmp_path / "best" / "sp101.json").read_bytes()
    with pytest.raises(InputError, match=r"infeasible|is wrong"):
        offer(delay, bound)
    assert (tmp_path / "best" / "sp101.json").read_bytes() == before
