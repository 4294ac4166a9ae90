"""Section 4.2, Fig. 6: how ISS, H-SS and S-GA converge on sp205."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from paintsched.plots.style import drawing, line_styles
from paintsched.result import IterationPoint

from ...reporting.analysis.comparison import Sample, mean, percent_above
from ...reporting.analysis.histories import History, by_iteration, by_time
from ...reporting.analysis.statistics import Interval, sign_flip_test
from ...reporting.figures.convergence import band, draw_band, has_history, positions
from ...reporting.figures.styles import (
    COLUMN_INCHES,
    Styles,
    add_figure_legend,
    figure_height,
    use_log_x,
)
from ...reporting.render import (
    Cell,
    Column,
    Item,
    ReportFigure,
    ReportTable,
    mark_best,
    mark_unscored,
)
from ...store.run import Run
from ..part_runs import ISS, PAPER_LEADS, PAPER_NAMES, PartRuns

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PAPER_ITERATIONS = {ISS: 25, "h-ss": 40, "s-ga": 70}
_PAPER_SECONDS = {ISS: 57.8, "h-ss": 58.1, "s-ga": 179.2}
_SHOWN_ITERATIONS = 100


def _first_makespan(run: Run) -> int:
    return run.iterations[0].makespan


def _converged(run: Run) -> IterationPoint:
    """The last improvement."""
    return min(run.iterations, key=lambda point: point.makespan)


def results(part: PartRuns) -> list[Item]:
    samples = {label: part.only_sample(label) for label in PAPER_NAMES}
    return [_figure(samples), _table(samples)]


def _figure(samples: dict[str, Sample]) -> ReportFigure:
    styles = line_styles(list(samples))
    with drawing(COLUMN_INCHES, figure_height(2.3, styles)) as figure:
        upper, lower = figure.subplots(2)
        _draw(upper, samples, styles, by_iteration)
        _draw(lower, samples, styles, by_time)
        upper.set(xlabel="Iteration", xlim=(-2, _SHOWN_ITERATIONS))
        papers = upper.secondary_xaxis("top")
        papers.set_ticks(list(_PAPER_ITERATIONS.values()), list(PAPER_NAMES.values()))
        papers.set_xlabel("Iteration of convergence in the paper", size=8)
        lower.set_xlabel("Time (seconds)")
        use_log_x(lower)
        add_figure_legend(figure, {PAPER_NAMES[label]: style for label, style in styles.items()})
        caption = (
            "Fig. 6. Convergence on our sp205: the mean over the seeds, in a band from best to "
            f"worst. Above, the first {_SHOWN_ITERATIONS} iterations; below, the whole runs."
        )
        return ReportFigure.of(figure, "convergence", caption)


def _draw(
    axes: Axes, samples: dict[str, Sample], styles: Styles, history: Callable[[Run], History]
) -> None:
    for label, sample in samples.items():
        if has_history(sample, history):
            xs = positions([sample], history)
            draw_band(axes, xs, band(sample, xs, history), styles[label])
    axes.set_ylabel("Makespan (minutes)")
    axes.grid(alpha=0.25)


def _table(samples: dict[str, Sample]) -> ReportTable:
    columns = [
        *(Column("Solver"), Column("Seeds", 0)),
        *(Column(name, 1, "Makespan") for name in ("at first", "at last")),
        *(Column(name, 1, "Last improvement") for name in ("iteration", "seconds")),
        *(Column("iteration", 0, "Paper"), Column("seconds", 1, "Paper")),
    ]
    lasts = mark_best(mark_unscored(each.mean, each.unscored) for each in samples.values())
    rows: list[list[Cell]] = []
    for (label, sample), last in zip(samples.items(), lasts, strict=True):
        runs = [run for run in sample.scored if run.iterations]
        start, ends = mean(map(_first_makespan, runs)), [*map(_converged, runs)]
        iteration, seconds = mean(p.iteration for p in ends), mean(p.seconds for p in ends)
        ours = len(sample.runs), start, last, iteration, seconds
        rows.append([PAPER_NAMES[label], *ours, _PAPER_ITERATIONS[label], _PAPER_SECONDS[label]])
    notes = ["An iteration is a different amount of work in each. The paper used Matlab."]
    caption = "Convergence on sp205: means over the seeds"
    return ReportTable("convergence", caption, columns, rows, notes)


def _against_iss(part: PartRuns, difference: Callable[[Run, Run], float]) -> list[Interval]:
    """For each baseline, the mean of `difference` between its run and ISS's."""
    ours = part.like_sp205(ISS)
    return [
        sign_flip_test([*map(difference, part.like_sp205(baseline), ours)]).difference
        for baseline in PAPER_LEADS
    ]


def iterations_saved(part: PartRuns) -> list[Interval]:
    return _against_iss(
        part, lambda theirs, ours: _converged(theirs).iteration - _converged(ours).iteration
    )


def first_leads(part: PartRuns) -> list[Interval]:
    return _against_iss(part, lambda *runs: percent_above(*map(_first_makespan, runs)))
