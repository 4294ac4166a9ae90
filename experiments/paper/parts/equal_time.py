"""Beyond the paper: Table 2 at equal time, with each algorithm sized on other instances."""

from collections.abc import Sequence
from itertools import combinations

from paintsched.plots.style import line_styles

from ...reporting.analysis.comparison import Comparison, mean
from ...reporting.analysis.grids import Grid, find_grids
from ...reporting.figures.profiles import profile_figure
from ...reporting.render import Cell, Column, Item, ReportTable
from ...reporting.tables.significance import pair_table
from ..part_runs import PartRuns, display_name
from .table2 import wide_table

_NEAREST = 4


def sized_for(comparison: Comparison, grid: Grid, instance: str) -> str:
    """The label that does best on the other instances that are nearest in number of tasks."""
    tasks = {name: comparison.sizes[name][1] for name in comparison.instances}
    own = tasks.pop(instance)
    others = sorted(tasks, key=lambda name: abs(tasks[name] - own))[:_NEAREST]

    def score(label: str) -> tuple[int, float]:
        samples = [comparison.sample(name, label) for name in others]
        return sum(each.unscored for each in samples), mean(each.gap for each in samples)

    return min(grid.points, key=score)


def results(part: PartRuns) -> list[Item]:
    names = part.comparison.instances
    sizes: dict[Column, Sequence[Cell]] = {Column("Instance"): names}
    chosen: set[tuple[str, str]] = set()
    for grid in find_grids(part.runs):
        labels = [sized_for(part.comparison, grid, name) for name in names]
        chosen.update(zip(names, labels, strict=True))
        (parameter,), solver = grid.points[labels[0]], grid.title.split()[0]
        values = [grid.points[label][parameter] for label in labels]
        sizes[Column(parameter, 0, display_name(solver))] = values
    comparison = part.by_solver(lambda run: not run.grid or (run.instance, run.label) in chosen)
    caption = f"Table 2 at equal time: {part.runs[0].time_limit:g} s on one thread for each"
    note = (
        f"The paper's three have the size that does best on the {_NEAREST} other instances nearest "
        "in number of tasks. cp-sat starts from a short heuristic run, which counts in its time."
    )
    pairs = list(combinations(comparison.labels, 2))
    return [
        wide_table(comparison, "table2-equal-time", caption, note),
        ReportTable.from_columns("equal-time-sizes", "The sizes that count", sizes, []),
        pair_table(comparison, pairs, "table2-equal-time-tests", "Paired tests at equal time"),
        profile_figure(comparison, line_styles(comparison.labels), "At equal time. ", display_name),
    ]
