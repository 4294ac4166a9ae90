"""The GAP tables, and the list of the runs that they leave out."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ...store.run import Run
from ..analysis.comparison import Comparison, is_scored, mean
from ..analysis.statistics import MIN_SAMPLE, mean_interval
from ..render import Cell, Column, ReportTable, mark_unscored

_GAP_NOTE = "GAP = (makespan - reference) / reference."
_MESSAGE_LENGTH = 300


def summary_table(comparison: Comparison) -> ReportTable:
    """A row per label, the best first."""
    columns = [
        Column("Solver"),
        *(Column(name, 0) for name in ("Runs", "Failed", "No schedule", "Instances")),
        *(Column(name, 2, "GAP %") for name in ("mean", "95% from", "to", "best seed")),
        Column("Seconds", 2),
    ]
    kinds = Counter(comparison.references[name].kind for name in comparison.instances)
    named = ", ".join(f"{kind} on {count}" for kind, count in kinds.most_common())
    notes = [
        f"{_GAP_NOTE} The reference: {named} of {len(comparison.instances)} instances. "
        "Seeds are averaged first, so that each instance counts once."
    ]
    covered = {
        tuple(name for name in comparison.instances if comparison.sample(name, label).scored)
        for label in comparison.labels
    }
    if len(covered) > 1:
        notes.append(
            "These means cover different instances, so do not compare them directly. "
            "The paired tests use only the instances that both solvers ran."
        )
    if min(map(len, covered)) < MIN_SAMPLE:
        notes.append(f"Too little data for an interval with fewer than {MIN_SAMPLE} instances.")
    rows = [_summary_row(comparison, label) for label in comparison.ranking]
    return ReportTable("summary", "Mean GAP by solver", columns, rows, notes)


def _summary_row(comparison: Comparison, label: str) -> list[Cell]:
    samples = comparison.samples(label)
    runs = [run for sample in samples for run in sample.runs]
    failed, unscored = sum(run.status == "error" for run in runs), comparison.unscored(label)
    gap = mean_interval([sample.gap for sample in samples])
    return [
        *(label, len(runs), failed, unscored - failed, sum(bool(each.scored) for each in samples)),
        *(mark_unscored(gap.mean, unscored), gap.low, gap.high),
        mean(sample.gap_of(sample.best) for sample in samples),
        mean(sample.seconds for sample in samples),
    ]


def gap_table(comparison: Comparison) -> ReportTable:
    """A row per instance and label."""
    columns = [
        *(Column("Instance"), Column("Solver"), Column("Runs", 0), Column("Scored", 0)),
        *(Column(*each, "Makespan") for each in (("best", 0), ("mean", 1), ("deviation", 1))),
        *(Column(name, 2, "GAP %") for name in ("best", "mean", "worst")),
        *(Column("Seconds", 2), Column("Reference", 0), Column("Reference is")),
    ]
    rows: list[list[Cell]] = [
        [
            *(instance, label, len(sample.runs), len(sample.scored)),
            *(sample.best, mark_unscored(sample.mean, sample.unscored), sample.deviation),
            *(sample.gap_of(sample.best), mark_unscored(sample.gap, sample.unscored)),
            max(map(sample.gap_of, sample.makespans), default=None),
            *(sample.seconds, sample.reference.makespan, sample.reference.kind),
        ]
        for instance in comparison.instances
        for label in comparison.labels
        if (sample := comparison.sample(instance, label)).runs
    ]
    notes = [
        f"{_GAP_NOTE} Makespans are in minutes. The deviation is the standard one, over seeds."
    ]
    return ReportTable("gaps", "Makespan and GAP by instance and solver", columns, rows, notes)


def reference_table(comparison: Comparison) -> ReportTable:
    columns = [
        *(Column("Instance"), Column("Size"), Column("Reference", 0), Column("Reference is")),
        *(Column("Lower bound", 0), Column("Bound from")),
    ]
    references = {name: comparison.references[name] for name in comparison.instances}
    rows: list[list[Cell]] = [
        [
            *(name, comparison.size(name), reference.makespan, reference.kind),
            *(reference.lower_bound, ", ".join(reference.bound_from)),
        ]
        for name, reference in references.items()
    ]
    warnings = [warning for reference in references.values() for warning in reference.warnings]
    return ReportTable("references", "What the gaps are measured against", columns, rows, warnings)


def unscored_table(runs: Iterable[Run]) -> ReportTable:
    """The runs that failed or found no schedule; those that differ only in seed share a row."""
    seeds = defaultdict(list)
    for run in runs:
        if not is_scored(run):
            cause = run.message[:_MESSAGE_LENGTH]
            seeds[run.instance, run.label, outcome(run), run.makespan, cause].append(run.seed)
    columns = [
        *map(Column, ("Instance", "Solver", "Seeds", "Outcome")),
        *(Column("Last good makespan", 0), Column("Cause")),
    ]
    rows: list[list[Cell]] = [
        [instance, label, ", ".join(map(str, sorted(own))), *rest]
        for (instance, label, *rest), own in seeds.items()
    ]
    return ReportTable("unscored", "Runs that failed or found no schedule", columns, rows)


def outcome(run: Run) -> str:
    """The status, or for a failed run the kind of failure."""
    return run.failure or run.status
