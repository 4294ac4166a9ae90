"""A grid's answer, in words and in a table: the best setting, those as good, and the default."""

from collections.abc import Iterator, Sequence

from ..analysis.grids import GridRanking, describe_point
from ..analysis.statistics import LEVEL, MIN_SAMPLE, Interval, paired_test
from ..render import (
    Cell,
    Column,
    ReportTable,
    interval_cell,
    interval_column,
    mark_best,
    mark_unscored,
)
from ..render.prose import interval_text

_MAX_SETTINGS_LISTED = 10


def grid_answer(ranking: GridRanking) -> Iterator[str]:
    comparison, (best, *others) = ranking.comparison, ranking.labels
    gap = interval_text(comparison.gap_interval(best), "%", 2)
    unscored = comparison.unscored(best)
    yield (
        f"Best setting of {ranking.grid.title}: {_name(ranking, best)}, with a mean GAP of {gap} "
        f"in {comparison.mean_seconds(best):.2f} s a run."
        + (f" That leaves out {unscored} of its runs, which were not scored." if unscored else "")
    )
    if others:
        yield _not_significantly_worse(ranking)
    yield _default(ranking)


def _not_significantly_worse(ranking: GridRanking) -> str:
    others, instances = ranking.labels[1:], len(ranking.comparison.instances)
    if instances < MIN_SAMPLE:
        return f"Too little data: a test needs {MIN_SAMPLE} instances, but there are {instances}."
    kept = [_name(ranking, label) for label in others if label not in ranking.worse]
    if not kept:
        return "Every other setting is significantly worse."
    more = len(kept) - _MAX_SETTINGS_LISTED
    listed = "; ".join(kept[:_MAX_SETTINGS_LISTED]) + (f"; and {more} more" if more > 0 else "")
    return f"Not significantly worse ({len(kept)} of {len(others)} others): {listed}."


def _default(ranking: GridRanking) -> str:
    point, label = ranking.grid.default_point, ranking.grid.default
    if point is None:
        return "The default is not compared, as these runs do not record one."
    subject = f"The default ({describe_point(point)})"
    if label is None:
        return f"{subject} was not run; add its values to the grid to compare it."
    if label == ranking.labels[0]:
        return f"{subject} is the best."
    return (
        f"{subject} ranks {ranking.labels.index(label) + 1} of {len(ranking.labels)}, "
        f"{interval_text(_behind(ranking, label), ' points', 2)} of GAP behind the best, and is "
        f"{'' if label in ranking.worse else 'not '}significantly worse. The best was selected "
        "from these runs, which overstates its lead, so confirm it on other instances."
    )


def ranking_table(ranking: GridRanking, name: str) -> ReportTable:
    comparison, labels = ranking.comparison, ranking.labels
    behind = [_behind(ranking, label) for label in labels]
    gaps = (mark_unscored(comparison.mean_gap(each), comparison.unscored(each)) for each in labels)
    findings = [
        "worse" if label in ranking.worse else "not significantly worse" for label in labels[1:]
    ]
    columns: dict[Column, Sequence[Cell]] = {
        Column("Setting"): [_name(ranking, label) for label in labels],
        Column("GAP %", 2): mark_best(gaps),
        Column("Seconds", 2): [comparison.mean_seconds(label) for label in labels],
        Column("mean", 2, "Behind the best"): [each.mean for each in behind],
        interval_column("Behind the best"): [interval_cell(each) for each in behind],
        Column("Adjusted p"): [ranking.worse.get(label) for label in labels],
        Column("Finding"): ["best", *findings],
    }
    note = (
        f"Over the {len(comparison.instances)} instances that every setting ran. The intervals are "
        "those of the sign-flip test, for one setting at a time. A setting is worse if its "
        "interval lies above 0 and a step-down Nemenyi test also rejects it. That test accounts "
        f"for the selection of the best, at the level {LEVEL} for the whole table."
    )
    caption = f"The settings of {ranking.grid.title}, the best first"
    return ReportTable.from_columns(name, caption, columns, [note])


def _name(ranking: GridRanking, label: str) -> str:
    grid = ranking.grid
    values = describe_point(grid.points.get(label) or grid.default_point or {})
    return f"{values} (default)" if label == grid.default else values


def _behind(ranking: GridRanking, label: str) -> Interval:
    return paired_test(*map(ranking.comparison.scores, (label, ranking.labels[0]))).difference
