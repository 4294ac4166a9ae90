from dataclasses import replace

import pytest
from support import build

from paintsched import Assignment, InputError, Instance, Schedule, check
from paintsched.indexed import IndexedInstance

DAY = build(
    {
        "pump": {"type": "pump"},
        "mixer": {"minutes": {"A": 20}, "paint": "red", "pump": "pump"},
        "sharer": {"minutes": {"A": 20, "B": 20}, "paint": "red", "after": ["mixer"]},
        "beside": {"minutes": {"A": 5, "B": 5, "P": 5}, "neighbors": ["sharer"]},
    },
    pumpers=["P"],
    pot_life_minutes=60,
)
GOOD = {
    "pump": Assignment("pump", "P", 0, 30, False),
    "mixer": Assignment("mixer", "A", 0, 30, True),
    "sharer": Assignment("sharer", "B", 30, 50, False),
    "beside": Assignment("beside", "B", 0, 5, False),
}


def broken_rules(task=None, instance=DAY, **changes):
    rows = [replace(row, **changes) if row.task == task else row for row in GOOD.values()]
    return [(found.equation, set(found.tasks)) for found in check(instance, Schedule(tuple(rows)))]


@pytest.mark.parametrize(
    ("task", "changes", "equation", "tasks"),
    [
        ("pump", {"worker": "nobody"}, "(4)", {"pump"}),
        ("beside", {"start": -1}, "(6)", {"beside"}),
        ("beside", {"end": 5.5}, "(6)", {"beside"}),
        ("mixer", {"end": 29}, "(7)", {"mixer"}),
        ("sharer", {"start": 29}, "(8)", {"mixer", "sharer"}),
        ("sharer", {"start": 41, "end": 61}, "(9)", {"sharer"}),
        ("beside", {"mixes": True, "end": 15}, "(9)", {"beside"}),
        ("pump", {"start": 1}, "(10)", {"pump", "mixer"}),
        ("pump", {"end": 29}, "(11)", {"pump", "mixer"}),
        ("beside", {"worker": "A"}, "(13)", {"mixer", "beside"}),
        ("beside", {"worker": "P"}, "(13)", {"pump", "beside"}),
        ("beside", {"worker": "A", "start": 49, "end": 54}, "(15)", {"beside", "sharer"}),
    ],
)
def test_one_change_breaks_exactly_one_rule(task, changes, equation, tasks):
    assert broken_rules(task, **changes) == [(equation, tasks)]


@pytest.mark.parametrize(
    ("task", "changes"),
    [
        (None, {}),
        ("sharer", {"start": 40, "end": 60}),
        ("sharer", {"mixes": True, "end": 60}),
        ("pump", {"end": 99}),
        ("beside", {"start": 25, "end": 30}),
    ],
)
def test_limits_are_inclusive_and_slack_is_allowed(task, changes):
    """Ending with the pot, mixing needlessly, a long pump and touching intervals are all fine."""
    assert broken_rules(task, **changes) == []


def test_a_worker_needs_the_skill():
    assert ("(4)", {"mixer"}) in broken_rules("mixer", worker="B")


def test_a_missing_schedule_is_refused():
    with pytest.raises(InputError, match="should be a Schedule, got None"):
        check(DAY, None)


def test_each_task_is_assigned_once():
    rows = (*GOOD.values(), GOOD["beside"], Assignment("stray", "A", 90, 91, False))
    assert {v.tasks for v in check(DAY, Schedule(rows[1:]))} == {("pump",), ("beside",), ("stray",)}


@pytest.mark.parametrize(("delay", "expected"), [(30, []), (31, [("(9)", {"sharer"})])])
def test_a_sharer_waits_for_the_share_delay(delay, expected):
    parameters = DAY.parameters.model_copy(update={"share_delay_minutes": delay})
    assert broken_rules(instance=DAY.model_copy(update={"parameters": parameters})) == expected


def test_a_task_of_no_length_overlaps_nothing():
    day = build({"a": {"minutes": {"A": 9}}, "b": {"minutes": {"A": 0}, "neighbors": ["a"]}})
    rows = Assignment("a", "A", 0, 9, False), Assignment("b", "A", 4, 4, False)
    assert check(day, Schedule(rows)) == []


def test_working_time_is_exact():
    """0.76 × 0.8 × 125 is 76. In binary floats it is a little more, and would round up to 77."""
    day = Instance(
        workers=[{"id": "A", "skills": {"cabin": 3}}],
        tasks=[{"id": "t", "type": "cabin", "area": 125}],
    )
    assert IndexedInstance(day).minutes == [{0: 76}]
    assert check(day, Schedule((Assignment("t", "A", 0, 76, False),))) == []
    assert check(day, Schedule((Assignment("t", "A", 0, 75, False),)))


def test_overlaps_are_listed_in_proportion_to_the_tasks():
    """All pairs would be 124,750. Each task is named, also the last, which overlaps only `t0`."""
    day = build({f"t{n}": {"minutes": {"A": 1}} for n in range(501)})
    spans = [(0, 9), *[(0, 1)] * 499, (8, 9)]
    found = check(day, Schedule(Assignment(f"t{n}", "A", *span) for n, span in enumerate(spans)))
    assert len(found) <= 20 * 501
    assert len({task for violation in found for task in violation.tasks}) == 501
