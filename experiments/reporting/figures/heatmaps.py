"""Heat maps of parameter grids."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, islice
from typing import TYPE_CHECKING

from paintsched.plots.style import drawing

from ..analysis.comparison import Comparison, mean, natural_order
from ..analysis.grids import Grid
from ..render import ReportFigure
from ..render.table import UNSCORED_NOTE, Column, Marked, mark_unscored
from .styles import COLUMN_INCHES, wrap_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_MAPS_PER_GRID = 6
# What a column's width has room for.
_MAX_COLUMNS, _MAX_ROWS = 8, 20


def heatmap_figures(comparison: Comparison, grids: Iterable[Grid]) -> list[ReportFigure]:
    """A map for each pair of parameters that a grid varied."""
    figures: list[ReportFigure] = []
    for grid in grids:
        counts = {name: len(_ticks(grid, name)) for name in next(iter(grid.points.values()))}
        varied = [name for name, count in counts.items() if count > 1]
        gaps = {
            label: mark_unscored(comparison.mean_gap(label), comparison.unscored(label))
            for label in grid.points
        }
        caption = "Mean GAP over the instances and seeds"
        caption += ", and over the other parameters." if len(varied) > 2 else "."
        if grid.default in grid.points:
            caption += " The default setting is framed."
        if any(gap.mark for gap in gaps.values()):
            caption += f" {UNSCORED_NOTE}"
        pairs = combinations(varied, min(2, len(varied))) if varied else ()
        for pair in islice(pairs, _MAX_MAPS_PER_GRID):
            # There is more room for rows than for columns.
            names = sorted(pair, key=counts.__getitem__)
            height = 1.7 + 0.25 * min(counts[names[-1]], _MAX_ROWS)
            with drawing(COLUMN_INCHES, height) as figure:
                axes = figure.subplots()
                axes.set_title(wrap_label(grid.title))
                draw_heatmap(axes, grid, names, gaps, Column("Mean GAP (%)", 2), grid.default)
                figures.append(ReportFigure.of(figure, f"grid-{len(figures) + 1}", caption))
    return figures


def draw_heatmap(
    axes: Axes,
    grid: Grid,
    names: Sequence[str],
    values: Mapping[str, Marked],
    scale: Column,
    framed: str | None = None,
    *,
    higher_is_better: bool = False,
) -> None:
    """The labels' `values`, the better the brighter. `names` are x and y, or y alone."""
    from matplotlib.patches import Rectangle

    x_name, y_name = ["", *names][-2:]
    xs, ys = _ticks(grid, x_name), _ticks(grid, y_name)
    members = defaultdict(list)
    for label, point in grid.points.items():
        x, y = xs.index(str(point.get(x_name, ""))), ys.index(str(point[y_name]))
        members[x, y].append(values[label])
        if label == framed:
            frame = Rectangle((x - 0.5, y - 0.5), 1, 1, fill=False, color="red", linewidth=1.5)
            axes.add_patch(frame).set(clip_on=False, zorder=3)
    cells = [[_mean_cell(members[x, y]) for x in range(len(xs))] for y in range(len(ys))]
    image = axes.imshow(
        [[cell.value for cell in row] for row in cells],
        cmap="cividis" if higher_is_better else "cividis_r",
        origin="lower",
        aspect="auto",
    )
    bar = axes.figure.colorbar(image, ax=axes, label=scale.name, location="bottom", pad=0.03)
    bar.ax.locator_params(nbins=5)
    for axis, ticks, name, room in (
        (axes.xaxis, xs, x_name, _MAX_COLUMNS),
        (axes.yaxis, ys, y_name, _MAX_ROWS),
    ):
        step = math.ceil(len(ticks) / room)
        axis.set_ticks(range(0, len(ticks), step), [_tick_text(tick) for tick in ticks[::step]])
        axis.set_label_text(wrap_label(name))
    if len(xs) * max(len(_tick_text(tick)) for tick in xs) > 30:
        axes.tick_params(axis="x", labelrotation=90)
    if len(xs) <= _MAX_COLUMNS and len(ys) <= _MAX_ROWS:
        middle = mean(image.get_clim())
        for y, row in enumerate(cells):
            for x, cell in enumerate(row):
                dark = cell.value < middle if higher_is_better else cell.value > middle
                color = "white" if dark else "black"
                axes.text(x, y, scale.show(cell), ha="center", va="center", color=color, size=7.5)


def _tick_text(tick: str) -> str:
    return wrap_label(re.sub(r"^(-?\d+)\.0$", r"\1", tick), 9)


def _mean_cell(values: Sequence[Marked]) -> Marked:
    return Marked(mean(each.value for each in values), max((v.mark for v in values), default=""))


def _ticks(grid: Grid, name: str) -> list[str]:
    """The values of a parameter, as text: numbers in their order, and then all others."""

    def order(value: object) -> tuple[float, list[str | int]]:
        return value if isinstance(value, int | float) else math.inf, natural_order(str(value))

    values = sorted((point.get(name, "") for point in grid.points.values()), key=order)
    return list(dict.fromkeys(map(str, values)))
