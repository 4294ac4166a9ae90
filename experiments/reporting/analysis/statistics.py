"""Intervals and tests. Each takes one value per unit, so that seeds never count as instances."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

LEVEL = 0.05
# With five pairs, even five wins have a two-sided p of 2 / 2**5, which is above the level.
MIN_SAMPLE = 6


class Interval(NamedTuple):
    """A mean and its 95% interval, whose ends are NaN when there is too little data."""

    mean: float
    low: float
    high: float


class PairedTest(NamedTuple):
    """The first solver against the second. `p` is NaN with too little data.

    first_is_better: the sign of the rank sum, in which large differences weigh more.
    """

    wins: int
    ties: int
    losses: int
    difference: Interval
    p: float
    first_is_better: bool

    def can_reject(self, family: int) -> bool:
        """Whether Holm's first step could reject at all: if one side won every untied pair."""
        return math.ldexp(2 * family, -(self.wins + self.losses)) < LEVEL


def mean_interval(values: Sequence[float]) -> Interval:
    """The mean of the finite values, with a seeded percentile bootstrap interval."""
    finite = np.array([value for value in values if math.isfinite(value)], dtype=float)
    mean = float(finite.mean()) if len(finite) else math.nan
    if len(finite) < MIN_SAMPLE:
        return Interval(mean, math.nan, math.nan)
    interval = stats.bootstrap(
        (finite,), np.mean, method="percentile", batch=1000, rng=np.random.default_rng(0)
    ).confidence_interval
    return Interval(mean, float(interval.low), float(interval.high))


def paired_test(first: Sequence[float], second: Sequence[float]) -> PairedTest:
    """Wilcoxon's two-sided signed-rank test, in which lower scores win and ties are set aside.

    An infinite score loses by more than any finite one. A NaN takes its pair out.
    """
    pairs = [pair for pair in zip(first, second, strict=True) if not any(map(math.isnan, pair))]
    # Rounding keeps the noise of floats from breaking ties.
    differences = np.array([0.0 if a == b else round(a - b, 9) for a, b in pairs])
    nonzero = np.nan_to_num(differences[differences != 0], posinf=1e18, neginf=-1e18)
    p = float(stats.wilcoxon(nonzero).pvalue) if len(nonzero) >= MIN_SAMPLE else math.nan
    wins, losses = int((nonzero < 0).sum()), int((nonzero > 0).sum())
    is_better = bool(np.sign(nonzero) @ stats.rankdata(abs(nonzero)) < 0)
    difference = mean_interval([a - b for a, b in pairs])
    return PairedTest(wins, len(pairs) - len(nonzero), losses, difference, p, is_better)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction. A NaN stays one, but counts as a member of the family."""
    adjusted, highest = [math.nan] * len(p_values), 0.0
    tested = sorted((p, index) for index, p in enumerate(p_values) if not math.isnan(p))
    for rank, (p, index) in enumerate(tested):
        adjusted[index] = highest = max(highest, min(1.0, (len(p_values) - rank) * p))
    return adjusted


class Ranks(NamedTuple):
    """Mean ranks over the instances that all solvers ran, and Friedman's p or NaN."""

    means: list[float]
    instances: int
    p: float


def friedman(scores: Sequence[Sequence[float]]) -> Ranks:
    """Rank the solvers, each a row of scores. The test needs three solvers."""
    matrix = np.array(scores, dtype=float).round(9)
    matrix = matrix[:, ~np.isnan(matrix).any(axis=0)]
    solvers, instances = matrix.shape
    if not instances:
        return Ranks([math.nan] * solvers, 0, math.nan)
    ranks = stats.rankdata(matrix, axis=0)
    if solvers < 3 or instances < MIN_SAMPLE:
        p = math.nan
    else:
        all_tied = (ranks == ranks[0]).all()
        p = 1.0 if all_tied else float(stats.friedmanchisquare(*ranks).pvalue)
    return Ranks(ranks.mean(axis=1).tolist(), instances, p)
