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
