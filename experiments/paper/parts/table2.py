"""Section 4.2, Table 2: ISS, H-SS and S-GA under their own stopping criteria."""

from collections.abc import Callable, Sequence
from itertools import combinations

from ...reporting.analysis.comparison import Comparison, mean
from ...reporting.analysis.statistics import Interval, share_interval
from ...reporting.render import Cell, Column, Item, ReportTable, mark_unscored
from ...reporting.tables.significance import pair_table
from ..leads import mean_lead, paper_gaps
from ..part_runs import (
    ISS,
    PAPER_LEADS,
    PAPER_NAMES,
    RANGE_NOTE,
    PartRuns,
    display_name,
    gap_range,
    range_column,
)


def results(part: PartRuns) -> list[Item]:
    comparison, pairs = part.comparison, list(combinations(PAPER_NAMES, 2))
    return [
        paper_table(
            comparison, "table2", "Table 2. ISS, H-SS and S-GA on the large named instances"
        ),
        wide_table(comparison, "table2-wide", "More on Table 2"),
        pair_table(comparison, pairs, "table2-tests", "Paired tests on the named instances"),
    ]


def paper_table(comparison: Comparison, name: str, caption: str) -> ReportTable:
    columns: dict[Column, Sequence[Cell]] = {
        Column("Instance"): [*comparison.instances, "Mean", "Paper"],
        Column("n×m"): [*map(comparison.size, comparison.instances), "", ""],
    }
    for label, group in PAPER_NAMES.items():
        gaps = paper_gaps(comparison, label)
        makespans = (
            mark_unscored(sample.mean, sample.unscored, "*" if gap == 0 else "")
            for sample, gap in zip(comparison.samples(label), gaps, strict=True)
        )
        average = mark_unscored(mean(gaps), comparison.unscored(label))
        columns |= {
            Column("U", int(comparison.seeds > 1), group): [*makespans, "", ""],
            Column("GAP", 1, group): [*gaps, average, PAPER_LEADS.get(label, 0.0)],
        }
    note = (
        f"U is the mean makespan in minutes (seeds: {comparison.seeds}). As in the paper, * marks "
        "the least of the three, and GAP is in % above it."
    )
    return ReportTable.from_columns(name, caption, columns, [note])


def wide_table(comparison: Comparison, name: str, caption: str, *notes: str) -> ReportTable:
    """Each label's makespan, its GAP to the optimum as a range, and its seconds if they compare."""
    on_one_machine = not comparison.machine_notes and all(r.machine_speed for r in comparison.runs)
    references = [comparison.references[each] for each in comparison.instances]
    columns: dict[Column, Sequence[Cell]] = {
        Column("Instance"): [*comparison.instances, "Mean"],
        Column("Best known", 0): [*(each.makespan for each in references), ""],
        Column("Bound", 0): [*(each.lower_bound for each in references), ""],
    }
    for label in comparison.labels:
        group, samples = display_name(label), comparison.samples(label)
        seconds = [each.seconds for each in samples]
        columns |= {
            Column("U", 1, group): [*(mark_unscored(s.mean, s.unscored) for s in samples), ""],
            range_column(group): [*map(gap_range, samples), gap_range(*samples)],
        }
        if on_one_machine:
            columns[Column("seconds", 1, group)] = [*seconds, mean(seconds)]
    note = f"U is the mean makespan in minutes. {RANGE_NOTE}"
    return ReportTable.from_columns(
        name, caption, columns, [note, *notes, *comparison.machine_notes]
    )


def best_share(part: PartRuns) -> list[Interval]:
    return [share_interval([(gap == 0, 1) for gap in paper_gaps(part.comparison, ISS)])]


def over(baseline: str) -> Callable[[PartRuns], list[Interval]]:
    return lambda part: [mean_lead(part.comparison, baseline)]
