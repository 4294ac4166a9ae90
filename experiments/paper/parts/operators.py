"""Section 4.3, Fig. 9: the better solutions that each operator of ISS finds on sp205."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

import numpy as np

from paintsched.plots.style import drawing

from ...reporting.analysis.comparison import mean
from ...reporting.analysis.statistics import Interval, sign_flip_test
from ...reporting.figures.styles import COLUMN_INCHES
from ...reporting.render import Cell, Column, Item, ReportFigure, ReportTable
from ...store.run import Run
from ..part_runs import ISS, PartRuns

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


def _counts(run: Run, operator: str) -> Sequence[int]:
    """How often the operator shortened Sbest, in each iteration from 1."""
    return list(run.details.get("best_improvements", {}).get(operator, []))


def last_useful_iteration(run: Run, operator: str) -> int:
    return max((n for n, count in enumerate(_counts(run, operator), 1) if count), default=0)


def early_less_late(run: Run, operator: str) -> int:
    """Its improvements in the first half of the run up to the last one, less those in the second.

    The middle one of an odd number of iterations counts for neither half.
    """
    end = max(last_useful_iteration(run, each) for own in _PANELS.values() for each in own)
    counts = _counts(run, operator)[:end]
    return sum(counts[: end // 2]) - sum(counts[end - end // 2 :])


def results(part: PartRuns) -> list[Item]:
    runs = part.only_sample(ISS).scored
    columns = [Column("Operator"), Column("Improvements", 1), Column("Last useful iteration", 1)]
    rows: list[list[Cell]] = [
        [
            name,
            mean(sum(_counts(run, operator)) for run in runs),
            mean(last_useful_iteration(run, operator) for run in runs),
        ]
        for operators in _PANELS.values()
        for operator, name in operators.items()
    ]
    caption = "Improvements of the best solution on sp205: means over the seeds"
    return [_figure(runs), ReportTable("operators", caption, columns, rows)]


def _figure(runs: Sequence[Run]) -> ReportFigure:
    with drawing(COLUMN_INCHES, 4.6) as figure:
        for axes, (title, operators) in zip(figure.subplots(2), _PANELS.items(), strict=True):
            for style, (operator, name) in zip(_LINE_STYLES, operators.items(), strict=True):
                _draw(axes, [_counts(run, operator) for run in runs], name, *style)
            axes.set(title=title, xlabel="Iteration", ylabel="Improvements so far")
            axes.locator_params(integer=True)
            axes.set_ylim(0, 1.35 * axes.get_ylim()[1])  # Room for the legend.
            axes.legend(loc="upper left")
        caption = (
            "Fig. 9. Improvements of the best solution by each operator on our sp205: the mean "
            "over the seeds, in a band from least to most."
        )
        return ReportFigure.of(figure, "operators", caption)


def _draw(axes: Axes, counts: list[Sequence[int]], name: str, color: str, dashes: str) -> None:
    totals = np.cumsum([[0] * len(counts), *zip_longest(*counts, fillvalue=0)], axis=0).tolist()
    iterations = range(len(totals))
    least, most = ([pick(each, default=0) for each in totals] for pick in (min, max))
    axes.fill_between(iterations, least, most, color=color, alpha=0.18, linewidth=0)
    axes.plot(iterations, list(map(mean, totals)), label=name, color=color, linestyle=dashes)


def _mean(differences: Iterable[int]) -> list[Interval]:
    return [sign_flip_test(list(differences)).difference]


def _outlasts(part: PartRuns, one: str, other: str) -> list[Interval]:
    runs = part.like_sp205(ISS)
    return _mean(last_useful_iteration(r, one) - last_useful_iteration(r, other) for r in runs)


def personnel_lasts(part: PartRuns) -> list[Interval]:
    return _outlasts(part, "personnel_search", "critical_path_search")


def combination_lasts(part: PartRuns) -> list[Interval]:
    return _outlasts(part, "sequence_combination", "relinking")


def relinking_is_early(part: PartRuns) -> list[Interval]:
    return _mean(early_less_late(run, "relinking") for run in part.like_sp205(ISS))
