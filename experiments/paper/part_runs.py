"""The runs of one part of the reproduction, and the names and notes that all parts share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from paintsched import Instance

from ..reporting.analysis.comparison import Comparison, Sample, mean
from ..reporting.analysis.references import Reference
from ..reporting.render import Column, NumberGroup
from ..store.run import Run

ISS = "iss"
PAPER_NAMES = {ISS: "ISS", "h-ss": "H-SS", "s-ga": "S-GA"}
# How far behind ISS the paper has each baseline on average, in percent.
PAPER_LEADS = {"h-ss": 1.5, "s-ga": 3.1}

RANGE_NOTE = (
    "A range gives the GAP to the best-known makespan, and then the GAP to the lower bound. The "
    "GAP to the optimum lies between them."
)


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

    def only_sample(self, label: str) -> Sample:
        """The label's runs, in a part with one instance."""
        return self.comparison.samples(label)[0]

    def by_solver(self, wanted: Callable[[Run], bool]) -> Comparison:
        """Some of the runs, labelled with their solvers' names."""
        runs = [replace(run, label=run.solver) for run in self.runs if wanted(run)]
        return Comparison(runs, self.references)

    def like_sp205(self, label: str) -> list[Run]:
        """The label's runs on instances of 105 to 110 tasks, in one order for every label."""
        runs = (run for sample in self.comparison.samples(label) for run in sample.runs)
        return [run for run in runs if 105 <= run.tasks <= 110]


def is_too_large(run: Run) -> bool:
    """Whether a MIP failed for its size. That is a finding, and no fault of the reproduction."""
    return run.solver.startswith("mip") and run.failure in ("too-large", "timeout", "memory")


def failed_unexpectedly(run: Run) -> bool:
    return run.status == "error" and not is_too_large(run)


def display_name(solver: str) -> str:
    return "ISS-plus (ours)" if solver == "iss-plus" else PAPER_NAMES.get(solver, solver)


def range_column(group: str) -> Column:
    return Column("GAP %", 1, group, (f"{group} GAP % to best known", f"{group} GAP % to bound"))


def gap_range(*samples: Sample) -> NumberGroup:
    """The mean GAP to the best known schedule and to the bound, as one number if they are equal."""
    ends = mean(each.gap for each in samples), mean(each.gap_to_bound for each in samples)
    return NumberGroup(ends, "{}" if ends[0] == ends[1] else "{}–{}")
