"""What is written is read back unchanged, whatever the names."""

import csv

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import build, serial_schedule

from paintsched import (
    InputError,
    Instance,
    read_instance,
    read_profile,
    read_schedule,
    write_instance,
    write_profile,
    write_schedule,
)
from paintsched.bundled import data_path
from paintsched.formats.tables.names import fold
from paintsched.indexed import IndexedInstance
from paintsched.instance import TASK_TYPES
from paintsched.schedule import Assignment, Schedule

AWKWARD = [
    *("Count", "Sum", "ditto", "〃", "name", "L", "(new)", "Units", "7", "0", "m2", "Block 1"),
    *("=SUM(A1)", "<script>", "$x_$", "+1", "-", "@a", "'=b", "'", '"', '"a"', '6" pipe', '="1"'),
    *("1", "1.0", "1,0", "007", "1e3", "TRUE", "n/a"),
    *("#N/A", "# note", "Total", "07:30", "e\u0301"),
    *("a", "b", "a, b", "a;b", "a\nb", "a\r\nb", " a"),
    *("a ", "a\tb", "a: 1", "[a", "b]", "{a", "\\"),
    *("id", "ID", "task", "worker", "schedule", "about", "a (b)", "sep=;", "_x000D_", "x005F_"),
    *("absent", "Absence", "away", "absent from", "pinned_to", "arrives at", "changes"),
    *("wage", "Wages", "hourly wage", "deadline", "carried over"),
    *("张伟", "甲、乙", "\x00", "\x1b[0m", "\ufeffa", "\uffff", "../x", "a" * 200),
]
names = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=6).filter(str.strip)
factors = st.floats(0.01, 10) | st.sampled_from([1.0, 1.125, 1.3])
minutes = st.sampled_from([0, 5, 10, 1380, 1440]) | st.integers(0, 4000)
periods = st.lists(minutes, unique=True, max_size=4).map(sorted)
periods = periods.map(lambda ends: list(zip(ends[::2], ends[1::2], strict=False)))
day_starts = st.sampled_from([None, "00:00", "07:30", "22:15"])
metas = st.recursive(
    st.booleans() | st.integers(-(2**70), 2**70) | factors | names,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(names, inner, max_size=2),
    max_leaves=3,
)


@st.composite
def instances(draw):
    def some(items, **size):
        return draw(st.lists(st.sampled_from(items), unique=True, **size)) if items else []

    own = draw(
        st.lists(
            names.filter(lambda n: fold(n) not in map(fold, TASK_TYPES)), max_size=3, unique_by=fold
        )
    )
    types = ["cabin", "touch_up", *own]
    crew = draw(st.lists(names, min_size=1, max_size=4, unique=True))
    workers = [
        {"id": name, "skills": {kind: draw(st.integers(1, 5)) for kind in some(types)}}
        for name in crew
    ]
    workers[0]["skills"] |= {"cabin": 3, "pump": 1}
    ids = draw(st.lists(names, min_size=1, max_size=6, unique=True))
    pumps = ids[: draw(st.integers(0, 1))]
    tasks, work = [{"id": name, "type": "pump"} for name in pumps], ids[len(pumps) :]
    for position, name in enumerate(work):
        task = {"id": name, "block": draw(st.none() | names), "paint": draw(st.none() | names)}
        task |= {"after": some(work[:position]), "neighbors": some(work[:position])}
        task["pump"] = draw(st.sampled_from([None, *pumps]))
        if draw(st.booleans()):
            task["minutes"] = {w: draw(st.integers(0, 2000)) for w in some(crew, min_size=1)}
        else:
            task["type"] = draw(st.sampled_from(sorted(workers[0]["skills"].keys() - {"pump"})))
            task |= {"area": draw(st.floats(0, 900)), "difficulty": draw(factors)}
        tasks.append(task)
    parameters = {"minutes_per_m2": draw(factors), "efficiency": [draw(factors) for _ in range(5)]}
    about = {"name": draw(names | st.just("")), "meta": draw(st.none() | metas)}
    if draw(st.booleans()):
        about["day_start"], parameters["breaks"] = draw(day_starts), draw(periods)
        for worker in workers:
            worker["absent"] = draw(periods) + draw(periods)
        for task in tasks:
            able = task.get("minutes") or [w["id"] for w in workers if task["type"] in w["skills"]]
            task["pinned_to"] = draw(st.sampled_from([None, *able]))
            task["not_before"] = 0 if task["id"] in pumps else draw(minutes)
    if draw(st.booleans()):
        parameters["deadline"] = draw(st.none() | minutes)
        for worker in workers:
            worker["wage"] = draw(st.sampled_from([None, 0, 1.125, 1250]) | st.floats(0, 10**6))
        if all(worker["wage"] is not None for worker in workers):
            parameters["objective"] = draw(st.sampled_from(["makespan", "cost", "both"]))
    return Instance(**about, parameters=parameters, workers=workers, tasks=tasks)


@settings(max_examples=60)
@given(instance=instances())
def test_instances(tmp_path, instance):
    for target in ("day.json", "day.xlsx", "day"):
        write_instance(instance, tmp_path / target)
        assert read_instance(tmp_path / target) == instance, target


@settings(max_examples=30)
@given(instance=instances(), data=st.data())
def test_schedules(tmp_path, instance, data):
    """Feasible or not, and over several days."""
    times, crew = st.integers(0, 5000), st.sampled_from([worker.id for worker in instance.workers])
    rows = [
        data.draw(st.builds(Assignment, st.just(t.id), crew, times, times, st.booleans()))
        for t in instance.tasks
    ]
    day_start = instance.day_start or data.draw(day_starts | st.just("23:59"))
    schedule = Schedule(rows, now=data.draw(minutes))
    for target in ("plan.json", "plan.csv", "plan.xlsx"):
        write_schedule(instance, schedule, tmp_path / target, day_start)
        read = read_schedule(tmp_path / target)
        assert (set(read.assignments), read.now) == (set(rows), schedule.now), target


@pytest.fixture(scope="module")
def awkward():
    """Every awkward name as a task, a worker, a block and a paint, and in both kinds of list."""
    return build(
        {
            name: {"minutes": {name: 5}, "block": name, "paint": name, "after": AWKWARD[:n][-2:]}
            for n, name in enumerate(AWKWARD)
        }
    )


@pytest.mark.parametrize(
    ("day", "plan"),
    [pytest.param("day.xlsx", "plan.xlsx", marks=pytest.mark.slow), ("day", "plan.csv")],
)
def test_awkward_names_stay_text(tmp_path, awkward, day, plan):
    schedule = serial_schedule(IndexedInstance(awkward))
    write_instance(awkward, tmp_path / day)
    write_schedule(awkward, schedule, tmp_path / plan)
    assert read_instance(tmp_path / day) == awkward
    assert set(read_schedule(tmp_path / plan).assignments) == set(schedule.assignments)
    for file in tmp_path.glob("*.xlsx"):
        cells = [cell for sheet in openpyxl.load_workbook(file) for row in sheet for cell in row]
        assert {cell.data_type for cell in cells} == {"s", "n"}
        assert "=SUM(A1)" in [cell.value for cell in cells]
    for file in tmp_path.rglob("*.csv"):
        rows = csv.reader(file.read_text(encoding="utf-8-sig").splitlines())
        assert not [cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))]


def test_the_largest_instance_through_every_format(tmp_path):
    source = "sp214"
    for target in (tmp_path / "a.xlsx", tmp_path / "b", tmp_path / "c.json"):
        write_instance(read_instance(source), target)
        source = target
    assert source.read_bytes() == data_path("instances", "sp214.json").read_bytes()


def test_the_bundled_example_is_sp105(tmp_path):
    write_instance(read_instance("sp105"), tmp_path)
    for file in tmp_path.iterdir():
        assert data_path("example", file.name).read_bytes() == file.read_bytes()


def test_a_cell_too_long_for_excel_is_not_cut_short(tmp_path):
    instance = read_instance("sp101").model_copy(update={"meta": "x" * 40_000})
    with pytest.raises(InputError, match="32,767 characters"):
        write_instance(instance, tmp_path / "day.xlsx")


@pytest.mark.parametrize("target", ["profile.toml", "profile.json"])
def test_profiles(tmp_path, target):
    write_profile(read_profile(), tmp_path / target)
    assert read_profile(tmp_path / target) == read_profile()


@pytest.mark.parametrize("target", ["plan.json", "plan.csv", "plan.xlsx"])
def test_names_paths_and_numpy_values_are_taken(tmp_path, target):
    write_instance("sp101", day := tmp_path / "day.json")
    schedule = serial_schedule(IndexedInstance(read_instance(day)))
    rows = [
        Assignment(np.str_(a.task), a.worker, np.int64(a.start), np.int32(a.end), np.bool_(a.mixes))
        for a in schedule.assignments
    ]
    write_schedule(day, Schedule(rows), tmp_path / target, np.str_("07:30"))
    assert set(read_schedule(tmp_path / target).assignments) == set(schedule.assignments)


def test_an_absence_of_all_day_among_others(tmp_path):
    day = build({"a": {"minutes": {"A": 5, "B": 5}}}, absent={"B": [(0, 1440), (1500, 1600)]})
    write_instance(day, tmp_path / "day.xlsx")
    assert read_instance(tmp_path / "day.xlsx") == day


@pytest.mark.parametrize("target", ["day.json", "day.xlsx", "day"])
def test_types_that_a_reader_spells_otherwise(tmp_path, target):
    def day(kind, *others):
        skills = dict.fromkeys([kind, *others], 1)
        task = {"id": "t", "block": "B1", "type": kind, "area": 10}
        return Instance(workers=[{"id": "A", "skills": skills}], tasks=[task])

    write_instance(day("Deck-hull"), path := tmp_path / target)
    for merged in (day("Blast", "blast"), day("cabin", "Cabin"), day("Pump")):
        with pytest.raises(InputError, match="would be read back as one"):
            write_instance(merged, path)
    assert read_instance(path) == day("deck_hull")


def test_a_type_called_absent_that_is_nobodys_skill(tmp_path):
    day = build({"a": {"type": "absent", "minutes": {"A": 5}}}, absent={"A": [(5, 9)]})
    write_instance(day, tmp_path / "day")
    assert read_instance(tmp_path / "day") == day
