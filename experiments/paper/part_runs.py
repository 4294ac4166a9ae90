"""The runs of one part of the reproduction, and the names and notes that all parts share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from paintsched import Instance

from ..reporting.analysis.comparison import Comparison, Sample
from ..reporting.analysis.references import Reference
from ..reporting.archive import is_result_only
from ..store.run import Run

ISS = "iss"
PAPER_NAMES = {ISS: "ISS", "h-ss": "H-SS", "s-ga": "S-GA"}
# Our variant of ISS. It is shown beside the paper's algorithms, and has no part in any verdict.
ISS_PLUS = "iss-plus"
COLD_MIP, WARM_MIP = "mip cold", "mip warm"
PAPER_SECONDS = 7200.0

INSTANCES_NOTE = "The instances are regenerated, so no makespan can be compared with the paper's."
BEST_KNOWN_NOTE = (
    "The best known schedules are our own: those of the long runs in data/best, or of these runs "
    "where they are shorter or the instance is not bundled."
)
TIMES_NOTE = "Times come from other hardware and another language than the paper's."


@dataclass(frozen=True)
class PartRuns:
    """The runs of one part. The references draw on the runs of all parts."""

    runs: Sequence[Run]
    references: Mapping[str, Reference]
    instances: Mapping[str, Instance]

    @cached_property
    def comparison(self) -> Comparison:
        return Comparison(self.runs, self.references)

    @property
    def has_failures(self) -> bool:
        return any(map(failed_unexpectedly, self.runs))

    @property
    def lacks_traces(self) -> bool:
        """Whether some runs were archived without their schedule, trace and details."""
        return any(map(is_result_only, self.runs))

    def only_sample(self, label: str) -> Sample:
        """The label's runs, in a part with one instance."""
        return self.comparison.samples(label)[0]

    def by_solver(self, wanted: Callable[[Run], bool]) -> Comparison:
        """Some of the runs, labelled with their solvers' names."""
        runs = [replace(run, label=run.solver) for run in self.runs if wanted(run)]
        return Comparison(runs, self.references)


def is_too_large(run: Run) -> bool:
    """Whether a MIP failed for its size. That is a finding, and no fault of the reproduction."""
    return run.solver.startswith("mip") and run.failure in ("too-large", "timeout", "memory")


def failed_unexpectedly(run: Run) -> bool:
    return run.status == "error" and not is_too_large(run)


def display_name(solver: str) -> str:
    return "ISS-plus (ours)" if solver == ISS_PLUS else PAPER_NAMES.get(solver, solver)
