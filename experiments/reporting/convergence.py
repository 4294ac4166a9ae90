"""Convergence plots: the best GAP so far, by iteration or by time, with a band over the seeds."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from paintsched.plots.style import drawing

from ..store.run import Run
from .comparison import Comparison, Sample
from .page import Picture
from .styles import Styles, add_legend, fitted, use_log_x

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Axis = Literal["iteration", "time"]
Floats = NDArray[np.float64]

BAND_NOTE = (
    "The line is the mean over the seeds, and the band runs from the best seed to the worst. A "
    "line starts when all its runs have a schedule, and a dot marks where the last one stops."
)
_POINTS, _MOST_INSTANCES, _PANELS_ACROSS = 200, 5, 3
_SHORTEST_SECONDS = 1e-3


def convergence_picture(comparison: Comparison, styles: Styles, axis: Axis) -> Picture | None:
    """Panels for the mean over the instances and for the largest ones; None with no data."""
    samples = {
        label: {
            name: sample
            for name in comparison.instances
            if (sample := comparison.sample(name, label)).scored
            and all(progress(run, axis) for run in sample.scored)
        }
        for label in styles
    }
    samples = {label: own for label, own in samples.items() if own}
    if not samples:
        return None
    panels = _panels(comparison, samples)
    across, down = min(len(panels), _PANELS_ACROSS), math.ceil(len(panels) / _PANELS_ACROSS)
    with drawing(max(7.5, 3.3 * across), 2.9 * down + 0.8) as figure:
        for place, (title, names) in enumerate(panels, start=1):
            axes = figure.add_subplot(down, across, place)
            axes.set_title(fitted(title))
            lines = {
                label: [own[name] for name in names if name in own]
                for label, own in samples.items()
            }
            draw_convergence(axes, lines, styles, axis)
        add_legend(figure, {label: styles[label] for label in samples})
        caption = f"Convergence by {axis}, of the scored runs. {BAND_NOTE}"
        return Picture.of(figure, f"convergence-by-{axis}", caption)


def _panels(
    comparison: Comparison, samples: Mapping[str, Mapping[str, Sample]]
) -> list[tuple[str, list[str]]]:
    drawn = [n for n in comparison.instances if any(n in own for own in samples.values())]
    shared = [n for n in drawn if all(n in own for own in samples.values())]
    largest = sorted(drawn, key=lambda name: comparison.sizes[name][::-1])[-_MOST_INSTANCES:]
    overall = [(f"Mean over {len(shared)} instances", shared)] if len(shared) > 1 else []
    return overall + [(f"{name} ({comparison.size(name)})", [name]) for name in largest]


def draw_convergence(
    axes: Axes, lines: Mapping[str, Sequence[Sample]], styles: Styles, axis: Axis
) -> None:
    """A line for each label, averaged over its samples."""
    ends = []
    for label, samples in lines.items():
        if runs := [run for sample in samples for run in sample.scored]:
            places = _places(runs, axis)
            low, middle, high = np.mean([_band(each, places, axis) for each in samples], axis=0)
            color = styles[label]["color"]
            axes.fill_between(places, low, high, step="post", color=color, alpha=0.18, linewidth=0)
            axes.step(places, middle, where="post", **styles[label])
            axes.plot(places[-1], middle[-1], "o", color=color, markersize=4)
            ends.append(places[-1])
    axes.update_datalim([(1, 0), (1, 1)], updatex=False)  # The reference is always in view.
    axes.set_ylabel("GAP (%)")
    axes.grid(alpha=0.25)
    if axis == "time":
        use_log_x(axes)
        axes.set_xlabel("Time (seconds)")
        return
    if ends and max(ends) > 10 * max(min(ends), 5):
        use_log_x(axes, from_zero=True)
        axes.set_xlim(-0.2, max(ends) * 1.3)
    else:
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.set_xlabel("Iteration")


def progress(run: Run, axis: Axis) -> list[tuple[float, int]]:
    """The run's best makespan at each known iteration or second, up to its end."""
    if axis == "iteration":
        return [(point.iteration, point.makespan) for point in run.iterations]
    points = [
        *((point.seconds, point.makespan) for point in run.trace),
        (run.seconds, run.makespan),
    ]
    return [(max(at, _SHORTEST_SECONDS), best) for at, best in points if best is not None]


def _places(runs: Sequence[Run], axis: Axis) -> Floats:
    courses = [progress(run, axis) for run in runs]
    first, last = (max(course[end][0] for course in courses) for end in (0, -1))
    if axis == "time":
        return np.geomspace(first, max(first, last), _POINTS).clip(first)
    return np.unique(np.geomspace(first + 1, last + 1, 2 * _POINTS).round() - 1)


def _band(sample: Sample, places: Floats, axis: Axis) -> list[Floats]:
    """The least, mean and greatest GAP at each place. A run that has ended keeps its last."""
    gaps = []
    for run in sample.scored:
        reached, makespans = zip(*progress(run, axis), strict=True)
        own = np.array([sample.gap_of(makespan) for makespan in makespans])
        gaps.append(own[np.searchsorted(reached, places, side="right") - 1])
    return [np.min(gaps, axis=0), np.mean(gaps, axis=0), np.max(gaps, axis=0)]
