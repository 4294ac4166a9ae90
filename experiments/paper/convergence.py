"""Section 4.2, Fig. 6: how ISS, H-SS and S-GA converge on sp205."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from paintsched.plots.style import drawing

from ..reporting.comparison import Sample
from ..reporting.convergence import BAND_NOTE, draw_convergence
from ..reporting.inference import Estimate, estimate
from ..reporting.page import Item, Picture
from ..reporting.styles import add_legend, line_styles
from ..reporting.table import Cell, Column, Table, flagged
from .evidence import OTHER_MACHINE, PAPER_NAMES, REGENERATED, Evidence
from .scorecard import NEVER_TIMES, Claim, interval, judged


class _Course(NamedTuple):
    """Over the seeds: the first population's best, and when the last improvement came."""

    start: Estimate
    iteration: Estimate
    seconds: Estimate


def _course(sample: Sample) -> _Course:
    histories = [run.iterations for run in sample.scored if run.iterations]
    settled = [min(points, key=lambda point: point.makespan) for points in histories]
    return _Course(
        estimate([points[0].makespan for points in histories]),
        estimate([point.iteration for point in settled]),
        estimate([point.seconds for point in settled]),
    )


def _samples(evidence: Evidence) -> dict[str, Sample]:
    return {label: evidence.comparison.samples(label)[0] for label in PAPER_NAMES}


def present(evidence: Evidence) -> list[Item]:
    samples = _samples(evidence)
    return [_picture(samples), _table(samples)]


def _picture(samples: dict[str, Sample]) -> Picture:
    styles = line_styles(list(samples))
    lines = {label: [sample] for label, sample in samples.items()}
    with drawing(9, 4) as figure:
        by_iteration, by_time = figure.subplots(1, 2, sharey=True)
        draw_convergence(by_iteration, lines, styles, "iteration")
        draw_convergence(by_time, lines, styles, "time")
        by_iteration.set_ylabel("GAP to the best known (%)")
        by_time.set_ylabel("")
        figure.suptitle("Convergence on sp205 (regenerated)")
        add_legend(figure, {PAPER_NAMES[label]: style for label, style in styles.items()})
        return Picture.of(figure, "convergence", f"Fig. 6. Convergence on sp205. {BAND_NOTE}")


def _table(samples: dict[str, Sample]) -> Table:
    columns = [
        *(Column("Solver"), Column("Seeds", 0)),
        *(Column(name, 1, "Makespan") for name in ("at first", "at last")),
        *(Column(name, 1, "Last improvement") for name in ("iteration", "seconds")),
    ]
    rows: list[list[Cell]] = []
    for label, sample in samples.items():
        start, iteration, seconds = (each.mean for each in _course(sample))
        last = flagged(sample.mean, sample.unscored)
        rows.append([PAPER_NAMES[label], len(sample.runs), start, last, iteration, seconds])
    notes = [f"An iteration is a different amount of work in each. {REGENERATED} {OTHER_MACHINE}"]
    return Table("convergence", "Convergence on sp205: means over the seeds", columns, rows, notes)


def judge(evidence: Evidence) -> list[Claim]:
    starts, iterations, seconds = zip(*map(_course, _samples(evidence).values()), strict=True)
    return [
        Claim(
            "Fig. 6",
            "ISS converges in the fewest iterations, then H-SS, then S-GA",
            "25, 40, 70",
            _listed(iterations, "", 0),
            judged(all(a.high < b.low for a, b in pairwise(iterations)), *iterations),
            "The intervals of the last improving iteration lie in this order, without overlap.",
        ),
        Claim(
            "Fig. 6",
            "Time to converge: ISS, H-SS, S-GA",
            "57.8 s, 58.1 s, 179.2 s",
            _listed(seconds, " s", 1),
            None,
            NEVER_TIMES,
        ),
        Claim(
            "Fig. 6",
            "ISS starts from a better solution than H-SS and S-GA",
            "yes",
            _listed(starts, " min", 0),
            judged(all(starts[0].high < other.low for other in starts[1:]), *starts),
            "The interval of its first population's best makespan lies below both others.",
        ),
    ]


def _listed(values: Sequence[Estimate], unit: str, digits: int) -> str:
    return ", ".join(interval(value, unit, digits) for value in values)
