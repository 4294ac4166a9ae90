"""How often 95% intervals cover the true value with a few instances, by simulation.

python benchmarks/interval_coverage.py
"""

from collections.abc import Callable, Iterable

import numpy as np

from paintsched.experiments.reporting.analysis.statistics import (
    mean_interval,
    share_interval,
    sign_flip_test,
)

DRAWS, SIZES, SEEDS = 2000, (6, 10, 14), 10
rng = np.random.default_rng(0)

# How to draw a sample of a given size, and its true mean.
GAPS = {
    "normal": (lambda n: rng.normal(size=n), 0),
    "exponential": (lambda n: rng.exponential(size=n), 1),
    "lognormal": (lambda n: rng.lognormal(size=n), np.exp(0.5)),
    "50% zeros": (lambda n: rng.exponential(size=n) * (rng.random(n) < 0.5), 0.5),
    "70% zeros": (lambda n: rng.exponential(size=n) * (rng.random(n) < 0.3), 0.3),
}
# The parameters of the beta distribution of an instance's chance of success.
CHANCES = {
    "alike, 50%": (20, 20),
    "unlike, 70%": (1.4, 0.6),
    "nearly all or none, 84%": (0.42, 0.08),
}


def show(title: str, interval_of: Callable[[int], Iterable[float]], truth: float) -> None:
    shares = []
    for size in SIZES:
        _, lows, highs = np.array([interval_of(size) for _ in range(DRAWS)]).T
        shares.append(np.mean((lows <= truth) & (truth <= highs)))
    print(f"{title:60}", *(f"{100 * share:3.0f}" for share in shares), flush=True)


def show_gaps(name: str, draw: Callable[[int], np.ndarray], mean: float) -> None:
    show(f"one solver, {name}", lambda n: mean_interval(draw(n)), mean)
    for factor in (1, 2):
        show(
            f"difference, {name}, first gaps times {factor}",
            lambda n, factor=factor: sign_flip_test(factor * draw(n) - draw(n)).difference,
            (factor - 1) * mean,
        )


def show_shares(name: str, a: float, b: float) -> None:
    def counts(size: int) -> list[tuple[int, int]]:
        return [(hits, SEEDS) for hits in rng.binomial(SEEDS, rng.beta(a, b, size))]

    show(f"share, {name}", lambda n: share_interval(counts(n)), 100 * a / (a + b))


if __name__ == "__main__":
    print(f"percent covered in {DRAWS:,} draws, with {SIZES} instances")
    for name, (draw, mean) in GAPS.items():
        show_gaps(name, draw, mean)
    for name, parameters in CHANCES.items():
        show_shares(name, *parameters)
