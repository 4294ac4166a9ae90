"""What a part of the reproduction has to go on, and the names that all parts share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from paintsched import Instance

from ..reporting.comparison import Comparison
from ..reporting.references import Reference
from ..store.run import Run

ISS = "iss"
PAPER_NAMES = {ISS: "ISS", "h-ss": "H-SS", "s-ga": "S-GA"}
COLD_MIP = "mip cold"
PAPER_SECONDS = 7200.0

REGENERATED = "The instances are regenerated, so no makespan can be compared with the paper's."
OTHER_MACHINE = "Times come from other hardware and another language than the paper's."


@dataclass(frozen=True)
class Evidence:
    """The runs of one part. The references draw on the runs of all parts."""

    runs: Sequence[Run]
    references: Mapping[str, Reference]
    instances: Mapping[str, Instance]

    @cached_property
    def comparison(self) -> Comparison:
        return Comparison(self.runs, self.references)

    def by_solver(self, wanted: Callable[[Run], bool]) -> Comparison:
        """Some of the runs, labelled with their solvers' names."""
        runs = [replace(run, label=run.solver) for run in self.runs if wanted(run)]
        return Comparison(runs, self.references)


def proved_too_large(run: Run) -> bool:
    """Whether a MIP failed for its size. That is a finding, and no fault of the reproduction."""
    # A MIP is also refused when Gurobi or its licence is missing.
    refused_for_size = run.failure == "refused" and "too large" in run.message
    return run.solver.startswith("mip") and (
        refused_for_size or run.failure in ("timeout", "memory")
    )


def is_fault(run: Run) -> bool:
    return run.status == "error" and not proved_too_large(run)
