"""Convergence plots: the best GAP so far, by time, iteration or evaluations, with a band."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from paintsched.plots.style import drawing

from ...store.run import Run
from ..analysis.comparison import Comparison, Sample
from ..analysis.histories import History, bound_by_time, by_evaluations, by_iteration, by_time
from ..analysis.statistics import Floats
from ..render import ReportFigure
from .styles import COLUMN_INCHES, Styles, add_figure_legend, figure_height, use_log_x, wrap_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BAND_NOTE = (
    "The line is the mean over the seeds, and the band runs from the best seed to the worst. A "
    "line starts when all its runs have a schedule, and a dot marks where the last one stops."
)
_POINTS, _MAX_INSTANCES, _PANELS_PER_ROW = 200, 5, 2


class ConvergencePlot(NamedTuple):
    """histories: what is drawn, as a line for each label and history."""

    name: str
    caption: str
    x_label: str
    histories: Sequence[Callable[[Run], History]]


BY_TIME, BY_ITERATION, BY_EVALUATIONS = (
    ConvergencePlot(f"convergence-by-{by}", f"Convergence by {by}, of the scored runs.", x, [of])
    for by, x, of in (
        ("time", "Time (seconds)", by_time),
        ("iteration", "Iteration", by_iteration),
        ("evaluations", "Evaluations", by_evaluations),
    )
)
BOUNDS_BY_TIME = ConvergencePlot(
    "bounds-by-time",
    "The best schedule and the lower bound against time. Both are measured from the reference, so "
    "schedules lie above 0 and bounds below.",
    BY_TIME.x_label,
    [by_time, bound_by_time],
)


def convergence_figure(
    comparison: Comparison, styles: Styles, plot: ConvergencePlot
) -> ReportFigure | None:
    """Panels for the mean over the instances and for the largest ones; None with no data."""
    samples = {
        label: {
            sample.runs[0].instance: sample
            for sample in comparison.samples(label)
            if sample.reference.best is not None
            and any(has_history(sample, history) for history in plot.histories)
        }
        for label in styles
    }
    samples = {label: own for label, own in samples.items() if own}
    if not samples:
        return None
    panels = _panels(comparison, samples)
    columns, rows = min(len(panels), _PANELS_PER_ROW), math.ceil(len(panels) / _PANELS_PER_ROW)
    styles = {label: styles[label] for label in samples}
    with drawing(COLUMN_INCHES, figure_height(0.4 + 0.65 * rows, styles)) as figure:
        for index, (title, names) in enumerate(panels, start=1):
            axes = figure.add_subplot(rows, columns, index)
            axes.set_title(wrap_label(title, 44 // columns), size=9)
            lines = {
                label: [own[name] for name in names if name in own]
                for label, own in samples.items()
            }
            draw_convergence(axes, lines, styles, plot)
            if index <= len(panels) - columns:
                axes.set_xlabel("")
            if (index - 1) % columns:
                axes.set_ylabel("")
        add_figure_legend(figure, styles)
        return ReportFigure.of(figure, plot.name, f"{plot.caption} {BAND_NOTE}")


def _panels(
    comparison: Comparison, samples: Mapping[str, Mapping[str, Sample]]
) -> list[tuple[str, list[str]]]:
    drawn = [n for n in comparison.instances if any(n in own for own in samples.values())]
    shared = [n for n in drawn if all(n in own for own in samples.values())]
    largest = sorted(drawn, key=lambda name: comparison.sizes[name][::-1])[-_MAX_INSTANCES:]
    overall = [(f"Mean of {len(shared)} instances", shared)] if len(shared) > 1 else []
    return overall + [(f"{name} ({comparison.size(name)})", [name]) for name in largest]


def draw_convergence(
    axes: Axes, lines: Mapping[str, Sequence[Sample]], styles: Styles, plot: ConvergencePlot
) -> None:
    """A line for each label and history, averaged over the label's samples."""
    ends = []
    for label, samples in lines.items():
        for history in plot.histories:
            # A mean over fewer instances than the other lines' would mislead.
            if samples and all(has_history(sample, history) for sample in samples):
                xs = positions(samples, history)
                gaps = (np.vectorize(each.gap_of)(band(each, xs, history)) for each in samples)
                draw_band(axes, xs, np.asarray(sum(gaps)) / len(samples), styles[label])
                ends.append(xs[-1])
    axes.update_datalim([(1, 0), (1, 1)], updatex=False)  # The reference is always in view.
    axes.set(xlabel=plot.x_label, ylabel="GAP (%)")
    axes.grid(alpha=0.25)
    if plot is BOUNDS_BY_TIME:
        # A first schedule may be far longer than the gaps that are of interest.
        axes.set_yscale("symlog", linthresh=10)
        axes.set_yticks([y for y in (-30, -10, -5, 0, 5, 10, 30, 100) if _is_shown(axes, y)])
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("")
    if plot is not BY_ITERATION:
        use_log_x(axes)
    elif ends and max(ends) > 10 * max(min(ends), 5):
        use_log_x(axes, from_zero=True)
        axes.set_xlim(-0.2, max(ends) * 1.3)
    else:
        axes.locator_params(axis="x", integer=True, min_n_ticks=1, nbins=4)


def _is_shown(axes: Axes, y: float) -> bool:
    return bool(axes.dataLim.y0 - 5 < y < axes.dataLim.y1 + 5)


def draw_band(axes: Axes, xs: Floats, values: Floats, style: Mapping[str, Any]) -> None:
    low, middle, high = values
    axes.fill_between(xs, low, high, step="post", color=style["color"], alpha=0.18, linewidth=0)
    axes.step(xs, middle, where="post", **style)
    axes.plot(xs[-1], middle[-1], "o", color=style["color"], markersize=4)


def _histories(sample: Sample, history: Callable[[Run], History]) -> Iterable[History]:
    """A run that has no schedule still has a bound."""
    runs = sample.runs if history is bound_by_time else sample.scored
    return (history(run) for run in runs if run.status != "error")


def has_history(sample: Sample, history: Callable[[Run], History]) -> bool:
    return set(map(bool, _histories(sample, history))) == {True}


def positions(samples: Sequence[Sample], history: Callable[[Run], History]) -> Floats:
    """The x values, from where all runs have begun to where the last one ends."""
    spans = [(each[0][0], each[-1][0]) for s in samples for each in _histories(s, history)]
    first, last = np.max(spans, axis=0)
    if history is by_iteration:
        return np.unique(np.geomspace(first + 1, last + 1, 2 * _POINTS).round() - 1)
    return np.asarray(np.geomspace(first, max(first, last), _POINTS).clip(first))


def band(sample: Sample, xs: Floats, history: Callable[[Run], History]) -> Floats:
    """The least, mean and greatest value at each x. A run that has ended keeps its last."""
    rows = []
    for points in _histories(sample, history):
        reached, values = zip(*points, strict=True)
        rows.append(np.array(values)[np.searchsorted(reached, xs, side="right") - 1])
    return np.array([np.min(rows, axis=0), np.mean(rows, axis=0), np.max(rows, axis=0)])
