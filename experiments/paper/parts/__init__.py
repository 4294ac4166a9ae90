"""The parts of the reproduction. Their experiments are the TOML files in plans/."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from paintsched import InputError, Instance, Profile
from paintsched.errors import did_you_mean

from ...reporting.render import Item
from ..part_runs import PartRuns
from . import (
    ablation,
    case,
    confirmation,
    convergence,
    effort,
    equal_time,
    exact,
    operators,
    readings,
    sensitivity,
    table1,
    table2,
)
from .grids import DISTANCES, WEIGHTS


@dataclass(frozen=True)
class QuickSubset:
    """What `--quick` keeps: instances by their index in the plan file; seeds; seconds."""

    instances: Sequence[int] = (0,)
    seeds: int = 1
    seconds: float = 1


@dataclass(frozen=True)
class Part:
    """A table or figure of the paper, or a study beyond it.

    results: its tables, figures and paragraphs. vary: the variants of an instance.
    needs_traces: whether a run that was archived without schedule and trace counts as missing.
    """

    title: str
    results: Callable[[PartRuns], list[Item]]
    quick: QuickSubset = QuickSubset()
    vary: Callable[[Instance, Profile], list[Instance]] = lambda instance, profile: [instance]
    needs_traces: bool = True


PARTS = {
    "table1": Part("Small named instances", table1.results, QuickSubset(range(4), 1, 4)),
    "table2": Part("Large named instances", table2.results, QuickSubset((0, 4))),
    "convergence": Part("Convergence", convergence.results),
    "case": Part("The case sp205", case.results),
    "grid": Part("The grid over d1 and d2", DISTANCES.results, needs_traces=False),
    "operators": Part("Operators", operators.results),
    "weights": Part("The weights of Eq. (16)", WEIGHTS.results, needs_traces=False),
    "fresh-small": Part("Small fresh instances", confirmation.small, QuickSubset((0, 5), 1, 4)),
    "fresh-large": Part("Large fresh instances", confirmation.large, QuickSubset((0, 5))),
    "best-known": Part("Their gaps to the optimum", confirmation.best_known),
    "readings": Part("Readings of ISS", readings.results),
    "sensitivity": Part("Instance families", sensitivity.results, vary=sensitivity.with_families),
    "equal-time": Part("Equal time", equal_time.results, QuickSubset((0, 4))),
    "effort": Part("Quality against time", effort.results, needs_traces=False),
    "ablation": Part("Ablation", ablation.results, QuickSubset((0, 1)), needs_traces=False),
    "exact": Part("Exact methods by size", exact.results, QuickSubset((0, 2, 4), 1, 4)),
}
# The parts about sp205 cost next to nothing, since they share Table 2's runs.
_QUICK_PARTS = "table1", "table2", "convergence", "case", "operators"


def choose_parts(names: Iterable[str], quick: bool) -> list[str]:
    """The named parts in the paper's order; with none named, all that the mode calls for."""
    wanted = [name.lower() for name in names]
    for name in wanted:
        if name not in PARTS:
            hint = did_you_mean(name, PARTS)
            raise InputError(f"unknown part {name!r}{hint}; the parts are {', '.join(PARTS)}")
    if "table2" in wanted:  # Programs for release 0.2.0 expect its table at equal time too.
        wanted.append("equal-time")
    return [name for name in PARTS if name in (wanted or (_QUICK_PARTS if quick else PARTS))]
