"""Beyond the paper: whether any reading of ISS's text gives the paper's ranking."""

import numpy as np

from paintsched.plots.style import drawing

from ...reporting.analysis.comparison import Comparison, percent_above
from ...reporting.analysis.statistics import Interval, sign_flip_test
from ...reporting.figures.styles import COLUMN_INCHES
from ...reporting.render import Cell, Column, Item, ReportFigure, ReportTable
from ..leads import LEAD_NOTE, lead_cells, lead_columns, mean_lead
from ..part_runs import ISS, PAPER_LEADS, PAPER_NAMES, PartRuns

# By its letter in a label, each reading that is not ours.
READINGS = {
    "L": "Loss is idle time only",
    "R": "random sequences are not dispatched",
    "I": "injected solutions take RS2",
    "S": "local search on all new solutions",
    "O": "all h offspring go on",
}
# The end of a baseline's label, and the colour and marker of each effort.
_EFFORTS = {
    "low": (" low", "#EE7733", "v"),
    "default": ("", "#222222", "o"),
    "high": (" high", "#0077BB", "^"),
}
_KEY = "; ".join(f"{letter}: {text}" for letter, text in READINGS.items()) + "."

# By the letters of a combination and the effort, its lead over each baseline.
_Leads = dict[tuple[str, str], list[Interval]]


def results(part: PartRuns) -> list[Item]:
    comparison = part.comparison
    labels = {run.label[len(ISS) + 1 :]: run.label for run in part.runs if run.solver == ISS}
    found = {
        (letters, effort): [mean_lead(comparison, name + end, label) for name in PAPER_LEADS]
        for letters, label in labels.items()
        for effort, (end, *_) in _EFFORTS.items()
    }
    return [_figure(list(labels), found), _effects(comparison, labels), _table(found)]


def _figure(combinations: list[str], found: _Leads) -> ReportFigure:
    rows = np.arange(len(combinations))
    with drawing(1.5 * COLUMN_INCHES, 5.2) as figure:
        panels = figure.subplots(1, 2, sharex=True, sharey=True)
        for index, (axes, baseline) in enumerate(zip(panels, PAPER_LEADS, strict=True)):
            axes.axvline(0, color="black", linewidth=0.8)
            axes.axvline(PAPER_LEADS[baseline], color="#CC3311", dashes=(4, 2), label="the paper")
            for place, (effort, (_, color, marker)) in enumerate(_EFFORTS.items()):
                means, lows, highs = np.transpose([found[c, effort][index] for c in combinations])
                heights = rows + 0.24 * (place - 1)
                axes.hlines(heights, lows, highs, color=color, linewidth=0.7)
                axes.plot(means, heights, marker, color=color, ms=3.5, label=f"{effort} effort")
            for row in rows[::2]:
                axes.axhspan(row - 0.5, row + 0.5, color="0.94", linewidth=0, zorder=0)
            axes.set_xlabel(f"ISS's lead over {PAPER_NAMES[baseline]} (%)")
        panels[0].set_yticks(rows, [letters or "ours" for letters in combinations])
        panels[0].set(ylabel="Readings that differ from ours", ylim=(len(rows) - 0.5, -0.5))
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
        caption = (
            "ISS's mean lead under each combination of readings, with its 95% interval, against "
            f"each baseline at three efforts. {_KEY}"
        )
        return ReportFigure.of(figure, "readings", caption)


def _table(found: _Leads) -> ReportTable:
    columns = [
        *(Column("Readings"), Column("Baselines' effort")),
        *(c for each in PAPER_LEADS for c in lead_columns(f"Lead over {PAPER_NAMES[each]}")),
        *(Column("Paper's ranking"), Column("Shown to lead")),
    ]
    rows: list[list[Cell]] = [
        [
            *(letters or "ours", effort, *lead_cells(h_ss), *lead_cells(s_ga)),
            "yes" if 0 < h_ss.mean < s_ga.mean else "no",
            "yes" if h_ss.low > 0 and s_ga.low > 0 else "no",
        ]
        for (letters, effort), (h_ss, s_ga) in found.items()
    ]
    notes = [f"{_KEY} {LEAD_NOTE} The paper's ranking is ISS, H-SS, S-GA by the means."]
    return ReportTable("readings", "ISS's lead under each reading", columns, rows, notes)


def _effects(comparison: Comparison, labels: dict[str, str]) -> ReportTable:
    makespans = np.array([[s.mean for s in comparison.samples(each)] for each in labels.values()])
    rows: list[list[Cell]] = []
    for letter, text in READINGS.items():
        has_it = np.array([letter in letters for letters in labels])
        effects = map(percent_above, makespans[has_it].mean(0), makespans[~has_it].mean(0))
        rows.append([f"{letter}: {text}", *lead_cells(sign_flip_test([*effects]).difference)])
    columns = [Column("Reading"), *lead_columns("Makespan %")]
    notes = ["The mean makespan of the combinations with the reading, above that of the others."]
    return ReportTable("readings-effects", "What each reading does to ISS", columns, rows, notes)
