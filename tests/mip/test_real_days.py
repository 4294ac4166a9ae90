"""Breaks, absences, release times, pins and replans: cp-sat obeys them all, and the MIPs pins."""

import pytest
from exhaustive import optimum, replanned_optimum
from ortools.sat.python import cp_model
from strategies import tiny_day, tiny_replan
from support import build

from paintsched import Assignment, InputError, RunContext, Schedule, solve, write_instance
from paintsched.day.replan import Replan
from paintsched.mip import build_model, solve_model
from paintsched.mip.cp_sat.model import CpSatModel
from paintsched.mip.cp_sat.search import FAMILIES
from paintsched.mip.events import SearchLimits
from paintsched.mip.solvers import CP_SAT
from paintsched.mip.windows import TimeWindows

PUMP = {"type": "pump"}
TASK = {"minutes": {"A": 5, "B": 9}}
MIPS = ["mip", "mip-disjunctive"]


def run_cold(day, replan=None):
    """Without the core's bound, so that each proof is the model's own."""
    context = RunContext(day, replan=replan)
    CP_SAT.run(context, CP_SAT.parse_parameters({"warm_start": False}))
    return context


def assert_hints_are_a_solution(context):
    windows = TimeWindows(context.indexed, context.makespan + 3)
    model = CpSatModel(windows, context.best, SearchLimits())
    for add_family in FAMILIES:
        add_family(model)
    assert len(model.sat.proto.solution_hint.vars) == len(model.sat.proto.variables)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.fix_variables_to_their_hinted_value = True
    assert solver.solve(model.sat) == cp_model.OPTIMAL


@pytest.fixture(params=[80, 0], ids=["pairs", "cumulative"])
def either_model(request, monkeypatch):
    monkeypatch.setattr("paintsched.mip.cp_sat.equations._MAX_TASKS_IN_PAIRS", request.param)
    return range(request.param, request.param + 32)


def test_every_mix_of_rules_agrees_with_exhaustive_search(either_model):
    for day in map(tiny_day, either_model):
        context, best = run_cold(day), optimum(day)
        assert context.makespan == best
        if best is None:
            assert context.infeasible_because
        else:
            assert context.lower_bound == best
            assert_hints_are_a_solution(context)


def test_replans_agree_with_exhaustive_search_on_makespan_and_reassignments(either_model):
    for day, plan, now in map(tiny_replan, either_model):
        best = replanned_optimum(day, plan, now)
        result = solve(day, "cp-sat", start=plan, now=now, threads=1, warm_start=False)
        assert result.status == ("infeasible" if best is None else "optimal")
        context = run_cold(day, Replan(day, plan, now))
        if best is not None and context.indexed.work:
            assert result.makespan == context.lower_bound == best[0]
            assert context.reassignments == context.fewest_reassignments == best[1]
            assert_hints_are_a_solution(context)


@pytest.mark.slow
def test_a_large_replan_reports_from_a_child_process(monkeypatch):
    """A leaves, so B does a, and C takes b from B. Moving c too would be no shorter."""
    monkeypatch.setattr("paintsched.mip.subprocess_solve._MAX_NONZEROS_IN_PROCESS", {"cp-sat": 0})
    able = {"a": "AB", "b": "BC", "c": "DE"}
    tasks = {name: {"minutes": dict.fromkeys(workers, 5)} for name, workers in able.items()}
    day = build(tasks, absent={"A": [(1, 99)]})
    plan = Schedule([Assignment(t, w, 1, 6) for t, w in zip("abc", "ABE", strict=True)])
    result = solve(day, "cp-sat", start=plan, now=1, warm_start=False)
    assert (result.status, result.makespan) == ("optimal", 6)
    assert [row.worker for row in result.schedule.assignments] == ["B", "C", "E"]


def test_a_pump_starts_before_a_break_for_a_task_of_no_length_within_it():
    """a is ready at 13, the last minute of the first pot. Mixing would delay b from 20 to 21."""
    tasks = {
        "pump": PUMP,
        "mixer": {"minutes": {"B": 0}, "paint": "red"},
        "long": {"minutes": {"B": 14}, "after": ["mixer"]},
        "a": {"minutes": {"A": 0}, "paint": "red", "pump": "pump", "not_before": 13},
        "b": {"minutes": {"A": 6}, "pump": "pump", "after": ["a"]},
    }
    day = build(tasks, ["P"], breaks=[(10, 20)], mixing_minutes=1, pot_life_minutes=13)
    result = solve(day, "cp-sat", warm_start=False)
    assert (result.status, result.makespan) == ("optimal", optimum(day))
    assert result.makespan == 26
    assert next(row.start for row in result.schedule.assignments if row.task == "pump") == 9


def test_a_running_pump_that_would_reach_an_absence_is_named():
    tasks = {"pump": PUMP, **{t: {"minutes": {"A": 5}, "pump": "pump"} for t in "ab"}}
    day = build(tasks, ["P"], absent={"P": [(8, 20)]})
    rows = Assignment("pump", "P", 0, 10), Assignment("a", "A", 0, 5), Assignment("b", "A", 5, 10)
    result = solve(day, "cp-sat", start=Schedule(rows), now=3)
    assert result.status == "infeasible"
    assert "running pump pump cannot finish before its worker P is absent" in result.message


@pytest.mark.parametrize("solver", ["cp-sat", *MIPS])
@pytest.mark.parametrize("warm_start", [True, False])
def test_every_model_obeys_a_pin(solver, warm_start):
    day = build({"a": TASK | {"pinned_to": "B"}})
    assert solve(day, solver, warm_start=warm_start).makespan == 9
    assert solve_model(build_model(day)).makespan == 9


@pytest.mark.parametrize(
    ("rule", "day"),
    [
        ("breaks", build({"a": TASK}, breaks=[(1, 2)])),
        ("absent", build({"a": TASK}, absent={"A": [(1, 2)]})),
        ("not_before", build({"a": TASK | {"not_before": 1}})),
    ],
)
def test_the_mips_refuse_the_other_rules_by_name(cli, tmp_path, rule, day):
    for solver in MIPS:
        with pytest.raises(InputError, match=f"'{rule}'.*cp-sat"):
            solve(day, solver)
    with pytest.raises(InputError, match=f"build_model.*'{rule}'"):
        build_model(day)
    write_instance(day, tmp_path / "day.json")
    outcome = cli("export", tmp_path / "day.json", tmp_path / "model.lp")
    assert (outcome.code, rule in outcome.err) == (2, True)
