"""Dual ascent: steps that move the prices of one branch towards refuting a horizon."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import TypeVar

import numpy as np

from ...jit.arrays import Floats
from .arrays import MIXER_BEGUN, PADDING, SERIES_PER_TASK, Iterate, Structure, real
from .choices import IMPOSSIBLE, NEGLIGIBLE, choose
from .relaxation import Condition, Relaxation
from .structure import with_horizon
from .updates import SQUARE_DECAY, Step, reprice

T = TypeVar("T")

# The steps between these pass over dear modes and unpriced minutes, so their excess is too high.
_COMPLETE_EVERY = 8
# Below this many prices and choices a thread, handing out a step takes longer than it saves.
_LEAST_WORK_PER_THREAD = 150_000
_LEAST_PRICE_OF_ABSENCE = 5
# Only the ratios of prices matter, so the workers' are kept at a mean of 1. But where workers are
# idle and the rows set the bound, the workers' prices fall, and the rows' sum is kept instead.
_LEAST_OVERLOAD, _GREATEST_ROW_MASS = -0.03, 10


class Ascent:
    """Prices by row and then by worker, for a horizon that may move.

    excess: by about how many minutes the horizon is too short. Above 0, the prices refute it.
    is_complete: whether `excess` is exact, but for rounding.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        structure: Structure,
        branch: Sequence[Condition],
        prices: Floats,
        pool: Executor,
        threads: int,
    ) -> None:
        self._relaxation, self._structure, self._branch = relaxation, structure, branch
        self._pool, self._steps, self.excess, self.is_complete = pool, 0, 0.0, False
        self.horizon = prices.shape[1] - 1
        work = self.horizon * (len(structure.modes) + 4 * len(prices))
        self._threads = max(1, min(threads, work // _LEAST_WORK_PER_THREAD))
        tasks = np.array([*relaxation.pumps, *relaxation.indexed.work], np.int64)
        self._tasks = [tasks[thread :: self._threads].copy() for thread in range(self._threads)]
        self._state = np.zeros((len(prices), 3, self.horizon + 1), real)
        self._state[:, 0] = prices

    @property
    def prices(self) -> Floats:
        return self._state[:, 0, : self.horizon + 1].copy()

    @property
    def happened(self) -> Floats:
        """By task, START or END, and minute, the share of the softened choices that lie before."""
        series = self._iterate.series[: SERIES_PER_TASK * len(self._structure.paint)]
        return series.reshape(-1, SERIES_PER_TASK, series.shape[1])[:, :2, : self.horizon]

    def move_to(self, horizon: int) -> None:
        """Stretch the prices over another horizon."""
        structure = with_horizon(self._structure, self._relaxation, horizon, self._branch)
        rows, workers, paints = (
            len(structure.limit),
            len(structure.present),
            len(structure.first_pot_row) - 1,
        )
        width = (horizon // PADDING + 2) * PADDING
        state = np.zeros((rows + workers, 3, width), real)
        columns = np.rint(np.linspace(0, self.horizon, horizon + 1)).astype(int)
        state[:, :, : horizon + 1] = self._state[:, :, columns]
        minutes = np.arange(width)
        state[:rows, 0] *= (structure.binding[:, :1] <= minutes) & (
            minutes < structure.binding[:, 1:]
        )
        worker_prices = state[rows:, 0, :horizon]
        np.maximum(
            worker_prices, _LEAST_PRICE_OF_ABSENCE * (1 - structure.present), out=worker_prices
        )
        most_modes = int(np.diff(structure.first_mode).max())
        self._structure, self._state, self.horizon = structure, state, horizon
        self._iterate = Iterate(
            prices=state,
            priced=structure.binding.copy(),
            paid=np.zeros((workers, width), real),
            series=np.zeros((len(structure.first_use) - 1, width), real),
            paint_prices=np.zeros((paints, SERIES_PER_TASK - MIXER_BEGUN, width), real),
            reduced=np.zeros(len(structure.modes), real),
            busy=np.zeros((self._threads, workers, width), real),
            scratch=np.zeros((self._threads, SERIES_PER_TASK + 2 * most_modes, width), real),
        )
        self._minutes_present = float(structure.present.sum())
        # A step of size 0, which only works out the sums of the prices.
        moments = state[:, 1:].copy()
        self._reprice(Step(real(0), real(1), real(1), real(0)), all_minutes=False)
        state[:, 1:], self._overload, self._next_complete = moments, 0.0, self._steps

    def evaluate(self, temperature: float) -> None:
        """Find the cheapest choices under the prices, and with them the excess."""
        self.is_complete = self._steps >= self._next_complete
        if self.is_complete:
            self._next_complete = self._steps + _COMPLETE_EVERY
        near = NEGLIGIBLE * temperature + self._relaxation.mean_minutes / 40
        limits = real(temperature), real(IMPOSSIBLE * 10 if self.is_complete else near)
        costs = self._on_threads(
            lambda n: choose(self._structure, self._iterate, n, self._tasks[n], *limits)
        )
        price_of_a_minute = max(self._capacity + self._limits, self._minutes_present, 1) / max(
            self.horizon, 1
        )
        self.excess = (sum(costs) - self._capacity - self._limits) / price_of_a_minute

    def step(self, rate: float) -> None:
        """Move the prices, after `evaluate`."""
        self._steps += 1
        correction = 1 / (1 - SQUARE_DECAY**self._steps)
        mass = max(self._capacity, self._row_mass / _GREATEST_ROW_MASS)
        scale = min(max(self._minutes_present, 1) / mass, 2) if mass else 1
        overload = max(self._overload, _LEAST_OVERLOAD)
        step = Step(real(rate), real(correction), real(scale), real(overload))
        self._reprice(step, self.is_complete)

    def _reprice(self, step: Step, all_minutes: bool) -> None:
        sums = self._on_threads(
            lambda thread: reprice(self._structure, self._iterate, thread, step, all_minutes)
        )
        self._capacity, self._limits, self._row_mass, overload = map(sum, zip(*sums, strict=True))
        self._overload = overload / max(self._minutes_present, 1)

    def _on_threads(self, function: Callable[[int], T]) -> list[T]:
        others = [self._pool.submit(function, thread) for thread in range(1, self._threads)]
        return [function(0), *(future.result() for future in others)]
