"""Random numbers for compiled code: SplitMix64 (Steele, Lea and Flood, 2014).

numba's own generator is hidden state, and a numpy `Generator` costs more than a whole move.
"""

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints
from .compiling import hot

Dice = NDArray[np.uint64]


def new_dice(seed: int, stream: int = 0) -> Dice:
    return np.asarray(
        np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64), np.uint64
    )


@hot
def fraction(dice: Dice) -> float:
    """Uniform in [0, 1)."""
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = dice[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@hot
def below(dice: Dice, count: int) -> int:
    """Uniform among 0 to `count` - 1."""
    return int(fraction(dice) * count)


@hot
def pick(dice: Dice, items: Ints) -> int:
    return int(np.int64(items[below(dice, len(items))]))


@hot
def shuffle(dice: Dice, items: Ints) -> None:
    for index in range(1, len(items)):
        other = below(dice, index + 1)
        items[index], items[other] = items[other], items[index]
