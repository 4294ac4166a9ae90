"""Each task's and pump's cheapest choice under the prices, compiled.

The minimum is softened: a choice gets a share that falls exponentially with its extra cost. The
shares give the direction in which the prices move.
"""

import numpy as np

from ...jit.arrays import Floats, Ints, unsigned
from ...jit.decorators import compiled, hot
from .arrays import (
    BEGUN,
    ENDED,
    MIXER_BEGINS_LATER,
    MIXER_BEGUN,
    PADDING,
    SERIES_PER_TASK,
    SHARER_BEGUN,
    SHARER_ENDS_LATER,
    Iterate,
    Structure,
    add,
    fill,
    gather_prices,
    real,
)

IMPOSSIBLE = real(1e30)
# A choice that costs this many temperatures more than the best has a share of about 1 in 10,000.
NEGLIGIBLE = real(7)

# Lines of the costs and shares. A mixer's line follows the sharer's.
_START, _END = 0, 2


@compiled(fastmath=True)
def choose(
    structure: Structure,
    iterate: Iterate,
    thread: int,
    tasks: Ints,
    temperature: np.float32,
    skipped_from: np.float32,
) -> float:
    """The cost of these tasks' cheapest choices, without modes of a high reduced cost."""
    scratch, busy, total = iterate.scratch[thread], iterate.busy[thread], 0.0
    costs, weights = scratch[:SERIES_PER_TASK], scratch[SERIES_PER_TASK:]
    for worker in range(len(busy)):
        fill(busy[worker], 0)
    for task in tasks:
        first = SERIES_PER_TASK * task
        for kind in range(SERIES_PER_TASK):
            since, until = structure.first_use[first + kind], structure.first_use[first + kind + 1]
            gather_prices(costs[kind], structure.uses[since:until], iterate.prices, iterate.priced)
            if structure.paint[task] >= 0 and kind >= MIXER_BEGUN:
                add(costs[kind], iterate.paint_prices[structure.paint[task], kind - MIXER_BEGUN], 1)
        window = structure.windows[task]
        _price_times(costs, window)
        since, until = structure.first_mode[task], structure.first_mode[task + 1]
        modes, reduced = structure.modes[since:until], iterate.reduced[since:until]
        is_pump = structure.is_pump[task]
        for mode in range(len(modes)):
            if reduced[mode] >= skipped_from:
                reduced[mode] = IMPOSSIBLE
            else:
                lines = weights[2 * mode :]
                reduced[mode] = _price_mode(
                    modes[mode], window, costs, iterate.paid, lines, is_pump
                )
        cheapest = IMPOSSIBLE
        for mode in range(len(modes)):
            cheapest = min(cheapest, reduced[mode])
        weight = real(0)
        for mode in range(len(modes)):
            reduced[mode] -= cheapest
            if reduced[mode] < NEGLIGIBLE * temperature:
                count, lines = _start_count(modes[mode], window), weights[2 * mode :]
                if is_pump:
                    weight += _weigh_pump(lines[0, :count], lines[1, :count], cheapest, temperature)
                else:
                    weight += _weigh_task(lines[0, :count], cheapest, temperature)
        for line in range(_END + 2):
            fill(costs[line], 0)
        for mode in range(len(modes)):
            if reduced[mode] < NEGLIGIBLE * temperature:
                count, lines = _start_count(modes[mode], window), weights[2 * mode :]
                worker, mixes, minutes = modes[mode, 0], modes[mode, 1], modes[mode, 2]
                start, end, share = window[0], window[0] + minutes, real(1) / weight
                starts, ends = lines[0, :count], lines[is_pump, :count]
                _add_twice(
                    costs[_START + mixes, start:], busy[worker, start:], starts, share, share
                )
                _add_twice(costs[_END + mixes, end:], busy[worker, end:], ends, share, -share)
        _count_series(costs, iterate.series[first:])
        total += float(cheapest)
    return total


@hot(fastmath=True)
def _price_times(costs: Floats, window: Ints) -> None:
    """Turn the series' prices, in place, into the cost of each start and end."""
    begun, ended = costs[BEGUN], costs[ENDED]
    sharer, ends_later = costs[SHARER_BEGUN], costs[SHARER_ENDS_LATER]
    mixer, begins_later = costs[MIXER_BEGUN], costs[MIXER_BEGINS_LATER]
    sharer_starts, mixer_starts = costs[_START], costs[_START + 1]
    sharer_ends, mixer_ends = costs[_END], costs[_END + 1]
    # "Later than t" is 1 less "by t", so every cost is a constant plus a sum over later minutes.
    sharer_start = mixer_start = sharer_end = mixer_end = real(0)
    for minute in range(len(begun)):
        sharer_end += ends_later[minute]
        mixer_start += begins_later[minute]
    for back in range(len(begun) - window[0]):
        t = unsigned(len(begun) - 1 - back)
        sharer_start += begun[t] + sharer[t]
        mixer_start += begun[t] + mixer[t] - begins_later[t]
        sharer_end += ended[t] - ends_later[t]
        mixer_end += ended[t]
        sharer_starts[t], mixer_starts[t] = sharer_start, mixer_start
        sharer_ends[t], mixer_ends[t] = sharer_end, mixer_end
    for mixes in range(2):
        fill(costs[_START + mixes, window[1] + 1 :], IMPOSSIBLE)
        fill(costs[_END + mixes, : window[2]], IMPOSSIBLE)
        fill(costs[_END + mixes, window[3] + 1 :], IMPOSSIBLE)


@hot
def _start_count(mode: Ints, window: Ints) -> int:
    """The starts from which the mode can end in time, rounded up. The extra ones are IMPOSSIBLE."""
    return int(max(window[3] - mode[2] - window[0] + PADDING, 0) // PADDING * PADDING)


@hot(fastmath=True)
def _price_mode(
    mode: Ints, window: Ints, costs: Floats, paid: Floats, lines: Floats, is_pump: int
) -> np.float32:
    """The mode's least cost. `lines` get each start's cost, or a pump's opening and closing."""
    worker, mixes, start, end = mode[0], mode[1], window[0], window[0] + mode[2]
    starts, before = costs[_START + mixes, start:], paid[worker, start:]
    ends, until = costs[_END + mixes, end:], paid[worker, end:]
    first, second = lines[0], lines[1]
    if is_pump:
        least = opening = IMPOSSIBLE
        for t in range(_start_count(mode, window)):
            first[t], second[t] = starts[t] - before[t], ends[t] + until[t]
            opening = min(opening, first[t])
            least = min(least, opening + second[t])
        return least
    key = _sort_key(real(IMPOSSIBLE).view(np.int32))
    for t in range(_start_count(mode, window)):
        cost = real(starts[t] + ends[t] + (until[t] - before[t]))
        first[t], key = cost, min(key, _sort_key(cost.view(np.int32)))
    return np.int32(_sort_key(key)).view(np.float32)


@hot
def _sort_key(bits: np.int32) -> np.int32:
    """From a float's bits to an integer of the same order, and back. Its minimum vectorises."""
    return np.int32(bits ^ ((bits >> 31) & 0x7FFFFFFF))


@hot(fastmath=True)
def _weight(extra_cost: np.float32, temperature: np.float32) -> np.float32:
    """(1 − x/16)¹⁶, which is close to exp(−x) and vectorises. It stays clear of subnormals."""
    value = max(real(1) - extra_cost * (real(1 / 16) / temperature), real(0.1))
    value *= value
    value *= value
    value *= value
    return value * value


@hot(fastmath=True)
def _weigh_task(starts: Floats, cheapest: np.float32, temperature: np.float32) -> np.float32:
    """Replace costs by weights, and sum them."""
    total = real(0)
    for t in range(len(starts)):
        starts[t] = _weight(starts[t] - cheapest, temperature)
        total += starts[t]
    return total


@hot(fastmath=True)
def _weigh_pump(
    opens: Floats, closes: Floats, cheapest: np.float32, temperature: np.float32
) -> np.float32:
    """Replace costs by weights. A closing goes with any opening of the same or a lower index."""
    best_opening, openings, total = IMPOSSIBLE, real(0), real(0)
    for t in range(len(opens)):
        weight = _weight(abs(opens[t] - best_opening), temperature)
        if opens[t] < best_opening:
            best_opening, openings, weight = opens[t], openings * weight, real(1)
        openings += weight
        opens[t] = weight / openings  # Its share among the openings so far.
        closes[t] = openings * _weight(best_opening + closes[t] - cheapest, temperature)
        total += closes[t]
    opened_earlier = real(0)
    for back in range(len(opens)):
        t = unsigned(len(opens) - 1 - back)
        opened_earlier += closes[t]
        opens[t] *= opened_earlier
        opened_earlier -= opens[t]
    return total


@hot(fastmath=True)
def _add_twice(
    one: Floats, other: Floats, source: Floats, factor: np.float32, other_factor: np.float32
) -> None:
    for t in range(len(source)):
        one[t] += factor * source[t]
        other[t] += other_factor * source[t]


@hot(fastmath=True)
def _count_series(shares: Floats, series: Floats) -> None:
    """From the shares of each start and end to what has happened by each minute."""
    sharer_starts, mixer_starts = shares[_START], shares[_START + 1]
    sharer_ends, mixer_ends = shares[_END], shares[_END + 1]
    begun, ended = series[BEGUN], series[ENDED]
    sharer, ends_later = series[SHARER_BEGUN], series[SHARER_ENDS_LATER]
    mixer, begins_later = series[MIXER_BEGUN], series[MIXER_BEGINS_LATER]
    sharers = mixers = shared = mixed = done = real(0)
    for t in range(len(begun)):
        sharers += sharer_starts[t]
        mixers += mixer_starts[t]
    for t in range(len(begun)):
        shared += sharer_starts[t]
        mixed += mixer_starts[t]
        done += sharer_ends[t] + mixer_ends[t]
        sharers -= sharer_ends[t]
        begun[t], ended[t], sharer[t], mixer[t] = shared + mixed, done, shared, mixed
        ends_later[t], begins_later[t] = sharers, mixers - mixed
