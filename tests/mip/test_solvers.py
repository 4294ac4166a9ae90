"""Starts, limits, refusals and interruptions, as a user meets them."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from support import OPTIMA, build, case, serial_schedule

from paintsched import (
    InputError,
    RunContext,
    bundled_names,
    generate,
    read_instance,
    solve,
    write_instance,
)
from paintsched.errors import ModelTooLargeError
from paintsched.indexed import IndexedInstance
from paintsched.mip.sizes import estimate
from paintsched.mip.solvers import MIP_DISJUNCTIVE
from paintsched.mip.windows import TimeWindows

SOLVERS = ["cp-sat", "mip", "mip-disjunctive"]
# Two workers, three tasks of 2: the best split is 4 + 2, and the core's bound is only 3.
SPLIT = build({name: {"minutes": {"A": 2, "B": 2}} for name in "abc"})


def slow_start(instance):
    return serial_schedule(IndexedInstance(instance))


@pytest.mark.parametrize("name", SOLVERS)
def test_a_users_start_is_improved_on(name):
    result = solve(SPLIT, name, start=slow_start(SPLIT), threads=1)
    assert (result.status, result.makespan) == ("optimal", 4)
    assert result.details["start_makespan"] == 6
    assert result.details["improved_on_start"] is True
    assert result.details["model_bound"] == 4
    assert all(result.details[key] > 0 for key in ("variables", "constraints", "nonzeros"))
    assert 0 < result.details["build_seconds"] < result.seconds
    assert result.trace[0][1:] == (None, 3)
    assert result.trace[-1][1:] == (4, 4)


@pytest.mark.parametrize("name", SOLVERS)
def test_the_default_start_is_a_heuristics(name):
    result = solve(SPLIT, name, threads=1)
    assert result.status == "optimal"
    assert (result.details["start_makespan"], result.details["improved_on_start"]) == (4, False)


@pytest.mark.parametrize("name", SOLVERS)
def test_a_cold_proof_records_its_root(run_model, name):
    details = run_model(SPLIT, name).details
    assert details["root_solved"] is True
    assert 2 <= details["root_bound"] <= details["model_bound"] == 4


@pytest.mark.parametrize("backend", [pytest.param("highs", marks=pytest.mark.slow), "cp-sat"])
def test_a_cold_time_indexed_mip_proves_short_horizons_infeasible_until_one_fits(
    monkeypatch, backend
):
    monkeypatch.setattr("paintsched.mip.subprocess_solve._MAX_NONZEROS_IN_PROCESS", {"mip": 10**6})
    result = solve("sp103", "mip", backend=backend, warm_start=False, threads=1, time_limit=3600)
    assert (result.status, result.makespan) == ("optimal", 240)
    assert len({point.lower_bound for point in result.trace}) > 2


def test_a_cold_disjunctive_mip_has_a_schedule_before_it_builds_its_whole_model():
    def stop_at_the_first_schedule(_, schedule):
        if schedule is not None:
            context.stop()

    context = RunContext("sp110", time_limit=3600, on_progress=stop_at_the_first_schedule)
    MIP_DISJUNCTIVE.run(context, MIP_DISJUNCTIVE.parse_parameters({"warm_start": False}))
    assert context.best is not None and not context.details.get("variables")


@pytest.mark.parametrize("name", SOLVERS)
def test_a_cold_run_out_of_time_has_no_schedule_and_is_not_infeasible(name):
    """The greedy schedule that gives a MIP its horizon is not the MIP's to report."""
    result = solve(case("r06x018"), name, warm_start=False, time_limit=1e-6)
    assert (result.status, result.schedule) == ("unknown", None)
    assert result.details["start_makespan"] is result.details["improved_on_start"] is None


@pytest.mark.parametrize("name", SOLVERS)
def test_a_run_out_of_time_keeps_its_start_and_a_valid_bound(name):
    start = slow_start(case("r06x018"))
    result = solve(case("r06x018"), name, start=start, time_limit=0.05, threads=1)
    assert result.status == "feasible"
    assert result.lower_bound <= OPTIMA["r06x018"] <= result.makespan <= start.makespan


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("warm_start", ["true", "false"])
def test_an_infeasible_instance_exits_1(cli, tmp_path, name, warm_start):
    """Only P runs the pump, and only P can do the task that must come between its two tasks."""
    tasks = {
        "pump": {"type": "pump"},
        "a": {"minutes": {"A": 1}, "pump": "pump"},
        "b": {"minutes": {"P": 1}, "after": ["a"]},
        "c": {"minutes": {"A": 1}, "pump": "pump", "after": ["b"]},
    }
    write_instance(build(tasks, pumpers=["P"]), path := tmp_path / "stuck.json")
    outcome = cli("solve", path, "--solver", name, "--param", f"warm_start={warm_start}")
    assert outcome.code == 1
    assert "infeasible" in outcome.out + outcome.err


def test_libraries_take_turns_with_different_thread_counts(run_model):
    turns = [("mip", 1), ("cp-sat", 2), ("mip-disjunctive", 2), ("cp-sat", 1), ("mip", 3)]
    for name, threads in turns:
        assert run_model(SPLIT, name, threads=threads).lower_bound == 4


@pytest.mark.parametrize(
    "modules", ["highspy, ortools.sat.python.cp_model", "ortools.sat.python.cp_model, highspy"]
)
@pytest.mark.slow
def test_libraries_load_in_either_order(modules):
    subprocess.run([sys.executable, "-c", f"import {modules}"], check=True)


@pytest.mark.slow
def test_a_process_forked_after_a_mip_can_solve_one():
    """HiGHS's threads do not survive a fork, and a child that tried to end them would crash."""
    code = """
import multiprocessing, paintsched
def run(threads):
    return paintsched.solve("sp101", "mip-disjunctive", threads=threads, warm_start=False).makespan
run(4)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply_async(run, (1,)).get(timeout=60))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "306"


@pytest.mark.parametrize("name", SOLVERS)
def test_evaluations_are_neither_counted_nor_a_budget(name):
    assert solve(SPLIT, name, threads=1).evaluations is None
    with pytest.raises(InputError, match="cannot count evaluations"):
        solve(SPLIT, name, max_evaluations=100)


def test_cp_sat_runs_off_the_main_thread(run_model):
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(run_model, SPLIT, "cp-sat").result().lower_bound == 4


@pytest.mark.parametrize(
    ("name", "parameters"),
    [("cp-sat", {}), ("mip-disjunctive", {}), ("mip-disjunctive", {"backend": "gurobi"})],
)
def test_ctrl_c_returns_the_best_so_far(name, parameters):
    """The signal comes with the first schedule that the library finds, long before a proof."""
    instance = case("r06x018")
    start, sent = slow_start(instance), []

    def press_ctrl_c(point, schedule):
        if schedule and schedule.makespan < start.makespan and not sent:
            sent.append(schedule.makespan)
            signal.raise_signal(signal.SIGINT)

    result = solve(instance, name, start=start, threads=1, on_progress=press_ctrl_c, **parameters)
    assert result.interrupted
    assert result.makespan <= sent[0]


@pytest.mark.slow
def test_a_large_mip_reports_from_a_child_process():
    """SPLIT with tasks a hundred times as long, which makes only the time-indexed model large."""
    instance = build({name: {"minutes": {"A": 200, "B": 200}} for name in "abc"})
    before, seen = set(psutil.Process().children()), set()

    def note_processes(point, schedule):
        seen.update(set(psutil.Process().children()) - before)

    result = solve(instance, "mip", start=slow_start(instance), on_progress=note_processes)
    assert (result.status, result.makespan) == ("optimal", 400)
    assert result.details["nonzeros"] > 0
    assert seen
    assert not any(process.is_running() for process in seen)


@pytest.mark.parametrize("target", ["caller", "solver"])
def test_a_large_mip_survives_ctrl_c_and_reports_its_own_death(target):
    instance, before = case("r06x018"), set(psutil.Process().children())
    start = slow_start(instance)

    def send_signal():
        while not (started := set(psutil.Process().children()) - before) and not over.wait(0.01):
            pass
        for process in started:
            signal.raise_signal(signal.SIGINT) if target == "caller" else process.kill()

    with ThreadPoolExecutor(1) as pool:
        over = threading.Event()
        pool.submit(send_signal)
        try:
            result = solve(instance, "mip", start=start)
        finally:
            over.set()
    assert result.makespan == start.makespan
    assert (result.status, result.interrupted) == (
        ("feasible", True) if target == "caller" else ("error", False)
    )
    assert set(psutil.Process().children()) <= before


@pytest.mark.parametrize("name", SOLVERS)
def test_a_failing_listener_ends_the_run_with_its_error(name):
    def fail(point, schedule):
        if schedule is not None:
            raise OSError("disk full")

    result = solve(SPLIT, name, warm_start=False, on_progress=fail)
    assert (result.status, result.message) == ("error", "OSError: disk full")


@pytest.mark.parametrize("name", ["mip", "mip-disjunctive"])
@pytest.mark.slow
def test_past_gurobis_bundled_licence_the_message_names_the_alternatives(name):
    with pytest.raises(ModelTooLargeError, match=r"size-limited licence.*backend=highs"):
        solve(read_instance("sp114"), name, backend="gurobi", warm_start=False)


@pytest.mark.parametrize(
    ("name", "size", "instead"),
    [
        ("mip", (30, 200), "cp-sat or hybrid"),
        ("mip-disjunctive", (60, 600), "cp-sat or hybrid"),
        ("cp-sat", (100, 2000), "hybrid"),
    ],
)
def test_too_large_a_model_is_refused(name, size, instead):
    with pytest.raises(
        ModelTooLargeError, match=f"too large for {name}: .* use --solver {instead} to"
    ):
        solve(generate(*size, seed=1000), name)


def test_times_too_long_for_floating_point_go_to_cp_sat():
    """Of three tasks on two workers, one worker does the two shortest."""
    times = {"a": 999_998, "b": 999_999, "c": 1_000_000}
    instance = build({name: {"minutes": {"A": time, "B": time}} for name, time in times.items()})
    with pytest.raises(InputError, match=r"horizon.*cp-sat"):
        solve(instance, "mip-disjunctive")
    assert solve(instance, "cp-sat", warm_start=False).lower_bound == 1_999_997


def test_cp_sat_accepts_every_bundled_instance():
    for name in bundled_names():
        assert (
            estimate("cp-sat", TimeWindows(IndexedInstance(read_instance(name)), None)).nonzeros > 0
        )


@pytest.mark.parametrize("name", SOLVERS)
def test_estimates_are_within_a_factor_of_two(run_model, name):
    instance = case("r03x006")
    start = run_model(instance, "cp-sat").best if name == "mip" else slow_start(instance)
    built = run_model(instance, name, start=start).details
    size = estimate(name, TimeWindows(IndexedInstance(instance), start.makespan))
    assert size.least_variables <= built["variables"]
    assert built["nonzeros"] / 2 <= size.nonzeros <= built["nonzeros"] * 2
