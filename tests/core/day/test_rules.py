"""Breaks, absences, `not_before` and pins: in the instance, the checker and the refusals."""

import json
from dataclasses import replace

import pytest
from exhaustive import optimum
from support import build, case

from paintsched import Assignment, InputError, Schedule, Solver, check, solve, write_instance
from paintsched.day.rules import RULES, rules_used
from paintsched.experiments import bench
from paintsched.indexed import IndexedInstance

DAY = build(
    {
        "pump": {"type": "pump", "pinned_to": "P"},
        "mixer": {"minutes": {"A": 20}, "paint": "red", "pump": "pump"},
        "late": {"minutes": {"A": 5, "B": 5}, "not_before": 10, "pinned_to": "B"},
        "instant": {"minutes": {"B": 0}},
    },
    pumpers=["P", "Q"],
    absent={"B": [(60, 70)], "P": [(50, 55)]},
    breaks=[(20, 30)],
)
GOOD = [
    Assignment("pump", "P", 0, 40),
    Assignment("mixer", "A", 0, 40, True),
    Assignment("late", "B", 15, 20),
    Assignment("instant", "B", 25, 25),
]


def broken_rules(task, now=0, **changes):
    rows = [replace(row, **changes) if row.task == task else row for row in GOOD]
    return [found.equation for found in check(DAY, Schedule(rows, now=now))]


@pytest.mark.parametrize(
    ("task", "changes", "planned", "recorded"),
    [
        ("late", {}, [], []),
        ("late", {"start": 55, "end": 60}, [], []),
        ("instant", {"start": 65, "end": 65}, [], []),
        ("mixer", {"end": 39}, ["(7)"], []),
        ("mixer", {"mixes": False}, ["(9)"], []),
        ("late", {"start": 20, "end": 35}, ["breaks"], []),
        ("late", {"start": 9}, ["not_before"], []),
        ("late", {"worker": "A", "start": 40, "end": 45}, ["pinned_to"], []),
        ("pump", {"worker": "Q"}, ["pinned_to"], []),
        ("pump", {"end": 51}, ["absent"], []),
        ("late", {"start": 56, "end": 66}, ["absent"], []),
        ("late", {"start": 56, "end": 67}, ["absent"], ["absent"]),
        ("late", {"end": 14}, ["(7)"], ["(7)"]),
        ("late", {"worker": "P", "start": 40, "end": 45}, ["(4)", "pinned_to"], ["(4)"]),
    ],
)
def test_each_rule_is_judged_in_a_plan_and_few_in_a_record(task, changes, planned, recorded):
    assert broken_rules(task, **changes) == planned
    assert broken_rules(task, now=66, **changes) == recorded


def test_decisions_become_a_schedule_that_pauses_for_breaks():
    indexed = IndexedInstance(DAY)
    assert [len(able) for able in indexed.minutes] == [1, 1, 1, 1]
    assert list(indexed.schedule(*indexed.decisions(Schedule(GOOD))).assignments) == GOOD


def test_a_pump_starts_before_the_break_in_which_its_first_task_lies():
    under_pump = {"pump": "pump"}
    tasks = {"a": {"minutes": {"A": 0}} | under_pump, "b": {"minutes": {"A": 5}} | under_pump}
    day = build({"pump": {"type": "pump"}} | tasks, pumpers=["P"], breaks=[(20, 30)])
    schedule = IndexedInstance(day).schedule([1, 0, 0], [0, 25, 30], [False] * 3)
    assert (schedule.assignments[0].start, check(day, schedule)) == (19, [])


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ({}, 30),  # The second task shares the first one's pot.
        ({"breaks": [(30, 40)]}, 30),
        ({"breaks": [(25, 30)]}, 35),
        ({"breaks": [(20, 40)]}, 60),  # The pot sets during the break.
        ({"absent": {"A": [(15, 25)]}}, 55),  # Mixing and painting need 20 minutes in one piece.
    ],
)
def test_the_exhaustive_search_finds_optima_worked_out_by_hand(rules, expected):
    task = {"minutes": {"A": 10}, "paint": "red"}
    assert optimum(build({"a": task, "b": task}, pot_life_minutes=35, **rules)) == expected


@pytest.mark.parametrize(
    ("task", "rules", "words"),
    [
        ({"pinned_to": "P"}, {}, "a is pinned to P, who has no minutes for it; 'A' can do it"),
        ({"pinned_to": "Z"}, {}, "a is pinned to the unknown worker id 'Z'"),
        ({"not_before": -1}, {}, "task 'a', not_before: should be greater than or equal to 0"),
        ({}, {"absent": {"A": [(5, 5)]}}, "worker 'A', absent item 1: should end after it starts"),
        ({}, {"breaks": [270, 330]}, r"breaks item 1: should be a pair"),
        ({}, {"breaks": [(20, 40), (10, 30)]}, "two overlap, from minute 20 on"),
    ],
)
def test_a_rule_that_makes_no_sense_is_refused(task, rules, words):
    with pytest.raises(ValueError, match=words):
        build({"a": {"minutes": {"A": 5}} | task}, pumpers=["P"], **rules)


def test_only_a_real_day_is_written_as_version_2(tmp_path):
    plain = case("r03x006")
    unused = plain.model_copy(update={"parameters": {"breaks": []}, "day_start": None})
    for day, version in ((unused, 1), (DAY, 2)):
        write_instance(day, tmp_path / "day.json")
        assert json.loads((tmp_path / "day.json").read_text())["version"] == version
    assert unused.model_dump() == plain.model_dump()
    assert "breaks" not in plain.model_dump_json()


def good(instance, context):
    return Schedule(GOOD)


@pytest.mark.parametrize("rule", sorted(rules_used(DAY)))
def test_a_solver_is_refused_a_rule_that_it_does_not_declare(rule):
    with pytest.raises(InputError, match=f"mine: .* the rule '{rule}'; the solvers hybrid"):
        solve(DAY, Solver("mine", good, rules=RULES - {rule}))
    assert solve(DAY, Solver("mine", good, rules=RULES)).makespan == 40


def test_a_solver_cannot_pass_off_its_rows_as_a_record():
    rows = [replace(row, end=row.start) for row in GOOD]
    result = solve(DAY, Solver("cheat", lambda *_: Schedule(rows, now=100), rules=RULES))
    assert (result.status, result.schedule) == ("error", None)


@pytest.mark.slow
def test_bench_records_a_refusal():
    (run,) = bench(DAY, "mip", time_limit=5).itertuples()
    assert (run.status, run.failure) == ("error", "refused")
    assert "'breaks'" in run.message
