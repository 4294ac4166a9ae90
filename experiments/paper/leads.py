"""How far ISS is ahead of each baseline: the quantity behind Table 2 and all that varies it."""

import math
from collections.abc import Mapping

from ..reporting.analysis.comparison import Comparison, percent_above
from ..reporting.analysis.statistics import Interval, sign_flip_test
from ..reporting.render import Cell, Column, ReportTable, interval_cell, interval_column
from .part_runs import ISS, PAPER_LEADS, PAPER_NAMES

LEAD_NOTE = "ISS's lead is (baseline - ISS) / ISS in percent, so below 0 the baseline is ahead."


def leads(comparison: Comparison, baseline: str, iss: str = ISS) -> list[float]:
    """On each instance, how far the baseline's mean makespan is above ISS's, in percent."""
    pairs = zip(comparison.samples(baseline), comparison.samples(iss), strict=True)
    return [percent_above(theirs.mean, ours.mean) for theirs, ours in pairs]


def mean_lead(comparison: Comparison, baseline: str, iss: str = ISS) -> Interval:
    return sign_flip_test(leads(comparison, baseline, iss)).difference


def paper_gaps(comparison: Comparison, label: str) -> list[float]:
    """The paper's GAP on each instance: a mean makespan over the least of its three algorithms."""
    gaps = []
    for name in comparison.instances:
        samples = [comparison.sample(name, each) for each in PAPER_NAMES]
        least = min((sample.mean for sample in samples if sample.scored), default=math.nan)
        gaps.append(percent_above(comparison.sample(name, label).mean, least))
    return gaps


def lead_columns(group: str) -> list[Column]:
    return [Column("mean", 2, group), interval_column(group)]


def lead_cells(lead: Interval) -> list[Cell]:
    return [lead.mean, interval_cell(lead)]


def lead_table(
    name: str, caption: str, groups: Mapping[str, Comparison], *notes: str
) -> ReportTable:
    """A row for each group of instances."""
    columns = [Column("Group"), Column("Instances", 0), Column("ISS best on", 0)]
    for baseline in PAPER_LEADS:
        group = f"Lead over {PAPER_NAMES[baseline]}"
        columns += [*lead_columns(group), Column("ahead", None, group)]
    rows = []
    for title, comparison in groups.items():
        row: list[Cell] = [title, len(comparison.instances), paper_gaps(comparison, ISS).count(0)]
        for baseline in PAPER_LEADS:
            lead = mean_lead(comparison, baseline)
            ahead = ISS if lead.low > 0 else baseline if lead.high < 0 else ""
            row += [*lead_cells(lead), PAPER_NAMES.get(ahead)]
        rows.append(row)
    note = f"{LEAD_NOTE} One is named as ahead where the interval leaves out 0."
    return ReportTable(name, caption, columns, rows, [note, *notes])
