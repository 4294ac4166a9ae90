"""Intervals and tests. Each takes one value per unit, so that seeds never count as instances.

Scores are to be minimised. An infinite score is worse than any other, and a NaN is missing.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy  # It loads `stats`, which takes a second, only once there is enough data for a test.
from numpy.typing import ArrayLike, NDArray

LEVEL = 0.05
# With five pairs, even five wins have a two-sided p of 2 / 2**5, which is above the level.
MIN_SAMPLE = 6
# The exact distribution takes n**3 steps. By this size, the normal one is as good.
_MAX_EXACT_PAIRS = 100
# Gaps that are equal on paper differ by about 1e-14 as floats.
_TIE_TOLERANCE = 1e-9
_POWER, _SIMULATIONS = 0.8, 1000

Floats = NDArray[np.float64]


class Interval(NamedTuple):
    """A mean and its 95% interval, whose ends are NaN when there is too little data."""

    mean: float
    low: float
    high: float


def mean_interval(
    values: Sequence[float], least: float = -math.inf, most: float = math.inf
) -> Interval:
    """The mean of the finite values, which cannot lie outside `least` to `most`.

    Gaps are skewed, and Student's interval then ends too early on the side of the long tail.
    So each end is the further of Student's and of Hall's, which corrects for skewness.
    """
    sample = np.array([value for value in values if math.isfinite(value)], dtype=float)
    n = len(sample)
    mean = float(sample.mean()) if n else math.nan
    if n < MIN_SAMPLE:
        return Interval(mean, math.nan, math.nan)
    if np.ptp(sample) <= _TIE_TOLERANCE:
        return Interval(mean, mean, mean)
    deviation = sample.std(ddof=1)
    skewness = (((sample - mean) / deviation) ** 3).sum() * n / ((n - 1) * (n - 2))
    student = np.array(scipy.stats.t.interval(1 - LEVEL, n - 1))
    quantiles = np.concatenate([student, _hall_inverse(student, skewness / (3 * math.sqrt(n)))])
    ends = (mean - quantiles * deviation / math.sqrt(n)).clip(least, most)
    return Interval(mean, float(ends.min()), float(ends.max()))


def _hall_inverse(y: Floats, a: float) -> Floats:
    """Solve y = t + a t² + a² t³ / 3 + a / 2 for t, in a form that also holds at a = 0."""
    root = np.cbrt(1 + 3 * a * (y - a / 2))
    return np.asarray(3 * (y - a / 2) / (root**2 + root + 1))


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


def paired_test(first: Sequence[float], second: Sequence[float]) -> PairedTest:
    """Wilcoxon's two-sided signed-rank test: zeros are dropped, and equal sizes share a rank."""
    pairs = [pair for pair in zip(first, second, strict=True) if not any(map(math.isnan, pair))]
    nonzero = np.array([a - b for a, b in pairs if a != b and abs(a - b) > _TIE_TOLERANCE])
    signed_ranks = np.sign(nonzero) * _ranks(abs(nonzero))
    p = _signed_rank_p(signed_ranks) if len(nonzero) >= MIN_SAMPLE else math.nan
    wins, losses = int((nonzero < 0).sum()), int((nonzero > 0).sum())
    difference = mean_interval([a - b for a, b in pairs])
    ties = len(pairs) - len(nonzero)
    return PairedTest(wins, ties, losses, difference, p, bool(signed_ranks.sum() < 0))


def _signed_rank_p(signed_ranks: Floats) -> float:
    """The share of all 2**n patterns of signs whose rank sum is at least as far from 0.

    SciPy's exact method ignores ties, and its permutation method lists every pattern.
    """
    if len(signed_ranks) > _MAX_EXACT_PAIRS:
        # The normal approximation, with corrections for continuity and for ties.
        z = max(0, abs(signed_ranks.sum()) - 1) / math.sqrt((signed_ranks**2).sum())
        return math.erfc(z / math.sqrt(2))
    doubled = (2 * signed_ranks).astype(int)  # Shared ranks may end in a half.
    probabilities = np.zeros(abs(doubled).sum() + 1)
    probabilities[0] = 1
    for rank in abs(doubled):
        probabilities = (probabilities + np.roll(probabilities, rank)) / 2
    smaller_sum = min(doubled[doubled > 0].sum(), -doubled[doubled < 0].sum())
    return min(1.0, 2 * float(probabilities[: smaller_sum + 1].sum()))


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
    ranks = _ranks_by_instance(scores)
    solvers, instances = ranks.shape
    if not instances:
        return Ranks([math.nan] * solvers, 0, math.nan)
    if solvers < 3 or instances < MIN_SAMPLE:
        p = math.nan
    else:
        all_tied = (ranks == ranks[0]).all()
        p = 1.0 if all_tied else float(scipy.stats.friedmanchisquare(*ranks).pvalue)
    return Ranks(ranks.mean(axis=1).tolist(), instances, p)


def detectable_spread(scores: Sequence[Sequence[float]]) -> float:
    """The difference between best and worst row that Friedman's test finds four times in five.

    It is simulated, for rows whose true scores are evenly spaced. The noise on each instance is
    normal, and as large as the spread of the given scores there.
    """
    table = np.array(scores, dtype=float)
    table = table[:, np.isfinite(table).all(axis=0)]
    k, n = table.shape
    if k < 3 or n < MIN_SAMPLE:
        return math.nan
    deviations = table.std(axis=0, ddof=1)
    if not deviations.any():
        return 0.0
    noise = deviations * np.random.default_rng(0).standard_normal((_SIMULATIONS, k, n))

    def excess_power(spread: float) -> float:
        sums = scipy.stats.rankdata(noise + np.linspace(0, spread, k)[:, None], axis=1).sum(axis=2)
        statistics = 12 * k * sums.var(axis=1) / (n * k * (k + 1))
        return float((scipy.stats.chi2.sf(statistics, k - 1) < LEVEL).mean()) - _POWER

    most = 10 * deviations.max()
    return float(scipy.optimize.bisect(excess_power, 0, most, xtol=most / 5000))


def worse_than_first(scores: Sequence[Sequence[float]]) -> dict[int, float]:
    """The rows that are shown to be worse than the first, each with its adjusted p.

    Nemenyi's test, stepping down: the row of worst rank is dropped and the rest are ranked anew,
    until a test fails. It allows for all pairs, so the first row may be the best of these very
    scores. Holm's correction of Wilcoxon tests would not, and on ten instances it could never
    reject among more than 26 rows.
    """
    ranks = _ranks_by_instance(scores)
    left, highest = list(range(len(scores))), 0.0
    worse: dict[int, float] = {}
    while len(left) > 1 and ranks.shape[1] >= MIN_SAMPLE:
        among_left = scipy.stats.rankdata(ranks[left], axis=0)
        sums, k = among_left.sum(axis=1), len(left)
        worst = int(sums.argmax())
        if sums[worst] == sums[0]:
            break
        if k == 2:
            test = paired_test(scores[0], scores[left[1]])
            p = test.p if test.first_is_better else math.nan
        else:
            untied = (among_left != among_left[0]).any(axis=0).sum()
            q = (sums[worst] - sums[0]) / math.sqrt(untied * k * (k + 1) / 12)
            p = float(scipy.stats.studentized_range.sf(q, k, math.inf))
        if not p < LEVEL:
            break
        worse[left.pop(worst)] = highest = max(highest, p)
    return worse


def _ranks_by_instance(scores: Sequence[Sequence[float]]) -> Floats:
    """Each column's ranks, without the columns that have a score missing."""
    columns = [_ranks(each) for each in np.array(scores, dtype=float).T if not np.isnan(each).any()]
    return np.reshape(columns, (len(columns), len(scores))).T


def _ranks(values: ArrayLike) -> Floats:
    """Ranks from 1. Values within the tolerance of their neighbour share their mean rank."""
    distinct, indices = np.unique(np.asarray(values, dtype=float), return_inverse=True)
    groups = np.cumsum(np.diff(distinct, prepend=-math.inf) > _TIE_TOLERANCE)
    counts = np.bincount(groups[indices])
    return np.asarray(counts.cumsum() - (counts - 1) / 2)[groups[indices]]
