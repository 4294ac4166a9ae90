"""Heat maps of parameter grids."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, islice
from typing import TYPE_CHECKING, Any

from paintsched.plots.style import drawing

from ...store.run import Run
from ..analysis.comparison import Comparison, mean, natural_order
from ..render import ReportFigure
from ..render.table import UNSCORED_NOTE, Column, Marked, mark_unscored
from .styles import wrap_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# For each label of one grid, the values of its parameters.
Grid = Mapping[str, Mapping[str, Any]]

_MAX_MAPS_PER_GRID, _MAX_TICKS = 6, 20


def find_grids(runs: Iterable[Run]) -> list[tuple[str, Grid]]:
    """Each grid, with the label that it had before its values were appended."""
    grids: defaultdict[tuple[str, ...], dict[str, Mapping[str, Any]]] = defaultdict(dict)
    for run in runs:
        if run.grid:
            values = "".join(f" {name}={value}" for name, value in run.grid.items())
            grids[run.label.removesuffix(values), *run.grid][run.label] = run.grid
    return [(key[0], grid) for key, grid in grids.items()]


def heatmap_figures(comparison: Comparison) -> list[ReportFigure]:
    """A map for each pair of parameters that a grid varied."""
    figures: list[ReportFigure] = []
    for title, grid in find_grids(comparison.runs):
        varied = [name for name in next(iter(grid.values())) if len(_ticks(grid, name)) > 1]
        gaps = {
            each: mark_unscored(comparison.mean_gap(each), comparison.unscored(each))
            for each in grid
        }
        caption = "Mean GAP over the instances and seeds"
        caption += ", and over the other parameters." if len(varied) > 2 else "."
        if any(gap.mark for gap in gaps.values()):
            caption += f" {UNSCORED_NOTE}"
        pairs = combinations(varied, min(2, len(varied))) if varied else ()
        for names in islice(pairs, _MAX_MAPS_PER_GRID):
            xs = min(len(_ticks(grid, names[0])), _MAX_TICKS)
            ys = min(len(_ticks(grid, names[1])), _MAX_TICKS) if names[1:] else 1
            with drawing(max(5, 2.4 + 0.62 * xs), max(2.2, 1.3 + 0.42 * ys)) as figure:
                axes = figure.subplots()
                axes.set_title(wrap_label(title))
                draw_heatmap(axes, grid, names, gaps, Column("Mean GAP (%)", 2))
                figures.append(ReportFigure.of(figure, f"grid-{len(figures) + 1}", caption))
    return figures


def draw_heatmap(
    axes: Axes,
    grid: Grid,
    names: Sequence[str],
    values: Mapping[str, Marked],
    scale: Column,
    *,
    higher_is_better: bool = False,
) -> None:
    """The labels' `values` over one or two parameters. The better a cell, the brighter."""
    xs = _ticks(grid, names[0])
    ys = _ticks(grid, names[1]) if names[1:] else [""]
    members = defaultdict(list)
    for label, point in grid.items():
        members[str(point[names[0]]), str(point[names[1]]) if names[1:] else ""].append(label)
    cells = [[_mean_cell([values[each] for each in members[x, y]]) for x in xs] for y in ys]
    image = axes.imshow(
        [[cell.value for cell in row] for row in cells],
        cmap="cividis" if higher_is_better else "cividis_r",
        origin="lower",
        aspect="auto",
    )
    axes.figure.colorbar(image, ax=axes, label=scale.name)
    for axis, ticks, name in zip((axes.xaxis, axes.yaxis), (xs, ys), [*names, ""], strict=False):
        step = math.ceil(len(ticks) / _MAX_TICKS)
        axis.set_ticks(range(0, len(ticks), step), [_tick_text(tick) for tick in ticks[::step]])
        axis.set_label_text(wrap_label(name))
    if max(len(xs), len(ys)) <= _MAX_TICKS:
        middle = mean(image.get_clim())
        for y, row in enumerate(cells):
            for x, cell in enumerate(row):
                dark = cell.value < middle if higher_is_better else cell.value > middle
                color = "white" if dark else "black"
                axes.text(x, y, scale.show(cell), ha="center", va="center", color=color, size=8)


def _tick_text(tick: str) -> str:
    return wrap_label(re.sub(r"^(-?\d+)\.0$", r"\1", tick), 9)


def _mean_cell(values: Sequence[Marked]) -> Marked:
    return Marked(mean(each.value for each in values), max((v.mark for v in values), default=""))


def _ticks(grid: Grid, name: str) -> list[str]:
    """The values of a parameter, as text: numbers in their order, and then all others."""

    def order(value: object) -> tuple[float, list[str | int]]:
        return value if isinstance(value, int | float) else math.inf, natural_order(str(value))

    return list(dict.fromkeys(map(str, sorted((each[name] for each in grid.values()), key=order))))
