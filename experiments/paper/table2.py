"""Section 4.2, Table 2: ISS, H-SS and S-GA under their own stop rules, and at equal time."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

from ..reporting.comparison import Comparison, mean, percent_above
from ..reporting.inference import estimate
from ..reporting.page import Item
from ..reporting.profiles import profile_picture
from ..reporting.significance import pair_table
from ..reporting.styles import line_styles
from ..reporting.table import Cell, Column, Marked, Table, flagged
from .evidence import ISS, OTHER_MACHINE, PAPER_NAMES, REGENERATED, Evidence
from .scorecard import Claim, interval, judged, number

# How far behind ISS the paper has each baseline, in percent: on average, and at most.
_PAPER_LAGS = {"h-ss": (1.5, 3.5), "s-ga": (3.1, 6.0)}


def present(evidence: Evidence) -> list[Item]:
    own = _own_stop_rules(evidence)
    equal = evidence.by_solver(lambda run: run.time_limit is not None)
    own_pairs, equal_pairs = (list(combinations(each.labels, 2)) for each in (own, equal))
    return [
        _own_table(own),
        pair_table(own, own_pairs, "table2-tests", "Paired tests under their own stop rules"),
        _equal_table(equal),
        pair_table(equal, equal_pairs, "table2-equal-time-tests", "Paired tests at equal time"),
        profile_picture(equal, line_styles(equal.labels), "At equal time. "),
    ]


def _own_stop_rules(evidence: Evidence) -> Comparison:
    return evidence.by_solver(lambda run: run.time_limit is None)


def paper_gaps(comparison: Comparison, label: str) -> list[float]:
    """The paper's GAP on each instance: a mean makespan over the least of the compared means."""
    gaps = []
    for name in comparison.instances:
        samples = [comparison.sample(name, each) for each in comparison.labels]
        least = min((sample.mean for sample in samples if sample.scored), default=math.nan)
        gaps.append(percent_above(comparison.sample(name, label).mean, least))
    return gaps


def _starred_means(comparison: Comparison, label: str) -> list[Marked]:
    pairs = zip(comparison.samples(label), paper_gaps(comparison, label), strict=True)
    return [flagged(sample.mean, sample.unscored, "*" if gap == 0 else "") for sample, gap in pairs]


def _with_mean(values: Sequence[float], unscored: int = 0) -> list[Cell]:
    return [*values, flagged(mean(values), unscored)]


def _table(
    comparison: Comparison,
    name: str,
    caption: str,
    columns: dict[Column, Sequence[Cell]],
    note: str,
) -> Table:
    """A table from its columns, each with a cell per instance and one for the row of means."""
    columns = {
        Column("Instance"): [*comparison.instances, "Mean"],
        Column("Size"): [*map(comparison.size, comparison.instances), ""],
        **columns,
    }
    seeds = len({run.seed for run in comparison.runs})
    notes = [
        f"Makespans are in minutes. Seeds: {seeds}. * marks the least mean. {note}",
        f"{REGENERATED} {OTHER_MACHINE}",
    ]
    return Table(name, caption, list(columns), list(zip(*columns.values(), strict=True)), notes)


def _own_table(comparison: Comparison) -> Table:
    columns: dict[Column, Sequence[Cell]] = {}
    for label, name in PAPER_NAMES.items():
        samples, gaps = comparison.samples(label), paper_gaps(comparison, label)
        columns |= {
            Column("best", 0, name): [*(sample.best for sample in samples), ""],
            Column("mean", 1, name): [*_starred_means(comparison, label), ""],
            Column("GAP %", 2, name): _with_mean(gaps, comparison.unscored(label)),
            Column("seconds", 1, name): _with_mean([sample.seconds for sample in samples]),
        }
    caption = "Table 2. ISS, H-SS and S-GA on the larger instances, under their own stop rules"
    note = "GAP is measured against that mean, as in the paper, and not against an optimum."
    return _table(comparison, "table2", caption, columns, note)


def _equal_table(comparison: Comparison) -> Table:
    references = [comparison.references[name] for name in comparison.instances]
    columns: dict[Column, Sequence[Cell]] = {
        Column("Bound", 0): [*(reference.lower_bound for reference in references), ""],
        Column("Best known", 0): [*(reference.makespan for reference in references), ""],
    }
    for label in comparison.labels:
        name, gaps = PAPER_NAMES.get(label, label), [s.gap for s in comparison.samples(label)]
        columns |= {
            Column("mean", 1, name): [*_starred_means(comparison, label), ""],
            Column("GAP %", 2, name): _with_mean(gaps, comparison.unscored(label)),
        }
    caption = f"Table 2 at equal time: {comparison.runs[0].time_limit:g} s on one thread for each"
    note = (
        "GAP is measured against the best known, a proved optimum only where it meets the bound. "
        "cp-sat starts from a short heuristic run, which counts in its time."
    )
    return _table(comparison, "table2-equal-time", caption, columns, note)


def judge(evidence: Evidence) -> list[Claim]:
    comparison = _own_stop_rules(evidence)
    gaps = paper_gaps(comparison, ISS)
    wins = gaps.count(0)
    first = Claim(
        "Table 2",
        "ISS is best on every instance",
        "14 of 14",
        f"{wins} of {len(gaps)}",
        judged(wins == len(gaps), estimate(gaps)),
        "No baseline has a lower mean makespan on any instance.",
    )
    return [first, *(claim for label in _PAPER_LAGS for claim in _lag_claims(comparison, label))]


def _lag_claims(comparison: Comparison, label: str) -> Iterator[Claim]:
    name, (average, most) = PAPER_NAMES[label], _PAPER_LAGS[label]
    pairs = zip(comparison.samples(label), comparison.samples(ISS), strict=True)
    lags = [percent_above(theirs.mean, ours.mean) for theirs, ours in pairs]
    lag = estimate(lags)
    yield Claim(
        "Table 2",
        f"{name} is behind ISS on average",
        "yes",
        f"{interval(lag, '%', 2)} behind",
        judged(lag.low > 0, lag),
        "The interval of its mean makespan over ISS's lies above 0.",
    )
    yield Claim(
        "Table 2",
        f"How far {name} is behind on average",
        f"{average}%",
        interval(lag, "%", 2),
        judged(0 < lag.low <= average <= lag.high, lag),
        f"That interval lies above 0 and holds {average}%.",
    )
    yield Claim(
        "Table 2",
        f"How far {name} is behind at most",
        f"{most}%",
        number(max(lags), "%", 2),
        judged(most / 2 <= max(lags) <= 2 * most, lag),
        f"Its greatest lag on an instance is between half and twice {most}%.",
    )
