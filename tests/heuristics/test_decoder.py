import random
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings, strategies
from strategies import tiny_instance
from support import ROOT, build, serial_schedule

from paintsched import (
    Assignment,
    InputError,
    Instance,
    Schedule,
    bundled_names,
    check,
    generate,
    read_schedule,
    solve,
)
from paintsched.bundled import data_path
from paintsched.heuristics import Decoder
from paintsched.indexed import IndexedInstance
from paintsched.validation.feasibility import serial_order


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


PUMPED = {
    "p": {"type": "pump"},
    "a": {"minutes": {"A": 5}, "pump": "p", "paint": "red"},
    "b": {"minutes": {"P": 7}, "paint": "red"},
}


def test_pumps_workers_may_be_chosen_by_row():
    """b must wait if its only worker runs the pump."""
    decoder = Decoder(build(PUMPED, ["P", "Q"], mixing_minutes=0))
    assert (decoder.pump_ids, decoder.can_run_pump.tolist()) == (("p",), [[False, True, True]])
    assert decoder.makespans([[0, 1]] * 2, pumps=[[1], [2]]).tolist() == [12, 7]
    assert decoder.decode("ab", pumps={"p": "Q"}) == decoder.decode("ab", {"p": "Q"})


def test_mixes_and_least_starts_may_be_given_by_id():
    decoder = Decoder(build(PUMPED, ["Q"]))
    by_id = decoder.decode("ab", mixes={"b": True, "a": False}, not_before={"b": 3})
    assert by_id == decoder.decode("ab", mixes=[False, True], not_before=[0, 3])
    assert (by_id.makespan, decoder.decode("ab").makespan) == (3 + 10 + 7, 15)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"pumps": [0]}, "pumps: A cannot do p"),
        ({"pumps": [1, 1]}, "pumps: should have the shape"),
        ({"pumps": {"a": "A"}}, "a is not a pump"),
        ({"mixes": {"z": True}}, "unknown task 'z'"),
        ({"not_before": [-1, 0]}, "not_before: should be minutes"),
        ({"orders": [[2]]}, "2 is no task number"),
        ({"orders": [[-1]]}, "-1 is no task number"),
        ({"orders": [[0, 1, 1]]}, "lists b 2 times"),
    ],
)
def test_mistakes_in_the_other_choices_are_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Decoder(build(PUMPED, ["P"])).makespans(**{"orders": [[0, 1]]} | arguments)


def only(day, names):
    """The instance with just these tasks and the pumps. Chains of priorities stay whole."""
    tasks = {task["id"]: task for task in day.model_dump()["tasks"]}

    def earlier(name):
        return {one for e in tasks[name]["after"] for one in ([e] if e in names else earlier(e))}

    kept = [
        task | {"after": sorted(earlier(name)), "neighbors": sorted(names & {*task["neighbors"]})}
        for name, task in tasks.items()
        if name in names or task["type"] == "pump"
    ]
    return Instance(**day.model_dump() | {"tasks": kept})


@pytest.mark.parametrize("length", [0, 1, 9, 20, 30])
def test_a_partial_order_is_an_order_of_the_instance_without_the_other_tasks(length):
    day, rng = generate(5, 36, blocks=3, seed=length), np.random.default_rng(0)
    decoder = Decoder(day)
    orders = rng.random((12, len(decoder.task_ids))).argsort()[:, :length]
    named = [[decoder.task_ids[task] for task in order] for order in orders]
    expected = [Decoder(only(day, set(order))).decode(order).makespan for order in named]
    assert decoder.makespans(orders).tolist() == expected


def assert_is_not_lengthened(day, decoder, schedule):
    encoded = decoder.encode(schedule)
    decoded = decoder.decode(**encoded)
    assert check(day, decoded) == []
    assert decoded.makespan <= schedule.makespan
    assert decoder.makespans([encoded.pop("order")], **encoded) == [decoded.makespan]


@pytest.mark.parametrize("name", bundled_names())
def test_no_best_schedule_is_lengthened(name):
    best = read_schedule(data_path("best", f"{name}.json"))
    assert_is_not_lengthened(name, Decoder(name), best)


def random_schedules(day, rng, steps):
    """A random walk over feasible schedules, one task at a time. No decoder has a part in it."""
    indexed = IndexedInstance(day)
    decisions = indexed.decisions(serial_schedule(indexed))
    for _ in range(steps):
        workers, starts, mixes = (list(one) for one in decisions)
        task = rng.randrange(indexed.task_count)
        workers[task] = rng.choice(list(indexed.minutes[task]))
        starts[task] = rng.randint(0, starts[task] + 2)
        mixes[task] = indexed.paint[task] is not None and rng.random() < 0.5
        if not check(day, schedule := indexed.schedule(workers, starts, mixes)):
            decisions = workers, starts, mixes
            yield schedule


@pytest.mark.parametrize("days", [40, pytest.param(1000, marks=pytest.mark.slow)])
def test_no_random_schedule_is_lengthened(days):
    count = 0
    for seed in range(days):
        if serial_order(IndexedInstance(day := tiny_instance(seed))):
            decoder = Decoder(day)
            for schedule in list(random_schedules(day, random.Random(seed), 100))[::-4]:
                assert_is_not_lengthened(day, decoder, schedule)
                count += 1
    assert count > 5 * days


def test_a_mixer_that_waits_so_that_its_pot_lasts_is_encoded():
    tasks = {
        "x": {"minutes": {"A": 5}, "paint": "red"},
        "long": {"minutes": {"B": 100}},
        "y": {"minutes": {"B": 5}, "paint": "red"},
    }
    rows = ("x", "A", 60, 75, True), ("long", "B", 0, 100), ("y", "B", 100, 105)
    decoder = Decoder(build(tasks, pot_life_minutes=50))
    encoded = decoder.encode(Schedule([Assignment(*row) for row in rows]))
    assert (encoded["not_before"].tolist(), decoder.decode(**encoded).makespan) == ([60, 0, 0], 105)


def test_a_task_of_no_length_within_another_is_encoded():
    tasks = {
        "long": {"minutes": {"A": 10}},
        "before": {"minutes": {"B": 5}},
        "instant": {"minutes": {"A": 0}, "after": ["before"]},
        "after": {"minutes": {"B": 5}, "after": ["instant"]},
    }
    rows = (
        ("long", "A", 0, 10),
        ("before", "B", 0, 5),
        ("instant", "A", 5, 5),
        ("after", "B", 5, 10),
    )
    day = build(tasks)
    assert_is_not_lengthened(day, Decoder(day), Schedule([Assignment(*row) for row in rows]))


@pytest.mark.parametrize("method", ["encode", "critical_path"])
def test_an_infeasible_schedule_is_refused(method):
    with pytest.raises(InputError, match="infeasible"):
        getattr(Decoder(build(PUMPED, ["P"])), method)(Schedule([]))


def test_the_critical_path_passes_through_a_pumps_worker():
    tasks = PUMPED | {"idle": {"minutes": {"B": 15}}}
    decoder = Decoder(build(tasks, ["P"]))
    assert decoder.critical_path(decoder.decode(["a", "b", "idle"])).tolist() == [0, 1]


@pytest.mark.parametrize("seed", range(10))
def test_the_critical_path_of_a_decoded_schedule_reaches_from_0_to_the_makespan(seed):
    document = generate(6, 40, seed=seed).model_dump()
    document["parameters"]["share_delay_minutes"] = delay = 4 * (seed % 2)
    decoder, rng = Decoder(Instance(**document)), np.random.default_rng(seed)
    schedule = decoder.decode(rng.permutation(len(decoder.task_ids)))
    rows = {row.task: row for row in schedule.assignments}
    path = [rows[decoder.task_ids[task]] for task in decoder.critical_path(schedule)]
    assert (path[0].start, path[-1].end) == (0, schedule.makespan)
    for one, other in pairwise(path):
        assert other.start == one.end or (one.mixes and other.start == one.start + delay)


def test_the_iterated_greedy_example_beats_its_start():
    day, example = generate(6, 40, seed=1), f"{ROOT}/examples/iterated_greedy.py:ig"
    result = solve(day, example, max_evaluations=2_000)
    assert result.makespan < 0.9 * result.trace[1].makespan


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
