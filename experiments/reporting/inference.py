"""Intervals and tests. Each takes one value per unit, so that seeds never pose as instances."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

LEVEL = 0.05
# With five pairs, even a clean sweep has a two-sided p of 2 / 2**5, which is above the level.
FEWEST_UNITS = 6


class Estimate(NamedTuple):
    """A mean and its 95% interval, whose ends are NaN when there is too little data."""

    mean: float
    low: float
    high: float


class Duel(NamedTuple):
    """The first side's record on the instances that both ran. `p` is NaN with too little data.

    first_leads: the direction that the test sees, in which large differences weigh more.
    """

    wins: int
    ties: int
    losses: int
    difference: Estimate
    p: float
    first_leads: bool


def estimate(values: Sequence[float]) -> Estimate:
    """The mean of the finite values, with a seeded percentile bootstrap interval."""
    finite = np.array([value for value in values if math.isfinite(value)], dtype=float)
    mean = float(finite.mean()) if len(finite) else math.nan
    if len(finite) < FEWEST_UNITS:
        return Estimate(mean, math.nan, math.nan)
    interval = stats.bootstrap(
        (finite,), np.mean, method="percentile", batch=1000, rng=np.random.default_rng(0)
    ).confidence_interval
    return Estimate(mean, float(interval.low), float(interval.high))


def duel(first: Sequence[float], second: Sequence[float]) -> Duel:
    """Wilcoxon's two-sided signed-rank test, in which lower scores win and ties are set aside.

    An infinite score loses by more than any finite one. A NaN takes its pair out.
    """
    pairs = [pair for pair in zip(first, second, strict=True) if not any(map(math.isnan, pair))]
    # Rounding keeps the noise of floats from breaking ties.
    differences = np.array([0.0 if a == b else round(a - b, 9) for a, b in pairs])
    decided = np.nan_to_num(differences[differences != 0], posinf=1e18, neginf=-1e18)
    p = float(stats.wilcoxon(decided).pvalue) if len(decided) >= FEWEST_UNITS else math.nan
    wins, losses = int((decided < 0).sum()), int((decided > 0).sum())
    leads = bool(np.sign(decided) @ stats.rankdata(abs(decided)) < 0)
    return Duel(
        wins, len(pairs) - len(decided), losses, estimate([a - b for a, b in pairs]), p, leads
    )


def can_show_a_difference(result: Duel, family: int) -> bool:
    """Whether even a clean sweep of these pairs would pass Holm's first step."""
    return math.ldexp(2 * family, -(result.wins + result.losses)) < LEVEL


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction. A NaN stays one, but counts as a member of the family."""
    adjusted, highest = [math.nan] * len(p_values), 0.0
    tested = sorted((p, place) for place, p in enumerate(p_values) if not math.isnan(p))
    for rank, (p, place) in enumerate(tested):
        adjusted[place] = highest = max(highest, min(1.0, (len(p_values) - rank) * p))
    return adjusted


class Ranks(NamedTuple):
    """Mean ranks over the instances that all sides ran, and Friedman's p or NaN."""

    means: list[float]
    instances: int
    p: float


def friedman(scores: Sequence[Sequence[float]]) -> Ranks:
    """Rank the sides, each a row of scores. The test needs three sides."""
    matrix = np.array(scores, dtype=float).round(9)
    matrix = matrix[:, ~np.isnan(matrix).any(axis=0)]
    sides, instances = matrix.shape
    if not instances:
        return Ranks([math.nan] * sides, 0, math.nan)
    ranks = stats.rankdata(matrix, axis=0)
    if sides < 3 or instances < FEWEST_UNITS:
        p = math.nan
    else:
        all_tied = (ranks == ranks[0]).all()
        p = 1.0 if all_tied else float(stats.friedmanchisquare(*ranks).pvalue)
    return Ranks(ranks.mean(axis=1).tolist(), instances, p)
