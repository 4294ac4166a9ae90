"""The arrays on which the compiled steps work, and their small shared routines.

A row is a sum of *series*. A series counts something about a task or a paint in every minute.
"""

from typing import NamedTuple

import numpy as np

from ...jit.arrays import Floats, Ints
from ...jit.decorators import hot

# The series of a task. A paint has the last two, as the sums over its tasks.
BEGUN, ENDED, SHARER_BEGUN, SHARER_ENDS_LATER, MIXER_BEGUN, MIXER_BEGINS_LATER = range(6)
SERIES_PER_TASK = 6
# Loops over minutes run to a multiple of this, which leaves none to be done without vectors.
PADDING = 32

real = np.float32


class Structure(NamedTuple):
    """What the steps only read. The lines of item i of `x` are `first_x[i]` to `first_x[i + 1]`.

    modes: by task, lines of (worker, mixes, minutes).
    terms: by row, lines of (series, sign, lag in minutes). uses: by series, (row, sign, lag).
    paint: by task, its number or -1. first_pot_row: by paint; the rows before these are cliques'.
    limit: by row, its right-hand side. rate: by row, how fast its prices move.
    windows: by task, its first and last start, and its first and last end.
    binding: by row, the minutes [from, to) outside which the windows satisfy it.
    present: by worker and minute up to the horizon, 1 or 0.
    """

    first_mode: Ints
    modes: Ints
    first_term: Ints
    terms: Ints
    first_use: Ints
    uses: Ints
    is_pump: Ints
    paint: Ints
    first_pot_row: Ints
    limit: Floats
    rate: Floats
    windows: Ints
    binding: Ints
    present: Floats


class Iterate(NamedTuple):
    """What the steps change. The last axis of most arrays is the minute.

    prices: by row and then by worker, the prices and Adam's two moments.
    priced: by row, the minutes [from, to) around its prices above 0.
    paid: by worker, the sum of the prices before each minute.
    series: how the softened choices fill each series. paint_prices: those of the paints' series.
    reduced: by mode, how much more than the task's cheapest choice it costs.
    busy: by thread and worker, the starts less the ends. scratch: by thread.
    """

    prices: Floats
    priced: Ints
    paid: Floats
    series: Floats
    paint_prices: Floats
    reduced: Floats
    busy: Floats
    scratch: Floats


@hot(fastmath=True)
def fill(values: Floats, value: float | np.float32) -> None:
    for minute in range(len(values)):
        values[minute] = value


@hot(fastmath=True)
def add(target: Floats, source: Floats, factor: float | np.float32) -> None:
    for minute in range(len(source)):
        target[minute] += real(factor) * source[minute]


@hot(fastmath=True)
def gather_prices(target: Floats, uses: Ints, prices: Floats, priced: Ints) -> None:
    """A series' price in each minute: the sum over the rows in which it has a term."""
    fill(target, 0)
    for use in range(len(uses)):
        row, sign, lag = uses[use, 0], uses[use, 1], uses[use, 2]
        since = max(priced[row, 0], lag)
        add(target[since - lag :], prices[row, 0, since : priced[row, 1]], sign)
