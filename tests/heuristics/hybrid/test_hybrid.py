import math
import random
from typing import get_args

import pytest
from support import OPTIMA, build, case

from paintsched import Instance, check, generate, solve
from paintsched.heuristics.hybrid.settings import unevenness
from paintsched.heuristics.parameters import HybridPart
from paintsched.indexed import IndexedInstance


def annealed(instance, moves=2_000_000, **settings):
    return solve(instance, "hybrid", threads=1, max_iterations=moves, **settings)


@pytest.mark.parametrize("name", OPTIMA)
def test_annealing_alone_reaches_the_optimum(name):
    assert annealed(case(name)).makespan == OPTIMA[name]


def test_an_optimum_may_need_a_task_to_mix_although_it_could_share():
    assert annealed(case("r04x010"), without="mixing").makespan > OPTIMA["r04x010"]


@pytest.mark.parametrize(("switch", "expected"), [({}, 105), ({"without": "delays"}, 115)])
def test_a_mixer_waits_so_that_its_pot_lasts(switch, expected):
    """B is free for y at 100. y saves its 10 minutes of mixing only if x mixes late enough."""
    day = build(
        {
            "x": {"minutes": {"A": 5}, "paint": "red"},
            "long": {"minutes": {"B": 100}},
            "y": {"minutes": {"B": 5}, "paint": "red", "after": ["long"]},
        },
        pot_life_minutes=50,
    )
    assert annealed(day, 100_000, **switch).makespan == expected


@pytest.mark.parametrize("threads", [1, 2])
def test_a_proof_ends_the_run(threads):
    """The limit is a day, so only the proof lets this test end."""
    result = solve(case("r05x014"), threads=threads, time_limit=86_400)
    assert (result.status, result.makespan) == ("optimal", OPTIMA["r05x014"])


@pytest.mark.parametrize("part", get_args(HybridPart))
def test_each_ablation_changes_the_search_and_keeps_the_rules(part):
    """Relinking begins only after several cycles."""
    day, moves = generate(3, 44, seed=3), 1_000_000 if part == "relinking" else 200_000
    ablated = annealed(day, moves, without=part).schedule
    assert check(day, ablated) == []
    # Threads share no states, so "sharing" is accepted and changes nothing.
    assert (ablated == annealed(day, moves).schedule) == (part == "sharing")


def test_the_iteration_limit_counts_moves():
    assert annealed(generate(10, 50, seed=3), 12_345).details["moves"] == 12_345


def test_a_day_of_many_tasks_in_turn_is_improved():
    """The sums over its paths overflow at the usual softness."""
    day = generate(4, 400, seed=1)
    assert annealed(day, 50_000).makespan < solve(day, "dispatch").makespan


def test_a_day_with_more_paths_than_a_float_can_count_is_improved():
    rng = random.Random(1)
    tasks = {
        f"{stage}.{index}": {
            "minutes": {worker: rng.randint(5, 30) for worker in "ABCD"},
            "after": [f"{stage - 1}.{other}" for other in range(4) if stage],
        }
        for stage in range(500)
        for index in range(4)
    }
    day = build(tasks)
    assert annealed(day, 50_000).makespan < solve(day, "dispatch").makespan


@pytest.mark.parametrize(
    ("minutes", "expected"),
    [
        ({"A": 5}, 0),
        ({"A": 5, "B": 5}, 0),
        ({"A": 0, "B": 9}, 0),
        ({"A": 5, "B": 20}, math.log(4) / 2**0.5),
    ],
)
def test_unevenness_is_the_deviation_of_the_logarithm_of_a_tasks_minutes(minutes, expected):
    day = Instance(workers=[{"id": "A"}, {"id": "B"}], tasks=[{"id": "t", "minutes": minutes}])
    assert unevenness(IndexedInstance(day)) == pytest.approx(expected)
