"""Estimates of the time that runs take."""

import heapq

from engine import solver, specs_of
from hypothesis import given
from hypothesis import strategies as st

from paintsched import Result
from paintsched.experiments.execution.local_executor import batches
from paintsched.experiments.execution.progress import ProgressEstimator, duration, longest_wall_time
from paintsched.solving import available_cores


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


def test_the_time_left_is_not_misled_by_a_quick_solver():
    """Two quick runs took 1 s each, side by side. Two of 100 s remain, so 100 s are left."""
    specs = specs_of(solver("steady"), solver("simple", time_limit=100), seeds=2)
    estimator = ProgressEstimator(specs)
    for spec in specs[:2]:
        estimator.add(spec.record(Result("", "", "error", None, None, 1.0)))
    assert estimator.describe(elapsed=1.0) == "2 of 4 runs, 2 failed, about 1 min 40 s left"
