"""How often 95% intervals cover the true mean of a few instances, by simulation.

python benchmarks/interval_coverage.py
"""

import numpy as np
from scipy import stats

from paintsched.experiments.reporting.analysis.statistics import mean_interval

DRAWS, SIZES = 4000, (6, 10, 14)
rng = np.random.default_rng(0)

# How to draw samples of a given shape, and their true mean.
DISTRIBUTIONS = {
    "normal": (lambda shape: rng.normal(size=shape), 0),
    "exponential": (lambda shape: rng.exponential(size=shape), 1),
    "lognormal": (lambda shape: rng.lognormal(size=shape), np.exp(0.5)),
    "50% zeros": (lambda shape: rng.exponential(size=shape) * (rng.random(shape) < 0.5), 0.5),
    "70% zeros": (lambda shape: rng.exponential(size=shape) * (rng.random(shape) < 0.3), 0.3),
}


def percentile_bootstrap(samples: np.ndarray) -> np.ndarray:
    size = samples.shape[1]
    weights = rng.multinomial(size, [1 / size] * size, 1999) / size
    return np.quantile(samples @ weights.T, [0.025, 0.975], axis=1)


def student(samples: np.ndarray) -> np.ndarray:
    half = stats.t.ppf(0.975, samples.shape[1] - 1) * stats.sem(samples, axis=1)
    return samples.mean(axis=1) + np.array([-half, half])


def ours(samples: np.ndarray) -> np.ndarray:
    return np.array([mean_interval(sample)[1:] for sample in samples]).T


if __name__ == "__main__":
    print(f"percent covered in {DRAWS:,} draws, with {SIZES} instances")
    for name, (draw, true_mean) in DISTRIBUTIONS.items():
        drawn = [draw((DRAWS, size)) for size in SIZES]
        for method in (ours, student, percentile_bootstrap):
            shares = [np.mean((a <= true_mean) & (true_mean <= b)) for a, b in map(method, drawn)]
            print(f"{name:12} {method.__name__:21}", *(f"{100 * share:3.0f}" for share in shares))
