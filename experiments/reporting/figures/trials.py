"""The trials of a parameter search: their GAP in order, and against each parameter."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from paintsched.plots.style import PALETTE, drawing

from ..render import ReportFigure
from .styles import COLUMN_INCHES, use_log_x, wrap_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_PARAMETERS = 4


def trials_figure(
    gaps: Mapping[str, float], points: Mapping[str, Mapping[str, Any]], best: str
) -> ReportFigure:
    """`gaps` and `points` are by label, in the order of the trials."""
    names = list(dict.fromkeys(name for point in points.values() for name in point))
    with drawing(COLUMN_INCHES, 1.9 + 1.5 * min(len(names), _MAX_PARAMETERS)) as figure:
        by_trial, *others = figure.subplots(1 + len(names[:_MAX_PARAMETERS]), squeeze=False).flat
        _draw(by_trial, "Trial", {label: n for n, label in enumerate(gaps, start=1)}, gaps, best)
        for axes, name in zip(others, names, strict=False):
            xs = _positions({label: at[name] for label, at in points.items() if name in at})
            _draw(axes, name, xs, gaps, best)
            drawn = [x for label, x in xs.items() if math.isfinite(gaps[label])]
            if drawn and not isinstance(drawn[0], str) and 0 < 30 * min(drawn) < max(drawn):
                use_log_x(axes)
        so_far = np.fmin.accumulate(list(gaps.values()))
        by_trial.step(range(1, len(gaps) + 1), so_far, where="post", color=PALETTE[0])
        caption = "Each trial's mean GAP. The line is the best so far, and the star is the winner."
        if len(names) > _MAX_PARAMETERS:
            caption += f" The first {_MAX_PARAMETERS} of {len(names)} parameters are shown."
        return ReportFigure.of(figure, "trials", caption)


def _positions(values: Mapping[str, Any]) -> dict[str, Any]:
    """Numbers, or else categories. A default of None has no place among numbers."""
    if all(type(value) in (int, float, type(None)) for value in values.values()):
        return {label: value for label, value in values.items() if value is not None}
    return {label: wrap_label(str(value), 9) for label, value in values.items()}


def _draw(
    axes: Axes, name: str, xs: Mapping[str, Any], gaps: Mapping[str, float], best: str
) -> None:
    axes.plot(list(xs.values()), [gaps[label] for label in xs], ".", color=PALETTE[0])
    if best in xs:
        axes.plot([xs[best]], [gaps[best]], "*", color=PALETTE[1], markersize=10)
    if all(type(x) is int for x in xs.values()):
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.set(xlabel=wrap_label(name), ylabel="Mean GAP (%)")
