import pytest
from exhaustive import optimum
from hypothesis import given, settings, strategies
from strategies import tiny_day, tiny_replan
from support import build, task

from paintsched import Assignment, InputError, Schedule, Solver, carry_over, check, solve
from paintsched.day.parts import needed_by, today_without

QUICK = {"max_evaluations": 20_000, "threads": 1}
EXACT = {"solver": "cp-sat", "time_limit": 600, "threads": 1, "warm_start": False}
seeds = strategies.integers(0, 2**32)


def ids(day):
    return [each.id for each in day.tasks] if day else []


def work(day):
    return {each.id for each in day.tasks if not each.is_pump} if day else set()


def test_earlier_blocks_come_first_and_later_ones_fill_up():
    """B9 and B2's short task take 80 of 100 minutes. B1's three tasks would have been more."""
    tasks = {
        "a": task(50, "A", block="B9"),
        "long": task(45, "A", block="B2"),
        "short": task(20, "A", block="B2", neighbors=["long"]),
        "waits": task(1, "A", block="B2", after=["long", "short"]),
        "b": task(10, "A", block="B9", after=["a"]),
        **{name: task(9, "A", block="B1") for name in "xyz"},
    }
    parts = carry_over(build(tasks), deadline=100, **QUICK)
    assert ids(parts.today) == ["a", "short", "b", "x", "y"]
    assert ids(parts.tomorrow) == ["long", "waits", "z"]
    assert parts.tomorrow.tasks[1].after == ("long",)
    assert (parts.result.makespan, parts.is_proved) == (98, True)


def test_a_predecessor_in_a_later_block_is_taken_for_an_earlier_one():
    tasks = {
        "a": task(10, "A", block="1", after=["c"]),
        "b": task(5, "A", block="2"),
        "c": task(10, "A", block="3"),
    }
    assert ids(carry_over(build(tasks), deadline=20, **QUICK).tomorrow) == ["b"]


def test_tomorrow_keeps_only_what_still_holds():
    """Everybody has left by minute 60, and B is away until minute 30 of tomorrow."""
    day = build(
        {
            "pump": {"type": "pump"},
            "a": task(40, "A", pump="pump"),
            "b": task(40, "AB", pump="pump", not_before=30, pinned_to="A"),
            "c": task(5, "B", not_before=1500),
        },
        pumpers="P",
        absent={"A": [(60, 1440)], "B": [(0, 1470)], "P": [(50, 100), (100, 1440)]},
        breaks=[(200, 230)],
    )
    parts = carry_over(day, **QUICK)
    assert (ids(parts.today), parts.today.parameters.deadline) == (["pump", "a"], 60)
    expected = build(
        {
            "pump": {"type": "pump"},
            "b": task(40, "AB", pump="pump", pinned_to="A"),
            "c": task(5, "B", not_before=60),
        },
        pumpers="P",
        absent={"B": [(0, 30)]},
        breaks=[(200, 230)],
    )
    assert parts.tomorrow.model_copy(update={"name": day.name, "meta": None}) == expected


def test_a_task_whose_pump_nobody_can_run_today_is_carried_over():
    tasks = {"p": {"type": "pump"}, "a": task(5, "A", pump="p"), "b": task(5, "A")}
    day = build(tasks, pumpers="P", absent={"P": [(0, 1440)]})
    parts = carry_over(day.model_copy(update={"day_start": "07:30"}), deadline="16:00", **QUICK)
    assert ids(parts.tomorrow) == ["p", "a"]


@pytest.mark.parametrize(
    ("deadline", "status", "left"), [(10, "optimal", []), (9, "infeasible", ["a"])]
)
def test_all_or_nothing_fits(deadline, status, left):
    parts = carry_over(build({"a": task(10, "A")}), deadline=deadline, **QUICK)
    assert (parts.result.status, ids(parts.tomorrow)) == (status, left)


def test_it_needs_a_deadline():
    with pytest.raises(InputError, match="needs a deadline"):
        carry_over(build({"a": task(10, "AB")}, absent={"A": [(5, 1440)]}))


def test_all_runs_together_keep_to_the_budget():
    parts = carry_over("sp201", deadline=200, **QUICK)
    assert parts.tomorrow is not None
    assert 0 < parts.result.evaluations <= QUICK["max_evaluations"]
    assert check(parts.today, parts.result.schedule) == []


def test_the_cost_is_minimised_over_the_tasks_that_fit():
    """Two tasks fit only with the dear worker B on one of them: 10 × 1 + 10 × 2."""
    day = build({"a": task(10, "ABC"), "b": task(10, "ABC"), "c": task(11, "A")})
    workers = [{"id": name, "wage": 60 * n} for n, name in enumerate("ABC", 1)]
    parts = carry_over(
        day.model_copy(update={"workers": workers}), deadline=10, objective="cost", **EXACT
    )
    assert (parts.result.cost, parts.result.status, ids(parts.tomorrow)) == (30, "optimal", ["c"])


def test_idle_time_is_filled_even_if_the_solver_finds_no_more():
    """B and the pump are idle around the break, and b must keep clear of its neighbour."""

    def only_the_first(instance, context):
        if ids(instance) == ["a"]:
            context.report_schedule(Schedule([Assignment("a", "A", 0, 10)]))

    tasks = {
        "a": task(10, "A"),
        "p": {"type": "pump"},
        "b": task(4, "B", pump="p", paint="red", neighbors=["a"]),
        "c": task(7, "B", pump="p", after=["b"]),
        "d": task(26, "A"),
    }
    day = build(tasks, pumpers="P", breaks=[(10, 12)])
    solver = Solver("first", only_the_first, rules=["breaks", "deadline"])
    parts = carry_over(day, solver, deadline=33, time_limit=600)
    assert ids(parts.tomorrow) == ["d"]
    assert Assignment("p", "P", 12, 33) in parts.result.schedule.assignments


def test_an_interrupted_run_keeps_what_it_has():
    def interrupted_later(instance, context):
        if len(instance.tasks) > 1:
            raise KeyboardInterrupt
        context.report_schedule(Schedule([Assignment("a", "A", 19, 29)]))

    day = build({"a": task(10, "A"), "b": task(10, "A", after=["a"]), "c": task(10, "A")})
    parts = carry_over(day, interrupted_later, deadline=29, time_limit=600)
    assert (parts.result.interrupted, parts.result.makespan) == (True, 29)
    assert ids(parts.tomorrow) == ["b", "c"]


def test_a_failing_solver_carries_nothing_over():
    def broken(instance, context):
        raise RuntimeError("out of order")

    parts = carry_over(build({"a": task(10, "A"), "b": task(10, "A")}), broken, deadline=10)
    assert (parts.result.status, parts.tomorrow) == ("error", None)
    assert isinstance(parts.result.exception, RuntimeError)


def test_a_replan_does_not_reopen_a_pump_that_has_stopped():
    """P went on to the pump q, so that p cannot be stretched over the task b."""
    tasks = {"p": {"type": "pump"}, "q": {"type": "pump"}}
    tasks |= {name: task(10, "A", pump=pump) for name, pump in zip("abcd", "ppqq", strict=True)}
    rows = [("p", "P", 0, 10), ("a", "A", 0, 10), ("q", "P", 10, 20), ("c", "A", 10, 20)]
    plan = Schedule([Assignment(*row) for row in rows])
    parts = carry_over(build(tasks, pumpers="P"), deadline=99, start=plan, now=15, **QUICK)
    assert ids(parts.tomorrow) == ["p", "b"]


def test_work_that_has_begun_is_never_carried_over():
    plan = Schedule([Assignment("a", "A", 0, 30)])
    day = build({"a": task(30, "A"), "b": task(1, "B")})
    parts = carry_over(day, deadline=20, start=plan, now=5, **QUICK)
    assert (parts.result.status, parts.tomorrow) == ("infeasible", None)


@given(seed=seeds, deadline=strategies.integers(5, 30))
@settings(max_examples=15)
def test_no_task_is_lost_and_none_that_is_left_would_fit(seed, deadline):
    """Without paint, a task never helps others to fit, so exhaustive search can judge each."""
    day = tiny_day(seed, instant_tasks=False)
    day = day.model_copy(update={"tasks": [dict(each) | {"paint": None} for each in day.tasks]})
    parts = carry_over(day, deadline=deadline, **EXACT)
    done = work(parts.today) if parts.result.schedule else set()
    assert sorted([*done, *work(parts.tomorrow)]) == sorted(work(day))
    if done:
        assert check(parts.today, parts.result.schedule) == []
        assert parts.result.makespan <= deadline
        assert needed_by(day, done) <= set(ids(parts.today))
    for name in work(parts.tomorrow):
        more = today_without(day, set(ids(day)) - needed_by(day, [*done, name]))
        assert (optimum(more) or deadline + 1) > deadline


@given(seed=seeds, slack=strategies.integers(5, 25))
@settings(max_examples=15)
def test_a_replan_keeps_its_record_and_can_be_replanned(seed, slack):
    day, plan, now = tiny_replan(seed)
    parts = carry_over(day, deadline=now + slack, start=plan, now=now, **EXACT)
    if (schedule := parts.result.schedule) is None:
        assert parts.result.status == "infeasible"
        return
    assert sorted([*work(parts.today), *work(parts.tomorrow)]) == sorted(work(day))
    begun = {row for row in plan.assignments if row.start < now and row.task in work(day)}
    assert begun <= set(schedule.assignments)
    again = solve(parts.today, start=schedule, now=now + 1, **EXACT)
    assert again.makespan <= now + slack
