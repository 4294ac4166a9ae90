"""`solve_model` solves the model that it is given, or refuses a component by its name."""

from math import inf, nan

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from support import build

from paintsched import Assignment, InputError, Schedule, write_schedule
from paintsched.mip import build_model, solve_model
from paintsched.mip.backends import highs
from paintsched.mip.events import Bound, ColumnValues, SearchEnded

each_backend = pytest.mark.parametrize("backend", ["highs", "gurobi", "cp-sat"])
both = pytest.mark.parametrize("formulation", ["disjunctive", "time-indexed"])

# A does a until 7, and then c, while B does b until 16. Alone, A would take 18.
DAY = build(
    {
        "a": {"minutes": {"A": 7, "B": 9}},
        "b": {"minutes": {"A": 7, "B": 9}, "after": ["a"]},
        "c": {"minutes": {"A": 4}, "neighbors": ["a"]},
    }
)
SLOW = Schedule(
    [Assignment("c", "A", 0, 4), Assignment("a", "B", 4, 13), Assignment("b", "B", 13, 22)]
)


def rule(model, expression):
    model.mine = pyo.Constraint(expr=expression)


def objective(model, expression, sense=pyo.minimize):
    model.objective.deactivate()
    model.mine = pyo.Objective(expr=expression, sense=sense)


def variable(model, **keys):
    """A variable of the user's, at which c starts."""
    model.mine = pyo.Var(**keys)
    model.link = pyo.Constraint(expr=model.start["c"] == model.mine)
    return model.mine


def add(model, name, component):
    model.add_component(name, component)
    return component


def negative_start(model):
    model.start["a"].domain = pyo.Integers
    model.start["a"].setlb(-5)


def logical(model):
    model.flag = pyo.BooleanVar()
    model.mine = pyo.LogicalConstraint(expr=~model.flag)


def nested_sos(model):
    model.part = pyo.Block()
    model.part.mine = pyo.SOSConstraint(var=model.start, sos=1)


REFUSED = {
    "steps": ("mine", lambda m: variable(m, within=pyo.RangeSet(0, 90, 15))),
    "halves": ("mine", lambda m: variable(m, within=pyo.RangeSet(0.5, 9.5, 1))),
    "set": ("mine", lambda m: variable(m, within=add(m, "s", pyo.Set(initialize=[1, 2, 9])))),
    "union": ("mine", lambda m: variable(m, within=pyo.RangeSet(0, 1, 0) | pyo.RangeSet(5, 9, 0))),
    "any": ("mine", lambda m: variable(m, within=pyo.Any)),
    "NaN bound": ("mine", lambda m: variable(m, bounds=(nan, 5))),
    "fixed without a value": ("mine", lambda m: variable(m).fix()),
    "fixed at NaN": ("mine", lambda m: variable(m).fix(nan, skip_validation=True)),
    "fixed past a bound": ("mine", lambda m: variable(m, bounds=(0, 5)).fix(9, True)),
    "fixed at a fraction": (r"start\[a\]", lambda m: m.start["a"].fix(0.5, True)),
    "negative time": (r"start\[a\]", negative_start),
    "NaN factor": ("mine", lambda m: rule(m, nan * m.start["a"] + m.start["b"] >= 5)),
    "infinite factor": ("mine", lambda m: rule(m, inf * m.start["a"] >= 5)),
    "NaN side": ("mine", lambda m: rule(m, m.start["a"] >= nan)),
    "NaN constant": ("mine", lambda m: rule(m, m.start["a"] + nan <= m.start["c"])),
    "huge side": ("mine", lambda m: rule(m, m.start["a"] >= 1e25)),
    "huge M": ("mine", lambda m: rule(m, m.start["a"] <= 1e15 * m.assigned["a", "A"])),
    "empty parameter": (
        "mine",
        lambda m: rule(m, m.start["a"] >= add(m, "p", pyo.Param(mutable=True))),
    ),
    "absolute value": ("mine", lambda m: rule(m, abs(m.start["a"] - 3) >= 1)),
    "NaN cost": ("mine", lambda m: objective(m, nan * m.start["a"] + m.makespan)),
    "infinite offset": ("mine", lambda m: objective(m, m.makespan + inf)),
    "costs far apart": ("mine", lambda m: objective(m, m.makespan + 1e-13 * m.end["c"])),
    "square": ("mine", lambda m: objective(m, m.makespan**2)),
    "SOS": ("part.mine", nested_sos),
    "logic": ("mine", logical),
    "disjunction": (
        "mine",
        lambda m: add(m, "mine", Disjunction(expr=[[m.start["a"] >= 5], [m.start["c"] >= 5]])),
    ),
    "deleted variable": ("mixes", lambda m: m.del_component("mixes")),
    "deleted index": ("start", lambda m: m.start.__delitem__("a")),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_what_a_library_would_misread_is_refused_by_name(kind):
    (name, change), model = REFUSED[kind], build_model(DAY)
    change(model)
    with pytest.raises(InputError, match=f"^{name}"):
        solve_model(model, threads=1)


@pytest.mark.parametrize(
    "change",
    [
        lambda m: variable(m, bounds=(0, 9)),
        lambda m: variable(m, within=pyo.NonNegativeIntegers),
        lambda m: rule(m, 2**0.5 * m.end["a"] + 3**0.5 * m.end["b"] + m.end["c"] >= 5),
    ],
)
def test_cp_sat_refuses_what_is_not_whole_and_bounded(change):
    change(model := build_model(DAY))
    with pytest.raises(InputError, match=r"^mine: backend=cp-sat"):
        solve_model(model, "cp-sat")
    assert solve_model(model, threads=1).makespan == 16


def mutated_parameter(model):
    rule(model, model.start["a"] >= add(model, "p", pyo.Param(mutable=True, initialize=1)))
    model.p = 10


def transformed_disjunction(model):
    model.mine = Disjunction(expr=[[model.start["a"] >= 10], [model.start["c"] >= 30]])
    pyo.TransformationFactory("gdp.bigm").apply_to(model)


def large_m(model):
    model.first = pyo.Var(within=pyo.Binary)
    rule(model, model.start["a"] >= 10 - 1e8 * model.first)
    model.other = pyo.Constraint(expr=model.start["c"] >= 30 - 1e8 * (1 - model.first))


def in_blocks(model):
    model.on, model.off = pyo.Block(), pyo.Block()
    rule(model.on, model.start["a"] >= 10)
    rule(model.off, model.start["a"] >= 20)
    model.off.deactivate()


def implied_rows_without_their_equation(model):
    """The load of each worker is still bounded, though tasks may overlap."""
    model.one_at_a_time.deactivate()
    model.implied.activate()


# Each is the value of the objective, or None if there is no solution. If a starts at 10, c comes
# first, and all ends at 24.
SOLVED = {
    "tiny objective": (16e-12, lambda m: objective(m, 1e-12 * m.makespan)),
    "huge objective": (16e25, lambda m: objective(m, 1e25 * m.makespan)),
    "huge offset": (1e12 + 16, lambda m: objective(m, m.makespan + 1e12)),
    "tie-breaker": (16 + 11e-7, lambda m: objective(m, m.makespan + 1e-7 * m.end["c"])),
    "decimals": (4.73, lambda m: objective(m, 0.11 * m.end["a"] + 0.36 * m.end["c"] + 2.08)),
    "maximum": (-32, lambda m: objective(m, -2 * m.makespan, pyo.maximize)),
    "constant": (3, lambda m: objective(m, 3)),
    "tiny row": (24, lambda m: rule(m, 1e-12 * m.start["a"] >= 1e-11)),
    "huge row": (24, lambda m: rule(m, 1e22 * m.start["a"] >= 1e23)),
    "fractional side": (24, lambda m: rule(m, (9.2, m.start["a"], inf))),
    "no whole value": (None, lambda m: rule(m, (9.2, m.start["a"], 9.8))),
    "parameter": (24, mutated_parameter),
    "disjunction": (24, transformed_disjunction),
    "blocks": (24, in_blocks),
    "fixed time": (24, lambda m: m.start["a"].fix(10)),
    "fixed with noise": (24, lambda m: m.start["a"].fix(10 - 1e-7, True)),
    "large M": (24, large_m),
    "fixed makespan": (None, lambda m: m.makespan.fix(15)),
    "range": (24, lambda m: variable(m, within=pyo.RangeSet(20, 30))),
    "false row of fixed variables": (None, lambda m: (m.start.fix(0), rule(m, m.start["a"] >= 1))),
    "empty bounds": (None, lambda m: add(m, "x", pyo.Var(within=pyo.Integers, bounds=(2, 1)))),
    "deleted equation": (11, lambda m: m.del_component("priorities")),
    "deleted inequalities": (16, lambda m: m.del_component("implied")),
    "activated inequalities": (16, implied_rows_without_their_equation),
}


@each_backend
@pytest.mark.parametrize("kind", SOLVED)
def test_the_changed_model_is_solved(kind, backend):
    (expected, change), model = SOLVED[kind], build_model(DAY, horizon=50)
    change(model)
    result = solve_model(model, backend, threads=1)
    assert result.status == ("infeasible" if expected is None else "optimal")
    if expected is not None:
        (active,) = model.component_data_objects(pyo.Objective, active=True)
        figures = result.details["objective"], result.details["objective_bound"], pyo.value(active)
        assert figures == pytest.approx([expected] * 3, rel=1e-13, abs=0)


@both
@pytest.mark.parametrize("equation", ["one_at_a_time", "neighbors"])
@pytest.mark.parametrize("minutes", [100, 0])
def test_a_users_durations_replace_ours(formulation, equation, minutes):
    second = {"A": minutes} if equation == "one_at_a_time" else {"B": minutes}
    neighbors = ["a"] if equation == "neighbors" else []
    day = build(
        {"a": {"minutes": {"A": minutes}}, "b": {"minutes": second, "neighbors": neighbors}}
    )
    model = build_model(day, formulation, horizon=9)
    model.durations.deactivate()
    model.own = pyo.Constraint(model.tasks, rule=lambda m, t: m.end[t] == m.start[t] + 3)
    assert solve_model(model, threads=1).makespan == 6


@both
def test_a_task_that_a_user_gives_no_length_overlaps_nothing(formulation):
    model = build_model(build({t: {"minutes": {"A": 4}} for t in "ab"}), formulation, horizon=9)
    model.durations.deactivate()
    for task, (start, end) in {"a": (0, 4), "b": (2, 2)}.items():
        model.start[task].fix(start)
        model.end[task].fix(end)
    assert solve_model(model, threads=1).makespan == 4


def test_a_deleted_equation_of_the_time_indexed_model():
    model = build_model(DAY, "time-indexed", horizon=20)
    model.del_component("one_at_a_time")
    assert solve_model(model, threads=1).makespan == 14


@pytest.mark.parametrize("broken", ["mine", "latest_end"])
def test_a_librarys_optimum_is_checked_against_the_pyomo_model(monkeypatch, broken):
    """The library is made to lose the user's row, or to return too small a makespan."""
    real = highs.solve

    def faulty(matrix, settings, limits, report):
        events = []
        matrix.row_lower[0] = -inf
        real(matrix, settings, limits, events.append)
        *_, values = (list(event.values) for event in events if isinstance(event, ColumnValues))
        values[0] -= broken == "latest_end"
        for event in ColumnValues(values), Bound(values[0]), SearchEnded("finished"):
            report(event)

    monkeypatch.setattr(highs, "solve", faulty)
    model = build_model(DAY)
    rule(model, model.start["a"] >= (10 if broken == "mine" else 0))
    result = solve_model(model, threads=1)
    assert (result.status, result.schedule) == ("error", None)
    assert f"breaks {broken}" in result.message


@each_backend
def test_a_start_is_the_first_solution_and_may_be_partly_fixed(backend, tmp_path):
    model = build_model(DAY)
    model.assigned["a", "B"].fix(1)
    write_schedule(DAY, SLOW, path := tmp_path / "start.json")
    result = solve_model(model, backend, start=path, threads=1)
    makespans = [point.makespan for point in result.trace if point.makespan]
    assert (22 in makespans, makespans[-1], result.status) == (True, 18, "optimal")


def test_a_start_that_does_not_fit_is_named():
    model = build_model(DAY)
    model.assigned["a", "A"].fix(1)
    result = solve_model(model, start=SLOW, threads=1)
    assert (result.status, result.makespan) == ("optimal", 16)
    assert "start does not meet" in result.message
    with pytest.raises(InputError, match="no task 'z'"):
        solve_model(model, start=Schedule([Assignment("z", "A", 0, 4)]))
