import random
from itertools import combinations

import numpy as np
import pytest
from exhaustive import optimum, replanned_optimum
from hypothesis import given, settings
from scipy.optimize import linprog
from strategies import tiny_day, tiny_instances, tiny_replan
from support import OPTIMA, build, case, task

from paintsched.bounds import lower_bound, workload_weights
from paintsched.bounds.network import Network
from paintsched.bounds.sequencing import cliques, jackson_bound
from paintsched.day.replan import Replan
from paintsched.indexed import IndexedInstance
from paintsched.validation.limits import MAX_MINUTES

PUMP = {"type": "pump"}


def bound(tasks, pumpers=(), **parameters):
    return lower_bound(IndexedInstance(build(tasks, pumpers, **parameters)))


@settings(max_examples=200)
@given(tiny_instances())
def test_no_bound_passes_the_optimum(instance):
    found, best = lower_bound(IndexedInstance(instance)), optimum(instance)
    assert best is None or found <= best


def test_no_bound_passes_the_optimum_of_a_real_day_or_a_replan():
    for day in map(tiny_day, range(48)):
        best = optimum(day)
        assert best is None or lower_bound(IndexedInstance(day)) <= best
    for day, plan, now in map(tiny_replan, range(96)):
        best = replanned_optimum(day, plan, now)
        assert best is None or lower_bound(IndexedInstance(day, Replan(day, plan, now))) <= best[0]


def test_breaks_and_release_times_lengthen_a_chain():
    """From 7, two tasks of 5 and a break of 20. The later break comes just too late."""
    tasks = {"a": task(5, "AB", not_before=7), "b": task(5, "AB", after=["a"])}
    assert bound(tasks, breaks=[(10, 30), (37, 50)]) == 37


def test_the_others_do_the_work_of_an_absent_worker():
    """Of 12 × 10 minutes, C does 20 before leaving, and A and B share the rest."""
    tasks = {f"t{n}": task(10, "ABC") for n in range(12)}
    assert bound(tasks, absent={"C": [(20, 1000)]}) == 50


@pytest.mark.parametrize("name", OPTIMA)
def test_bounds_are_below_known_optima_but_not_far(name):
    assert 0.7 * OPTIMA[name] < lower_bound(IndexedInstance(case(name))) <= OPTIMA[name]


def test_a_chain_mixes_each_of_its_paints():
    """Three tasks of 5 in a row, and two paints that nobody else can mix."""
    tasks = {
        "a": task(5, "ABC", paint="red"),
        "b": task(5, "ABC", paint="blue", after=["a"]),
        "c": task(5, "ABC", paint="red", after=["b"]),
    }
    assert bound(tasks) == 3 * 5 + 2 * 10


def test_tasks_longer_than_the_pot_life_all_mix():
    tasks = {"a": task(300, "AB", paint="red"), "b": task(300, "AB", paint="red", after=["a"])}
    assert bound(tasks) == 620


def test_of_two_tasks_that_could_share_one_mixes():
    assert bound({"a": task(5, "A", paint="red"), "b": task(5, "B", paint="red")}) == 15


def test_a_ring_of_five_neighbours_takes_three_turns():
    """No clique has more than two tasks, but an odd ring cannot be split into two turns."""
    ring = {f"t{n}": task(10, "ABCDE", neighbors=[f"t{(n + 1) % 5}"]) for n in range(5)}
    assert bound(ring) == 30


def test_a_clique_too_large_to_search_is_summed():
    names = [f"t{n}" for n in range(30)]
    assert bound({t: task(7, "ABC", neighbors=names[:n]) for n, t in enumerate(names)}) == 210


def test_a_sole_worker_waits_for_heads_and_tails():
    """M does 3 + 3 after a first step of 4 and before a last step of 5."""
    tasks = {
        "first": task(4, "AB"),
        "a": task(3, "M", after=["first"]),
        "b": task(3, "M", after=["first"]),
        "last": task(5, "AB", after=["a", "b"]),
    }
    assert bound(tasks) == 15


def test_workload_counts_only_those_with_the_skill():
    """A and B share six tasks of 10. C and D cannot help, however idle."""
    assert bound({"other": task(1, "ABCD"), **{f"t{n}": task(10, "AB") for n in range(6)}}) == 30


def test_workload_counts_the_time_that_neighbours_keep_a_pump_running():
    """One worker runs three pumps, each over two neighbours of 10."""
    tasks = {}
    for pump in "pqr":
        tasks[pump] = PUMP
        tasks[f"{pump}1"] = task(10, "ABCDEF", pump=pump)
        tasks[f"{pump}2"] = task(10, "ABCDEF", pump=pump, neighbors=[f"{pump}1"])
    assert bound(tasks, pumpers=["P"]) == 60


def test_workload_counts_the_idle_first_minutes():
    """Nothing else can start in the first 20 minutes. Then two workers share 6 × 10."""
    tasks = {f"t{n}": task(10, "AB", after=["first"]) for n in range(6)}
    assert bound({"first": task(20, "AB"), **tasks}) == 50


@pytest.mark.parametrize("seed", range(12))
def test_workload_equals_the_assignment_lp(seed):
    """Odd seeds give a task the same time with a few workers, as multi-skill benchmarks do."""
    rng = np.random.default_rng(seed)
    times = rng.integers(100, 300, size=(60, 6))
    able = np.ones_like(times, bool)
    if seed % 2:
        times[:], able = (
            times[:, :1],
            rng.permuted(np.arange(6) <= rng.integers(4, size=(60, 1)), axis=1),
        )
    tasks = {
        f"t{n}": {"minutes": {"ABCDEF"[w]: int(row[w]) for w in np.flatnonzero(able[n])}}
        for n, row in enumerate(times)
    }
    loads = np.hstack([*map(np.diag, times), -np.ones((6, 1))])
    once = np.hstack([np.kron(np.eye(60), np.ones(6)) * able.ravel(), np.zeros((60, 1))])
    best = linprog([0] * 360 + [1], loads, np.zeros(6), once, np.ones(60)).fun
    assert bound(tasks) == np.ceil(best - 1e-6)


def test_a_stopped_search_keeps_the_critical_path_of_a_large_instance_and_all_of_a_small_one():
    def stopped(count):
        tasks = {f"t{n}": task(10, "AB") for n in range(count)}
        return lower_bound(IndexedInstance(build(tasks)), should_stop=lambda: True)

    assert (stopped(250), stopped(251)) == (1250, 10)


def test_a_worker_who_is_twice_as_fast_weighs_twice_as_much():
    tasks = {f"t{n}": {"minutes": {"A": 10, "B": 20}} for n in range(6)}
    assert workload_weights(IndexedInstance(build(tasks))) == pytest.approx([2 / 3, 1 / 3], 0.02)
    assert workload_weights(IndexedInstance(build({"a": task(0, "AB")}))) == [0.5, 0.5]


def test_the_longest_times_do_not_overflow():
    tasks = {f"t{n}": task(MAX_MINUTES, "AB") for n in range(2000)}
    assert bound(tasks) == 1000 * MAX_MINUTES


def test_no_work_takes_no_time():
    assert bound({"pump": PUMP, "empty": task(0, "A", pump="pump"), "unused": PUMP}, ["A"]) == 0


@pytest.mark.parametrize("seed", range(20))
def test_jacksons_rule_equals_the_best_subset(seed):
    """The preemptive optimum is the greatest least head + sum of minutes + least tail."""
    rng = random.Random(seed)
    jobs = [tuple(rng.randint(0, 9) for _ in range(3)) for _ in range(6)]
    subsets = (zip(*some, strict=True) for n in range(1, 7) for some in combinations(jobs, n))
    best = max(min(heads) + sum(minutes) + min(tails) for heads, minutes, tails in subsets)
    assert jackson_bound(jobs) == best


@given(tiny_instances())
def test_cliques_cover_all_neighbours_and_join_nothing_else(instance):
    indexed = IndexedInstance(instance)
    network = Network(indexed)
    found = cliques(network, indexed.work, chains=False)
    joined = {frozenset(pair) for clique in found for pair in combinations(clique, 2)}
    for first, second in combinations(indexed.work, 2):
        if not network.ordered(first) >> second & 1:
            assert ({first, second} in joined) == (second in indexed.neighbors[first])
