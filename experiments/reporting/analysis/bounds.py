"""What runs prove: their own bounds, the gap that they leave, and the time to a proof."""

import math

from ...store.run import Run
from .comparison import Comparison, Sample, mean
from .references import static_bound


def labels_with_bounds(comparison: Comparison) -> list[str]:
    """Those that do more than pass on the static bound: the most proofs, then the best bounds."""

    def rank_key(label: str) -> tuple[float, float]:
        samples = comparison.samples(label)
        gap = mean(map(bound_gap, samples))
        proved = sum(proofs(sample) / len(sample.runs) for sample in samples)
        return -proved, math.inf if math.isnan(gap) else gap

    return sorted({run.label: 0 for run in comparison.runs if _has_own_bound(run)}, key=rank_key)


def _has_own_bound(run: Run) -> bool:
    static = static_bound(run)
    is_higher = static is not None and (run.bound or 0) > static
    if run.objective == "both":
        return run.status == "optimal"
    return run.bound_only or is_higher or "model_bound" in run.details


def mean_bound(sample: Sample) -> float:
    return mean(run.bound for run in sample.runs if run.bound is not None)


def bound_gap(sample: Sample) -> float:
    """(reference - bound) / reference in percent. It needs no schedule from these runs."""
    return -sample.gap_of(mean_bound(sample))


def gap_left(sample: Sample) -> float:
    """(value - bound) / value in percent, as MIP solvers state it."""
    return mean(
        100 * (run.value - (run.bound or 0)) / (run.value or 1)
        for run in sample.scored
        if run.value is not None
    )


def proofs(sample: Sample) -> int:
    return sum(run.status == "optimal" for run in sample.runs)


def is_proved(sample: Sample) -> bool:
    return proofs(sample) == len(sample.runs)


def proved_at(run: Run) -> float:
    """Seconds to the proof, or infinity. A run takes a moment more to stop its solver."""
    if run.status != "optimal":
        return math.inf
    if run.objective != "makespan":  # The trace has only the makespan's bound.
        return run.seconds
    closed = (point for point in run.trace if point.makespan == point.lower_bound == run.makespan)
    return next((point.seconds for point in closed), run.seconds)


def proof_seconds(sample: Sample) -> float:
    """The mean time to a proof; NaN unless every seed has one."""
    return mean(map(proved_at, sample.runs)) if is_proved(sample) else math.nan
