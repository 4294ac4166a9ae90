"""Section 4.3, Fig. 9: the better solutions that each operator of ISS finds on sp205."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

from paintsched.plots.style import drawing

from ...reporting.analysis.comparison import mean
from ...reporting.analysis.statistics import mean_interval, sign_flip_test
from ...reporting.figures.styles import COLUMN_INCHES
from ...reporting.render import Cell, Column, Item, ReportFigure, ReportTable
from ...reporting.render.prose import interval_text, signed_text
from ..part_runs import INSTANCES_NOTE, ISS, PartRuns
from ..scorecard import Claim, least_lead, verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PANELS = {
    "Combination": {"relinking": "path relinking", "sequence_combination": "sequence combination"},
    "Local search": {
        "personnel_search": "personnel search",
        "critical_path_search": "critical-path search",
    },
}
# Colours that no built-in solver has, each with its dashes.
_LINE_STYLES = ("#222222", "solid"), ("#EE7733", "dashed")
_ONE_THIRD = 100 / 3


def _counts(part: PartRuns, operator: str) -> list[list[int]]:
    """For each seed, the improvements in each iteration from 1."""
    runs = part.only_sample(ISS).scored
    return [run.details.get("improvements", {}).get(operator, []) for run in runs]


def last_useful_iteration(counts: Sequence[int]) -> int:
    return max((iteration for iteration, count in enumerate(counts, 1) if count), default=0)


def late_share(counts: Sequence[int]) -> float:
    """The percentage of improvements in the run's second half; NaN if there is none at all."""
    middle = len(counts) / 2
    late = sum(count * min(1, max(0, end - middle)) for end, count in enumerate(counts, 1))
    return 100 * late / sum(counts) if any(counts) else math.nan


def results(part: PartRuns) -> list[Item]:
    columns = [
        *(Column("Operator"), Column("Improvements", 1), Column("Last useful iteration", 1)),
        Column("Share in the second half %", 0),
    ]
    measures = math.fsum, last_useful_iteration, late_share
    rows: list[list[Cell]] = [
        [name, *(mean(map(measure, _counts(part, operator))) for measure in measures)]
        for operators in _PANELS.values()
        for operator, name in operators.items()
    ]
    caption = "The operators of ISS on sp205: means over the seeds"
    return [_figure(part), ReportTable("operators", caption, columns, rows, [INSTANCES_NOTE])]


def _figure(part: PartRuns) -> ReportFigure:
    with drawing(COLUMN_INCHES, 4.6) as figure:
        for axes, (title, operators) in zip(figure.subplots(2), _PANELS.items(), strict=True):
            for style, (operator, name) in zip(_LINE_STYLES, operators.items(), strict=True):
                _draw(axes, _counts(part, operator), name, *style)
            axes.set(title=title, xlabel="Iteration", ylabel="Improvements")
            axes.locator_params(axis="x", integer=True)
            axes.set_ylim(0, 1.3 * axes.get_ylim()[1])  # Room for the legend.
            axes.legend(loc="upper right")
        caption = (
            "Fig. 9. Improvements by operator on sp205. The line is the mean over the seeds that "
            "are still running, and the band runs from the least to the most."
        )
        return ReportFigure.of(figure, "operators", caption)


def _draw(axes: Axes, counts: list[list[int]], name: str, color: str, dashes: str) -> None:
    running = [[count for count in each if count is not None] for each in zip_longest(*counts)]
    iterations = range(1, len(running) + 1)
    least, most = [min(each) for each in running], [max(each) for each in running]
    axes.fill_between(iterations, least, most, color=color, alpha=0.18, linewidth=0)
    axes.plot(iterations, list(map(mean, running)), label=name, color=color, linestyle=dashes)


def claims(part: PartRuns) -> list[Claim]:
    personnel, critical = (
        [last_useful_iteration(counts) for counts in _counts(part, operator)]
        for operator in _PANELS["Local search"]
    )
    lead = sign_flip_test([a - b for a, b in zip(personnel, critical, strict=True)]).difference
    relinking, sequences = (
        mean_interval([late_share(counts) for counts in _counts(part, operator)], least=0, most=100)
        for operator in _PANELS["Combination"]
    )
    return [
        Claim(
            "Critical-path search stalls before personnel search",
            "yes",
            signed_text(lead, " iterations", 1, ("before", "after")),
            verdict(lead.low > 0, lead),
            "The interval of the difference between their last useful iterations lies above 0.",
            least_lead(lead, " iterations", 1),
        ),
        Claim(
            "Path relinking helps early",
            "yes",
            f"{interval_text(relinking, '%', 0)} of its improvements come in the second half",
            verdict(relinking.mean < _ONE_THIRD, relinking),
            "On average, under a third of its improvements come in a run's second half.",
        ),
        Claim(
            "Sequence combination helps throughout",
            "yes",
            f"{interval_text(sequences, '%', 0)} of its improvements come in the second half",
            verdict(sequences.mean >= _ONE_THIRD, sequences),
            "On average, a third or more of its improvements come in a run's second half.",
        ),
    ]
