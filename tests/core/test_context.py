"""Budgets of evaluations, and the clocks."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import case, serial_schedule

from paintsched import InputError, RunContext, Solver, SolverParameters, solve
from paintsched import context as context_module
from paintsched.context import running_context

DAY = case("r04x010")


def counting(instance, context):
    context.report_schedule(serial_schedule(context.indexed))
    while not context.should_stop():
        context.count_evaluations()


def test_a_budget_ends_the_run_and_lifts_the_default_time_limit():
    result = solve(DAY, Solver("counting", counting, default_time_limit=1e-9), max_evaluations=500)
    assert (result.status, result.evaluations) == ("feasible", 500)


def test_children_and_threads_spend_one_budget():
    parent = RunContext(DAY, max_evaluations=4000)
    children = [parent.child() for _ in range(4)]
    assert (parent.evaluations, children[0].remaining_evaluations()) == (None, 4000)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda child: [child.count_evaluations() for _ in range(1000)], children))
    assert (parent.evaluations, children[0].evaluations) == (4000, 1000)
    assert children[0].must_stop()


def test_a_proof_is_a_reason_to_stop_but_no_limit():
    child = (parent := RunContext(DAY)).child()
    parent.report_infeasible("for the test")
    assert (child.should_stop(), child.must_stop()) == (True, False)


def test_a_solver_that_cannot_count_is_refused_before_it_runs():
    solver = Solver("exact", lambda *_: pytest.fail("it ran"), counts_evaluations=False)
    with pytest.raises(InputError, match="exact: cannot count evaluations"):
        solve(DAY, solver, max_evaluations=10)


@pytest.mark.parametrize(
    ("loops", "counted", "fault"),
    [
        (False, 0, "counted no evaluations"),
        (True, 0, "counted no evaluations"),
        (True, 3, "stopped counting at 3"),
    ],
)
def test_a_solver_that_does_not_count_is_stopped_and_refused(monkeypatch, loops, counted, fault):
    monkeypatch.setattr(context_module, "_SECONDS_TO_FIRST_COUNT", 0.01)
    monkeypatch.setattr(context_module, "_SECONDS_BETWEEN_COUNTS", 0.01)

    def silent(instance, context):
        for _ in range(counted):
            context.count_evaluations()
        while loops and not context.should_stop():
            pass
        return serial_schedule(context.indexed)

    with pytest.raises(InputError, match=f"silent: {fault}"):
        solve(DAY, silent, max_evaluations=10)


def test_a_long_set_up_is_not_held_against_the_solver(monkeypatch):
    monkeypatch.setattr(context_module, "_SECONDS_TO_FIRST_COUNT", 0)
    assert not RunContext(DAY, max_evaluations=10).must_stop()


def test_an_overrun_is_reported(caplog):
    result = solve(DAY, lambda _, context: context.count_evaluations(50), max_evaluations=10)
    assert result.evaluations == 50
    assert "50 evaluations on a budget of 10" in caplog.text


@pytest.mark.parametrize(
    ("given", "expected"),
    [({}, 7), ({"max_evaluations": "9"}, 9), ({"max_evaluations": None}, None)],
)
def test_a_solver_keeps_its_own_max_evaluations(given, expected):
    class OwnBudget(SolverParameters):
        max_evaluations: int | None = 7

    def record(instance, parameters, context):
        context.details.update(own=parameters.max_evaluations, ours=context.max_evaluations)

    result = solve(DAY, Solver("own", record, OwnBudget), **given)
    assert result.details == {"own": expected, "ours": None}


def test_the_running_context_reaches_threads_but_not_forks():
    def look(instance, context):
        with ThreadPoolExecutor(1) as pool:
            found = running_context(), pool.submit(running_context).result()
        if (child := os.fork()) == 0:
            os._exit(running_context() is None)
        context.details["seen"] = [
            *(each is context for each in found),
            os.waitpid(child, 0)[1] > 0,
        ]

    assert solve(DAY, look).details["seen"] == [True, True, True]
    assert running_context() is None


def use_cpu(seconds):
    end = time.thread_time() + seconds
    while time.thread_time() < end:
        pass


def test_untimed_stops_every_clock_of_the_run():
    heard = []

    def compiles(instance, context):
        context.clock.listeners.append(heard.append)
        with context.child().untimed(), context.untimed():
            before = context.elapsed()
            use_cpu(0.3)
            context.details["passed"] = context.elapsed() - before

    before = time.perf_counter(), time.process_time()
    result = solve(DAY, compiles)
    assert (result.details["passed"], heard) == (0, [True, False])
    assert result.seconds <= time.perf_counter() - before[0] - 0.3
    assert result.cpu_seconds <= time.process_time() - before[1] - 0.25


def test_cpu_seconds_cover_threads_and_children():
    """A thread and three children use 0.2 s each. One is waited for, one killed, one alive."""
    code = "import time\nwhile time.process_time() < 0.2: pass\nprint(flush=True); input()"
    children = []

    def spreads(instance, context):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(use_cpu, 0.2)
        for _ in range(3):
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            children.append(subprocess.Popen([sys.executable, "-Sc", code], **pipes))
            children[-1].stdout.readline()
        children[0].communicate(b"\n")
        children[1].kill()

    result = solve(DAY, spreads)
    children[1].communicate()
    children[2].communicate(b"\n")
    assert result.cpu_seconds > 0.7
