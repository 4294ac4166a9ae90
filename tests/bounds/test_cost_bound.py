"""The bound on the cost, and the bounds on the makespan of a day with wages."""

from fractions import Fraction

import pytest
from exhaustive import front
from hypothesis import given, settings, strategies
from strategies import tiny_day, tiny_replan, with_wages
from support import build, paid, task

from paintsched import Assignment, InputError, Schedule, check_bound, lower_bound, solve
from paintsched.bounds import cost_bound
from paintsched.day.replan import Replan
from paintsched.indexed import IndexedInstance

PUMP = {"type": "pump"}


def bound(day, replan=None):
    return cost_bound(IndexedInstance(day, replan))


@settings(max_examples=60)
@given(strategies.integers(0, 2**32), strategies.booleans())
def test_no_schedule_is_cheaper(seed, replanning):
    day, plan, now = tiny_replan(seed) if replanning else (tiny_day(seed), None, 0)
    day = with_wages(day, seed, "cost", plan, now)
    found = bound(day, plan and Replan(day, plan, now))
    assert all(found <= cost for _, cost in front(day, plan, now))


def test_each_task_takes_its_cheapest_worker_and_each_paint_is_mixed():
    tasks = {name: {"minutes": {"A": 2, "B": 5}, "paint": "red"} for name in "ab"}
    assert bound(paid(build(tasks), A=120, B=60)) == 4 + 4 + 10


def test_a_pump_is_paid_for_the_time_of_a_slow_worker():
    tasks = {"pump": PUMP, "a": {"minutes": {"A": 2, "B": 5}, "pump": "pump"}}
    assert bound(paid(build(tasks, ["P"]), A=600, B=60, P=60)) == 5 + 5


@pytest.mark.parametrize(
    ("rules", "cheap_minutes"),
    [
        ({}, 40),
        ({"deadline": 30}, 30),
        ({"deadline": 30, "breaks": [(3, 8)]}, 25),
        ({"deadline": 30, "absent": {"A": [(20, 99)]}}, 20),
    ],
)
def test_the_dear_worker_does_what_the_cheap_one_has_no_time_for(rules, cheap_minutes):
    day = paid(build({name: task(10, "AB") for name in "abcd"}, **rules), A=60, B=180)
    assert bound(day) == cheap_minutes + 3 * (40 - cheap_minutes)


def test_many_workers_fill_up_in_the_order_of_their_wages():
    wages = {f"W{n:02}": 60 * (n + 1) for n in range(20)}
    day = paid(build({f"t{n}": task(5, wages) for n in range(30)}, deadline=10), **wages)
    assert bound(day) == 10 * sum(range(1, 16))


def test_the_bound_is_rounded_up_to_a_cost_that_wages_can_make():
    """The LP gives B two thirds of a task, and costs (4 + 2 × 8 / 3) ÷ 60."""
    tasks = {"a": {"minutes": {"A": 3, "B": 4}}, "b": {"minutes": {"A": 3, "B": 4}}}
    assert bound(paid(build(tasks, deadline=4), A=1, B=2)) == Fraction(10, 60)


def test_a_replan_pays_for_its_record():
    day = paid(build({"a": task(10, "AB"), "b": task(10, "AB")}), A=60, B=180)
    plan = Schedule([Assignment("a", "B", 0, 12), Assignment("b", "B", 12, 22)])
    assert bound(day, Replan(day, plan, 5)) == 3 * 12 + 10


def test_the_lagrangian_bound_is_on_the_makespan_whatever_the_objective():
    tasks = {name: task(5, "A") for name in "ab"}
    day = paid(build(tasks, deadline=7), A=600)
    assert solve(day, "lagrangian").status == "infeasible"
    with pytest.raises(InputError, match="'objective'"):
        solve(day, "lagrangian", objective="cost")
    day = day.model_copy(update={"parameters": {"objective": "cost", "deadline": 7}})
    found = lower_bound(day, max_iterations=300, threads=1)
    assert found.value == check_bound(day, found.certificate) == 10
    assert "deadline" in found.message
    assert "not the cost" in found.message
