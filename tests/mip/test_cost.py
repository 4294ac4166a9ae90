"""`cp-sat` with a deadline and the objectives cost and both."""

from fractions import Fraction

import pytest
from exhaustive import front, scores
from ortools.sat.python import cp_model
from strategies import tiny_day, tiny_replan, with_wages
from support import build, paid, task

from paintsched import Assignment, Instance, RunContext, Schedule, solve
from paintsched.day.replan import Replan
from paintsched.errors import ModelTooLargeError
from paintsched.formats import with_objective
from paintsched.indexed import IndexedInstance
from paintsched.mip.cp_sat.cost import cost
from paintsched.mip.cp_sat.model import CpSatModel
from paintsched.mip.cp_sat.search import FAMILIES
from paintsched.mip.events import SearchLimits, cost_of
from paintsched.mip.solvers import CP_SAT
from paintsched.mip.windows import TimeWindows

PUMP = {"type": "pump"}
COLD = {"warm_start": False, "threads": 1}


def run_cold(day, objective, plan=None, now=0, **settings):
    """Without the core's bounds, so that each proof is the model's own."""
    day = with_objective(day, objective, None)
    context = RunContext(day, replan=plan and Replan(day, plan, now), **settings)
    CP_SAT.run(context, CP_SAT.parse_parameters({"warm_start": False}))
    return context


def assert_agrees_with_exhaustive_search(day, plan=None, now=0):
    points, unbeaten = front(day, plan, now), scores(day, plan, now)
    both, cheapest, fastest = (
        run_cold(day, aim, plan, now) for aim in ("both", "cost", "makespan")
    )
    assert [score[:2] for score, _ in both.front] == points
    if not points:
        assert all(context.infeasible_because for context in (both, cheapest, fastest))
        return
    assert both.should_stop()  # It has no limits, so this is a proof.
    assert all(score in unbeaten for score, _ in both.front)
    assert cheapest.front[0].score == min(unbeaten, key=lambda s: (s[1], s[2], s[0]))
    assert cheapest.cost_bound == cheapest.cost
    assert fastest.makespan == fastest.lower_bound == points[0][0]
    assert_hints_have_the_cost(cheapest)


def assert_hints_have_the_cost(context):
    model = CpSatModel(TimeWindows(context.indexed, None), context.best, SearchLimits())
    for add_family in FAMILIES:
        add_family(model)
    model.sat.minimize(cost(model))
    assert len(model.sat.proto.solution_hint.vars) == len(model.sat.proto.variables)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.fix_variables_to_their_hinted_value = True
    assert solver.solve(model.sat) == cp_model.OPTIMAL
    assert cost_of(context.indexed, solver.objective_value) == context.cost


@pytest.mark.parametrize("seed", range(16))
def test_every_mix_of_rules_agrees_with_exhaustive_search(seed):
    assert_agrees_with_exhaustive_search(with_wages(tiny_day(seed), seed))


def test_replans_agree_with_exhaustive_search():
    for seed in range(20, 32):
        day, plan, now = tiny_replan(seed)
        if IndexedInstance(day, Replan(day, plan, now)).work:  # Or no solver is called.
            day = with_wages(day, seed, "both", plan, now)
            assert_agrees_with_exhaustive_search(day, plan, now)


@pytest.mark.parametrize("seed", range(32, 44))
def test_days_whose_assignment_decides_the_cost_agree_with_exhaustive_search(seed):
    day = tiny_day(seed).model_dump()
    day["tasks"] = [one | {"pump": None, "paint": None} for one in day["tasks"] if one["minutes"]]
    assert_agrees_with_exhaustive_search(with_wages(Instance(**day), seed))


def test_an_assignment_that_fits_the_loads_may_not_fit_the_priorities():
    """Each cheap worker has time for one task, but the chain has time for only one of them."""
    tasks = {"a": {"minutes": {"A": 2, "B": 5}}, "b": {"minutes": {"A": 2, "C": 5}, "after": ["a"]}}
    day = paid(build(tasks, deadline=7), "cost", A=600, B=60, C=120)
    result = solve(day, "cp-sat", **COLD)
    assert (result.status, result.cost, result.makespan) == ("optimal", 25, 7)


def test_a_task_starts_late_so_that_its_pump_is_shorter():
    tasks = {
        "pump": PUMP,
        "a": task(2, "A", pump="pump"),
        "b": task(2, "B", pump="pump", not_before=10),
        "c": task(9, "C", after=["a"]),
    }
    day = paid(build(tasks, ["P"]), A=0, B=0, C=0, P=60)
    result = solve(day, "cp-sat", objective="both", **COLD)
    points = [*zip((one.makespan for one in result.front), result.front_costs, strict=True)]
    assert (result.status, points) == ("optimal", [(m, 23 - m) for m in range(12, 22)])
    assert points == front(day)


def test_a_running_pump_is_paid_until_its_recorded_task_ends():
    tasks = {"pump": PUMP, "a": task(20, "A", pump="pump"), "b": task(2, "B", pump="pump")}
    day = paid(build(tasks, ["P"], breaks=[(4, 8)]), "cost", A=0, B=0, P=60)
    rows = Assignment("pump", "P", 0, 26), Assignment("a", "A", 0, 24), Assignment("b", "B", 24, 26)
    result = solve(day, "cp-sat", start=Schedule(rows), now=5, **COLD)
    assert (result.status, result.cost, result.lower_bound) == ("optimal", 20, 20)


@pytest.mark.parametrize("objective", ["cost", "both"])
def test_a_start_may_be_longer_than_the_horizon(objective):
    day = paid(build({"a": {"minutes": {"A": 2, "B": 5}}}), objective, A=600, B=60)
    result = solve(day, "cp-sat", start=Schedule([Assignment("a", "B", 95, 100)]), **COLD)
    assert result.status == "optimal"
    expected = {"cost": [5], "both": [2, 5]}[objective]
    assert [one.makespan for one in result.front or [result.schedule]] == expected


@pytest.mark.parametrize("objective", ["makespan", "cost", "both"])
def test_a_deadline_that_only_the_search_can_refute(objective):
    """Three tasks of 2 minutes do not fit two workers' 3 minutes each, though their sum does."""
    day = paid(build({name: task(2, "AB") for name in "abc"}, deadline=3), A=1, B=2)
    result = solve(day, "cp-sat", objective=objective, **COLD)
    assert (result.status, "deadline" in result.message) == ("infeasible", True)
    assert solve(day, "cp-sat", objective=objective, time_limit=1e-9, **COLD).status == "unknown"


@pytest.mark.parametrize("objective", ["cost", "both"])
def test_wages_that_the_model_rounds_to_one_give_no_false_proof(objective):
    day = paid(build({name: task(3, "ABC") for name in "ab"}), A=1 + 2e-12, B=1 + 1e-12, C=7)
    context = run_cold(day, objective)
    assert not (context.indexed.rates_are_exact or context.front_is_complete)
    assert context.cost_bound < front(day)[-1][1] < context.cost_bound + Fraction(1, 10**6)


def test_a_cost_that_a_float_cannot_hold_is_refused():
    day = paid(build({f"t{n}": task(10**6, "AB") for n in range(9)}), A=100 / 3, B=1 / 7)
    with pytest.raises(ModelTooLargeError, match="digits"):
        solve(day, "cp-sat", objective="cost", **COLD)


def test_a_front_that_is_cut_short_is_spread_and_not_called_complete():
    """Each minute from 63 to 126 is a point of the front."""
    day = paid(
        build({f"t{n}": task(n + 1, "AB") for n in range(15)} | {"u": task(6, "AB")}), A=1, B=2
    )
    day = with_objective(day, "both", None)

    def stop_at_twenty(point, schedule):
        if len(context.front) >= 20:
            context.stop()

    context = RunContext(day, on_progress=stop_at_twenty)
    CP_SAT.run(context, CP_SAT.parse_parameters({"warm_start": False}))
    makespans = [score.makespan for score, _ in context.front]
    assert not context.front_is_complete
    assert {(makespan - 63) // 16 for makespan in makespans} == {0, 1, 2, 3}


def test_options_that_end_each_search_early_end_the_run():
    day = with_wages(tiny_day(0), 0)
    options = {"absolute_gap_limit": 1e9}
    result = solve(day, "cp-sat", time_limit=600, options=options, **COLD)
    points = [(s.makespan, c) for s, c in zip(result.front, result.front_costs, strict=True)]
    assert result.status == "feasible" or points == [(m, float(c)) for m, c in front(day)]


@pytest.mark.slow
def test_the_searches_for_cost_report_from_a_child_process(monkeypatch):
    monkeypatch.setattr("paintsched.mip.subprocess_solve._MAX_NONZEROS_IN_PROCESS", {"cp-sat": 0})
    day = paid(build({name: task(2, "AB") for name in "abc"}, deadline=4), A=60, B=120)
    context = run_cold(day, "cost")
    assert context.cost == context.cost_bound == 8
