"""A run gets what its limits say, also through `solve`, or there is a warning."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import case, serial_schedule

from paintsched import InputError, Solver, solve
from paintsched.fairness import Effort
from paintsched.result import IterationPoint

DAY, OTHER_DAY = case("r04x010"), case("r05x014")
FAIR = Effort(10, 100, 10, 9.5, 100, [IterationPoint(0, 1, 9), IterationPoint(1, 2, 8)], "feasible")
START = FAIR.iterations[:1]


def counting(instance, context):
    context.details.update(time_limit=context.time_limit, threads=context.threads)
    context.report_schedule(serial_schedule(context.indexed))
    context.report_iteration(0)
    while not context.should_stop():
        context.count_evaluations()


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, []),
        ({"iterations": []}, []),
        ({"iterations": START, "seconds": 1}, ["iteration"]),
        ({"iterations": START, "evaluations": 5}, ["iteration"]),
        ({"iterations": START, "seconds": 1, "evaluations": 5}, []),
        ({"iterations": START, "status": "optimal"}, []),
        ({"cpu_seconds": 5}, ["cpu"]),
        ({"cpu_seconds": 5, "time_limit": None}, []),
        ({"cpu_seconds": 0.1, "seconds": 1}, []),
        ({"evaluations": 111}, ["overrun"]),
    ],
    ids=str,
)
def test_what_is_warned_of(changes, expected):
    assert list(FAIR._replace(**changes).warnings()) == expected


def test_solve_warns_of_a_budget_that_ends_before_the_first_iteration(caplog):
    solve(DAY, counting, max_evaluations=5)
    assert "first iteration" in caplog.text


@pytest.mark.parametrize("in_a_thread", [False, True])
def test_a_solver_pays_for_what_solve_does_for_it(in_a_thread):
    def outer(instance, context):
        context.count_evaluations(30)
        with ThreadPoolExecutor(1) as pool:
            call = (lambda f: pool.submit(f).result()) if in_a_thread else (lambda f: f())
            first = call(lambda: solve(OTHER_DAY, counting, max_evaluations=20, threads=5))
            second = call(lambda: solve(instance, counting, time_limit=9000))
        context.details["inner"] = first, second

    result = solve(DAY, outer, max_evaluations=100, time_limit=600, threads=2)
    first, second = result.details["inner"]
    assert (first.evaluations, second.evaluations, result.evaluations) == (20, 50, 100)
    assert first.details["threads"] == 2 and second.details["time_limit"] < 600
    assert result.schedule is None


def test_compiling_for_an_inner_run_stops_the_outer_clock():
    heard = []

    def compiles(instance, context):
        with context.untimed():
            heard.append("compiling")

    def outer(instance, context):
        context.clock.listeners.append(heard.append)
        solve(instance, Solver("inner", compiles, warm_up=lambda _: heard.append("warming up")))

    solve(DAY, outer)
    assert heard == [True, "warming up", False, True, "compiling", False]


def test_work_that_cannot_be_counted_is_refused_under_a_budget():
    exact = Solver("exact", lambda *_: None, counts_evaluations=False)
    assert solve(DAY, lambda day, _: solve(day, exact).schedule, time_limit=9).status == "unknown"
    with pytest.raises(InputError, match="exact: cannot count"):
        solve(DAY, lambda day, _: solve(day, exact).schedule, max_evaluations=9)


def test_an_interrupt_ends_the_outer_run_too():
    def interrupted(instance, context):
        raise KeyboardInterrupt

    assert solve(DAY, lambda day, _: solve(day, interrupted).schedule).interrupted


@pytest.mark.parametrize("first_in_main_thread", [False, True])
def test_a_programs_own_threads_solve_independently(first_in_main_thread):
    running, done = threading.Event(), threading.Event()

    def waits(instance, context):
        context.count_evaluations()
        running.set()
        done.wait()

    def second():
        running.wait()
        try:
            return solve(DAY, counting, max_evaluations=50)
        finally:
            done.set()

    with ThreadPoolExecutor(2) as pool:
        if first_in_main_thread:
            later, first = pool.submit(second), solve(DAY, waits, max_evaluations=9)
        else:
            started = pool.submit(solve, DAY, waits, max_evaluations=9)
            running.wait()
            later, first = pool.submit(second), started.result()
    assert (first.evaluations, later.result().evaluations) == (1, 50)
