"""Harmless tasks change no optimum, though they take a model past each size where it changes."""

from functools import partial

import pytest
from exhaustive import optimum
from strategies import tiny_instance
from support import CASES, OPTIMA, case, padded

from paintsched import read_schedule, solve

# Windows are tightened up to 40 tasks, not counting pumps. `hybrid` calls `cp-sat` up to 50, which
# has clauses for pairs up to 80. The bounds ignore the clock up to 250. A model moves to a child
# process as it grows.
SIZES = [40, 41, 43, 50, 51, 80, 81, 83]
LARGE_SIZES = [250, 251]
slow = partial(pytest.param, marks=pytest.mark.slow)


def assert_proves(result, expected):
    assert (result.status, result.makespan, result.lower_bound) == ("optimal", expected, expected)


@pytest.mark.parametrize(
    ("name", "tasks"),
    [
        *(("r04x010", n) for n in SIZES),
        *(slow("r04x010", n) for n in LARGE_SIZES),
        slow("r05x014", 82),
    ],
)
def test_cp_sat_proves_a_padded_day(name, tasks):
    day = padded(case(name), tasks, OPTIMA[name])
    assert_proves(
        solve(day, "cp-sat", warm_start=False, threads=1 + tasks % 2, time_limit=3600), OPTIMA[name]
    )


@pytest.mark.parametrize("tasks", [*SIZES, *map(slow, LARGE_SIZES)])
@pytest.mark.parametrize("solver", ["cp-sat", "mip", "mip-disjunctive"])
def test_each_model_proves_a_padded_tiny_day(run_model, solver, tasks):
    days = (tiny_instance(seed, short=True) for seed in range(10 * tasks, 10 * tasks + 10))
    day, best = next((day, best) for day in days if (best := optimum(day)))
    context = run_model(padded(day, tasks, best), solver)
    assert context.makespan == context.lower_bound == best


@pytest.mark.parametrize("tasks", [50, 51, 81])
def test_hybrid_claims_no_more_than_is_true(tasks):
    result = solve(padded(case("r04x010"), tasks, 300), "hybrid", time_limit=0.5, threads=2)
    assert result.lower_bound <= OPTIMA["r04x010"] <= result.makespan


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("start", [None, "false-optimum-start.json"])
def test_the_day_on_which_optional_intervals_prove_too_much(start, seed):
    """OR-Tools 9.15 proves 329 with them. Without its padding, the day's optimum is 328."""
    given = start and read_schedule(CASES / start)
    day = case("false-optimum")
    assert_proves(solve(day, "cp-sat", start=given, warm_start=False, seed=seed, threads=1), 328)
