"""Section 4.2, Table 2: ISS, H-SS and S-GA under their own stop rules, and at equal time."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from paintsched.plots.style import line_styles

from ...reporting.analysis.comparison import Comparison, mean, percent_above
from ...reporting.analysis.statistics import mean_interval, sign_flip_test
from ...reporting.figures.profiles import profile_figure
from ...reporting.render import Cell, Column, Item, Marked, ReportTable, mark_best, mark_unscored
from ...reporting.render.prose import listed, signed_text
from ...reporting.tables.significance import pair_table
from ..part_runs import (
    BEST_KNOWN_NOTE,
    INSTANCES_NOTE,
    ISS,
    PAPER_NAMES,
    TIMES_NOTE,
    PartRuns,
    display_name,
)
from ..scorecard import Claim, least_lead, verdict

# How far behind ISS the paper has each baseline, in percent: on average, and at most.
_PAPER_EXCESS = {"h-ss": (1.5, 3.5), "s-ga": (3.1, 6.0)}


def results(part: PartRuns) -> list[Item]:
    own = _own_stop_rules(part)
    equal = at_equal_time(part)
    own_pairs, equal_pairs = (list(combinations(each.labels, 2)) for each in (own, equal))
    return [
        _own_table(own),
        pair_table(own, own_pairs, "table2-tests", "Paired tests under their own stop rules"),
        _equal_table(equal),
        pair_table(equal, equal_pairs, "table2-equal-time-tests", "Paired tests at equal time"),
        profile_figure(equal, line_styles(equal.labels), "At equal time. ", display_name),
    ]


def _own_stop_rules(part: PartRuns) -> Comparison:
    return part.by_solver(lambda run: run.time_limit is None)


def at_equal_time(part: PartRuns) -> Comparison:
    return part.by_solver(lambda run: run.time_limit is not None)


def paper_gaps(comparison: Comparison, label: str) -> list[float]:
    """The paper's GAP on each instance: a mean makespan over the least of its three algorithms."""
    gaps = []
    for name in comparison.instances:
        samples = [comparison.sample(name, each) for each in PAPER_NAMES]
        least = min((sample.mean for sample in samples if sample.scored), default=math.nan)
        gaps.append(percent_above(comparison.sample(name, label).mean, least))
    return gaps


def _own_table(comparison: Comparison) -> ReportTable:
    gaps = {label: paper_gaps(comparison, label) for label in comparison.labels}
    means, mean_gaps = _best_by_row(comparison, gaps)
    columns: dict[Column, Sequence[Cell]] = {}
    for label in comparison.labels:
        name, samples = display_name(label), comparison.samples(label)
        starred = [
            cell._replace(mark="*" * (gap == 0 and label in PAPER_NAMES) + cell.mark)
            for cell, gap in zip(means[label], gaps[label], strict=True)
        ]
        columns |= {
            Column("best", 0, name): [*(sample.best for sample in samples), ""],
            Column("mean", 1, name): [*starred, ""],
            Column("GAP %", 2, name): [*gaps[label], mean_gaps[label]],
            Column("seconds", 1, name): [
                *(s.seconds for s in samples),
                comparison.mean_seconds(label),
            ],
        }
    caption = "Table 2. ISS, H-SS and S-GA on the larger instances, under their own stop rules"
    note = (
        "* marks the least mean of the paper's three algorithms. GAP is measured against that "
        "mean, as in the paper, and not against an optimum."
    )
    return _table(comparison, "table2", caption, columns, note)


def _equal_table(comparison: Comparison) -> ReportTable:
    references = [comparison.references[name] for name in comparison.instances]
    gaps = {label: [each.gap for each in comparison.samples(label)] for label in comparison.labels}
    means, mean_gaps = _best_by_row(comparison, gaps)
    columns: dict[Column, Sequence[Cell]] = {
        Column("Bound", 0): [*(reference.lower_bound for reference in references), "", ""],
        Column("Best known", 0): [*(reference.makespan for reference in references), "", ""],
    }
    for label in comparison.labels:
        to_bound = comparison.mean_gap_to_bound(label)
        columns |= {
            Column("mean", 1, display_name(label)): [*means[label], "", ""],
            Column("GAP %", 2, display_name(label)): [*gaps[label], mean_gaps[label], to_bound],
        }
    caption = f"Table 2 at equal time: {comparison.runs[0].time_limit:g} s on one thread for each"
    note = (
        "GAP is measured against the best known, a proved optimum only where it meets the bound. "
        "The last row is the mean GAP to the bound. "
        f"{BEST_KNOWN_NOTE} cp-sat starts from a short heuristic run, which counts in its time. "
        "All keep their default settings, so one that is set for a longer search is cut off early."
    )
    return _table(comparison, "table2-equal-time", caption, columns, note, ("Mean", "To bound"))


def _best_by_row(
    comparison: Comparison, gaps: Mapping[str, Sequence[float]]
) -> tuple[dict[str, Sequence[Marked]], dict[str, Marked]]:
    """Each label's mean makespans and its mean GAP, with the best of every row in bold."""
    labels = comparison.labels
    by_instance = zip(*map(comparison.samples, labels), strict=True)
    rows = [mark_best(mark_unscored(s.mean, s.unscored) for s in row) for row in by_instance]
    last = mark_best(mark_unscored(mean(gaps[each]), comparison.unscored(each)) for each in labels)
    columns = zip(*rows, strict=True)
    return dict(zip(labels, columns, strict=True)), dict(zip(labels, last, strict=True))


def _table(
    comparison: Comparison,
    name: str,
    caption: str,
    columns: dict[Column, Sequence[Cell]],
    note: str,
    last_rows: Sequence[str] = ("Mean",),
) -> ReportTable:
    """A table from its columns, each with a cell per instance and one for each of `last_rows`."""
    columns = {
        Column("Instance"): [*comparison.instances, *last_rows],
        Column("Size"): [*map(comparison.size, comparison.instances), *[""] * len(last_rows)],
        **columns,
    }
    notes = [
        f"Makespans are in minutes. Seeds: {comparison.seeds}. {note}",
        "ISS-plus is ISS with changes that are not in the paper, and has no part in any verdict. "
        f"{INSTANCES_NOTE} {TIMES_NOTE}",
        *comparison.machine_notes,
    ]
    return ReportTable.from_columns(name, caption, columns, notes)


def _excesses(comparison: Comparison, label: str) -> list[float]:
    """On each instance, how far the label's mean makespan is above ISS's, in percent."""
    pairs = zip(comparison.samples(label), comparison.samples(ISS), strict=True)
    return [percent_above(theirs.mean, ours.mean) for theirs, ours in pairs]


def _lag_text(comparison: Comparison, label: str) -> str:
    excess = sign_flip_test(_excesses(comparison, label)).difference
    doubt = " (its interval includes 0)" if excess.low <= 0 <= excess.high else ""
    return f"{PAPER_NAMES[label]} is {signed_text(excess.mean, '%', 1)}{doubt}"


def summary(part: PartRuns) -> str:
    own, equal = _own_stop_rules(part), at_equal_time(part)
    own_lags = listed(_lag_text(own, label) for label in _PAPER_EXCESS)
    equal_lags = listed(_lag_text(equal, label) for label in _PAPER_EXCESS)
    paper_lags = listed(f"{average}%" for average, _ in _PAPER_EXCESS.values())
    ratios = (own.mean_seconds(label) / own.mean_seconds(ISS) for label in _PAPER_EXCESS)
    times = listed(f"{ratio:.1f}" for ratio in ratios)
    gaps = paper_gaps(own, ISS)
    return (
        f"{own_lags}, where the paper has them {paper_lags} behind. They run {times} times "
        f"as long as ISS. ISS is best or tied on {gaps.count(0)} of {len(gaps)} instances. With "
        f"{equal.runs[0].time_limit:g} s for each, {equal_lags}."
    )


def claims(part: PartRuns) -> list[Claim]:
    comparison = _own_stop_rules(part)
    gaps = paper_gaps(comparison, ISS)
    wins = gaps.count(0)
    first = Claim(
        "ISS is best on every instance",
        "14 of 14",
        f"{wins} of {len(gaps)}",
        verdict(wins == len(gaps), mean_interval(gaps)),
        "No baseline has a lower mean makespan on any instance.",
    )
    return [first, *_baseline_claims(comparison, "h-ss"), *_baseline_claims(comparison, "s-ga")]


def _baseline_claims(comparison: Comparison, label: str) -> Iterator[Claim]:
    name, (average, most) = PAPER_NAMES[label], _PAPER_EXCESS[label]
    excesses = _excesses(comparison, label)
    excess = sign_flip_test(excesses).difference
    yield Claim(
        f"{name} is behind ISS on average",
        "yes",
        signed_text(excess, "%", 1),
        verdict(excess.low > 0, excess),
        "The interval of its mean makespan over ISS's lies above 0.",
        least_lead(excess, "%", 1),
    )
    yield Claim(
        f"How far {name} is behind on average",
        f"{average}%",
        signed_text(excess, "%", 1),
        verdict(0 < excess.low <= average <= excess.high, excess),
        f"That interval lies above 0 and holds {average}%.",
        least_lead(excess, "%", 1) if average <= excess.high else "",
    )
    yield Claim(
        f"How far {name} is behind at most",
        f"{most}%",
        signed_text(max(excesses), "%", 1),
        verdict(most / 2 <= max(excesses) <= 2 * most, excess),
        f"Its greatest lag on an instance is between half and twice {most}%.",
    )
