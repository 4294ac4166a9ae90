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
from .figures.convergence import convergence_figure
from .figures.heatmaps import heatmap_figures
from .figures.profiles import profile_figure
from .figures.styles import MAX_LINES
from .frame import write_runs_csv
from .known import KnownValues
from .render.markup import printout
from .render.page import Item, ReportPage, Section, write_page
from .tables.gaps import gap_table, reference_table, summary_table, unscored_table
from .tables.grids import grid_answer, ranking_table
from .tables.setups import provenance_table, setup_table
from .tables.significance import significance_items


def write_report(
    runs: Iterable[Run],
    folder: FilePath,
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
        Where the files go. It is made if need be.
    known_values
        A CSV file of optima or bounds, or what `read_known_values` made of one.
    title
        The page's heading.
    default_runs
        Runs of a grid's default setting, which are in the report but not in runs.csv.

    Returns
    -------
    str
        The summary table and each grid's answer, for a terminal.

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
    write_runs_csv(listed, references, Path(folder))
    comparison, grids = Comparison(runs, references), find_grids(runs)
    summary, unscored = summary_table(comparison), unscored_table(runs)
    search = _search_items(comparison, grids)
    sections = [
        *([Section("Parameter search", search)] if search else []),
        Section("Summary", [summary, *([unscored] if unscored.rows else [])]),
        Section("Figures", _figures(comparison)),
        Section("Statistics", significance_items(comparison)),
        Section("By instance", [reference_table(comparison), gap_table(comparison)]),
        Section("Setup", [setup_table(runs), provenance_table(runs)]),
    ]
    page = ReportPage(title or "paintsched report", _introduction(comparison), sections)
    write_page(page, Path(folder))
    return printout([summary, *(item for item in search if isinstance(item, str))])


def _search_items(comparison: Comparison, grids: Sequence[Grid]) -> list[Item]:
    items: list[Item] = []
    for number, grid in enumerate(grids, start=1):
        if ranking := rank_settings(comparison, grid):
            items += [*grid_answer(ranking), ranking_table(ranking, f"grid-ranking-{number}")]
        else:
            items.append(f"No setting of {grid.title} is best: none has a schedule to compare.")
    return [*items, *heatmap_figures(comparison, grids)]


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
