"""Beyond the paper: quality against time, as each algorithm's effort parameter is varied."""

from collections.abc import Mapping, Sequence
from typing import Any

from paintsched.plots.style import drawing, line_styles

from ...reporting.analysis.comparison import Comparison
from ...reporting.analysis.grids import Grid, describe_point, find_grids
from ...reporting.figures.styles import COLUMN_INCHES, add_figure_legend, figure_height, use_log_x
from ...reporting.render import (
    Cell,
    Column,
    Item,
    ReportFigure,
    ReportTable,
    interval_cell,
    interval_column,
    mark_best,
    mark_unscored,
)
from ..part_runs import RANGE_NOTE, PartRuns, display_name, gap_range, range_column

# Points of (seconds, GAP), in the order of their seconds.
Curve = Sequence[tuple[float, float]]

_RING: dict[str, Any] = {"marker": "o", "markersize": 9, "fillstyle": "none", "linestyle": "none"}


def results(part: PartRuns) -> list[Item]:
    comparison, grids = part.comparison, find_grids(part.runs)
    curves = {grid.title: curve for grid in grids if (curve := _curve(comparison, grid))}
    basis = f"Means over instances: {len(comparison.instances)}, and seeds: {comparison.seeds}."
    figures = [_figure(comparison, grids, curves, basis)] if curves else []
    return [*figures, _table(comparison, grids, basis)]


def _curve(comparison: Comparison, grid: Grid) -> Curve:
    """A setting with unscored runs has no point, since its mean covers other instances."""
    return sorted(_point(comparison, each) for each in grid.points if not comparison.unscored(each))


def _point(comparison: Comparison, label: str) -> tuple[float, float]:
    return comparison.mean_seconds(label), comparison.mean_gap(label)


def _figure(
    comparison: Comparison, grids: Sequence[Grid], curves: Mapping[str, Curve], basis: str
) -> ReportFigure:
    styles = line_styles(list(curves))
    with drawing(COLUMN_INCHES, figure_height(1.3, styles)) as figure:
        axes = figure.subplots()
        for solver, curve in curves.items():
            axes.plot(*zip(*curve, strict=True), marker=".", **styles[solver])
        for grid in grids:
            if grid.default and not comparison.unscored(grid.default):
                color = styles[grid.title]["color"]
                axes.plot(*_point(comparison, grid.default), color=color, **_RING)
        use_log_x(axes)
        axes.set(xlabel="Mean time of a run (seconds)", ylabel="Mean GAP to the best known (%)")
        axes.set_ylim(bottom=0)
        axes.grid(alpha=0.25)
        named = {display_name(solver): style for solver, style in styles.items()}
        add_figure_legend(figure, named | {"default settings": {"color": "black", **_RING}})
        caption = (
            "Quality against time: lower and further left is better. Each point is one value of "
            f"the algorithm's effort parameter, under its own stopping criterion. {basis}"
        )
        return ReportFigure.of(figure, "effort", caption)


def _table(comparison: Comparison, grids: Sequence[Grid], basis: str) -> ReportTable:
    settings = [(grid, label) for grid in grids for label in grid.points]
    gaps = [comparison.gap_interval(label) for _, label in settings]
    means = (
        mark_unscored(comparison.mean_gap(each), comparison.unscored(each)) for _, each in settings
    )
    columns: dict[Column, Sequence[Cell]] = {
        Column("Solver"): [display_name(grid.title) for grid, _ in settings],
        Column("Effort"): [
            describe_point(grid.points[label]) + " (default)" * (label == grid.default)
            for grid, label in settings
        ],
        Column("Seconds", 2): [comparison.mean_seconds(label) for _, label in settings],
        Column("mean", 2, "GAP %"): mark_best(means),
        interval_column("GAP %"): [interval_cell(gap) for gap in gaps],
        range_column("Range"): [gap_range(*comparison.samples(label)) for _, label in settings],
    }
    notes = [
        f"The mean GAP is to the best known schedule. {RANGE_NOTE} {basis}",
        *comparison.machine_notes,
    ]
    return ReportTable.from_columns("effort", "Quality against time", columns, notes)
