"""Estimates of the time that runs take."""

import heapq

from engine import solver, specs_of
from hypothesis import given
from hypothesis import strategies as st

from paintsched import Result
from paintsched.experiments.execution.local_executor import batches
from paintsched.experiments.execution.progress import ProgressEstimator, duration, longest_wall_time
from paintsched.runtime.machine import available_cores


def test_by_default_no_batch_exceeds_the_cores():
    cores = available_cores()
    entries = solver("steady"), solver("simple", threads=cores)
    found = {batch.threads: batch.jobs for batch in batches(specs_of(*entries, seeds=cores), None)}
    assert found == {1: cores, cores: 1}


@given(st.lists(st.tuples(st.integers(1, 50), st.integers(0, 50)), min_size=1), st.integers(1, 5))
def test_no_order_of_shorter_runs_takes_longer_than_the_estimate(runs, jobs):
    free = [0] * jobs
    for limit, saved in runs:
        heapq.heapreplace(free, free[0] + max(0, limit - saved))
    assert max(free) <= longest_wall_time([limit for limit, _ in runs], jobs) + 1e-9


def test_durations_round_up():
    found = [duration(seconds) for seconds in (0.2, 59.5, 3599.5, 7201)]
    assert found == ["1 s", "1 min 0 s", "1 h 0 min", "2 h 1 min"]


def progress(specs, finished, elapsed, status="unknown"):
    """The first runs took 1 s each, and the first of them ended after 21 s."""
    estimator = ProgressEstimator(specs)
    for spec in specs[:finished]:
        estimator.add(spec.record(Result("", "", status, None, None, 1.0)), elapsed=21.0)
    return estimator.describe(elapsed)


def test_the_time_left_is_not_misled_by_a_quick_solver():
    """Six quick runs took 3 s, two at a time. Six of at most 100 s remain: 300 s."""
    specs = specs_of(solver("steady"), solver("simple", time_limit=100), seeds=6)
    assert progress(specs, 6, 23.0) == "6 of 12 runs, up to 5 min 0 s left"


def test_the_time_left_does_not_count_compilation_again():
    """After 20 s of compilation, five runs took 5 s, and so will the other five."""
    assert progress(specs_of(solver("steady"), seeds=10), 5, 25.0).endswith("about 5 s left")


def test_there_is_no_estimate_without_grounds():
    """Not from a few runs, failed runs, another solver's runs or those on a smaller instance."""
    alike = specs_of(solver("steady"), seeds=12)
    assert progress(alike, 4, 30.0) == "4 of 12 runs"
    assert progress(alike, 6, 30.0, "error") == "6 of 12 runs, 6 failed"
    assert progress(specs_of(solver("steady"), solver("simple"), seeds=6), 6, 30) == "6 of 12 runs"
    growing = specs_of(solver("steady"), instances=["sp101", "sp214"], seeds=6)
    assert progress(growing, 6, 30.0) == "6 of 12 runs"
