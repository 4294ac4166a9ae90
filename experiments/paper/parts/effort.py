"""Beyond the paper: quality against time, as each algorithm's effort parameter is varied."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, groupby, pairwise
from typing import Any, NamedTuple

import numpy as np

from paintsched.plots.style import drawing, line_styles

from ...reporting.analysis.comparison import Comparison
from ...reporting.analysis.grids import Grid, describe_point, find_grids
from ...reporting.analysis.statistics import MIN_SAMPLE, Floats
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
from ..part_runs import INSTANCES_NOTE, ISS, PAPER_NAMES, TIMES_NOTE, PartRuns, display_name

# Points of (seconds, GAP), in the order of their seconds.
Curve = Sequence[tuple[float, float]]

_RING: dict[str, Any] = {"marker": "o", "markersize": 9, "fillstyle": "none", "linestyle": "none"}


class Lead(NamedTuple):
    """A range of seconds in which one curve is the lower, by up to `margin` points of GAP."""

    first_leads: bool
    start: float
    end: float
    margin: float


def leads(first: Curve, second: Curve) -> list[Lead]:
    """Who leads when, in the time that both curves cover.

    The curves are straight between their points on a logarithmic axis of time, as they are drawn.
    """
    start, end = max(first[0][0], second[0][0]), min(first[-1][0], second[-1][0])
    xs = np.log(sorted({seconds for seconds, _ in (*first, *second) if start <= seconds <= end}))
    differences = (_gaps_at(xs, first) - _gaps_at(xs, second)).round(9)
    pieces = []
    for (x0, d0), (x1, d1) in pairwise(zip(xs, differences, strict=True)):
        if d0 * d1 < 0:
            crossing = x0 + (x1 - x0) * d0 / (d0 - d1)
            pieces += [(x0, crossing, d0), (crossing, x1, d1)]
        elif d0 or d1:
            pieces.append((x0, x1, max(d0, d1, key=abs)))
    found = []
    for first_leads, group in groupby(pieces, key=lambda piece: bool(piece[2] < 0)):
        starts, ends, margins = zip(*group, strict=True)
        margin = float(max(map(abs, margins)))
        found.append(Lead(first_leads, math.exp(starts[0]), math.exp(ends[-1]), margin))
    return found


def _gaps_at(log_seconds: Floats, curve: Curve) -> Floats:
    seconds, gaps = zip(*curve, strict=True)
    return np.asarray(np.interp(log_seconds, np.log(seconds), gaps))


def results(part: PartRuns) -> list[Item]:
    comparison, grids = part.comparison, find_grids(part.runs)
    curves = {grid.title: curve for grid in grids if (curve := _curve(comparison, grid))}
    crossings = [_crossings(pair, curves) for pair in combinations(curves, 2)]
    basis = f"Means over instances: {len(comparison.instances)}, and seeds: {comparison.seeds}."
    if len(comparison.instances) < MIN_SAMPLE:
        basis += " That is too few for an interval, so a narrow lead may be chance."
    figures = [_figure(comparison, grids, curves, basis)] if curves else []
    return [*figures, *crossings, _table(comparison, grids, basis)]


def summary(part: PartRuns) -> tuple[str, str]:
    """Whether a baseline can be put on either side of ISS by its effort; and the figures."""
    comparison, grids = part.comparison, {grid.title: grid for grid in find_grids(part.runs)}
    iss = comparison.mean_gap(grids[ISS].default or "")
    ranges, either_side = [], False
    for solver in PAPER_NAMES.keys() - {ISS}:
        gaps = [comparison.mean_gap(label) for label in grids[solver].points]
        (parameter,) = next(iter(grids[solver].points.values()))
        either_side |= min(gaps) < iss < max(gaps)
        ranges.append(
            f"{display_name(solver)} ends {min(gaps):.1f}% to {max(gaps):.1f}% above, "
            f"depending on its parameter “{parameter}”."
        )
    headline = (
        "The ranking hinges on the baselines' settings, which the paper does not give."
        if either_side
        else "No effort that was tried moves a baseline to the other side of ISS."
    )
    text = (
        f"On {len(comparison.instances)} of the larger instances, ISS ends {iss:.1f}% above the "
        "best known schedules."
    )
    return headline, " ".join([text, *sorted(ranges)])


def _curve(comparison: Comparison, grid: Grid) -> Curve:
    """A setting with unscored runs has no point, since its mean covers other instances."""
    return sorted(_point(comparison, each) for each in grid.points if not comparison.unscored(each))


def _point(comparison: Comparison, label: str) -> tuple[float, float]:
    return comparison.mean_seconds(label), comparison.mean_gap(label)


def _crossings(pair: tuple[str, str], curves: Mapping[str, Curve]) -> str:
    names, (first, second) = [*map(display_name, pair)], (curves[solver] for solver in pair)
    subject = " and ".join(names)
    if max(first[0][0], second[0][0]) >= min(first[-1][0], second[-1][0]):
        return f"{subject} have no range of time in common, so their lines cannot be compared."
    found = leads(first, second)
    if not found:
        return f"{subject} are level in all the time that both cover."
    crossings = " and ".join(f"{lead.start:.3g} s" for lead in found[1:])
    ranges = "; ".join(
        f"{names[0 if lead.first_leads else 1]} leads from {lead.start:.3g} to {lead.end:.3g} s, "
        f"by up to {lead.margin:.2f} points of GAP"
        for lead in found
    )
    return f"{subject} {f'cross at about {crossings}' if crossings else 'do not cross'}: {ranges}."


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
            f"the algorithm's effort parameter, under its own stop rule. {basis}"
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
    }
    notes = [f"GAP is against the best known schedule. {basis} {INSTANCES_NOTE} {TIMES_NOTE}"]
    return ReportTable.from_columns("effort", "Quality against time", columns, notes)
