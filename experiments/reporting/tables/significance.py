"""Which differences between solvers are more than noise, in tables and plain words."""

import math
from collections.abc import Sequence
from itertools import combinations

from ..analysis.comparison import Comparison
from ..analysis.statistics import LEVEL, MIN_SAMPLE, PairedTest, friedman, holm, paired_test
from ..render import Cell, Column, Item, ReportTable, mark_best

_MAX_LABELS_IN_ALL_PAIRS = 8


def significance_items(comparison: Comparison) -> list[Item]:
    labels = comparison.ranking
    if len(labels) < 2:
        return ["Only one solver was run, so there is nothing to test."]
    items: list[Item] = []
    if len(comparison.instances) < MIN_SAMPLE:
        items.append(
            f"Too little data: no test can show a difference with fewer than {MIN_SAMPLE} "
            f"instances, and there are {len(comparison.instances)}. More seeds do not help, since "
            "the instance is the unit."
        )
    pairs = list(combinations(labels, 2))
    if len(labels) > _MAX_LABELS_IN_ALL_PAIRS:
        pairs = pairs[: len(labels) - 1]
        items.append(
            "With this many solvers, only the best is tested against the others. It was picked "
            "from the same runs, which flatters it: confirm it on fresh instances."
        )
    return [*items, _rank_table(comparison), pair_table(comparison, pairs)]


def _rank_table(comparison: Comparison) -> ReportTable:
    ranks = friedman([comparison.scores(label) for label in comparison.labels])
    rows = sorted(zip(comparison.labels, mark_best(ranks.means), strict=True), key=lambda r: r[1])
    if math.isnan(ranks.p):
        note = f"Friedman's test needs 3 solvers and {MIN_SAMPLE} instances that all of them ran."
    else:
        finding = "the solvers differ" if ranks.p < LEVEL else "no difference is shown"
        note = f"Friedman's test: p = {ranks.p:.2g}, so {finding}."
    caption = f"Mean ranks over the {ranks.instances} instances that all solvers ran (1 is best)"
    return ReportTable("ranks", caption, [Column("Solver"), Column("Mean rank", 2)], rows, [note])


def pair_table(
    comparison: Comparison,
    pairs: Sequence[tuple[str, str]],
    name: str = "pairs",
    caption: str = "Paired Wilcoxon tests",
) -> ReportTable:
    """The tests of `pairs`, which are one family for Holm's correction."""
    columns = [
        *(Column("First"), Column("Second")),
        *(Column(word, 0, "First") for word in ("wins", "ties", "loses")),
        *(Column(word, 2, "GAP difference") for word in ("mean", "95% from", "to")),
        *(Column("p"), Column("Holm p"), Column("Finding")),
    ]
    tests = [paired_test(*map(comparison.scores, pair)) for pair in pairs]
    rows: list[list[Cell]] = [
        [*pair, *test[:3], *test.difference, test.p, p, finding(pair, test, p, len(pairs))]
        for pair, test, p in zip(pairs, tests, holm([each.p for each in tests]), strict=True)
    ]
    note = (
        "The unit is the instance, scored by its mean GAP over the scored seeds. The difference is "
        "first minus second, in percentage points. A solver with no scored run on an instance "
        f"loses there, and the difference leaves that instance out. The level is {LEVEL}."
    )
    return ReportTable(name, caption, columns, rows, [note])


def finding(pair: tuple[str, str], result: PairedTest, adjusted_p: float, family: int) -> str:
    """A test's outcome in a few words. `family` is the number of tests that were made."""
    if result.ties and not result.wins + result.losses:
        neither_scored = math.isnan(result.difference.mean)
        return "neither has a scored run" if neither_scored else "equal on every instance"
    if adjusted_p < LEVEL:
        return f"{pair[0] if result.first_is_better else pair[1]} is better"
    return "no difference shown" if result.can_reject(family) else "too little data"
