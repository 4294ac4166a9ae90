"""Mean GAPs and paired tests within each group of instances."""

from collections.abc import Sequence

from ..analysis.comparison import Comparison
from ..analysis.groups import Grouping
from ..analysis.statistics import MIN_SAMPLE
from ..render import Cell, Column, ReportTable, interval_cell, interval_column
from .gaps import mean_gaps
from .significance import PAIR_NOTE, pair_columns, pair_rows, pairs_to_test


def group_table(whole: Comparison, grouping: Grouping, name: str) -> ReportTable:
    columns = [
        *(Column("Group"), Column("Solver"), Column("Instances", 0)),
        *(Column("mean", 2, "GAP %"), interval_column("GAP %"), Column("to bound", 2, "GAP %")),
        Column("Seconds", 2),
    ]
    rows: list[list[Cell]] = [
        [
            *(title, label, sum(bool(sample.scored) for sample in group.samples(label))),
            *(gap, interval_cell(group.gap_interval(label)), group.mean_gap_to_bound(label)),
            group.mean_seconds(label),
        ]
        for title, group in grouping.groups.items()
        for label, gap in zip(group.ranking, mean_gaps(group, group.ranking), strict=True)
    ]
    notes = [f"An interval or a test needs {MIN_SAMPLE} instances in its group."]
    caption = f"Mean GAP by {grouping.name}, the best solver of each group first"
    return ReportTable(name, caption, columns, rows, notes + whole.machine_notes)


def group_pair_tables(whole: Comparison, grouping: Grouping, name: str) -> Sequence[ReportTable]:
    """One table, in which each group's tests are a family; none if there is nothing to test."""
    rows = [
        [title, *row]
        for title, group in grouping.groups.items()
        for row in pair_rows(group, [p for p in pairs_to_test(whole) if set(p) <= {*group.labels}])
    ]
    columns, caption = [Column("Group"), *pair_columns()], f"Paired tests by {grouping.name}"
    notes = [
        PAIR_NOTE.format("GAP"),
        "Holm's correction is within each group.",
        *whole.machine_notes,
    ]
    return [ReportTable(name, caption, columns, rows, notes)] if rows else []
