"""Which differences between solvers are more than noise, in tables and plain words."""

import math
from collections.abc import Sequence
from itertools import combinations

from ..analysis.comparison import Comparison
from ..analysis.measures import MAKESPAN
from ..analysis.statistics import LEVEL, MIN_SAMPLE, PairedTest, friedman, holm, paired_test
from ..render import (
    Cell,
    Column,
    Item,
    NumberGroup,
    ReportTable,
    interval_cell,
    interval_column,
    mark_best,
)

Pair = tuple[str, str]

PAIR_NOTE = (
    "Each instance is one observation: its mean {} over the seeds. W/T/L counts the first "
    "solver's wins, ties and losses. The difference is first minus second, in percentage points, "
    "on the instances where both have a scored run. p is from the sign-flip test of that mean, and "
    f"is below {LEVEL} exactly when the confidence interval (CI) excludes 0. The finding is based "
    "on Holm's p, which corrects for the number of tests. Wilcoxon's p is uncorrected, and is "
    "given for information only."
)
_MAX_LABELS_IN_ALL_PAIRS = 8


def pair_columns(score: str = "GAP") -> list[Column]:
    return [
        *(Column("First"), Column("Second")),
        Column("W/T/L", 0, parts=("First wins", "First ties", "First loses")),
        *(Column("mean", 2, f"{score} difference"), interval_column(f"{score} difference")),
        *(Column("p"), Column("Holm p"), Column("Wilcoxon p"), Column("Finding")),
    ]


def significance_items(comparison: Comparison) -> list[Item]:
    labels = comparison.ranking
    if len(labels) < 2:
        return ["Only one solver was run, so there is nothing to test."]
    items: list[Item] = []
    if len(comparison.instances) < MIN_SAMPLE:
        items.append(
            f"Too little data: no test can show a difference with fewer than {MIN_SAMPLE} "
            f"instances, and there are {len(comparison.instances)}. More seeds do not help, since "
            "each instance is one observation."
        )
    pairs = pairs_to_test(comparison)
    if len(labels) > _MAX_LABELS_IN_ALL_PAIRS + len(comparison.baselines):
        items.append(
            "With this many solvers, only the best is tested against the others. It was selected "
            "from the same runs, which overstates its lead, so confirm it on fresh instances."
        )
    return [*items, rank_table(comparison), pair_table(comparison, pairs)]


def pairs_to_test(comparison: Comparison) -> list[Pair]:
    """Baselines are not tested against each other, which would only weaken the other tests."""
    theirs = [label for label in comparison.ranking if label in comparison.baselines]
    own = [label for label in comparison.ranking if label not in theirs]
    firsts = own if len(own) <= _MAX_LABELS_IN_ALL_PAIRS else own[:1]
    return [pair for pair in combinations(own + theirs, 2) if pair[0] in firsts]


def rank_table(comparison: Comparison, name: str = "ranks") -> ReportTable:
    ranks = friedman([comparison.scores(label) for label in comparison.labels])
    rows = sorted(zip(comparison.labels, mark_best(ranks.means), strict=True), key=lambda r: r[1])
    if math.isnan(ranks.p):
        note = f"Friedman's test needs 3 solvers and {MIN_SAMPLE} instances that all of them ran."
    else:
        finding = "significant" if ranks.p < LEVEL else "not significant"
        note = f"Friedman's test: p = {ranks.p:.2g}, so the differences are {finding}."
    by = "" if comparison.measure is MAKESPAN else f" by {comparison.measure.name}"
    caption = (
        f"Mean ranks{by} over the {ranks.instances} instances that all solvers ran (1 is best)"
    )
    return ReportTable(name, caption, [Column("Solver"), Column("Mean rank", 2)], rows, [note])


def pair_table(
    comparison: Comparison,
    pairs: Sequence[Pair],
    name: str = "pairs",
    caption: str = "Paired tests",
) -> ReportTable:
    """The tests of `pairs`, which are one family for Holm's correction."""
    score = comparison.measure.gap_name
    notes = [PAIR_NOTE.format(score), *comparison.machine_notes]
    return ReportTable(name, caption, pair_columns(score), pair_rows(comparison, pairs), notes)


def pair_rows(comparison: Comparison, pairs: Sequence[Pair]) -> list[list[Cell]]:
    tests = [paired_test(*map(comparison.scores, pair)) for pair in pairs]
    return [
        [
            *(*pair, NumberGroup(test[:3], "{}/{}/{}")),
            *(test.difference.mean, interval_cell(test.difference)),
            *(test.p, p, test.wilcoxon_p, finding(pair, test, p, len(pairs))),
        ]
        for pair, test, p in zip(pairs, tests, holm([each.p for each in tests]), strict=True)
    ]


def finding(pair: Pair, test: PairedTest, adjusted_p: float, family: int) -> str:
    """A test's outcome in a few words. `family` is the number of tests that were made."""
    if test.ties and not test.wins + test.losses:
        neither_scored = math.isnan(test.difference.mean)
        return "neither has a scored run" if neither_scored else "equal on every instance"
    if adjusted_p < LEVEL:
        text = f"{pair[test.difference.mean > 0]} is better"
    elif not test.can_reject(family):
        text = "too little data"
    else:
        text = "not significant after correction" if test.p < LEVEL else "not significant"
    missing = [
        f"only {label} has no schedule on {count}"
        for label, count in zip(pair, test.unscored, strict=True)
        if count
    ]
    return "; ".join([f"{text} where both have a schedule", *missing]) if missing else text
