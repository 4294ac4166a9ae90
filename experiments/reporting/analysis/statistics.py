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
# The sign-flip test lists every pattern of signs up to this many pairs, and draws some beyond.
_MAX_LISTED_PAIRS, _DRAWN_PATTERNS = 16, 19_999
# Gaps that are equal on paper differ by about 1e-14 as floats.
_TIE_TOLERANCE = 1e-9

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

    It is for one solver's level. A difference between two takes `sign_flip_test`.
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
    student = scipy.special.stdtrit(n - 1, [LEVEL / 2, 1 - LEVEL / 2]).astype(float)
    quantiles = np.concatenate([student, _hall_inverse(student, skewness / (3 * math.sqrt(n)))])
    ends = (mean - quantiles * deviation / math.sqrt(n)).clip(least, most)
    return Interval(mean, float(ends.min()), float(ends.max()))


def _hall_inverse(y: Floats, a: float) -> Floats:
    """Solve y = t + a t² + a² t³ / 3 + a / 2 for t, in a form that also holds at a = 0."""
    root = np.cbrt(1 + 3 * a * (y - a / 2))
    return np.asarray(3 * (y - a / 2) / (root**2 + root + 1))


def share_interval(counts: Sequence[tuple[int, int]]) -> Interval:
    """The mean percentage of successes, from each instance's successes and runs.

    Korn and Graubard's interval is Clopper and Pearson's, for the number of independent runs
    that would vary as much as these instances do.
    """
    shares = np.array([successes / runs for successes, runs in counts if runs])
    n, runs = len(shares), sum(runs for _, runs in counts)
    share = float(shares.mean()) if n else math.nan
    if n < MIN_SAMPLE:
        return Interval(100 * share, math.nan, math.nan)
    # Equal shares do not show how alike an instance's runs are, so each instance counts once.
    size = float(n)
    if np.ptp(shares) > _TIE_TOLERANCE:
        by_runs, by_instances = scipy.special.stdtrit([runs - 1, n - 1], LEVEL / 2)
        size = share * (1 - share) * n / shares.var(ddof=1) * (by_runs / by_instances) ** 2
        size = min(size, runs)
    hits, misses = size * share, size * (1 - share)
    low = scipy.special.betaincinv(hits, misses + 1, LEVEL / 2) if hits else 0
    high = scipy.special.betaincinv(hits + 1, misses, 1 - LEVEL / 2) if misses else 1
    return Interval(100 * share, 100 * float(low), 100 * float(high))


class MeanTest(NamedTuple):
    """A mean difference. Its interval leaves out 0 exactly when `p` is below the level."""

    difference: Interval
    p: float


def sign_flip_test(differences: Sequence[float]) -> MeanTest:
    """The two-sided test that the finite differences have the mean 0, and its inverted interval.

    Flipping the signs of a subset raises the sum if the subset's mean is negative. So p counts the
    subsets' means on one side of 0, and the values that the test would not reject in place of 0
    lie between two order statistics of those means.
    """
    sample = np.array(sorted(filter(math.isfinite, differences), key=abs), dtype=float)
    mean = float(sample.mean()) if len(sample) else math.nan
    if len(sample) < MIN_SAMPLE:
        return MeanTest(Interval(mean, math.nan, math.nan), math.nan)
    means = np.sort(_subset_means(sample))
    means[abs(means) <= _TIE_TOLERANCE] = 0
    # By the number of means in the smaller tail. The observed signs are one more pattern.
    p_values = np.minimum(1, 2 * np.arange(1, len(means) + 2) / (len(means) + 1))
    tail, rejected = min((means <= 0).sum(), (means >= 0).sum()), (p_values < LEVEL).sum()
    ends = float(means[rejected - 1]), float(means[-rejected])
    return MeanTest(Interval(mean, *ends), float(p_values[tail]))


def _subset_means(sample: Floats) -> Floats:
    """Of every subset but the empty one, or of seeded random subsets if there are too many."""
    if len(sample) <= _MAX_LISTED_PAIRS:
        sums, sizes = np.zeros((2, 1))
        for value in sample:
            sums, sizes = np.append(sums, sums + value), np.append(sizes, sizes + 1)
    else:
        (sums, sizes), rng = np.zeros((2, _DRAWN_PATTERNS)), np.random.default_rng(0)
        for value in sample:
            is_in = rng.integers(2, size=_DRAWN_PATTERNS, dtype=bool)
            sums, sizes = sums + is_in * value, sizes + is_in
    return np.asarray(sums[sizes > 0] / sizes[sizes > 0])


class PairedTest(NamedTuple):
    """The first solver against the second. A p is NaN with too little data.

    difference, p: the sign-flip test, on the instances on which both have a finite score.
    unscored: for each, the instances on which only it has no finite score. It loses those, in
    the counts and in Wilcoxon's test.
    """

    wins: int
    ties: int
    losses: int
    difference: Interval
    p: float
    wilcoxon_p: float
    unscored: tuple[int, int]

    def can_reject(self, family: int) -> bool:
        """Whether Holm's first step could reject at all: if one side won every untied pair."""
        return math.ldexp(2 * family, sum(self.unscored) - self.wins - self.losses) < LEVEL


def paired_test(first: Sequence[float], second: Sequence[float]) -> PairedTest:
    """In Wilcoxon's signed-rank test, zeros are dropped, and equal sizes share a rank."""
    pairs = [pair for pair in zip(first, second, strict=True) if not any(map(math.isnan, pair))]
    nonzero = np.array([a - b for a, b in pairs if a != b and abs(a - b) > _TIE_TOLERANCE])
    signed_ranks = np.sign(nonzero) * _ranks(abs(nonzero))
    wins, losses = int((nonzero < 0).sum()), int((nonzero > 0).sum())
    return PairedTest(
        *(wins, len(pairs) - len(nonzero), losses),
        *sign_flip_test([a - b for a, b in pairs]),
        _signed_rank_p(signed_ranks) if len(nonzero) >= MIN_SAMPLE else math.nan,
        (int((nonzero == math.inf).sum()), int((nonzero == -math.inf).sum())),
    )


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


def worse_than_first(scores: Sequence[Sequence[float]]) -> dict[int, float]:
    """The rows that are shown to be worse than the first, each with its adjusted p.

    Nemenyi's test, stepping down: the row of worst rank is dropped and the rest are ranked anew,
    until a test fails. It allows for all pairs, so the first row may be the best of these very
    scores. Holm's correction of paired tests would not, and on ten instances it could never
    reject among more than 26 rows. A row must also fail its own sign-flip test against the first,
    so that no row is called worse beside an interval that holds 0.
    """
    ranks = _ranks_by_instance(scores)
    left, highest = list(range(len(scores))), 0.0
    worse: dict[int, float] = {}
    while len(left) > 1 and ranks.shape[1] >= MIN_SAMPLE:
        among_left = scipy.stats.rankdata(ranks[left], axis=0)
        sums, k = among_left.sum(axis=1), len(left)
        worst = int(sums.argmax())
        if sums[worst] <= sums[0]:
            break
        test = paired_test(scores[0], scores[left[worst]])
        if k == 2:
            p = test.wilcoxon_p if math.isnan(test.p) else test.p
        else:
            untied = (among_left != among_left[0]).any(axis=0).sum()
            q = (sums[worst] - sums[0]) / math.sqrt(untied * k * (k + 1) / 12)
            p = float(scipy.stats.studentized_range.sf(q, k, math.inf))
        if not p < LEVEL:
            break
        row, highest = left.pop(worst), max(highest, p)
        if math.isnan(test.p) or test.difference.high < 0:
            worse[row] = float(np.fmax(highest, test.p))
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
