"""Section 4.2, Fig. 6: how ISS, H-SS and S-GA converge on sp205."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from paintsched.plots.style import drawing, line_styles

from ...reporting.analysis.comparison import Sample
from ...reporting.analysis.statistics import Interval, mean_interval
from ...reporting.figures.convergence import BAND_NOTE, draw_convergence
from ...reporting.figures.styles import COLUMN_INCHES, add_figure_legend, figure_height
from ...reporting.render import (
    Cell,
    Column,
    Item,
    ReportFigure,
    ReportTable,
    mark_best,
    mark_unscored,
)
from ...reporting.render.prose import interval_text
from ..part_runs import INSTANCES_NOTE, PAPER_NAMES, TIMES_NOTE, PartRuns
from ..scorecard import TIMES_NOT_TESTABLE, Claim, verdict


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
    lines = {label: [sample] for label, sample in samples.items()}
    with drawing(COLUMN_INCHES, figure_height(2, styles)) as figure:
        by_iteration, by_time = figure.subplots(2, sharey=True)
        draw_convergence(by_iteration, lines, styles, "iteration")
        draw_convergence(by_time, lines, styles, "time")
        for axes in (by_iteration, by_time):
            axes.set_ylabel("GAP to the best known (%)")
        add_figure_legend(figure, {PAPER_NAMES[label]: style for label, style in styles.items()})
        return ReportFigure.of(
            figure, "convergence", f"Fig. 6. Convergence on sp205 (regenerated). {BAND_NOTE}"
        )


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


def claims(part: PartRuns) -> list[Claim]:
    samples = map(part.only_sample, PAPER_NAMES)
    starts, iterations, seconds = zip(*map(_milestones, samples), strict=True)
    return [
        Claim(
            "ISS converges in the fewest iterations, then H-SS, then S-GA",
            "25, 40, 70",
            _listed(iterations, "", 0),
            verdict(all(a.high < b.low for a, b in pairwise(iterations)), *iterations),
            "The intervals of the last improving iteration lie in this order, without overlap.",
        ),
        Claim(
            "Time to converge: ISS, H-SS, S-GA",
            "57.8 s, 58.1 s, 179.2 s",
            _listed(seconds, " s", 1),
            None,
            TIMES_NOT_TESTABLE,
        ),
        Claim(
            "ISS starts from a better solution than H-SS and S-GA",
            "yes",
            _listed(starts, " min", 0),
            verdict(all(starts[0].high < other.low for other in starts[1:]), *starts),
            "The interval of its first population's best makespan lies below both others.",
        ),
    ]


def _listed(values: Sequence[Interval], unit: str, digits: int) -> str:
    return ", ".join(interval_text(value, unit, digits) for value in values)
