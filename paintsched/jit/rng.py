"""Random numbers for compiled code: SplitMix64 (Steele, Lea and Flood, 2014).

numba's own generator is hidden state, and a numpy `Generator` costs more than a whole move.
"""

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints
from .decorators import hot

Rng = NDArray[np.uint64]


def new_rng(seed: int, stream: int = 0) -> Rng:
    return np.asarray(
        np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64), np.uint64
    )


@hot
def uniform(rng: Rng) -> float:
    """Uniform in [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@hot
def randint(rng: Rng, count: int) -> int:
    """Uniform among 0 to `count` - 1."""
    return int(uniform(rng) * count)


@hot
def choice(rng: Rng, items: Ints) -> int:
    return int(np.int64(items[randint(rng, len(items))]))


@hot
def shuffle(rng: Rng, items: Ints) -> None:
    for index in range(1, len(items)):
        other = randint(rng, index + 1)
        items[index], items[other] = items[other], items[index]
