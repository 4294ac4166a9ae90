"""The observed days against the distributions fitted to them."""

from __future__ import annotations

import math
from pathlib import Path
from statistics import NormalDist
from typing import TYPE_CHECKING

from ..errors import InputError
from ..fitting import Fit
from ..formats.disk import check_writable
from ..plots.style import IMAGE_SUFFIXES, PALETTE, drawing, save
from ..plots.text import printable, shortened
from .samples import NormalSample, UniformSample

if TYPE_CHECKING:
    from matplotlib.axes import Axes

RANGE_TITLES = {"skills": "skills per worker", "levels": "skill level", "areas": "areas per block"}

_COLUMNS = 4
_MOST_TYPES = 37
_OBSERVED, _FITTED = PALETTE[3], PALETTE[0]


def check_plot_target(path: Path) -> None:
    if path.suffix.lower() not in IMAGE_SUFFIXES:
        raise InputError(f"{path}: a plot's name should end in .png, .svg or .pdf")
    check_writable(path)


def write_fit_plot(fitted: Fit, path: Path) -> None:
    times = list(fitted.times.items())[:_MOST_TYPES]
    rows = math.ceil((len(times) + len(fitted.ranges)) / _COLUMNS)
    with drawing(2.8 * _COLUMNS, 2.2 * rows + 0.4) as figure:
        panels = iter(figure.subplots(rows, _COLUMNS, squeeze=False).flat)
        for kind, sample in times:
            _draw_normal(next(panels), shortened(printable(kind), 30), sample)
        for key, counts in fitted.ranges.items():
            _draw_uniform(next(panels), RANGE_TITLES[key], counts)
        for unused in panels:
            unused.set_axis_off()
        figure.suptitle("Observed counts (bars) and fitted distributions (lines)")
        save(figure, path)


def _draw_normal(axes: Axes, kind: str, sample: NormalSample) -> None:
    size = len(sample.values)
    bins = min(25, math.ceil(math.sqrt(size)) + 2)
    _, edges, _ = axes.hist(sample.values, bins=bins, color=_OBSERVED, edgecolor="white")
    if sample.deviation > 0:
        normal, scale = NormalDist(sample.mean, sample.deviation), size * (edges[1] - edges[0])
        minutes = [sample.mean + sample.deviation * step / 20 for step in range(-64, 65)]
        axes.plot(minutes, [scale * normal.pdf(minute) for minute in minutes], color=_FITTED)
    figures = f"n = {size}, mean {sample.mean:.0f}, SD {sample.deviation:.0f}"
    _label(axes, f"{kind}\n{figures}", sample.p_value, "minutes at an efficiency of 1")


def _draw_uniform(axes: Axes, title: str, sample: UniformSample) -> None:
    counts, (least, most) = sample.counts, sample.ends
    axes.bar(list(counts), list(counts.values()), color=_OBSERVED)
    axes.hlines(len(sample.values) / len(counts), least - 0.5, most + 0.5, color=_FITTED)
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    _label(axes, f"{title}\nn = {len(sample.values)}, {least} to {most}", sample.p_value, title)


def _label(axes: Axes, title: str, p_value: float | None, quantity: str) -> None:
    axes.set_title(title if p_value is None else f"{title}, p = {p_value:.2g}", fontsize=9)
    axes.set_xlabel(quantity)
    axes.locator_params(axis="y", integer=True)
