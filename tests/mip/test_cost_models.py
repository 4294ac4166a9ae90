"""Wages and a deadline in the MIPs: `model.cost`, the solvers and `export`."""

import highspy
import pyomo.environ as pyo
import pytest
from exhaustive import front, optimum
from strategies import tiny_instance, with_wages
from support import build, paid, task

from paintsched import InputError, cost, solve, write_instance
from paintsched.mip import build_model, read_schedule, solve_model

MIPS = ["mip", "mip-disjunctive"]
# A minute costs 2 with A, 0.5 with B, and 0.1 at the pump.
TASKS = {
    "pump": {"type": "pump"},
    "a": {"minutes": {"A": 3, "B": 7}, "pump": "pump"},
    "b": {"minutes": {"A": 2, "B": 3}, "pump": "pump"},
}


def day(objective="makespan", **parameters):
    return paid(build(TASKS, ["P"], **parameters), objective, A=120, B=30, P=6)


@pytest.mark.parametrize("seed", range(12))
def test_the_least_cost_is_that_of_exhaustive_search(seed):
    instance = with_wages(tiny_instance(seed, short=True), seed, "cost")
    formulation = "time-indexed" if seed % 4 == 0 else "disjunctive"
    backend = ["highs", "cp-sat", "gurobi"][seed % 3 if seed % 4 else 1]
    result = solve_model(model := build_model(instance, formulation), backend, threads=1)
    if not (points := front(instance)):
        assert result.status == "infeasible"
        return
    least = float(points[-1][1])
    assert (result.status, result.objective, result.gap) == ("optimal", "cost", 0)
    assert result.cost == result.lower_bound == least == pytest.approx(pyo.value(model.cost))


@pytest.mark.parametrize("backend", ["highs", "cp-sat", "gurobi"])
def test_a_limit_on_the_cost_traces_the_front(backend):
    model, points = build_model(day()), []
    model.most = pyo.Param(initialize=100, mutable=True)
    model.budget = pyo.Constraint(expr=model.cost <= model.most)
    while (result := solve_model(model, backend, threads=1)).status == "optimal":
        assert (result.objective, result.lower_bound) == ("makespan", result.makespan)
        assert result.cost == pytest.approx(pyo.value(model.cost))
        points.append((result.makespan, result.cost))
        model.most = result.cost - 0.1
    assert result.status == "infeasible"
    assert {(makespan, float(least)) for makespan, least in front(day())} <= set(points)


def test_another_pyomo_solver_minimises_the_cost():
    model = build_model(day(objective="cost", deadline=9))
    pyo.assert_optimal_termination(pyo.SolverFactory("appsi_highs").solve(model))
    assert cost(day(), read_schedule(model)) == 7.8 == pytest.approx(pyo.value(model.cost))


def test_the_cost_follows_a_longer_pump_and_the_user_s_own_durations():
    model = build_model(day(objective="cost"))
    model.durations.deactivate()
    model.own = pyo.Constraint(["a", "b"], rule=lambda m, t: m.end[t] >= m.start[t] + 20)
    model.warm_up = pyo.Constraint(expr=model.start["pump"] + 30 <= model.start["a"])
    result = solve_model(model, threads=1)
    assert (result.status, result.cost) == ("optimal", 40 * 0.5 + 50 * 0.1)


def test_no_claim_rests_on_the_horizon_if_more_pay_is_wanted():
    model = build_model(day())
    model.dear = pyo.Constraint(expr=model.cost >= 10_000)
    assert solve_model(model, threads=1).status == "unknown"
    model.dear.deactivate()
    model.objective.expr = -model.cost
    result = solve_model(model, "cp-sat", threads=1)
    assert (result.status, result.lower_bound) == ("feasible", None)
    assert result.cost == pytest.approx(-result.details["objective"])


def test_the_deadline_is_a_constraint_that_can_be_deactivated():
    model = build_model(day(deadline=2))
    assert solve_model(model, threads=1).status == "infeasible"
    model.deadline.deactivate()
    result = solve_model(model, threads=1)
    assert (result.status, result.makespan, len(result.details["violations"]) > 0) == (
        "optimal",
        3,
        True,
    )
    assert build_model(build({"a": task(1, "A")})).component("cost") is None


@pytest.mark.parametrize("solver", MIPS)
@pytest.mark.parametrize("seed", range(8))
def test_the_mips_obey_a_deadline(run_model, solver, seed):
    instance = with_wages(tiny_instance(seed, short=True), seed, "makespan")
    context = run_model(instance, solver)
    assert context.makespan == optimum(instance)
    assert context.infeasible_because or context.lower_bound == context.makespan


@pytest.mark.parametrize("solver", MIPS)
def test_export_minimises_the_cost_within_the_deadline(cli, tmp_path, solver):
    source, target = tmp_path / "day.json", tmp_path / "model.lp"
    for deadline in (None, 9, 3):
        write_instance(instance := day(objective="cost", deadline=deadline), source)
        assert cli("export", source, target, "--solver", solver).code == 0
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.readModel(str(target))
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(float(front(instance)[-1][1]))
    for parameters, cause in ({"deadline": 2}, "deadline"), ({"objective": "both"}, "'both'"):
        write_instance(day(**parameters), source)
        outcome = cli("export", source, target, "--solver", solver)
        assert (outcome.code, cause in outcome.err) == (2, True)


def test_what_cannot_obey_the_objective_refuses_it():
    with pytest.raises(InputError, match=r"build_model.*'both'"):
        build_model(day(objective="both"))
    for solver in MIPS:
        with pytest.raises(InputError, match=r"'objective'.*cp-sat"):
            solve(day(objective="cost"), solver)
