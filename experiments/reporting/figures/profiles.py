"""Shares of runs: performance profiles by GAP and by time, and the cactus plot of proofs."""

import math
from collections.abc import Callable, Sequence

from paintsched.plots.style import drawing

from ...store.run import Run
from ..analysis.bounds import proved_at
from ..analysis.comparison import Comparison, Sample
from ..analysis.histories import SHORTEST_SECONDS, by_time, is_traced
from ..render import ReportFigure
from .styles import COLUMN_INCHES, Styles, add_figure_legend, figure_height, use_log_x, use_log_y

_TARGET_GAP = 1.0

RunFigure = Callable[[Sample, Run], float]


def profile(samples: Sequence[Sample], measure: RunFigure) -> list[tuple[float, float]]:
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
    return sample.gap_of(sample.reference.value_of(run))


def seconds_to_target(sample: Sample, run: Run) -> float:
    good = (at for at, best in by_time(run) if sample.gap_of(best) <= _TARGET_GAP)
    return next(good, math.inf)


def profile_figure(
    comparison: Comparison, styles: Styles, preface: str = "", name_of: Callable[[str], str] = str
) -> ReportFigure:
    untraced = {run.label for run in comparison.runs if not is_traced(run)}
    panels = {final_gap: list(styles), seconds_to_target: [s for s in styles if s not in untraced]}
    panels = {measure: labels for measure, labels in panels.items() if labels}
    with drawing(COLUMN_INCHES, figure_height(len(panels), styles)) as figure:
        for index, (measure, labels) in enumerate(panels.items(), start=1):
            axes = figure.add_subplot(len(panels), 1, index)
            curves = {label: profile(comparison.samples(label), measure) for label in labels}
            values = [value for curve in curves.values() for value, _ in curve] or [1.0]
            if measure is final_gap:
                left, right = 0.0, max(1.0, 1.05 * max(values))
                axes.set_xlabel("GAP at most (%)")
            else:
                # Beyond the longest run, a level line would claim that more time does not help.
                longest = max(run.seconds for run in comparison.runs if run.label in labels)
                left, right = min(values) / 4, 1.1 * max(longest, *values)
                axes.set_xlabel(f"Time to a GAP of {_TARGET_GAP:g}% or less (seconds)")
            for label, curve in curves.items():
                xs, shares = zip((left, 0.0), *curve, strict=True)
                axes.step([*xs, right], [*shares, shares[-1]], where="post", **styles[label])
            axes.grid(alpha=0.25)
            axes.set(ylabel="Share of runs (%)", ylim=(-3, 103))
            if measure is seconds_to_target:
                use_log_x(axes)
        add_figure_legend(figure, {name_of(label): style for label, style in styles.items()})
        caption = (
            "Performance profiles: higher and further left is better. Every instance has the same "
            "weight. A run that failed or found no schedule keeps its line below 100%."
        )
        if untraced & styles.keys():
            caption += " Solvers whose runs have no trace have no profile by time."
        return ReportFigure.of(figure, "performance-profiles", preface + caption)


def cactus_figure(comparison: Comparison, styles: Styles) -> ReportFigure | None:
    """None if no run has a proof."""
    curves = {
        label: [(share / 100 * len(samples), max(at, SHORTEST_SECONDS)) for at, share in curve]
        for label in styles
        if (samples := comparison.samples(label))
        and (curve := profile(samples, lambda _, run: proved_at(run)))
    }
    if not curves:
        return None
    styles = {label: styles[label] for label in curves}
    with drawing(COLUMN_INCHES, figure_height(1.2, styles)) as figure:
        axes = figure.subplots()
        for label, curve in curves.items():
            axes.plot(*zip(*curve, strict=True), marker=".", **styles[label])
        count = len(comparison.instances)
        axes.set(xlabel=f"Instances proved optimal, of {count}", xlim=(0, 1.03 * count))
        axes.locator_params(axis="x", integer=True)
        axes.set_ylabel("Time for each (seconds)")
        use_log_y(axes)
        axes.grid(alpha=0.25)
        add_figure_legend(figure, styles)
        caption = (
            "Cactus plot: the number of instances that a solver proves optimal within a given time "
            "for each, averaged over the seeds. Lower and further right is better. A solver with "
            "no proof has no line."
        )
        return ReportFigure.of(figure, "cactus", caption)
