"""How long runs can take, before any has started."""

import math
from collections.abc import Sequence

from .local import batches
from .spec.run_specs import RunSpec


def describe_work(missing: Sequence[RunSpec], stored: int, jobs: int | None) -> str:
    """The number of runs, and the longest that the missing ones can take."""
    lines = [describe_counts(len(missing), stored)]
    if not missing:
        return lines[0]
    within_limits = at_worst = 0.0
    for batch in batches(missing, jobs):
        setups = [plan.setup for plan in batch.plans]
        hard = [setup.longest_seconds for setup in setups]
        soft = [min(setup.time_limit or math.inf, setup.longest_seconds) for setup in setups]
        within_limits += longest_wall_time(soft, batch.jobs)
        at_worst += longest_wall_time(hard, batch.jobs)
        lines.append(f"{len(setups):,} with threads={batch.threads}, {batch.jobs} at a time")
    if unlimited := sum(plan.setup.time_limit is None for plan in missing):
        lines.append(f"{unlimited:,} without a time limit, which end by their own stop rule")
    else:
        lines.append(f"at most {duration(within_limits)} if the solvers keep their time limits")
    lines.append(f"at most {duration(at_worst)} if every run is killed at its hard time limit")
    return "\n".join(lines)


def describe_counts(missing: int, stored: int) -> str:
    total = missing + stored
    return f"{total:,} run{'s' * (total != 1)}: {stored:,} stored, {missing:,} to run"


def longest_wall_time(seconds: Sequence[float], jobs: int) -> float:
    """A bound for runs of at most these lengths, in any order, each taken by the first free job.

    All jobs are busy until the last run starts. Nor does it take longer than rounds of the longest.
    """
    longest = max(seconds)
    return min((sum(seconds) - longest) / jobs + longest, math.ceil(len(seconds) / jobs) * longest)


def duration(seconds: float) -> str:
    """Rounded up, in its two largest units."""
    if seconds <= 59:
        return f"{math.ceil(seconds)} s"
    if seconds <= 3599:
        return "{} min {} s".format(*divmod(math.ceil(seconds), 60))
    return "{:,} h {} min".format(*divmod(math.ceil(seconds / 60), 60))
