"""The parts of the reproduction. Their experiments are the TOML files in plans/."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from paintsched import InputError, Instance, Profile
from paintsched.errors import did_you_mean

from ...reporting.render import Item
from ..part_runs import PartRuns
from ..scorecard import Claim
from . import ablation, case, convergence, effort, exact, operators, sensitivity, table1, table2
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

    where: its place in the paper, if it has one.
    results: its tables, figures and paragraphs. claims: the paper's claims that it tests.
    more_plans: plan files besides the one of its own name. vary: the variants of an instance.
    from_traces: what it cannot show of runs that were archived without schedule, trace and details.
    needs_traces: whether that is all of it.
    """

    title: str
    where: str
    results: Callable[[PartRuns], list[Item]]
    claims: Callable[[PartRuns], list[Claim]] = lambda part: []
    quick: QuickSubset = QuickSubset()
    more_plans: Sequence[str] = ()
    vary: Callable[[Instance, Profile], list[Instance]] = lambda instance, profile: [instance]
    from_traces: str = ""
    needs_traces: bool = False


PARTS = {
    "table1": Part(
        "Small instances",
        "Table 1",
        table1.results,
        table1.claims,
        QuickSubset(range(4), 1, 4),
        from_traces="Table 1's signs § and ¶, and its times to a proof (whole runs are given)",
    ),
    "exact": Part(
        "Exact methods by size",
        "",
        exact.results,
        quick=QuickSubset((0, 2, 4), 1, 4),
        from_traces="the exact methods' model sizes and root bounds",
    ),
    "table2": Part(
        "Medium and large instances",
        "Table 2",
        table2.results,
        table2.claims,
        QuickSubset((0, 4)),
        ["equal-time"],
        from_traces="the performance profile by time",
    ),
    "effort": Part("Quality against time", "", effort.results),
    "convergence": Part(
        "Convergence",
        "Fig. 6",
        convergence.results,
        convergence.claims,
        from_traces="Fig. 6, its table and its claims",
        needs_traces=True,
    ),
    "case": Part(
        "The case sp205", "Fig. 7", case.results, case.claims, from_traces="Fig. 7 and Table 4"
    ),
    "grid": Part("The grid over d1 and d2", DISTANCES.where, DISTANCES.results, DISTANCES.claims),
    "operators": Part(
        "Operators",
        "Fig. 9",
        operators.results,
        operators.claims,
        from_traces="Fig. 9, its table and its claims",
        needs_traces=True,
    ),
    "weights": Part("The weights of Eq. (16)", WEIGHTS.where, WEIGHTS.results, WEIGHTS.claims),
    "ablation": Part("Ablation", "", ablation.results, quick=QuickSubset((0, 1))),
    "sensitivity": Part("Sensitivity", "", sensitivity.results, vary=sensitivity.with_variants),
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
