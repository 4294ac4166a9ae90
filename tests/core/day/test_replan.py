"""What a replan keeps, what it hands to a solver, and the clashes that it explains."""

import random
import re
from dataclasses import replace

import pytest
from exhaustive import replanned_optimum
from strategies import tiny_replan
from support import build

from paintsched import Assignment, InputError, Schedule, Solver, check, solve
from paintsched.day.clashes import overdue_pumps
from paintsched.day.replan import Replan
from paintsched.day.rules import RULES
from paintsched.indexed import IndexedInstance

TASKS = {
    "pump": {"type": "pump"},
    "first": {"minutes": {"A": 20}, "paint": "red", "pump": "pump"},
    "second": {"minutes": {"A": 20, "B": 20}, "paint": "red", "pump": "pump", "after": ["first"]},
    "beside": {"minutes": {"B": 5, "P": 5}, "neighbors": ["first"]},
}
PLAN = {
    "pump": Assignment("pump", "P", 5, 55),
    "first": Assignment("first", "A", 5, 35, True),
    "second": Assignment("second", "A", 35, 55),
    "beside": Assignment("beside", "B", 35, 40),
}


def day(absent=None, **tasks):
    return build(TASKS | tasks, ["P", "Q"], absent)


def plan(**changes):
    return Schedule([replace(row, **changes.get(name, {})) for name, row in PLAN.items()])


def returning(schedule):
    return Solver("fixed", lambda *_: schedule, rules=RULES)


def test_a_solver_gets_the_rest_of_the_day():
    """`first` began early, and will end late. Its pump follows it, though nobody typed that."""
    indexed = IndexedInstance(day(), Replan(day(), plan(first={"start": 2, "end": 45}), 20))
    assert [task.id for task in indexed.tasks] == ["pump", "second", "beside"]
    assert (indexed.running_pumps, indexed.minutes[0], indexed.open_pots) == ([0], {2: 0}, [[2]])
    assert (indexed.release, indexed.busy_until) == ([20, 45, 45], [45, 20, 45, 20])
    schedule = indexed.schedule([2, 1, 1], [0, 45, 65], [False] * 3)
    assert schedule.assignments[0] == Assignment("pump", "P", 2, 65)
    assert (schedule.now, indexed.reassignments(schedule)) == (20, 1)


def test_of_equal_makespans_the_one_with_fewer_reassignments_is_kept():
    late = {"first": {"end": 40}, "pump": {"end": 60}, "second": {"start": 40, "end": 60}}
    kept, moved = (plan(**late, beside={"start": 40, "end": 45, "worker": w}) for w in "BQ")
    instance = day(beside=TASKS["beside"] | {"minutes": {"B": 5, "Q": 5}})

    def both(instance, context):
        context.report_schedule(moved)
        context.report_bound(60)
        assert not context.should_stop()
        context.report_schedule(kept)
        assert context.should_stop()

    result = solve(
        instance, Solver("both", both, rules=RULES), start=plan(first={"end": 40}), now=20
    )
    assert (result.status, result.schedule) == ("optimal", replace(kept, now=20))
    assert [change.task for change in result.changes] == ["pump", "second", "beside"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"first": {"end": 34}}, "first has begun, but is not as recorded"),
        ({"pump": {"worker": "Q"}}, "pump has begun, but is not as recorded"),
        ({"beside": {"start": 0, "end": 5}}, "beside starts in the past"),
    ],
)
def test_a_solver_may_not_rewrite_the_past(changes, words):
    result = solve(day(), returning(plan(**changes)), start=plan(), now=20)
    assert result.status == "error"
    assert words in result.message


def test_a_day_that_is_all_record_needs_no_solver_and_drops_removed_tasks():
    earlier = Schedule([*PLAN.values(), gone := Assignment("gone", "Q", 0, 99)])
    result = solve(day(), returning(None), start=earlier, now=50)
    assert (result.status, result.makespan) == ("optimal", 55)
    assert result.changes == (("gone", gone, None),)


@pytest.mark.parametrize(
    ("instance", "changes", "now", "words"),
    [
        (day(), {"first": {"end": 4}}, 20, "ends before it starts"),
        (day({"A": [(0, 1440)]}), {}, 20, "A is absent from 0: type when it really ended"),
        (day({"P": [(30, 40)]}), {}, 36, "P is absent from 30 to 40: to hand a pump over"),
        (day(), {"first": {"worker": "Z"}}, 20, "unknown worker Z: keep the row"),
        (day({"A": [(20, 99)]}), {}, 20, "A is absent from 20 to 99: type when it really ended"),
        (day(), {}, "11:30", "the day's start is unknown"),
        (day(), {}, -1, "now: '-1' should be whole minutes"),
    ],
)
def test_a_record_that_contradicts_the_day_is_refused(instance, changes, now, words):
    with pytest.raises(InputError, match=words):
        solve(instance, returning(None), start=plan(**changes), now=now)


def test_one_worker_cannot_go_on_with_two_pumps():
    more = {"other": {"type": "pump"}, "late": {"minutes": {"B": 5}, "pump": "other"}}
    earlier = Schedule([*PLAN.values(), Assignment("other", "P", 0, 5)])
    with pytest.raises(InputError, match="P runs other and pump, and both have tasks left"):
        solve(day(**more), returning(None), start=earlier, now=20)


@pytest.mark.parametrize("solver", ["hybrid", "cp-sat"])
@pytest.mark.parametrize(
    ("instance", "changes", "now", "words", "makespan"),
    [
        (day(), {"first": {"end": 38}}, 36, "second starts at 35, before first ends at 38", 55),
        (day(), {"first": {"start": 40}}, 36, "second began at 35, but must come after first", 85),
        (day(), {"first": {"worker": "B"}}, 20, "B cannot do first", 55),
        (day(), {"pump": {"worker": "B"}}, 20, "B cannot do pump", 55),
        (day(), {"beside": {"start": 18, "end": 23}}, 20, "beside and first overlap", 55),
        (day(), {"beside": {"start": 0, "end": 5, "mixes": True}}, 20, "has no paint", 55),
        (day(), {"first": {"start": -5, "end": 25}}, 20, "first starts at -5, before the day", 45),
        (day(), {"first": {"start": -230, "end": 10}}, 10, "before the day starts", 40),
        (day(), {"first": {"end": 10}}, 20, "first took 5 working minutes, but A needs 30", 40),
        (day(), {"first": {"mixes": False}}, 20, "first does not mix, and no pot of red", 65),
        (day(), {"first": {"end": 250}}, 20, "but its pot of red sets at 245", 280),
        (day(), {"second": {"end": 250}}, 36, "no pot of red lasts from 35 to 250", 250),
        (day({"A": [(0, 30)]}), {}, 20, "A is absent from 0 to 30: if it has not begun", 55),
        (day({"A": [(0, 1440)]}), {}, 35, "A is absent from 0: if it has not begun", 60),
        (day(first=TASKS["first"] | {"not_before": 9}), {}, 20, "not ready before 9", 55),
        (
            day(new=TASKS["first"]),
            {"beside": {"worker": "P", "start": 55, "end": 60}},
            70,
            "P does pump and beside at once, at 55 (pump cannot pause, and still has new to do)",
            90,
        ),
    ],
)
def test_what_happened_is_kept_and_told(caplog, solver, instance, changes, now, words, makespan):
    earlier = plan(**changes)
    result = solve(instance, solver, start=earlier, now=now, threads=1, time_limit=20)
    assert (result.status, result.makespan) == ("optimal", makespan)
    assert words in caplog.text
    begun = {row for row in earlier.assignments if row.start < now and row.task != "pump"}
    assert begun <= set(result.schedule.assignments)
    for violation in check(instance, result.schedule):
        assert violation.tasks[-1] in {"pump", *(row.task for row in begun)}


def test_a_morning_that_went_to_plan_or_a_little_quicker_draws_no_notice(caplog):
    solve(day(), returning(None), start=plan(first={"end": 25}), now=50)
    assert not caplog.text


def test_a_record_excuses_no_rule_in_the_rest_of_the_day():
    earlier = plan(first={"worker": "B"})
    result = solve(
        day(), returning(plan(first={"worker": "B"}, second={"start": 30})), start=earlier, now=20
    )
    assert result.status == "error"
    assert "second starts at 30, before first ends" in result.message
    assert "cannot do" not in result.message


def test_a_running_pump_cannot_outlast_its_worker():
    result = solve(day({"P": [(54, 1440)]}), returning(None), start=plan(), now=20)
    assert result.status == "infeasible"
    assert "before second can end (P is absent from 54): to hand it over" in result.message
    assert solve(day({"P": [(55, 1440)]}), returning(None), start=plan(), now=20).makespan == 55


def test_a_task_that_fits_between_no_absences(caplog):
    """It can always be done after the last one, but a planner does not want it done tomorrow."""
    instance = day({"A": [(10, 30), (45, 1440)]})
    solve(instance, returning(None))
    assert "first fits between no absences (A is absent from 10 to 30 and from 45)" in caplog.text
    assert "it has to wait until 1440" in caplog.text
    with pytest.raises(
        InputError, match=r"first fits between no absences \(A is absent from 07:40"
    ):
        solve(instance.model_copy(update={"day_start": "07:30"}), returning(None))
    caplog.clear()
    solve(day({"A": [(0, 100)]}), returning(None))
    assert not caplog.text


def test_no_replan_that_has_a_schedule_is_refused():
    refused = 0
    for seed in range(200):
        instance, earlier, now = tiny_replan(seed, clashes=True)
        try:
            if not overdue_pumps(IndexedInstance(instance, Replan(instance, earlier, now))):
                continue
        except InputError as error:
            if "cannot do" in str(error) or "has no row" in str(error):
                continue
        refused += 1
        assert replanned_optimum(instance, earlier, now) is None, seed
    assert refused > 20


def test_a_record_of_any_times_gets_a_plan_that_breaks_no_further_rule():
    kept = 0
    for seed in range(40):
        instance, earlier, now = tiny_replan(seed, instant_tasks=False)
        rng = random.Random(seed)
        shifts = [rng.randint(-8, 3) for _ in earlier.assignments]
        rows = [
            replace(row, start=row.start + shift, end=row.end + shift)
            for row, shift in zip(earlier.assignments, shifts, strict=True)
        ]
        try:
            result = solve(instance, "cp-sat", start=Schedule(rows), now=now, threads=1)
        except InputError as error:
            assert re.search("is absent|both have tasks left|has no row", str(error)), seed
            continue
        assert result.status in ("optimal", "infeasible"), (seed, result.message)
        if result.schedule and (broken := check(instance, result.schedule)):
            kept += 1
            begun = {row.task for row in result.schedule.assignments if row.start < now}
            assert all(violation.tasks[-1] in begun for violation in broken), seed
    assert kept > 10
