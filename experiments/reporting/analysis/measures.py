"""What a run is judged by: its makespan, its cost, or an indicator of its front."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...store.run import Run
from .statistics import Floats

# A makespan and a cost.
Point = tuple[int, float]

# In normalised objectives. It lies beyond the nadir, so that the ends of a front count too.
REFERENCE_POINT = 1.1


@dataclass(frozen=True)
class Measure:
    """digits: the decimals of one value. note: what the GAP is. best: `min` or `max`."""

    name: str
    digits: int
    note: str
    best: Callable[..., float] = min
    gap_name: str = "GAP"

    @property
    def title(self) -> str:
        return self.name[:1].upper() + self.name[1:]

    @property
    def mean_digits(self) -> int:
        return max(self.digits, 1)


MAKESPAN = Measure("makespan", 0, "GAP = (makespan - reference) / reference.")
COST = Measure("cost", 2, "GAP = (cost - reference) / reference.")
HYPERVOLUME = Measure(
    "hypervolume",
    4,
    "GAP = (reference - hypervolume) / reference, where the reference is the hypervolume of the "
    "reference front.",
    max,
)
IGD_PLUS = Measure(
    "IGD+", 4, "IGD+ is in percent of the reference front's extent.", gap_name="IGD+"
)


def common_measure(measures: Iterable[Measure]) -> Measure:
    """The words for a table whose instances may differ in their objective."""
    distinct = list(dict.fromkeys(measures)) or [MAKESPAN]
    if len(distinct) == 1:
        return distinct[0]
    notes = (f"For {each.name}, {each.note}" for each in distinct)
    name = " or ".join(each.name for each in distinct)
    return Measure(name, max(each.digits for each in distinct), " ".join(notes))


def points_of(run: Run) -> list[Point]:
    return [(point.makespan, point.cost) for point in run.front]


@dataclass(frozen=True)
class ReferenceFront:
    """The front that others are measured against. It has at least one point.

    Each objective is normalised, so that the front's ideal is at 0 and its nadir at 1. A front of
    one point has no extent, and that point's makespan and cost are then the units.
    """

    points: Sequence[Point]

    @cached_property
    def ideal(self) -> Point:
        return self.points[0][0], self.points[-1][1]

    @cached_property
    def nadir(self) -> Point:
        return self.points[-1][0], self.points[0][1]

    def hypervolume(self, points: Sequence[Point]) -> float:
        import moocore

        return float(moocore.hypervolume(self._normalised(points), ref=[REFERENCE_POINT] * 2))

    def igd_plus(self, points: Sequence[Point]) -> float:
        import moocore

        return float(moocore.igd_plus(self._normalised(points), ref=self._normalised(self.points)))

    def _normalised(self, points: Sequence[Point]) -> Floats:
        units = [high - low or low or 1 for low, high in zip(self.ideal, self.nadir, strict=True)]
        return np.asarray((np.array(points, float) - self.ideal) / units)
