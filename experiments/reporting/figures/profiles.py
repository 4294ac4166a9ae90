"""Performance profiles: the share of runs that come within a GAP, and that do so in a time."""

import math
from collections.abc import Callable, Sequence

from paintsched.plots.style import drawing

from ...store.run import Run
from ..analysis.comparison import Comparison, Sample
from ..render import ReportFigure
from .convergence import best_so_far
from .styles import COLUMN_INCHES, Styles, add_figure_legend, figure_height, use_log_x

_TARGET_GAP = 1.0

Measure = Callable[[Sample, Run], float]


def profile(samples: Sequence[Sample], measure: Measure) -> list[tuple[float, float]]:
    """Each value of `measure` with the percentage of runs at or below it.

    Every instance weighs the same. Unscored runs are never counted in, but stay in the total.
    """
    weighted = sorted(
        (measure(sample, run), 100 / len(sample.runs) / len(samples))
        for sample in samples
        for run in sample.scored
    )
    steps, share = {}, 0.0
    for value, weight in weighted:
        if math.isfinite(value):
            steps[value] = share = share + weight
    return list(steps.items())


def final_gap(sample: Sample, run: Run) -> float:
    return sample.gap_of(best_so_far(run, "time")[-1][1])


def seconds_to_target(sample: Sample, run: Run) -> float:
    good = (at for at, best in best_so_far(run, "time") if sample.gap_of(best) <= _TARGET_GAP)
    return next(good, math.inf)


def profile_figure(
    comparison: Comparison, styles: Styles, preface: str = "", name_of: Callable[[str], str] = str
) -> ReportFigure:
    with drawing(COLUMN_INCHES, figure_height(2, styles)) as figure:
        quality, speed = figure.subplots(2)
        for axes, measure in ((quality, final_gap), (speed, seconds_to_target)):
            curves = {label: profile(comparison.samples(label), measure) for label in styles}
            values = [value for curve in curves.values() for value, _ in curve] or [1.0]
            if axes is quality:
                left, right = 0.0, max(1.0, 1.05 * max(values))
            else:
                # Beyond the longest run, a level line would claim that more time does not help.
                longest = max(run.seconds for run in comparison.runs)
                left, right = min(values) / 4, 1.1 * max(longest, *values)
            for label, curve in curves.items():
                xs, shares = zip((left, 0.0), *curve, strict=True)
                axes.step([*xs, right], [*shares, shares[-1]], where="post", **styles[label])
            axes.grid(alpha=0.25)
            axes.set(ylabel="Share of runs (%)", ylim=(-3, 103))
        use_log_x(speed)
        quality.set(xlabel="GAP at most (%)")
        speed.set(xlabel=f"Time to a GAP of {_TARGET_GAP:g}% or less (seconds)")
        add_figure_legend(figure, {name_of(label): style for label, style in styles.items()})
        caption = (
            "Performance profiles: higher and further left is better. Every instance weighs the "
            "same. A run that failed or found no schedule keeps its line below 100%."
        )
        return ReportFigure.of(figure, "performance-profiles", preface + caption)
