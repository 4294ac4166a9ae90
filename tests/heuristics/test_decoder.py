import numpy as np
import pytest
from hypothesis import given, settings, strategies
from support import build

from paintsched import InputError, check, generate, solve
from paintsched.heuristics import Decoder


def times(instance, order, workers=None):
    rows = Decoder(instance).decode(order, workers).assignments
    return {row.task: (row.worker, row.start, row.end) for row in rows}


@settings(max_examples=40)
@given(strategies.integers(2, 6), strategies.integers(0, 1000), strategies.randoms())
def test_any_order_becomes_feasible(workers, seed, rng):
    instance = generate(workers, 40, blocks=6, seed=seed)
    order = rng.sample([task.id for task in instance.tasks], 40)
    assert check(instance, Decoder(instance).decode(order)) == []


def test_a_second_pump_waits_for_the_only_pump_worker():
    """Listed as a1, b1, a2, b1 must be deferred until a2 has closed the first pump."""
    day = build(
        {
            "a": {"type": "pump"},
            "b": {"type": "pump"},
            "a1": {"minutes": {"A": 5}, "pump": "a"},
            "b1": {"minutes": {"B": 5}, "pump": "b"},
            "a2": {"minutes": {"A": 5}, "pump": "a"},
        },
        pumpers=["P"],
    )
    decoded = times(day, ["a1", "b1", "a2"])
    assert (decoded["a"], decoded["b"]) == (("P", 0, 10), ("P", 10, 15))


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({}, ("B", 0, 20)),
        ({"share_delay_minutes": 4}, ("B", 4, 24)),
        ({"share_delay_minutes": 11}, ("B", 0, 30)),
        ({"pot_life_minutes": 19}, ("B", 0, 30)),
    ],
)
def test_a_task_shares_a_pot_if_that_is_quicker_than_mixing(parameters, expected):
    tasks = {name: {"minutes": {name.upper(): 20}, "paint": "red"} for name in "ab"}
    assert times(build(tasks, **parameters), ["a", "b"])["b"] == expected


def test_workers_may_be_chosen():
    day = build({"t": {"minutes": {"A": 5, "B": 9}}})
    assert times(day, ["t"]) == {"t": ("A", 0, 5)}
    assert times(day, ["t"], {"t": "B"}) == {"t": ("B", 0, 9)}


@pytest.mark.parametrize(
    ("order", "workers", "cause"),
    [
        ([], None, "lists t 0 times"),
        (["t", "t"], None, "lists t 2 times"),
        (["u"], None, "unknown task 'u'"),
        (["t"], {"t": "Z"}, "Z cannot do t"),
    ],
)
def test_mistakes_are_named(order, workers, cause):
    with pytest.raises(InputError, match=cause):
        times(build({"t": {"minutes": {"A": 5}}}), order, workers)


@pytest.mark.parametrize("choices", ["none", "workers", "workers and mixing"])
def test_makespans_are_those_of_decode(choices):
    day, rng = generate(6, 24, blocks=3, seed=5), np.random.default_rng(0)
    decoder = Decoder(day)
    shape = 700, len(decoder.task_ids)
    orders = rng.random(shape).argsort()
    skilled = (rng.random((shape[0], *decoder.minutes.shape)) * (decoder.minutes >= 0)).argmax(2)
    workers = np.where(rng.random(shape) < (0 if choices == "none" else 0.8), skilled, -1)
    mixes = rng.random(shape) < (0.2 if "mixing" in choices else 0)
    rows = zip(orders, workers, mixes, strict=True)
    schedules = [decoder.decode(order, chosen, mixes=mix) for order, chosen, mix in rows]
    makespans = decoder.makespans(orders, None if choices == "none" else workers, mixes=mixes)
    assert makespans.tolist() == [schedule.makespan for schedule in schedules]
    assert not any(check(day, schedule) for schedule in schedules[:50])


@pytest.mark.parametrize(
    ("orders", "workers", "cause"),
    [
        ([0, 1], None, "an order in each row"),
        ([[0, 1], [1, 1]], None, "row 1: lists t 0 times"),
        ([[0, 2]], None, "2 is no task number"),
        ([[0, 1], [0]], None, "differ in length"),
        ([[0.0, 1.0]], None, "should hold integers"),
        ([[0, 1]], [0, 2], "2 is no worker number"),
        ([[0, 1]], [1, 1], "B cannot do t"),
        ([[0, 1]], [0], "should have the shape"),
    ],
)
def test_mistakes_in_a_batch_are_named(orders, workers, cause):
    decoder = Decoder(build({"t": {"minutes": {"A": 5}}, "u": {"minutes": {"B": 5}}}))
    with pytest.raises(InputError, match=cause):
        decoder.makespans(orders, workers)


def test_a_solver_is_charged_an_evaluation_for_each_order():
    def mine(instance, context):
        decoder = Decoder(instance)
        decoder.makespans([range(len(decoder.task_ids))] * 7)
        return decoder.decode(decoder.task_ids)

    assert solve(generate(4, 12), mine).evaluations == 7 + 1


def test_dispatch_starts_the_longest_chain_first_with_the_fastest_worker():
    """`head` has 12 minutes behind it and `lone` 8, so `head` gets A, and `lone` the slower B."""
    day = build(
        {
            "lone": {"minutes": {"A": 8, "B": 9}},
            "head": {"minutes": {"A": 2, "B": 3}},
            "tail": {"minutes": {"A": 10}, "after": ["head"]},
        }
    )
    rows = solve(day, "dispatch").schedule.assignments
    assert [(row.worker, row.start) for row in rows] == [("B", 0), ("A", 0), ("A", 2)]
