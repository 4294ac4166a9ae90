"""The report on any set of runs."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from paintsched import InputError
from paintsched.formats import FilePath
from paintsched.plots.style import line_styles

from ..store.run import Run
from .analysis.comparison import Comparison
from .analysis.grids import Grid, find_grids, rank_settings
from .analysis.references import find_references
from .analysis.statistics import MIN_SAMPLE
from .figures.convergence import convergence_figure
from .figures.heatmaps import heatmap_figures
from .figures.profiles import profile_figure
from .figures.styles import MAX_LINES
from .frame import write_runs_csv
from .known import KnownValues
from .render import ReportTable
from .render.markup import printout
from .render.page import Item, ReportPage, Section, write_page
from .tables.gaps import (
    gap_table,
    reference_table,
    side_by_side_table,
    summary_table,
    unscored_table,
)
from .tables.grids import grid_answer, ranking_table
from .tables.setups import provenance_table, setup_table
from .tables.significance import significance_items


def write_report(
    runs: Iterable[Run],
    folder: FilePath | None,
    known_values: KnownValues | FilePath | None = None,
    title: str | None = None,
    *,
    default_runs: Iterable[Run] = (),
) -> str:
    """Write runs.csv, report.html, tables/ and figures/.

    Parameters
    ----------
    runs
        Finished runs, failed ones included.
    folder
        Where the files go. It is made if need be. With None, only the text is made.
    known_values
        A CSV file of optima or bounds, or what `read_known_values` made of one.
    title
        The page's heading.
    default_runs
        Runs of a grid's default setting, which are in the report but not in runs.csv.

    Returns
    -------
    str
        For a terminal: the summary table, and each grid's answer or else the paired tests.

    Raises
    ------
    InputError
        If there are no runs, a label has runs with different `max_evaluations`, or a file cannot
        be read or written.
    """
    listed = list(runs)
    runs = [*listed, *default_runs]
    if not runs:
        raise InputError("there are no runs to report on")
    references = find_references(runs, known_values)
    if folder is not None:
        write_runs_csv(listed, references, Path(folder))
    comparison, grids = Comparison(runs, references), find_grids(runs)
    summary, tests = summary_table(comparison), significance_items(comparison)
    answers = _grid_answers(comparison, grids)
    news = [line for reference in references.values() for line in reference.news]
    text = printout([summary, *_findings(comparison, answers, tests), *news])
    if folder is None:
        return text
    search, unscored = [*answers, *heatmap_figures(comparison, grids)], unscored_table(runs)
    by_instance = side_by_side_table, reference_table, gap_table
    sections = [
        *([Section("Parameter search", search)] if search else []),
        Section("Summary", [summary, *([unscored] if unscored.rows else [])]),
        Section("Figures", _figures(comparison)),
        Section("Statistics", tests),
        Section("By instance", [table(comparison) for table in by_instance]),
        Section("Setup", [setup_table(runs), provenance_table(runs)]),
    ]
    page = ReportPage(title or "paintsched report", _introduction(comparison) + news, sections)
    write_page(page, Path(folder))
    return text


def _findings(
    comparison: Comparison, answers: Sequence[Item], tests: Sequence[Item]
) -> list[str | ReportTable]:
    if answers or len(comparison.instances) < MIN_SAMPLE:
        return [item for item in answers if isinstance(item, str)]
    return [item for item in tests if isinstance(item, ReportTable) and item.name == "pairs"]


def _grid_answers(comparison: Comparison, grids: Sequence[Grid]) -> list[Item]:
    items: list[Item] = []
    for number, grid in enumerate(grids, start=1):
        if ranking := rank_settings(comparison, grid):
            items += [*grid_answer(ranking), ranking_table(ranking, f"grid-ranking-{number}")]
        else:
            items.append(f"No setting of {grid.title} is best: none has a schedule to compare.")
    return items


def _introduction(comparison: Comparison) -> list[str]:
    references = [comparison.references[name] for name in comparison.instances]
    failed = sum(run.status == "error" for run in comparison.runs)
    return [
        f"Runs: {len(comparison.runs)}, of which {failed} failed. "
        f"Solvers: {len(comparison.labels)}. Instances: {len(references)}.",
        *(f"Warning: {warning}." for reference in references for warning in reference.warnings),
    ]


def _figures(comparison: Comparison) -> list[Item]:
    best = comparison.ranking[:MAX_LINES]
    styles = line_styles([label for label in comparison.labels if label in best])
    items: list[Item | None] = []
    if len(best) < len(comparison.labels):
        items.append(f"The lines show the best {len(best)} of {len(comparison.labels)} solvers.")
    items += [
        profile_figure(comparison, styles),
        convergence_figure(comparison, styles, "time"),
        convergence_figure(comparison, styles, "iteration"),
    ]
    return [item for item in items if item is not None]
