"""The indicators of fronts, by solver and by instance."""

from ..analysis.comparison import Comparison, mean
from ..analysis.measures import IGD_PLUS, REFERENCE_POINT
from ..render import (
    Cell,
    Column,
    ReportTable,
    interval_cell,
    interval_column,
    mark_best,
    mark_unscored,
)
from .gaps import mean_gaps
from .significance import pair_table, pairs_to_test, rank_table

_NOTE = (
    "An instance's reference front consists of the nondominated points among all runs and known "
    "fronts. Makespan and cost are normalised, so that its ideal is (0, 0) and its nadir (1, 1). "
    f"The hypervolume has the reference point ({REFERENCE_POINT}, {REFERENCE_POINT}), and more is "
    "better. IGD+ is the mean distance from a point of the reference front to the region that a "
    "run's front dominates, and less is better."
)


def front_tables(by_volume: Comparison) -> list[ReportTable]:
    """For instances whose objective is both. The report's other tests are of the hypervolume."""
    by_distance = by_volume.measured_by(IGD_PLUS)
    tables = [_summary(by_volume, by_distance)]
    if len(by_distance.labels) > 1:
        pairs = pairs_to_test(by_distance)
        tables.append(rank_table(by_distance, "igd-ranks"))
        tables.append(pair_table(by_distance, pairs, "igd-pairs", "Paired tests of IGD+"))
    return [*tables, _by_instance(by_volume, by_distance), _reference_fronts(by_volume)]


def _summary(by_volume: Comparison, by_distance: Comparison) -> ReportTable:
    labels = by_volume.ranking
    columns: dict[Column, list[Cell]] = {Column("Solver"): [*labels]}
    columns[Column("Points", 1)] = [
        mean(mean(len(run.front) for run in each.scored) for each in by_volume.samples(label))
        for label in labels
    ]
    for group, comparison in ("Hypervolume GAP %", by_volume), ("IGD+ %", by_distance):
        columns[Column("mean", 2, group)] = [*mean_gaps(comparison, labels)]
        columns[interval_column(group)] = [
            interval_cell(comparison.gap_interval(label)) for label in labels
        ]
    notes = [f"{_NOTE} {IGD_PLUS.note}", *by_volume.machine_notes]
    return ReportTable.from_columns("fronts", "The fronts by solver", columns, notes)


def _by_instance(by_volume: Comparison, by_distance: Comparison) -> ReportTable:
    columns = [Column("Instance"), Column("Solver"), Column("Points", 1)]
    columns += [Column(n, 4, of) for of in ("Hypervolume", "IGD+") for n in ("mean", "deviation")]
    rows: list[list[Cell]] = []
    for name in by_volume.instances:
        labels = [label for label in by_volume.labels if by_volume.sample(name, label).runs]
        own: list[list[Cell]] = [
            [name, label, mean(len(run.front) for run in by_volume.sample(name, label).scored)]
            for label in labels
        ]
        for comparison in by_volume, by_distance:
            samples = [comparison.sample(name, label) for label in labels]
            means = (mark_unscored(sample.mean, sample.unscored) for sample in samples)
            marked = mark_best(means, comparison.measure.best)
            for row, average, sample in zip(own, marked, samples, strict=True):
                row += [average, sample.deviation]
        rows += own
    notes = [f"Over the seeds. {_NOTE}", *by_volume.machine_notes]
    caption = "Hypervolume and IGD+ by instance and solver"
    return ReportTable("fronts-by-instance", caption, columns, rows, notes)


def _reference_fronts(comparison: Comparison) -> ReportTable:
    columns = [Column("Instance"), Column("Points", 0), Column("Reference is")]
    columns += [Column(*c, of) for of in ("Ideal", "Nadir") for c in (("makespan", 0), ("cost", 2))]
    rows: list[list[Cell]] = [
        [name, len(front.points), reference.kind, *front.ideal, *front.nadir]
        for name in comparison.instances
        if (front := (reference := comparison.references[name]).front)
    ]
    notes = ["For a front of one point, the units are that point's makespan and cost."]
    return ReportTable("reference-fronts", "Reference fronts", columns, rows, notes)
