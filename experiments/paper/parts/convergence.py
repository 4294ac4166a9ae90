"""Section 4.2, Fig. 6: how ISS, H-SS and S-GA converge on sp205."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from paintsched.plots.style import drawing, line_styles

from ...reporting.analysis.comparison import Sample
from ...reporting.analysis.histories import History, by_iteration, by_time
from ...reporting.analysis.statistics import Interval, mean_interval
from ...reporting.figures.convergence import (
    BAND_NOTE,
    band,
    draw_band,
    has_history,
    positions,
)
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
from ...reporting.render.prose import interval_text, listed
from ...store.run import Run
from ..part_runs import INSTANCES_NOTE, PAPER_NAMES, TIMES_NOTE, PartRuns
from ..scorecard import TIMES_NOT_TESTABLE, Claim, verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PAPER_ITERATIONS, _SHOWN_ITERATIONS = (25, 40, 70), 100


class _Milestones(NamedTuple):
    """Over the seeds: the first population's best, and when the last improvement came."""

    start: Interval
    iteration: Interval
    seconds: Interval


def _milestones(sample: Sample) -> _Milestones:
    histories = [run.iterations for run in sample.scored if run.iterations]
    last_improvements = [min(points, key=lambda point: point.makespan) for points in histories]
    return _Milestones(
        mean_interval([points[0].makespan for points in histories]),
        mean_interval([point.iteration for point in last_improvements], least=0),
        mean_interval([point.seconds for point in last_improvements], least=0),
    )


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
        papers.set_ticks(_PAPER_ITERATIONS, list(PAPER_NAMES.values()))
        papers.set_xlabel("Iteration of convergence in the paper", size=8)
        lower.set_xlabel("Time (seconds)")
        use_log_x(lower)
        add_figure_legend(figure, {PAPER_NAMES[label]: style for label, style in styles.items()})
        caption = (
            f"Fig. 6. Convergence on sp205 (regenerated). Above, the first {_SHOWN_ITERATIONS} "
            f"iterations, to lay beside the paper's figure; below, the whole runs. {BAND_NOTE}"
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
    ]
    lasts = mark_best(mark_unscored(each.mean, each.unscored) for each in samples.values())
    rows: list[list[Cell]] = []
    for (label, sample), last in zip(samples.items(), lasts, strict=True):
        start, iteration, seconds = (each.mean for each in _milestones(sample))
        rows.append([PAPER_NAMES[label], len(sample.runs), start, last, iteration, seconds])
    notes = [f"An iteration is a different amount of work in each. {INSTANCES_NOTE} {TIMES_NOTE}"]
    caption = "Convergence on sp205: means over the seeds"
    return ReportTable("convergence", caption, columns, rows, notes)


def summary(part: PartRuns) -> str:
    ours = (_milestones(part.only_sample(label)).iteration.mean for label in PAPER_NAMES)
    return (
        f"{listed(PAPER_NAMES.values())} converge in {listed(f'{each:.0f}' for each in ours)} "
        f"iterations, where the paper has {listed(map(str, _PAPER_ITERATIONS))}."
    )


def claims(part: PartRuns) -> list[Claim]:
    samples = map(part.only_sample, PAPER_NAMES)
    starts, iterations, seconds = zip(*map(_milestones, samples), strict=True)
    return [
        Claim(
            "ISS converges in the fewest iterations, then H-SS, then S-GA",
            ", ".join(map(str, _PAPER_ITERATIONS)),
            _intervals_text(iterations, "", 0),
            verdict(all(a.high < b.low for a, b in pairwise(iterations)), *iterations),
            "The intervals of the last improving iteration lie in this order, without overlap.",
            _least_lead(pairwise(iterations), " iterations"),
        ),
        Claim(
            "Time to converge: ISS, H-SS, S-GA",
            "57.8 s, 58.1 s, 179.2 s",
            _intervals_text(seconds, " s", 1),
            None,
            TIMES_NOT_TESTABLE,
        ),
        Claim(
            "ISS starts from a better solution than H-SS and S-GA",
            "yes",
            _intervals_text(starts, " min", 0),
            verdict(all(starts[0].high < other.low for other in starts[1:]), *starts),
            "The interval of its first population's best makespan lies below both others.",
            _least_lead(((starts[0], other) for other in starts[1:]), " min"),
        ),
    ]


def _least_lead(pairs: Iterable[tuple[Interval, Interval]], unit: str) -> str:
    """The lead that would part the intervals that overlap; nothing if a pair is the wrong way."""
    unsettled = [(first, second) for first, second in pairs if first.high >= second.low]
    if not unsettled or any(first.low >= second.high for first, second in unsettled):
        return ""
    lead = max(first.high - first.mean + second.mean - second.low for first, second in unsettled)
    return f"a lead of {lead:.0f}{unit}"


def _intervals_text(values: Sequence[Interval], unit: str, digits: int) -> str:
    return ", ".join(interval_text(value, unit, digits) for value in values)
