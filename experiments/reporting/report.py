"""The report on any set of runs."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from paintsched import InputError
from paintsched.formats import FilePath

from ..store.run import Run
from .comparison import Comparison
from .convergence import convergence_picture
from .frame import write_runs_csv
from .gap_tables import gap_table, reference_table, summary_table, unscored_table
from .heatmaps import heatmap_pictures
from .known import KnownValues, read_known_values
from .markup import as_text
from .page import Item, Page, Section, write_page
from .profiles import profile_picture
from .references import find_references
from .setups import provenance_table, setup_table
from .significance import significance_items
from .styles import MOST_LINES, line_styles


def write_report(
    runs: Iterable[Run],
    folder: FilePath,
    known_values: KnownValues | FilePath | None = None,
    title: str | None = None,
) -> str:
    """Write runs.csv, report.html, tables/ and figures/, and return the summary table as text.

    known_values: a CSV file of optima or bounds, or what `read_known_values` made of one.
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
    write_page(Page(title or "paintsched report", _opening(comparison), sections), Path(folder))
    return as_text(summary)


def _opening(comparison: Comparison) -> list[str]:
    references = [comparison.references[name] for name in comparison.instances]
    failed = sum(run.status == "error" for run in comparison.runs)
    return [
        f"Runs: {len(comparison.runs)}, of which {failed} failed. "
        f"Solvers: {len(comparison.labels)}. Instances: {len(references)}.",
        *(f"Warning: {doubt}." for reference in references for doubt in reference.doubts),
    ]


def _figures(comparison: Comparison) -> list[Item]:
    best = comparison.ranking[:MOST_LINES]
    styles = line_styles([label for label in comparison.labels if label in best])
    items: list[Item | None] = [*heatmap_pictures(comparison)]
    if len(best) < len(comparison.labels):
        items.append(f"The lines show the best {len(best)} of {len(comparison.labels)} solvers.")
    items += [
        profile_picture(comparison, styles),
        convergence_picture(comparison, styles, "time"),
        convergence_picture(comparison, styles, "iteration"),
    ]
    return [item for item in items if item is not None]
