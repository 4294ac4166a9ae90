"""The paper's two grid searches: d1 and d2 (Fig. 8), and the weights of Eq. (16) (section 3.1)."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from paintsched.plots.style import PALETTE, drawing

from ...reporting.analysis.comparison import Comparison, mean
from ...reporting.analysis.grids import Grid, find_grids
from ...reporting.analysis.statistics import LEVEL, friedman, paired_test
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
from ...reporting.render.prose import interval_text
from ..part_runs import INSTANCES_NOTE, ISS, PartRuns
from ..scorecard import Claim, verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SCORE = Column("Score (1 is best)", 3)


@dataclass(frozen=True)
class GridSearch:
    """chosen: the paper's best setting. `statement` and `paper` are as in `Claim`."""

    name: str
    where: str
    subject: str
    chosen: Mapping[str, float]
    statement: str
    paper: str

    def results(self, part: PartRuns) -> list[Item]:
        comparison = part.comparison
        (grid,) = find_grids(part.runs)
        makespans = _mean_makespans(comparison, grid)
        best = min(makespans.values())
        cells = (mark_unscored(best / makespans[s], comparison.unscored(s)) for s in grid.points)
        scores = dict(zip(grid.points, mark_best(cells, max), strict=True))
        noise = [best / makespan for makespan in _mean_makespans_by_seed(comparison)]
        note = (
            "A score is the best setting's mean makespan over this one's, with one run on each of "
            f"{len(comparison.instances)} instances of 50 tasks. {INSTANCES_NOTE}"
        )
        return [self._figure(grid, scores, noise, note), self._table(grid, scores, note)]

    def _label(self, grid: Grid) -> str:
        """The label of the paper's setting."""
        return next(label for label, point in grid.points.items() if point == self.chosen)

    def _figure(
        self, grid: Grid, scores: Mapping[str, Marked], noise: list[float], note: str
    ) -> ReportFigure:
        with drawing(COLUMN_INCHES, 5.6) as figure:
            heatmap, spread = figure.subplots(2, height_ratios=(3, 1))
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
            _draw_noise(spread, [score.value for score in scores.values()], noise)
            caption = (
                f"{self.where}. The grid over {self.subject}. {note} The paper's setting has a "
                "frame. Below, the grid's scores stand above that setting's under different "
                "seeds: a spread no wider than that is noise."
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

    def claims(self, part: PartRuns) -> list[Claim]:
        comparison = part.comparison
        (grid,) = find_grids(part.runs)
        makespans = _mean_makespans(comparison, grid)
        chosen = self._label(grid)
        best = min([chosen, *grid.points], key=makespans.__getitem__)
        rank = 1 + sum(makespan < makespans[chosen] for makespan in makespans.values())
        excess = paired_test(comparison.scores(chosen), comparison.scores(best)).difference
        p = friedman([comparison.scores(label) for label in grid.points]).p
        behind = interval_text(excess, " points", 2)
        ours = f"rank {rank} of {len(grid.points)}, {behind} of GAP behind the best"
        if not math.isnan(p):
            finding = "the settings differ" if p < LEVEL else "no setting is shown to differ"
            ours += f"; {finding} (p = {p:.2g})"
        rule = (
            f"The settings differ (Friedman's p < {LEVEL}), and the interval of this one's GAP "
            "minus the best one's reaches 0."
        )
        holds = verdict(p < LEVEL and excess.low <= 0, excess)
        return [Claim(self.statement, self.paper, ours, holds, rule)]


DISTANCES = GridSearch(
    "grid", "Fig. 8", "d1 and d2", {"d1": 25, "d2": 40}, "The best d1 and d2", "25, 40"
)
WEIGHTS = GridSearch(
    "weights",
    "Section 3.1",
    "alpha and beta, at gamma = 0.1",
    {"alpha": 0.6, "beta": 0.3},
    "The best weights of Eq. (16)",
    "0.6, 0.3, 0.1",
)


def _mean_makespans(comparison: Comparison, grid: Grid) -> dict[str, float]:
    """Infinite for a setting that lacks an instance, which must not win by skipping a long one."""
    return {
        label: mean(each.mean if each.scored else math.inf for each in comparison.samples(label))
        for label in grid.points
    }


def _mean_makespans_by_seed(comparison: Comparison) -> list[float]:
    complete = not comparison.unscored(ISS)
    seeds = zip(*(sample.makespans for sample in comparison.samples(ISS)), strict=True)
    return [mean(makespans) for makespans in seeds] if complete else []


def _draw_noise(axes: Axes, settings: list[float], seeds: list[float]) -> None:
    for row, scores in enumerate((seeds, settings)):
        # Staggered, so that equal scores do not hide each other.
        ys = [row + 0.6 * ((n + 0.5) / len(scores) - 0.5) for n in range(len(scores))]
        axes.plot(scores, ys, "so"[row], color=PALETTE[0], markersize=3, alpha=0.7)
    axes.set_yticks([0, 1], ["seeds", "grid"])
    axes.set(xlabel="Score", ylim=(-0.6, 1.6))
    axes.locator_params(axis="x", nbins=5)
    axes.ticklabel_format(axis="x", useOffset=False)
