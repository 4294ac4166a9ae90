import inspect
import pickle
import signal
from dataclasses import replace
from functools import partial

import pydantic
import pytest
from support import OPTIMA, build, case, serial_schedule

from paintsched import InputError, Schedule, Solver, SolverParameters, solve

DAY = case("r04x010")


def serial(instance, parameters, context):
    return serial_schedule(context.indexed)


def test_a_returned_schedule_is_the_result():
    result = solve(DAY, Solver("serial", serial))
    assert result.status == "feasible"
    assert 0 < result.lower_bound <= OPTIMA["r04x010"] < result.makespan
    assert result.trace[-1].makespan == result.makespan


def two(instance, context, population=10):
    return serial_schedule(context.indexed)


@pytest.mark.parametrize(
    ("function", "name"),
    [
        (serial, "serial"),
        (two, "two"),
        (partial(two, population=5), "two"),
        (lambda *arguments: serial(*arguments), "<lambda>"),
    ],
)
def test_a_plain_function_is_a_solver(function, name):
    result = solve(DAY, function)
    assert (result.solver, result.status, result.evaluations) == (name, "feasible", None)


@pytest.mark.parametrize(
    ("solver", "message"), [(lambda instance: None, "should take"), (5, "nor a function")]
)
def test_what_is_no_solver_is_refused(solver, message):
    with pytest.raises(InputError, match=message):
        solve(DAY, solver)


def test_returning_an_order_is_an_error():
    assert "[1, 2], which is not a Schedule" in solve(DAY, lambda *_: [1, 2]).message


def test_the_exception_is_kept_but_does_not_hinder_pickling():
    class LocalError(Exception):
        pass

    def fails(instance, context):
        raise LocalError("no")

    result = solve(DAY, fails)
    assert (type(result.exception), result.message) == (LocalError, "LocalError: no")
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_deadlock_names_its_pumps():
    """`b` lies between two tasks of `outer`, and the one pump worker cannot run both pumps."""
    pumps = {name: {"type": "pump"} for name in ("inner", "outer", "free")}
    chain = {"a": ("outer", []), "b": ("inner", ["a"]), "c": ("outer", ["b"]), "d": ("free", [])}
    tasks = {n: {"minutes": {"S": 5}, "pump": p, "after": after} for n, (p, after) in chain.items()}
    result = solve(build(pumps | tasks, ["P"]), lambda _, context: context.report_infeasible("no"))
    assert result.message == "no; the pumps concerned are 'outer', 'inner'"


def test_a_wrong_schedule_is_an_error_and_the_last_good_one_is_kept():
    def too_short(instance, parameters, context):
        context.report_schedule(serial_schedule(context.indexed))
        return Schedule(tuple(replace(row, start=0, end=1) for row in context.best.assignments))

    result = solve(DAY, Solver("too_short", too_short))
    assert (result.status, result.lower_bound) == ("error", None)
    assert "Eq. (7)" in result.message
    assert result.makespan > OPTIMA["r04x010"]


def test_a_bound_above_a_known_schedule_is_an_error():
    def false_bound(instance, parameters, context):
        context.report_schedule(serial_schedule(context.indexed))
        context.report_bound(context.makespan + 1)

    assert solve(DAY, Solver("false_bound", false_bound)).status == "error"


def test_finding_nothing_is_unknown_not_infeasible():
    assert solve(DAY, Solver("idle", lambda *_: None)).status == "unknown"


def test_a_result_is_never_worse_than_its_start():
    start = solve(DAY, "dispatch").schedule
    assert solve(DAY, Solver("serial", serial), start=start).schedule == start


def test_an_infeasible_start_is_refused():
    with pytest.raises(InputError, match="start schedule is infeasible"):
        solve(DAY, "dispatch", start=Schedule(()))


@pytest.mark.parametrize(
    ("solver", "endless"),
    [
        ("iss", {"max_stall": 0}),
        ("h-ss", {"max_stall": 0}),
        ("s-ga", {"max_stall": 0}),
        ("hybrid", {"cp_sat": False}),
    ],
)
def test_ctrl_c_returns_the_best_so_far(solver, endless):
    """These runs would take an hour, since the bound of this case is below its optimum."""
    pressed = []

    def press_once(point, schedule):
        if schedule is not None and not pressed:
            pressed.append(schedule)
            signal.raise_signal(signal.SIGINT)

    result = solve(case("r06x018"), solver, time_limit=3600, on_progress=press_once, **endless)
    assert (result.interrupted, result.status) == (True, "feasible")
    assert result.makespan <= pressed[0].makespan


@pytest.mark.parametrize(
    "arguments",
    [
        {"time_limit": 0},
        {"time_limit": float("nan")},
        {"seed": -1},
        {"threads": 0},
        {"max_evaluations": 0},
        {"start": 430},
    ],
)
def test_bad_arguments_are_named(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        solve(DAY, "dispatch", **arguments)


# A solver written for the first release may have these as parameters.
NEWER_ARGUMENTS = {"max_evaluations", "now", "objective", "deadline"}


@pytest.mark.parametrize(
    "name", sorted(inspect.signature(solve).parameters.keys() - {"parameters", *NEWER_ARGUMENTS})
)
def test_no_parameter_may_hide_an_argument_of_solve(name):
    parameters = pydantic.create_model("Clashing", __base__=SolverParameters, **{name: (int, 0)})
    with pytest.raises(InputError, match=f"'{name}' is reserved"):
        Solver("clashing", lambda *_: None, parameters)
