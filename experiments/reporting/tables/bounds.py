"""The tables of the solvers that prove bounds."""

import math
from collections.abc import Sequence

from ..analysis.bounds import bound_gap, gap_left, mean_bound, proof_seconds, proofs, proved_at
from ..analysis.comparison import Comparison, Sample, mean
from ..analysis.measures import HYPERVOLUME, Measure
from ..analysis.statistics import share_interval
from ..render import (
    Cell,
    Column,
    Marked,
    ReportTable,
    interval_cell,
    interval_column,
    mark_unscored,
)


def _note(measure: Measure) -> str:
    if measure is HYPERVOLUME:
        return "A front is proved when it is known to be complete. It has no bound."
    return (
        f"The gap left is ({measure.name} - bound) / {measure.name}, from a run's own schedule and "
        "bound. The bound gap is (reference - bound) / reference. Every run starts with the "
        "static bound."
    )


def bound_table(comparison: Comparison, labels: Sequence[str]) -> ReportTable:
    """A row per label."""
    columns = [
        *(Column("Solver"), Column("Runs", 0), Column("Failed", 0)),
        *(Column("runs", 0, "Proved optimal"), Column("%", 0, "Proved optimal")),
        *(interval_column("Proved optimal", 0), Column("seconds", 2, "Proved optimal")),
        *(Column("Gap left %", 2), Column("Bound gap %", 2), Column("Seconds", 2)),
    ]
    rows = [[label, *_label_row(comparison.samples(label))] for label in labels]
    notes = [
        f"{_note(comparison.measure)} Each instance counts once. "
        "The time to a proof is the mean over the runs that have one."
    ]
    if only := list(dict.fromkeys(run.label for run in comparison.runs if run.bound_only)):
        notes.append(f"These give a bound and no schedule: {', '.join(only)}.")
    return ReportTable(
        "bounds",
        "Proofs and lower bounds by solver",
        columns,
        rows,
        notes + comparison.machine_notes,
    )


def _label_row(samples: Sequence[Sample]) -> list[Cell]:
    runs = [run for sample in samples for run in sample.runs]
    is_bound_only = runs[0].bound_only
    share = share_interval([] if is_bound_only else [(proofs(s), len(s.runs)) for s in samples])
    failed = sum(run.status == "error" for run in runs)
    return [
        *(len(runs), failed, None if is_bound_only else sum(map(proofs, samples))),
        *(share.mean, interval_cell(share), mean(filter(math.isfinite, map(proved_at, runs)))),
        _mean_gap_left(samples),
        mark_unscored(mean(map(bound_gap, samples)), failed),
        mean(sample.seconds for sample in samples),
    ]


def _mean_gap_left(samples: Sequence[Sample]) -> Marked:
    gap = mean(map(gap_left, samples))
    return mark_unscored(gap, 0 if math.isnan(gap) else sum(each.unscored for each in samples))


def bounds_by_instance_table(comparison: Comparison, labels: Sequence[str]) -> ReportTable:
    measure = comparison.measure
    columns = [
        *(Column("Instance"), Column("Solver"), Column("Runs", 0), Column("Proved", 0)),
        Column("Seconds to proof", 2),
        *(Column(name, measure.mean_digits) for name in (measure.title, "Bound")),
        *(Column("Gap left %", 2), Column("Bound gap %", 2)),
    ]
    rows: list[list[Cell]] = [
        [
            *(name, label, len(sample.runs), proofs(sample), proof_seconds(sample)),
            *(sample.mean, mean_bound(sample), _mean_gap_left([sample]), bound_gap(sample)),
        ]
        for name in comparison.instances
        for label in labels
        if (sample := comparison.sample(name, label)).runs
    ]
    notes = [
        f"Means over the seeds. A time is given where every seed has a proof. {_note(measure)}"
    ]
    caption = "Proofs and lower bounds by instance"
    return ReportTable("bounds-by-instance", caption, columns, rows, notes)
