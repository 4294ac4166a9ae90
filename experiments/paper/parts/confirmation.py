"""Tables 1 and 2 on the confirmation set, and how the ranking depends on size."""

from statistics import median

from paintsched.plots.style import drawing, line_styles

from ...reporting.analysis.comparison import Comparison, Sample, mean
from ...reporting.figures.styles import COLUMN_INCHES
from ...reporting.render import Cell, Column, Item, ReportFigure, ReportTable
from ..leads import LEAD_NOTE, lead_table, leads
from ..part_runs import ISS, PAPER_LEADS, PAPER_NAMES, RANGE_NOTE, PartRuns, gap_range, range_column
from .table2 import paper_table, wide_table

_BANDS = (40, 75), (105, 120), (135, 200)


def small(part: PartRuns) -> list[Item]:
    comparison = part.comparison
    groups: dict[str, list[Sample]] = {}
    for name in comparison.instances:
        groups.setdefault(comparison.size(name), []).append(comparison.sample(name, ISS))
    groups["all"] = comparison.samples(ISS)
    columns = [
        *(Column("n×m"), Column("Instances", 0), Column("Proved", 0)),
        *(Column("runs", 0, "ISS"), Column("optimal", 0, "ISS"), range_column("Mean")),
        *(Column("GAP %", 1, "Median"), Column("GAP %", 1, "Greatest")),
    ]
    rows = [[size, *_small_row(samples)] for size, samples in groups.items()]
    notes = [f"Seeds are averaged first. {RANGE_NOTE}"]
    return [ReportTable("fresh-small", "ISS on the small fresh instances", columns, rows, notes)]


def _small_row(samples: list[Sample]) -> list[Cell]:
    gaps = [each.gap for each in samples]
    return [
        *(len(samples), sum(each.reference.proved for each in samples)),
        sum(len(each.runs) for each in samples),
        sum(each.values.count(each.reference.lower_bound or 0) for each in samples),
        *(gap_range(*samples), median(gaps), max(gaps)),
    ]


def large(part: PartRuns) -> list[Item]:
    comparison = part.comparison
    groups = {
        f"{least} to {most} tasks": comparison.on_instances(names)
        for least, most in _BANDS
        if (names := [n for n, (_, tasks) in comparison.sizes.items() if least <= tasks <= most])
    }
    caption = "ISS's lead on the large fresh instances, by size"
    seconds = (f"{name} {comparison.mean_seconds(each):.1f}" for each, name in PAPER_NAMES.items())
    notes = f"Mean seconds of a run: {', '.join(seconds)}.", *comparison.machine_notes
    return [
        _size_figure(comparison),
        lead_table("sizes", caption, groups | {"all": comparison}, *notes),
        paper_table(comparison, "fresh-large", "ISS, H-SS and S-GA on the large fresh instances"),
    ]


def _size_figure(comparison: Comparison) -> ReportFigure:
    tasks = [comparison.sizes[name][1] for name in comparison.instances]
    sizes, styles = sorted(set(tasks)), line_styles(PAPER_LEADS)
    with drawing(COLUMN_INCHES, 4.4) as figure:
        panels = figure.subplots(2, sharex=True, sharey=True)
        for axes, (baseline, claimed) in zip(panels, PAPER_LEADS.items(), strict=True):
            values, color = leads(comparison, baseline), styles[baseline]["color"]
            means = [
                mean(v for v, m in zip(values, tasks, strict=True) if m == size) for size in sizes
            ]
            axes.axhline(0, color="black", linewidth=0.8)
            axes.axhline(claimed, color="black", linestyle="dashed", label="the paper's mean")
            axes.plot(tasks, values, "o", color=color, markersize=3, alpha=0.5)
            axes.plot(sizes, means, color=color, linewidth=1.6)
            axes.set_ylabel(f"ISS's lead over {PAPER_NAMES[baseline]} (%)")
        panels[0].legend(loc="upper right")
        panels[1].set_xlabel("Tasks")
        caption = f"A dot is a fresh instance, and the line joins the means by size. {LEAD_NOTE}"
        return ReportFigure.of(figure, "sizes", caption)


def best_known(part: PartRuns) -> list[Item]:
    comparison = part.by_solver(lambda run: run.solver in PAPER_NAMES)
    return [wide_table(comparison, "fresh-large-wide", "The gaps on the large fresh instances")]
