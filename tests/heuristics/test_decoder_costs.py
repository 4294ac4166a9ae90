"""The decoder on days with wages, a deadline and an objective."""

import random

import numpy as np
import pytest
from hypothesis import given, settings, strategies
from strategies import tiny_instance
from support import build, case

from paintsched import Assignment, InputError, Instance, Schedule, cost, generate, solve
from paintsched.heuristics import Decoder
from paintsched.indexed import IndexedInstance
from paintsched.validation.feasibility import serial_order

PUMPED = {
    "p": {"type": "pump"},
    "first": {"minutes": {"A": 30}},
    "x": {"minutes": {"A": 5}, "paint": "red", "pump": "p", "after": ["first"]},
    "y": {"minutes": {"B": 20}, "pump": "p"},
}


def paid(day, wages, **parameters):
    document = day.model_dump()
    for worker, wage in zip(document["workers"], wages, strict=False):
        worker["wage"] = wage
    document["parameters"] |= parameters
    return Instance(**document)


def assert_scores_are_the_checkers(day, seed):
    decoder, rng = Decoder(day), np.random.default_rng(seed)
    orders = rng.random((6, len(decoder.task_ids))).argsort()
    keys = rng.random((6, *decoder.minutes.shape)) - (decoder.minutes < 0)
    pump_keys = rng.random((6, *decoder.can_run_pump.shape)) + decoder.can_run_pump
    choices = {"workers": keys.argmax(axis=2), "pumps": pump_keys.argmax(axis=2)}
    choices["mixes"] = rng.random(orders.shape) < 0.3
    if seed % 2:
        choices["not_before"] = rng.integers(20, size=orders.shape)
    schedules = [
        decoder.decode(order, **{name: rows[n] for name, rows in choices.items()})
        for n, order in enumerate(orders)
    ]
    makespans, costs = decoder.scores(orders, **choices)
    assert makespans.tolist() == [schedule.makespan for schedule in schedules]
    assert costs.tolist() == [cost(day, schedule) for schedule in schedules]


@settings(max_examples=60)
@given(strategies.integers(0, 2**32), strategies.sampled_from(["makespan", "cost", "both"]))
def test_scores_are_the_checkers_on_tiny_days(seed, objective):
    day = paid(tiny_instance(seed), [42.5, 0, 17.31], objective=objective)
    if serial_order(IndexedInstance(day)):
        assert_scores_are_the_checkers(day, seed)


@pytest.mark.parametrize("digits", [1, 15])
def test_scores_are_the_checkers_however_many_digits_the_wages_have(digits):
    wages = [round(random.Random(n).uniform(20, 60), digits) for n in range(6)]
    assert_scores_are_the_checkers(paid(generate(6, 40, seed=3), wages), digits)


def test_a_pump_is_paid_from_its_first_listed_task_and_mixing_is_paid():
    """At 1, 2 and 3 a minute: `x` mixes and runs from 30 to 45, and `y` from 0 to 20."""
    decoder = Decoder(paid(build(PUMPED, ["P"]), [60, 120, 180]))
    assert decoder.scores([[0, 1, 2]])[1].tolist() == [45 + 2 * 20 + 3 * 45]
    assert decoder.scores([[0, 1], [0, 2]])[1].tolist() == [45 + 3 * 15, 30 + 2 * 20 + 3 * 20]
    assert decoder.scores([[0]])[1].tolist() == [30]


def test_for_cost_a_task_that_waits_to_shorten_its_pump_is_encoded():
    day = paid(build(PUMPED, ["P"]), [60, 120, 180], objective="cost")
    rows = ("p", "P", 25, 45), ("first", "A", 0, 30), ("x", "A", 30, 45, True), ("y", "B", 25, 45)
    decoder, schedule = Decoder(day), Schedule([Assignment(*row) for row in rows])
    assert cost(day, decoder.decode(**decoder.encode(schedule))) == 45 + 2 * 20 + 3 * 20


def test_a_late_schedule_can_be_encoded_and_has_a_critical_path():
    decoder = Decoder(build(PUMPED, ["P"], deadline=40))
    late = decoder.decode(decoder.task_ids)
    assert late.makespan == decoder.decode(**decoder.encode(late)).makespan == 45
    assert decoder.critical_path(late).tolist() == [0, 1]


def test_a_cost_needs_every_wage():
    with pytest.raises(InputError, match="a wage for every worker"):
        Decoder(paid(build(PUMPED, ["P"]), [60])).scores([[0, 1, 2]])


@pytest.mark.parametrize("objective", ["cost", "both"])
def test_a_solver_that_reports_all_it_scores_ends_with_the_cheapest_in_time(objective):
    day, scored = paid(case("r05x014"), [20, 30, 40, 50, 60]), []

    def sample(instance, context):
        decoder = Decoder(instance)
        orders = np.random.default_rng(0).random((50, len(decoder.task_ids))).argsort()
        scored.extend(zip(*decoder.scores(orders), strict=True))
        for order in orders:
            context.report_schedule(decoder.decode(order))

    solve(day, sample)
    deadline = int(np.median([makespan for makespan, _ in scored]))
    result = solve(day, sample, objective=objective, deadline=deadline)
    assert result.evaluations == 100
    assert min(result.front_costs or [result.cost]) == min(c for m, c in scored if m <= deadline)
