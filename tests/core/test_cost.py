"""Wages, the deadline and the objective: in the instance, the checker and a run."""

import json
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import build

from paintsched import (
    Assignment,
    InputError,
    Instance,
    Schedule,
    Solver,
    SolverParameters,
    check,
    cost,
    read_instance,
    solve,
    solver_names,
    write_instance,
    write_schedule,
)
from paintsched.indexed import IndexedInstance
from paintsched.score import Score, Scored, entered, money, would_enter


def day(wages=(60, 180), day_start=None, **parameters):
    tasks = [{"id": name, "minutes": {"A": 30, "B": 20}} for name in "xy"]
    workers = [{"id": name, "wage": wage} for name, wage in zip("AB", wages, strict=True)]
    return Instance(workers=workers, tasks=tasks, parameters=parameters, day_start=day_start)


def rows(*spans):
    return Schedule([Assignment(task, *span) for task, span in zip("xy", spans, strict=True)])


CHEAP = rows(("A", 0, 30), ("A", 30, 60))
QUICK = rows(("A", 0, 30), ("B", 0, 20))
DEAR = rows(("B", 0, 20), ("B", 20, 40))


def reports_all(instance, context):
    for schedule in (DEAR, CHEAP, QUICK):
        context.report_schedule(schedule)


def test_mixing_and_pumps_are_paid_and_breaks_are_not():
    """A works 10 + 40 minutes at 30 an hour, and P holds the pump as long at 12."""
    tasks = {"pump": {"type": "pump"}, "x": {"minutes": {"A": 40}, "pump": "pump", "paint": "red"}}
    unpaid = build(tasks, pumpers="P", breaks=[[20, 35]])
    workers = [dict(w) | {"wage": wage} for w, wage in zip(unpaid.workers, (30, 12), strict=True)]
    instance = unpaid.model_copy(update={"workers": workers})
    schedule = Schedule([Assignment("pump", "P", 0, 65), Assignment("x", "A", 0, 65, True)])
    assert check(instance, schedule) == []
    assert cost(instance, schedule) == 25 + 10


def test_the_cost_is_exact_and_half_a_cent_is_rounded_up():
    """In floats, 0.1 × 30 ÷ 60 + 0.6 × 20 ÷ 60 is not a quarter, and 2.675 is shown as 2.67."""
    assert IndexedInstance(day((0.1, 0.6))).score(QUICK).cost == Fraction(1, 4)
    assert money(cost(day((2.675, 1)), CHEAP)) == "2.68"


@pytest.mark.parametrize(
    ("wages", "exact"), [((42.5, 0), True), ((0, 0), True), ((100 / 3, 20), False)]
)
def test_whole_rates_never_exceed_the_wages(wages, exact):
    indexed = IndexedInstance(day(wages))
    rounded = [rate * indexed.rate_unit for rate in indexed.rates]
    assert (rounded == indexed.wages) == indexed.rates_are_exact == exact
    assert all(0 <= wage - own < 1e-9 for own, wage in zip(rounded, indexed.wages, strict=True))


def test_a_missing_wage_is_named_and_never_counted_as_zero():
    partly = day((60, None))
    assert cost(partly, CHEAP) == 60
    assert solve(partly, reports_all).cost is None
    with pytest.raises(InputError, match="B"):
        cost(partly, QUICK)
    with pytest.raises(InputError, match="'B', wage"):
        solve(partly, objective="cost")


@pytest.mark.parametrize("bad", [{"objective": "speed"}, {"deadline": -1}, {"deadline": "soon"}])
def test_a_bad_objective_or_deadline_is_refused(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        solve(day(), reports_all, **bad)


def test_the_checker_names_the_tasks_that_end_after_the_deadline():
    assert check(day(deadline=60), CHEAP) == []
    assert [(v.equation, v.tasks) for v in check(day(deadline=59), CHEAP)] == [("deadline", ("y",))]


@pytest.mark.parametrize(
    ("instance", "version"),
    [
        (day((None, None), objective="makespan"), 1),
        (day((0, None)), 3),
        (day((None, None), deadline=0), 3),
    ],
)
def test_only_a_file_with_a_new_key_has_the_new_version(instance, version, tmp_path):
    write_instance(instance, tmp_path / "day.json")
    assert json.loads((tmp_path / "day.json").read_text())["version"] == version
    assert read_instance(tmp_path / "day.json").model_dump() == instance.model_dump()
    assert ("wage" in instance.model_dump_json() or "deadline" in instance.model_dump_json()) == (
        version == 3
    )


def test_a_schedule_file_states_its_cost_and_the_bound_on_it(tmp_path):
    write_schedule(day(), solve(day(), reports_all, objective="cost"), tmp_path / "plan.json")
    written = json.loads((tmp_path / "plan.json").read_text())
    keys = "version", "objective", "cost", "lower_bound", "status"
    assert [written[key] for key in keys] == [3, "cost", 60, 60, "optimal"]


@pytest.mark.parametrize(
    ("settings", "best", "front"),
    [
        ({}, QUICK, ()),
        ({"objective": "cost"}, CHEAP, ()),
        ({"objective": "cost", "deadline": 59}, QUICK, ()),
        ({"objective": "cost", "deadline": "08:29"}, QUICK, ()),
        ({"objective": "cost", "deadline": "08:30"}, CHEAP, ()),
        ({"objective": "both"}, QUICK, (QUICK, CHEAP)),
        ({"objective": "both", "deadline": 45}, QUICK, (QUICK,)),
    ],
)
def test_a_plain_function_just_reports_schedules(settings, best, front):
    result = solve(day(day_start="07:30"), reports_all, **settings)
    assert (result.schedule, result.front, result.cost) == (best, front, cost(day(), best))
    assert result.front_costs == tuple(cost(day(), schedule) for schedule in front)


def test_the_bound_and_the_gap_speak_of_the_objective():
    result = solve(day(), lambda *_: QUICK, objective="cost")
    assert (result.status, result.lower_bound, result.gap) == ("feasible", 60, 1 / 3)


def test_a_front_is_optimal_only_once_it_is_said_to_be_complete():
    def proves(instance, context):
        reports_all(instance, context)
        assert not context.should_stop()
        context.report_complete_front()
        assert context.should_stop()

    assert solve(day(), reports_all, objective="both").status == "feasible"
    assert solve(day(), proves, objective="both").status == "optimal"


def test_a_false_bound_on_the_cost_is_an_error():
    def claims_too_much(instance, context):
        context.report_cost_bound(61)
        return CHEAP

    assert solve(day(), claims_too_much, objective="cost").status == "error"


def test_a_start_that_misses_the_deadline_is_improved_on_but_never_returned():
    assert solve(day(), lambda *_: None, start=CHEAP, deadline=45).status == "unknown"
    assert solve(day(), start=CHEAP, deadline=45).makespan == 30


def test_a_record_that_ends_after_the_deadline_leaves_no_schedule():
    assert solve(day(), start=CHEAP, now=40, deadline=50).status == "infeasible"


def test_a_solver_s_own_parameter_of_the_same_name_still_gets_the_value():
    class Own(SolverParameters):
        objective: str = "a"
        deadline: int = 0

    seen = []
    solver = Solver("mine", lambda _, own, context: seen.append(dict(own)), Own)
    solve(day(), solver, objective="b", deadline=5)
    assert seen == [{"objective": "b", "deadline": 5}]


@pytest.mark.parametrize("name", solver_names())
@pytest.mark.parametrize(
    ("settings", "expected"), [({"objective": "cost"}, (60, 60)), ({"deadline": 29}, (None, None))]
)
def test_every_solver_obeys_or_refuses(name, settings, expected):
    try:
        result = solve(day(), name, time_limit=60, threads=1, **settings)
    except InputError as error:
        assert repr(next(iter(settings))) in str(error)
    else:
        assert (result.makespan, result.cost) == expected


SCORES = st.builds(Score, st.integers(0, 4), st.integers(0, 4).map(Fraction), st.integers(0, 2))


@given(st.lists(SCORES, min_size=1, max_size=12))
def test_what_is_kept_does_not_depend_on_the_order_of_reports(scores):
    def kept(objective):
        front = ()
        for score in scores:
            if would_enter(front, score, objective):
                front = entered(front, Scored(score, CHEAP), objective)
        return [each.score for each in front]

    assert kept("makespan")[0][::2] == min(score[::2] for score in scores)
    assert kept("cost") == [min(scores, key=lambda s: (s.cost, s.reassignments, s.makespan))]
    unbeaten = []
    for score in sorted(scores):
        if not unbeaten or score.cost < unbeaten[-1].cost:
            unbeaten.append(score)
    assert kept("both") == unbeaten
