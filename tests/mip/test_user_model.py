"""The Pyomo models with a user's changes: each answer is true of the changed model."""

import pickle
from io import StringIO

import numpy as np
import pyomo.environ as pyo
import pytest
from exhaustive import optimum
from hypothesis import given, settings
from strategies import tiny_instances
from support import CASES, OPTIMA, build

from paintsched import InputError, check
from paintsched.errors import ModelTooLargeError
from paintsched.mip import build_model, read_schedule, solve_model

both = pytest.mark.parametrize("formulation", ["disjunctive", "time-indexed"])
# Under a horizon of many hours, the time-indexed model takes seconds to build.
both_on_a_long_day = pytest.mark.parametrize(
    "formulation", ["disjunctive", pytest.param("time-indexed", marks=pytest.mark.slow)]
)

# Under P's pump, a mixes for 2 and works for 3, and then b shares its pot for 4. Meanwhile A does
# c, which is the neighbour of b, and so ends at 9 + 1, unless it comes first, which delays b by 1.
DAY = build(
    {
        "pump": {"type": "pump"},
        "a": {"minutes": {"A": 3}, "paint": "red", "pump": "pump"},
        "b": {"minutes": {"B": 4, "P": 1}, "paint": "red", "pump": "pump", "after": ["a"]},
        "c": {"minutes": {"A": 1}, "neighbors": ["b"]},
    },
    pumpers=["P"],
    mixing_minutes=2,
)


def solve_plainly(model):
    pyo.assert_optimal_termination(pyo.SolverFactory("appsi_highs").solve(model))
    return read_schedule(model)


def assert_optimum(model, expected):
    """Through `solve_model`, and through a Pyomo solver that knows nothing of this project."""
    plain = solve_plainly(model.clone())
    result = solve_model(model, threads=1)
    assert (result.status, result.makespan, result.lower_bound) == ("optimal", expected, expected)
    assert (plain.makespan, read_schedule(model)) == (expected, result.schedule)
    return result, plain


@both
def test_a_delayed_task_gives_a_longer_optimum(formulation):
    """a starts at 12, past the optimum of 10, and takes 2 + 3. b takes 4 more."""
    model = build_model(DAY, formulation)
    assert_optimum(model, 10)
    model.late = pyo.Constraint(expr=model.start["a"] >= 12)
    result, plain = assert_optimum(model, 21)
    assert check(DAY, result.schedule) == check(DAY, plain) == []
    assert (model.start["pump"].value, model.end["pump"].value) == (12, 21)
    for row in model.component_data_objects(pyo.Constraint, active=True):
        assert row.slack() >= -1e-6, row.name


@both_on_a_long_day
@pytest.mark.parametrize("backend", ["highs", "gurobi", "cp-sat"])
def test_a_delay_on_a_bundled_day(formulation, backend):
    """The chain after the block's first task takes 278 minutes, as it does in the optimum."""
    model = build_model("sp101", formulation)
    model.start["B1-s1"].setlb(200)
    result = solve_model(model, backend)
    assert (result.status, result.makespan, result.details["violations"]) == ("optimal", 478, [])


@both
@settings(max_examples=10)
@given(instance=tiny_instances(short=True))
def test_an_unchanged_model_agrees_with_exhaustive_search(formulation, instance):
    result, best = solve_model(build_model(instance, formulation), threads=1), optimum(instance)
    assert (result.status, result.makespan) == ("infeasible" if best is None else "optimal", best)


@settings(max_examples=8)
@given(instance=tiny_instances(short=True))
@pytest.mark.slow
def test_the_rows_by_minute_need_no_disjunctive_rows(instance):
    best = optimum(instance)
    model = build_model(instance, "time-indexed", horizon=(best or 8) + 2)
    for index, row in (*model.one_at_a_time.items(), *model.neighbors.items()):
        if "minute" not in index:
            row.deactivate()
    result = solve_model(model, threads=1)
    assert (result.makespan, result.details["violations"]) == (best, [])


def test_a_constraint_on_each_minute():
    """One task at a time beside the pump, and nothing in minute 2: c, then 2 + 3 and 4 from 3."""
    model = build_model(DAY, "time-indexed")

    def crew(model, minute):
        working = (model.working[task, worker, minute] for task in "abc" for worker in "ABP")
        return sum(working) <= (0 if minute == 2 else 1)

    model.crew = pyo.Constraint(model.minutes, rule=crew)
    assert_optimum(model, 12)


@both
@pytest.mark.parametrize(
    ("equation", "expected", "broken"),
    [
        ("priorities", 6, "(8)"),  # b starts at once, from a's pot.
        ("paint", 8, "(9)"),  # Nobody mixes.
        ("neighbors", 9, "(15)"),  # c runs beside b.
        ("one_at_a_time", 6, "(13)"),  # P does b, and c runs beside a.
        ("pump_cover", 7, "(10"),  # P does b.
    ],
)
def test_a_deactivated_equation_leaves_nothing_behind(formulation, equation, expected, broken):
    model = build_model(DAY, formulation)
    model.component(equation).deactivate()
    result, _ = assert_optimum(model, expected)
    assert any(broken in violation for violation in result.details["violations"])
    assert "breaks the rules" in result.message


@both
def test_equations_print_with_ids_and_rows_can_be_deactivated(formulation):
    model, text = build_model(DAY, formulation), StringIO()
    model.priorities.pprint(text)
    assert "Eq. (8)" in text.getvalue()
    assert "end[a] - start[b]" in text.getvalue()
    model.pprint(StringIO())
    for (first, second, *_), row in model.neighbors.items():
        if {first, second} == {"b", "c"}:
            row.deactivate()
    assert_optimum(model, 9)


@both
def test_choices_that_never_shorten_a_day_are_still_there(formulation):
    """b mixes although it could share, for 2 more, and the pump runs on after its tasks."""
    model = build_model(DAY, formulation)
    model.mixes["b"].fix(1)
    assert_optimum(model, 12)
    model.long = pyo.Constraint(expr=model.end["pump"] >= model.end["b"] + 3)
    assert_optimum(model, 14)


@both_on_a_long_day
def test_the_default_horizon_is_never_the_cause_of_a_claim(formulation):
    model = build_model(DAY, formulation)
    model.late = pyo.Constraint(expr=model.start["c"] >= 2000)
    result = solve_model(model)
    assert result.status == "unknown"
    assert result.lower_bound <= 2001
    horizon = int(result.message.rpartition("horizon=")[2])
    longer = build_model(DAY, formulation, horizon=horizon)
    longer.late = pyo.Constraint(expr=longer.start["c"] >= 2000)
    assert solve_model(longer).makespan == 2001


@both
def test_a_given_horizon_that_binds_is_named(formulation):
    result = solve_model(build_model(DAY, formulation, horizon=9))
    assert result.status == "infeasible"
    assert "horizon of 9 minutes" in result.message
    assert solve_model(build_model(DAY, formulation, horizon=np.int64(10))).makespan == 10


@both
def test_contradictions_are_infeasible_whatever_the_horizon(formulation):
    model = build_model(DAY, formulation)
    model.assigned["b", "P"].fix(1)
    result = solve_model(model)
    assert (result.status, result.message) == ("infeasible", "no schedule meets the constraints")


@both
def test_another_objective(formulation):
    """c can end at 1. As late as possible is as late as the horizon, which proves nothing."""
    model = build_model(DAY, formulation)
    model.objective.deactivate()
    model.mine = pyo.Objective(expr=2 * model.end["c"] + 0.5)
    result = solve_model(model)
    assert (result.status, result.details["objective"], result.lower_bound) == (
        "optimal",
        2.5,
        None,
    )
    model.mine.sense = pyo.maximize
    result = solve_model(model)
    assert (result.status, result.details["objective_bound"]) == ("feasible", None)
    assert "horizon" in result.message


def test_paths_numpy_numbers_and_pickles():
    model = pickle.loads(pickle.dumps(build_model(CASES / "r04x010.json")))
    result = solve_model(model, time_limit=np.float32(60), seed=np.int64(1), threads=np.int8(1))
    assert (result.status, result.makespan) == ("optimal", OPTIMA["r04x010"])
    assert result.evaluations is None


def test_out_of_time_is_unknown():
    assert solve_model(build_model(DAY), time_limit=1e-9).status == "unknown"


def test_errors_name_their_cause():
    with pytest.raises(InputError, match=r"formulation.*time-indexed"):
        build_model(DAY, "timeindexed")
    with pytest.raises(ModelTooLargeError, match="disjunctive model"):
        build_model("sp205", "time-indexed")
    with pytest.raises(InputError, match="should come from build_model"):
        solve_model(pyo.ConcreteModel())
    model = build_model(DAY)
    with pytest.raises(KeyError, match="misspelt"):
        model.start["misspelt"]
    with pytest.raises(InputError, match="holds no solution"):
        read_schedule(model)
    with pytest.raises(InputError, match="backend"):
        solve_model(model, "cplex")
    model.product = pyo.Constraint(expr=model.start["a"] * model.start["b"] >= 1)
    with pytest.raises(InputError, match="product is not linear"):
        solve_model(model)
    model.mine = pyo.Objective(expr=model.end["a"])
    with pytest.raises(InputError, match="2 active objectives"):
        solve_model(model)
