"""The trials of a parameter search: their GAP in order, and against each parameter."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from paintsched.plots.style import PALETTE, drawing

from ..render import ReportFigure
from .styles import COLUMN_INCHES, use_log_x, wrap_label

_MAX_PARAMETERS = 4


def trials_figure(
    gaps: Mapping[str, float], points: Mapping[str, Mapping[str, Any]], best: str
) -> ReportFigure:
    """`gaps` and `points` are by label, in the order of the trials."""
    labels = [label for label, gap in gaps.items() if math.isfinite(gap)]
    names = list(dict.fromkeys(name for point in points.values() for name in point))
    panels: list[tuple[str, Mapping[str, Any]]] = [
        ("Trial", {label: number for number, label in enumerate(gaps, start=1)}),
        *(
            (name, {label: point[name] for label, point in points.items() if name in point})
            for name in names[:_MAX_PARAMETERS]
        ),
    ]
    with drawing(COLUMN_INCHES, 0.4 + 1.5 * len(panels)) as figure:
        for axes, (name, values) in zip(
            figure.subplots(len(panels), squeeze=False)[:, 0], panels, strict=True
        ):
            numeric = all(type(value) in (int, float) for value in values.values())
            xs: dict[str, Any] = {
                label: values[label] if numeric else wrap_label(str(values[label]), 9)
                for label in labels
                if label in values
            }
            axes.plot(list(xs.values()), [gaps[each] for each in xs], ".", color=PALETTE[0])
            if best in xs:
                axes.plot([xs[best]], [gaps[best]], "*", color=PALETTE[1], markersize=10)
            if name != "Trial" and numeric and xs and 0 < 30 * min(xs.values()) < max(xs.values()):
                use_log_x(axes)
            elif all(type(value) is int for value in values.values()):
                axes.locator_params(axis="x", integer=True, min_n_ticks=1)
            axes.set(xlabel=wrap_label(name), ylabel="Mean GAP (%)")
        so_far = np.fmin.accumulate(list(gaps.values()))
        figure.axes[0].step(range(1, len(gaps) + 1), so_far, where="post", color=PALETTE[0])
        caption = "Each trial's mean GAP. The line is the best so far, and the star is the winner."
        if len(names) > _MAX_PARAMETERS:
            caption += f" The first {_MAX_PARAMETERS} of {len(names)} parameters are shown."
        return ReportFigure.of(figure, "trials", caption)
