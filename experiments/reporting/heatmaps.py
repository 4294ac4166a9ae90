"""Heat maps of parameter grids."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, islice
from typing import TYPE_CHECKING, Any

from paintsched.plots.style import drawing

from ..store.run import Run
from .comparison import Comparison, mean, natural_order
from .page import Picture
from .styles import fitted
from .table import UNSCORED_NOTE, Column, Marked, flagged

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# For each label of one grid, the values of its parameters.
Grid = Mapping[str, Mapping[str, Any]]

_MOST_MAPS_OF_A_GRID, _MOST_TICKS = 6, 20


def find_grids(runs: Iterable[Run]) -> list[tuple[str, Grid]]:
    """Each grid, with the label that it had before its values were appended."""
    grids: defaultdict[tuple[str, ...], dict[str, Mapping[str, Any]]] = defaultdict(dict)
    for run in runs:
        if run.grid:
            values = "".join(f" {name}={value}" for name, value in run.grid.items())
            grids[run.label.removesuffix(values), *run.grid][run.label] = run.grid
    return [(key[0], grid) for key, grid in grids.items()]


def heatmap_pictures(comparison: Comparison) -> list[Picture]:
    """A map for each pair of parameters that a grid varied."""
    pictures: list[Picture] = []
    for title, grid in find_grids(comparison.runs):
        varied = [name for name in next(iter(grid.values())) if len(_ticks(grid, name)) > 1]
        gaps = {
            each: flagged(comparison.mean_gap(each), comparison.unscored(each)) for each in grid
        }
        caption = "Mean GAP over the instances and seeds"
        caption += ", and over the other parameters." if len(varied) > 2 else "."
        if any(gap.mark for gap in gaps.values()):
            caption += f" {UNSCORED_NOTE}"
        pairs = combinations(varied, min(2, len(varied))) if varied else ()
        for names in islice(pairs, _MOST_MAPS_OF_A_GRID):
            across = min(len(_ticks(grid, names[0])), _MOST_TICKS)
            down = min(len(_ticks(grid, names[1])), _MOST_TICKS) if names[1:] else 1
            with drawing(max(5, 2.4 + 0.62 * across), max(2.2, 1.3 + 0.42 * down)) as figure:
                axes = figure.subplots()
                axes.set_title(fitted(title))
                draw_heatmap(axes, grid, names, gaps, Column("Mean GAP (%)", 2))
                pictures.append(Picture.of(figure, f"grid-{len(pictures) + 1}", caption))
    return pictures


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
    across = _ticks(grid, names[0])
    down = _ticks(grid, names[1]) if names[1:] else [""]
    members = defaultdict(list)
    for label, point in grid.items():
        members[str(point[names[0]]), str(point[names[1]]) if names[1:] else ""].append(label)
    cells = [[_pooled([values[each] for each in members[x, y]]) for x in across] for y in down]
    image = axes.imshow(
        [[cell.value for cell in row] for row in cells],
        cmap="cividis" if higher_is_better else "cividis_r",
        origin="lower",
        aspect="auto",
    )
    axes.figure.colorbar(image, ax=axes, label=scale.name)
    for axis, ticks, name in zip(
        (axes.xaxis, axes.yaxis), (across, down), [*names, ""], strict=False
    ):
        step = math.ceil(len(ticks) / _MOST_TICKS)
        axis.set_ticks(range(0, len(ticks), step), [_tick_text(tick) for tick in ticks[::step]])
        axis.set_label_text(fitted(name))
    if max(len(across), len(down)) <= _MOST_TICKS:
        middle = mean(image.get_clim())
        for y, row in enumerate(cells):
            for x, cell in enumerate(row):
                dark = cell.value < middle if higher_is_better else cell.value > middle
                color = "white" if dark else "black"
                axes.text(x, y, scale.show(cell), ha="center", va="center", color=color, size=8)


def _tick_text(tick: str) -> str:
    return fitted(re.sub(r"^(-?\d+)\.0$", r"\1", tick), 9)


def _pooled(values: Sequence[Marked]) -> Marked:
    return Marked(mean(each.value for each in values), max((v.mark for v in values), default=""))


def _ticks(grid: Grid, name: str) -> list[str]:
    """The values of a parameter, as text: numbers in their order, and then all others."""

    def order(value: object) -> tuple[float, list[str | int]]:
        return value if isinstance(value, int | float) else math.inf, natural_order(str(value))

    return list(dict.fromkeys(map(str, sorted((each[name] for each in grid.values()), key=order))))
