"""New prices from the softened choices, compiled: a step of Adam, projected on prices ≥ 0."""

from typing import NamedTuple

import numpy as np

from ...jit.arrays import Floats
from ...jit.decorators import compiled, hot
from .arrays import (
    MIXER_BEGUN,
    SERIES_PER_TASK,
    Iterate,
    Structure,
    add,
    fill,
    gather_prices,
    real,
)

SQUARE_DECAY = 0.99
_MEAN_DECAY = real(0.96)
_LEAST_DEVIATION = real(0.015)
# Without this the moments decay to subnormal numbers, which are slow.
_TINY = real(1e-12)
_SLACK = real(1e-3)
_MARGIN_MINUTES = 6


class Step(NamedTuple):
    """The size of a step, and what keeps the workers' prices at a mean of 1.

    correction: Adam's, for the second moment. scale: the factor for all the old prices.
    overload: the workers' mean overload, weighted by price, which no price is to react to.
    """

    rate: np.float32
    correction: np.float32
    scale: np.float32
    overload: np.float32


@compiled(fastmath=True)
def reprice(
    structure: Structure, iterate: Iterate, thread: int, step: Step, all_minutes: bool
) -> tuple[float, float, float, float]:
    """Move the prices of this thread's share of the workers, paints and cliques.

    Returns the new prices of its workers' time, of its rows' right-hand sides and of all its
    cliques, and its workers' overload. Only with `all_minutes` can a row gain a new price.
    """
    threads, gradient = len(iterate.busy), iterate.scratch[thread, 0]
    workers, horizon = structure.present.shape
    capacity = limits = mass = overload = 0.0
    for worker in range(thread, workers, threads):
        prices, present = iterate.prices[len(structure.limit) + worker], structure.present[worker]
        fill(gradient, 0)
        for other in range(threads):
            add(gradient, iterate.busy[other, worker], 1)
        busy, paid, so_far = real(0), iterate.paid[worker], 0.0
        for t in range(horizon):
            busy += gradient[t]
            overload += prices[0, t] * (busy - present[t])
            gradient[t] = busy - present[t] * (real(1) + step.overload)
        _adam(prices, gradient, 0, horizon, step.rate, step)
        for t in range(horizon):
            so_far += prices[0, t]
            paid[t + 1] = so_far
            capacity += prices[0, t] * present[t]

    paints, tasks = len(iterate.paint_prices), len(structure.paint)
    for paint in range(threads - 1 - thread, paints, threads):
        for kind in range(MIXER_BEGUN, SERIES_PER_TASK):
            total = iterate.series[SERIES_PER_TASK * (tasks + paint) + kind]
            fill(total, 0)
            for task in range(tasks):
                if structure.paint[task] == paint:
                    add(total, iterate.series[SERIES_PER_TASK * task + kind], 1)
        for row in range(structure.first_pot_row[paint], structure.first_pot_row[paint + 1]):
            _reprice_row(structure, iterate, row, gradient, step, all_minutes)
        for kind in range(MIXER_BEGUN, SERIES_PER_TASK):
            series = SERIES_PER_TASK * (tasks + paint) + kind
            uses = structure.uses[structure.first_use[series] : structure.first_use[series + 1]]
            target = iterate.paint_prices[paint, kind - MIXER_BEGUN]
            gather_prices(target, uses, iterate.prices, iterate.priced)

    for row in range(thread, structure.first_pot_row[0], threads):
        _reprice_row(structure, iterate, row, gradient, step, all_minutes)
        price = _total(iterate.prices[row, 0, iterate.priced[row, 0] : iterate.priced[row, 1]])
        mass, limits = mass + price, limits + float(price * structure.limit[row])
    return capacity, limits, mass, overload


@hot(fastmath=True)
def _total(values: Floats) -> float:
    total = real(0)
    for minute in range(len(values)):
        total += values[minute]
    return float(total)


@hot(fastmath=True)
def _reprice_row(
    structure: Structure,
    iterate: Iterate,
    row: int,
    gradient: Floats,
    step: Step,
    all_minutes: bool,
) -> None:
    binding, priced, prices = structure.binding[row], iterate.priced[row], iterate.prices[row]
    since, until = (binding[0], binding[1]) if all_minutes else (priced[0], priced[1])
    if since >= until:
        return
    fill(gradient[since:until], -structure.limit[row])
    for term in range(structure.first_term[row], structure.first_term[row + 1]):
        series, sign, lag = (
            structure.terms[term, 0],
            structure.terms[term, 1],
            structure.terms[term, 2],
        )
        first = max(since, lag)
        add(gradient[first:], iterate.series[series, first - lag : max(0, until - lag)], sign)
    _adam(prices, gradient, since, until, step.rate * structure.rate[row], step)
    if all_minutes:
        while since < until and prices[0, since] == 0 and gradient[since] < _SLACK:
            since += 1
        while since < until and prices[0, until - 1] == 0 and gradient[until - 1] < _SLACK:
            until -= 1
        margin = _MARGIN_MINUTES if since < until else 0
        priced[0], priced[1] = max(binding[0], since - margin), min(binding[1], until + margin)


@hot(fastmath=True)
def _adam(
    state: Floats, gradient: Floats, since: int, until: int, rate: np.float32, step: Step
) -> None:
    """With Nesterov's momentum. `state` has a line each for the prices and the two moments."""
    prices, mean, square = state[0, since:until], state[1, since:], state[2, since:]
    slopes, decay = gradient[since:], real(SQUARE_DECAY)
    for t in range(len(prices)):
        slope = slopes[t]
        mean[t] = _MEAN_DECAY * mean[t] + (real(1) - _MEAN_DECAY) * slope + _TINY
        square[t] = decay * square[t] + (real(1) - decay) * slope * slope + _TINY
        direction = _MEAN_DECAY * mean[t] + (real(1) - _MEAN_DECAY) * slope
        deviation = np.sqrt(square[t] * step.correction) + _LEAST_DEVIATION
        prices[t] = max(real(0), step.scale * prices[t] + rate * direction / deviation)
