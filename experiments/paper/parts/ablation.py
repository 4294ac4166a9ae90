"""Beyond the paper: what ISS loses without each of its parts, and what ISS-plus gains."""

from ...reporting.analysis.comparison import mean
from ...reporting.render import Cell, Column, Item, ReportTable, mark_unscored
from ...reporting.tables.significance import pair_table
from ..part_runs import ISS, RANGE_NOTE, PartRuns, gap_range, range_column


def results(part: PartRuns) -> list[Item]:
    comparison = part.comparison
    rows: list[list[Cell]] = []
    for label in comparison.ranking:
        samples = comparison.samples(label)
        makespan = mark_unscored(mean(each.mean for each in samples), comparison.unscored(label))
        evaluations = mean(run.evaluations or 0 for each in samples for run in each.runs)
        rows.append([label, makespan, gap_range(*samples), evaluations])
    columns = [Column("Variant"), Column("makespan", 1, "Mean"), range_column("Mean")]
    columns.append(Column("evaluations", 0, "Mean"))
    note = (
        "Each runs to ISS's own stopping criterion, so read its GAP with its evaluations. "
        f"Instances: {len(comparison.instances)}, seeds: {comparison.seeds}. {RANGE_NOTE}"
    )
    pairs = [(label, ISS) for label in comparison.labels if label != ISS]
    return [
        ReportTable("ablation", "ISS without each of its parts", columns, rows, [note]),
        pair_table(comparison, pairs, "ablation-tests", "Each variant against the whole ISS"),
    ]
