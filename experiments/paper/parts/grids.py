"""The paper's two grid searches: d1 and d2 (Fig. 8), and the weights of Eq. (16) (section 3.1)."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from paintsched.plots.style import PALETTE, drawing

from ...reporting.analysis.comparison import Comparison, mean
from ...reporting.analysis.grids import Grid, find_grids
from ...reporting.analysis.statistics import Interval, sign_flip_test
from ...reporting.figures.heatmaps import draw_heatmap
from ...reporting.figures.styles import COLUMN_INCHES
from ...reporting.render import (
    Cell,
    Column,
    Item,
    Marked,
    ReportFigure,
    ReportTable,
    mark_best,
    mark_unscored,
)
from ..part_runs import PartRuns

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SCORE = Column("Score (1 is best)", 3)
_NORMAL_95 = 1.96


@dataclass(frozen=True)
class GridSearch:
    """chosen: the paper's best setting."""

    name: str
    where: str
    subject: str
    chosen: Mapping[str, float]

    def results(self, part: PartRuns) -> list[Item]:
        comparison = part.comparison
        (grid,) = find_grids(part.runs)
        makespans = _mean_makespans(comparison, grid)
        best = min(makespans.values())
        cells = (mark_unscored(best / makespans[s], comparison.unscored(s)) for s in grid.points)
        scores = dict(zip(grid.points, mark_best(cells, max), strict=True))
        noise = _noise(comparison, grid, best)
        note = (
            "A score is the best setting's mean makespan over this one's, on instances of 50 "
            f"tasks. Instances: {len(comparison.instances)}, seeds: {comparison.seeds}."
        )
        return [self._figure(grid, scores, noise), self._table(grid, scores, note)]

    def _label(self, grid: Grid) -> str:
        """The label of the paper's setting."""
        return next(label for label, point in grid.points.items() if point == self.chosen)

    def _figure(self, grid: Grid, scores: Mapping[str, Marked], noise: float) -> ReportFigure:
        with drawing(COLUMN_INCHES, 5.4) as figure:
            heatmap, spread = figure.subplots(2, height_ratios=(4, 1))
            draw_heatmap(
                heatmap,
                grid,
                list(self.chosen),
                scores,
                _SCORE,
                self._label(grid),
                higher_is_better=True,
            )
            heatmap.set_title(f"ISS by {self.subject}")
            _draw_noise(spread, scores, self._label(grid), noise)
            caption = (
                f"{self.where}. The grid over {self.subject}, with the paper's setting in red. "
                "If the parameters had no effect, 95% of the settings would lie in the grey band "
                "of the lower panel."
            )
            return ReportFigure.of(figure, self.name, caption)

    def _table(self, grid: Grid, scores: Mapping[str, Marked], note: str) -> ReportTable:
        across, down = self.chosen
        cells = {
            (point[across], point[down]): scores[label] for label, point in grid.points.items()
        }
        xs, ys = (sorted({place[axis] for place in cells}) for axis in (0, 1))
        columns = [Column(down), *(Column(f"{x:g}", 3, across) for x in xs)]
        rows: list[list[Cell]] = [[y, *(cells[x, y] for x in xs)] for y in ys]
        return ReportTable(self.name, f"Scores by {self.subject}", columns, rows, [note])

    def loss(self, part: PartRuns) -> list[Interval]:
        """The paper's setting's GAP, less that of the setting that is best on the other instances.

        The best on the same instances would owe part of its lead to luck.
        """
        (grid,) = find_grids(part.runs)
        gaps = np.array([part.comparison.scores(label) for label in grid.points])
        rivals = (gaps.sum(axis=1, keepdims=True) - gaps).argmin(axis=0)
        own = gaps[list(grid.points).index(self._label(grid))]
        return [sign_flip_test((own - gaps[rivals, range(len(own))]).tolist()).difference]


DISTANCES = GridSearch("grid", "Fig. 8", "d1 and d2", {"d1": 25, "d2": 40})
WEIGHTS = GridSearch(
    "weights", "Section 3.1", "alpha and beta, at gamma = 0.1", {"alpha": 0.6, "beta": 0.3}
)


def _mean_makespans(comparison: Comparison, grid: Grid) -> dict[str, float]:
    """Infinite for a setting that lacks an instance, which must not win by skipping a long one."""
    return {
        label: mean(each.mean if each.scored else math.inf for each in comparison.samples(label))
        for label in grid.points
    }


def _noise(comparison: Comparison, grid: Grid, best: float) -> float:
    """The standard error of a score; NaN with one seed, or with runs that are not scored.

    A seed's effect on all settings alike is taken out, since it changes no comparison.
    """
    if any(map(comparison.unscored, grid.points)):
        return math.nan
    makespans = [[each.makespans for each in comparison.samples(label)] for label in grid.points]
    scores = best / np.mean(makespans, axis=1)
    settings, seeds = scores.shape
    if seeds == 1:
        return math.nan
    residuals = scores - scores.mean(axis=0) - scores.mean(axis=1, keepdims=True) + scores.mean()
    return math.sqrt((residuals**2).sum() / ((settings - 1) * (seeds - 1)) / seeds)


def _draw_noise(axes: Axes, scores: Mapping[str, Marked], chosen: str, noise: float) -> None:
    values = [score.value for score in scores.values()]
    # Each dot has its own height, so that equal scores do not hide each other.
    heights = np.linspace(0, 1, len(values))
    axes.plot(values, heights, "o", color=PALETTE[0], markersize=3, alpha=0.7)
    own = list(scores).index(chosen)
    axes.plot(values[own], heights[own], "s", color="red", fillstyle="none", markersize=7)
    if not math.isnan(noise):
        ends = (mean(values) + sign * _NORMAL_95 * noise for sign in (-1, 1))
        axes.axvspan(*ends, color="0.88", linewidth=0, zorder=0)
        axes.set_title("The scores against noise alone (grey)", size=9)
    axes.set(xlabel="Score", ylim=(-0.15, 1.15), yticks=[])
    axes.spines["left"].set_visible(False)
    axes.locator_params(axis="x", nbins=5)
    axes.ticklabel_format(axis="x", useOffset=False)
