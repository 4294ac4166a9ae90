"""The parts of the reproduction. Their experiments are the TOML files in plans/."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from paintsched import InputError, Instance, Profile
from paintsched.errors import did_you_mean

from ..reporting.page import Item
from . import ablation, case, convergence, operators, sensitivity, table1, table2
from .evidence import Evidence
from .grids import DISTANCES, WEIGHTS
from .scorecard import Claim
from .variants import with_variants


@dataclass(frozen=True)
class Cut:
    """What `--quick` keeps: instances by their place in the file; the most seeds and seconds."""

    instances: Sequence[int] = (0,)
    seeds: int = 2
    seconds: float = 1


@dataclass(frozen=True)
class Part:
    """more_plans: files beside the one of the part's own name. vary: adds to each instance."""

    title: str
    present: Callable[[Evidence], list[Item]]
    judge: Callable[[Evidence], list[Claim]] = lambda evidence: []
    quick: Cut = Cut()
    more_plans: Sequence[str] = ()
    vary: Callable[[Instance, Profile], list[Instance]] = lambda instance, profile: [instance]


PARTS = {
    "table1": Part("Small instances", table1.present, table1.judge, Cut(range(4), 3, 5)),
    "table2": Part(
        "Medium and large instances", table2.present, table2.judge, Cut((0, 1, 4)), ["equal-time"]
    ),
    "convergence": Part("Convergence", convergence.present, convergence.judge),
    "case": Part("The case sp205", case.present, case.judge),
    "grid": Part("The grid over d1 and d2", DISTANCES.present, DISTANCES.judge),
    "operators": Part("Operators", operators.present, operators.judge),
    "weights": Part("The weights of Eq. (16)", WEIGHTS.present, WEIGHTS.judge),
    "ablation": Part("Ablation", ablation.present, quick=Cut((0, 1))),
    "sensitivity": Part("Sensitivity", sensitivity.present, vary=with_variants),
}
# The parts about sp205 cost next to nothing, since they share Table 2's runs.
_QUICK_PARTS = "table1", "table2", "convergence", "case", "operators"


def choose_parts(names: Iterable[str], quick: bool) -> list[str]:
    """The named parts in the paper's order; with none named, all that the mode calls for."""
    wanted = [name.lower() for name in names] or (_QUICK_PARTS if quick else list(PARTS))
    for name in wanted:
        if name not in PARTS:
            hint = did_you_mean(name, PARTS)
            raise InputError(f"unknown part {name!r}{hint}; the parts are {', '.join(PARTS)}")
    return [name for name in PARTS if name in wanted]
