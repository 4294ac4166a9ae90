"""The report on any set of runs."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from paintsched import InputError
from paintsched.formats import FilePath

from ..store.run import Run
from .analysis.comparison import Comparison
from .analysis.references import find_references
from .figures.convergence import convergence_figure
from .figures.heatmaps import heatmap_figures
from .figures.profiles import profile_figure
from .figures.styles import MAX_LINES, line_styles
from .frame import write_runs_csv
from .known import KnownValues, read_known_values
from .render.markup import as_text
from .render.page import Item, ReportPage, Section, write_page
from .tables.gaps import gap_table, reference_table, summary_table, unscored_table
from .tables.setups import provenance_table, setup_table
from .tables.significance import significance_items


def write_report(
    runs: Iterable[Run],
    folder: FilePath,
    known_values: KnownValues | FilePath | None = None,
    title: str | None = None,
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

    Returns
    -------
    str
        The summary, for a terminal.

    Raises
    ------
    InputError
        If there are no runs, or a file cannot be read or written.
    """
    runs = list(runs)
    if not runs:
        raise InputError("there are no runs to report on")
    write_runs_csv(runs, Path(folder))
    if known_values is not None and not isinstance(known_values, Mapping):
        known_values = read_known_values(known_values)
    comparison = Comparison(runs, find_references(runs, known_values))
    summary, unscored = summary_table(comparison), unscored_table(runs)
    sections = [
        Section("Summary", [summary, *([unscored] if unscored.rows else [])]),
        Section("Figures", _figures(comparison)),
        Section("Statistics", significance_items(comparison)),
        Section("By instance", [reference_table(comparison), gap_table(comparison)]),
        Section("Setup", [setup_table(runs), provenance_table(runs)]),
    ]
    page = ReportPage(title or "paintsched report", _introduction(comparison), sections)
    write_page(page, Path(folder))
    return as_text(summary)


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
    items: list[Item | None] = [*heatmap_figures(comparison)]
    if len(best) < len(comparison.labels):
        items.append(f"The lines show the best {len(best)} of {len(comparison.labels)} solvers.")
    items += [
        profile_figure(comparison, styles),
        convergence_figure(comparison, styles, "time"),
        convergence_figure(comparison, styles, "iteration"),
    ]
    return [item for item in items if item is not None]
