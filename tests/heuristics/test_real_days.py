"""Breaks, absences, release times, pins and replans in the heuristics."""

import math
import random

import pytest
from exhaustive import optimum, replanned_optimum
from strategies import tiny_day, tiny_replan
from support import build

from paintsched import (
    Assignment,
    InputError,
    Instance,
    RunContext,
    Schedule,
    check,
    generate,
    solve,
)
from paintsched.heuristics.decoding.availability import in_clock_minutes
from paintsched.heuristics.graph.nodes import graph_of
from paintsched.heuristics.graph.state import state_of
from paintsched.heuristics.graph.timing import (
    MOST_TRIES,
    new_timing_memory,
    new_weights,
    time_state,
)
from paintsched.heuristics.search import begin_search

PUMP = {"type": "pump"}
TASK = {"minutes": {"A": 5, "B": 9}}
POPULATION_HEURISTICS = ["iss", "iss-plus", "h-ss", "s-ga"]


def annealed(day, moves=60_000, **settings):
    return solve(day, "hybrid", threads=1, max_iterations=moves, **settings)


def moved(result):
    pairs = ((change.before, change.after) for change in result.changes)
    return sum(bool(old and new and old.worker != new.worker) for old, new in pairs)


def with_rules(day, absent=(), breaks=((270, 330),)):
    document = day.model_dump()
    document["parameters"]["breaks"] = breaks
    for worker, interval in dict(absent).items():
        document["workers"][worker]["absent"] = [interval]
    return Instance(**document)


@pytest.mark.parametrize("seed", range(48))
def test_every_mix_of_rules_agrees_with_exhaustive_search(seed):
    day = tiny_day(seed)
    best = optimum(day)
    result = solve(day, "hybrid", threads=1)
    assert (result.status, result.makespan) == ("infeasible" if best is None else "optimal", best)
    assert solve(day, "dispatch").status in (["feasible", "optimal"] if best else [result.status])


@pytest.mark.parametrize("seed", range(48))
def test_replans_agree_with_exhaustive_search(seed):
    day, plan, now = tiny_replan(seed)
    best = replanned_optimum(day, plan, now)
    result, greedy = (solve(day, s, start=plan, now=now, threads=1) for s in ("hybrid", "dispatch"))
    if best is None:
        assert result.status == greedy.status == "infeasible"
    else:
        assert (result.status, result.makespan) == ("optimal", best[0])
        assert greedy.makespan >= best[0]


@pytest.mark.slow
def test_annealing_alone_reaches_nearly_every_optimum_of_real_days():
    days = [tiny_day(seed, instant_tasks=False) for seed in range(32)]
    assert sum(annealed(day).makespan == optimum(day) for day in days) >= 30


@pytest.mark.parametrize("solver", ["hybrid", "dispatch"])
def test_nobody_waits_for_a_worker_who_has_gone_home(solver):
    day = with_rules(generate(15, 80, seed=5), {0: (100, 1440), 3: (0, 1440), 7: (200, 1440)})
    result = annealed(day, 300_000) if solver == "hybrid" else solve(day, solver)
    assert check(day, result.schedule) == []
    assert result.makespan < 1440


def test_a_pump_opens_after_an_absence_that_its_last_task_would_reach():
    tasks = {"pump": PUMP, **{name: {"minutes": {"A": 5}, "pump": "pump"} for name in "ab"}}
    day = build(tasks, ["P"], absent={"P": [(8, 20)]})
    assert solve(day, "dispatch").makespan == annealed(day).makespan == 30


def absent_at_intervals(day, count):
    document = day.model_dump()
    for number, worker in enumerate(document["workers"]):
        first = 137 * number % 300
        worker["absent"] = [(first + 300 * n, first + 300 * n + 5) for n in range(count)]
    return Instance(**document)


def test_hybrid_need_not_wait_for_the_last_of_many_absences():
    """The dispatching rule opens all pumps at once, and they then fit no gap."""
    day = absent_at_intervals(generate(12, 80, seed=1), 100)
    assert solve(day, "dispatch").makespan > 29_000
    result = solve(day, threads=1, max_evaluations=2_000)
    assert result.makespan < 5_000
    assert result.evaluations == 2_000


@pytest.mark.parametrize("long_gap", [3, 50, 99])
def test_a_pump_finds_the_one_gap_that_is_long_enough_in_a_few_tries(long_gap):
    absences = [
        (10 * n + 20 * (n > long_gap), 10 * n + 20 * (n > long_gap) + 2) for n in range(100)
    ]
    tasks = {"pump": PUMP, "a": {"minutes": {"A": 15}, "pump": "pump"}}
    search = begin_search(RunContext(build(tasks, ["P"], absent={"P": absences})))
    indexed = search.context.indexed
    graph = graph_of(indexed, search.problem)
    state, timer = state_of(search.problem, graph, search.fallback), new_timing_memory(graph)
    timing = time_state(graph, in_clock_minutes(indexed), state, new_weights(math.inf), timer)
    assert timing.makespan == 10 * long_gap + 2 + 15
    assert timer.tries.max() == min(long_gap, MOST_TRIES + 1)


@pytest.mark.parametrize("seed", range(8))
def test_work_is_timed_exactly_among_many_breaks_and_absences(seed):
    """One worker's chain of tasks has only one order, which is timed here minute by minute."""
    rng = random.Random(seed)
    breaks, absences = (
        [(since, since + rng.randint(1, 4)) for since in rng.sample(range(0, 600, 5), 25)]
        for _ in range(2)
    )
    lengths = [rng.randint(1, 20) for _ in range(15)]
    tasks = {
        f"t{n}": {"minutes": {"A": length}, "after": [f"t{n - 1}"] * bool(n)}
        for n, length in enumerate(lengths)
    }
    paused, away = ({m for one in some for m in range(*one)} for some in (breaks, absences))
    end = 0
    for length in lengths:
        working = [minute for minute in range(end, 2000) if minute not in paused]
        spans = (range(a, b + 1) for a, b in zip(working, working[length - 1 :], strict=False))
        end = next(span for span in spans if away.isdisjoint(span)).stop
    assert solve(build(tasks, absent={"A": absences}, breaks=breaks), "dispatch").makespan == end


def test_a_running_pump_is_finished_before_its_worker_leaves():
    """The earlier plan ends at 12, but P now leaves at 9."""
    tasks = {
        "pump": PUMP,
        "begun": {"minutes": {"A": 2}, "pump": "pump"},
        "first": {"minutes": {"A": 5}},
        "then": {"minutes": {"B": 5}, "after": ["first"]},
        "sprayed": {"minutes": {"A": 5}, "pump": "pump"},
    }
    day = build(tasks, ["P"], absent={"P": [(9, 99)]})
    rows = [("pump", "P", 0, 12), ("begun", "A", 0, 2), ("first", "A", 2, 7)]
    rows += [("then", "B", 7, 12), ("sprayed", "A", 7, 12)]
    plan = Schedule([Assignment(*row) for row in rows])
    assert annealed(day, start=plan, now=1).makespan == 17


def test_a_large_replan_leaves_tasks_alone_if_moving_them_gains_nothing():
    """The late task decides the makespan, so only the absent worker's tasks need to move."""
    document = with_rules(generate(15, 80, seed=5)).model_dump()
    morning = annealed(Instance(**document), 300_000).schedule
    late = {"id": "late", "minutes": {"W1": 10}, "not_before": 900}
    document["tasks"] = [*document["tasks"], late]
    theirs = [row for row in morning.assignments if row.worker == "W2"]
    free = max(row.end for row in theirs if row.start < 60)
    day = with_rules(Instance(**document), {1: (free, 1440)})
    result = annealed(day, 1_000_000, start=morning, now=60)
    assert result.makespan == 910
    assert moved(result) == sum(row.start >= 60 for row in theirs) > 0


@pytest.mark.parametrize("solver", POPULATION_HEURISTICS)
def test_the_population_heuristics_obey_pins_and_refuse_the_other_rules(solver):
    assert solve(build({"a": TASK | {"pinned_to": "B"}}), solver).makespan == 9
    with pytest.raises(InputError, match=r"'breaks'.*hybrid"):
        solve(build({"a": TASK}, breaks=[(1, 2)]), solver)


def test_a_task_of_no_length_does_not_wait_for_the_end_of_a_break():
    tasks = {"a": {"minutes": {"A": 100}}, "done": {"minutes": {"A": 0}, "after": ["a"]}}
    assert solve(build(tasks, breaks=[(100, 160)]), "dispatch").makespan == 100


def test_dispatch_knows_that_a_running_pump_lasts_as_long_as_its_recorded_tasks():
    tasks = {
        "pump": PUMP,
        "long": {"minutes": {"A": 300}, "pump": "pump"},
        "short": {"minutes": {"B": 10}, "pump": "pump"},
        "new": {"minutes": {"P": 50, "B": 60}, "after": ["short"]},
    }
    rows = [("pump", "P", 0, 300), ("long", "A", 0, 300), ("short", "B", 100, 110)]
    plan = Schedule([Assignment(*row) for row in rows])
    assert solve(build(tasks, ["P"]), "dispatch", start=plan, now=100).makespan == 300


def test_a_pump_that_has_lost_its_tasks_keeps_its_worker():
    day = build({"pump": PUMP, "a": TASK, "new": TASK}, ["P", "Q"])
    plan = Schedule([Assignment("pump", "Q", 5, 9), Assignment("a", "A", 1, 6)])
    assert moved(solve(day, "dispatch", start=plan, now=1)) == 0


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("solver", ["hybrid", "dispatch"])
def test_a_real_day_with_nothing_to_paint(solver):
    result = solve(build({"pump": PUMP}, ["P"], breaks=[(1, 2)]), solver)
    assert (result.status, result.makespan) == ("optimal", 0)
