"""An annealer that lowers the cost, and holds the makespan near a target."""

import math
from typing import Any

from ...graph.timing import Timing, Weights
from ...graph.wages import payroll_of
from ..annealing import CoolingStep, Pricing, new_cooling_step
from ..cooling import Annealer, AnnealingSetup
from .archive import new_archive
from .shared_front import SharedFront

# The weight of the makespan stays below the second of these once the target has been met.
LEAST_WEIGHT, USUAL_WEIGHT, GREATEST_WEIGHT = 0.02, 5.0, 50.0
_WEIGHT_FACTOR = 1.03
# The temperature for the cost, against that for the makespan. In the last share of the cooling it
# falls to nothing, since wages that differ by little would otherwise count as equal.
_TEMPERATURE, _LAST_SHARE = 0.5, 0.12
# Any task may be worth moving to a cheaper worker, so fewer moves begin with a critical one, and
# more of them move few tasks. These are the greatest values of those `AnnealingSettings`.
_MOST: dict[str, Any] = {"focus": 0.3, "exchange": 0.5, "tail_exchange": 0.03, "longest": 2}
# See `Pricing`. It is in the costs of a mean task.
_PUMP_SAVING = 0.3
# A target this many softnesses away is as good as none.
_MOST_SLACK = 100


class CostAnnealer(Annealer):
    """Its states go to `archive`, and from there to the shared front.

    target: the makespan to stay within, or None for any.
    weight: that of the makespan against the cost. It rises after each step that ends beyond the
    target, up to `most_weight`, and falls after any other.
    """

    _least_steps, _most_moves_per_step = 100, 20_000

    def __init__(self, setup: AnnealingSetup, thread: int, front: SharedFront) -> None:
        lowered = {name: min(getattr(setup.settings, name), most) for name, most in _MOST.items()}
        setup = setup._replace(settings=setup.settings._replace(**lowered))
        super().__init__(setup, thread, lambda *_: front.offer(self.archive))
        graph, self._indexed = setup.graph, setup.search.context.indexed
        self.archive = new_archive(self.state)
        self.target = self._indexed.deadline
        self.weight, self.most_weight = 1.0, USUAL_WEIGHT
        self._payroll = payroll_of(self._indexed, graph)
        rate = float(self._payroll.rates.mean()) or 1.0
        # At a weight of 1, a minute of makespan is worth a minute of all who can do a task.
        self._cost_of_a_minute = rate * graph.flexibility
        self._pump_saving = _PUMP_SAVING * rate * graph.unit * bool(len(self._payroll.pumps))

    def _next_step(
        self, weights: Weights, timing: Timing, point: float, reassignment: float, cap: int
    ) -> tuple[CoolingStep, Pricing | None]:
        working = self._indexed.calendar.working
        slack = math.inf if self.target is None else working(self.target) - working(timing.makespan)
        self.weight *= _WEIGHT_FACTOR if slack < 0 else 1 / _WEIGHT_FACTOR
        self.weight = min(max(self.weight, LEAST_WEIGHT), self.most_weight)
        target_paths = timing.paths * math.exp(min(slack / weights.softness, _MOST_SLACK))
        price = 1 / (self.weight * self._cost_of_a_minute * weights.softness)
        # Energies are in minutes of makespan, so they grow as its weight falls.
        scale = 1 + _TEMPERATURE * min(1, (1 - point) / _LAST_SHARE) / self.weight
        step = new_cooling_step(
            weights, scale * self._temperature(point), scale * reassignment, cap
        )
        return step, Pricing(self._payroll, self.archive, price, target_paths, self._pump_saving)
