"""Observed values, the distributions that the paper fits to them, and how well these fit."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, stdev

_SIMULATIONS = 1999
# scipy's Shapiro-Wilk p-value is only accurate up to this size.
_LARGEST_TESTED = 5000


@dataclass(frozen=True, repr=False)
class NormalSample:
    """Working minutes of one task type."""

    values: tuple[float, ...]

    def __repr__(self) -> str:
        return (
            f"<NormalSample of {len(self.values)}: mean {self.mean:.1f}, SD {self.deviation:.1f}>"
        )

    @cached_property
    def mean(self) -> float:
        return fmean(self.values)

    @cached_property
    def deviation(self) -> float:
        return stdev(self.values) if len(self.values) > 1 else 0.0

    @property
    def standard_error(self) -> float:
        return self.deviation / math.sqrt(len(self.values))

    @cached_property
    def p_value(self) -> float | None:
        """Of the Shapiro-Wilk test; None with fewer than three values, or no spread."""
        from scipy.stats import shapiro

        if len(self.values) < 3 or self.deviation < 1e-9:
            return None
        step = math.ceil(len(self.values) / _LARGEST_TESTED)
        return float(shapiro(self.values[::step]).pvalue)


@dataclass(frozen=True, repr=False)
class UniformSample:
    """Whole numbers, such as skills per worker. The fitted range is the one observed."""

    values: tuple[int, ...]

    def __repr__(self) -> str:
        return f"<UniformSample of {len(self.values)}: {self.ends[0]} to {self.ends[1]}>"

    @property
    def ends(self) -> tuple[int, int]:
        return min(self.values), max(self.values)

    @property
    def counts(self) -> dict[int, int]:
        seen, (least, most) = Counter(self.values), self.ends
        return {value: seen[value] for value in range(least, most + 1)}

    @cached_property
    def p_value(self) -> float | None:
        """Of Pearson's chi-squared test, simulated because a yard's samples are small."""
        import numpy as np

        counts = np.array(list(self.counts.values()))
        if len(counts) < 2 or len(self.values) < 3:
            return None
        equal = np.full(len(counts), 1 / len(counts))
        drawn = np.random.default_rng(0).multinomial(len(self.values), equal, _SIMULATIONS)
        # With equal expectations, the statistic rises with the sum of squared counts.
        as_uneven = int(np.sum((drawn**2).sum(axis=1) >= (counts**2).sum()))
        return (as_uneven + 1) / (_SIMULATIONS + 1)


@dataclass(frozen=True, repr=False)
class DensitySample:
    """Pairs of related areas, and areas, in each block."""

    pairs: tuple[int, ...]
    areas: tuple[int, ...]

    def __repr__(self) -> str:
        return f"<DensitySample of {len(self.areas)}: {self.density:.2f} pairs per area>"

    @property
    def density(self) -> float:
        return sum(self.pairs) / sum(self.areas)

    @property
    def standard_error(self) -> float | None:
        """That of a ratio estimator, with blocks as the sampled units."""
        if len(self.areas) < 2:
            return None
        density = self.density
        residuals = [n - density * areas for n, areas in zip(self.pairs, self.areas, strict=True)]
        return stdev(residuals) / math.sqrt(len(residuals)) / fmean(self.areas)
