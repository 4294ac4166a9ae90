"""The report on any set of runs."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from paintsched import InputError
from paintsched.formats import FilePath
from paintsched.plots.style import line_styles

from ..store.run import Run
from .analysis.bounds import labels_with_bounds
from .analysis.comparison import Comparison
from .analysis.conditions import first_few, limits_text, result_only_notes, unfair_runs
from .analysis.grids import Grid, find_grids, rank_settings
from .analysis.groups import Grouping, group_instances
from .analysis.measures import HYPERVOLUME, MAKESPAN
from .analysis.references import find_references
from .analysis.statistics import MIN_SAMPLE
from .archive import ARCHIVE
from .baseline import Baseline, runs_beside
from .figures.convergence import (
    BOUNDS_BY_TIME,
    BY_EVALUATIONS,
    BY_ITERATION,
    BY_TIME,
    convergence_figure,
)
from .figures.fronts import front_figures
from .figures.groups import group_figure
from .figures.heatmaps import heatmap_figures
from .figures.profiles import cactus_figure, profile_figure
from .figures.styles import MAX_LINES, Styles
from .frame import write_runs_csv
from .known import KnownValues
from .render import ReportTable
from .render.markup import printout
from .render.page import Item, ReportPage, Section, write_page
from .tables.bounds import bound_table, bounds_by_instance_table
from .tables.fronts import front_tables
from .tables.gaps import (
    gap_table,
    reference_table,
    side_by_side_table,
    summary_table,
    unscored_table,
)
from .tables.grids import grid_answer, ranking_table
from .tables.groups import group_pair_tables, group_table
from .tables.setups import provenance_table, setup_table
from .tables.significance import significance_items


def write_report(
    runs: Iterable[Run],
    folder: FilePath | None,
    known_values: KnownValues | FilePath | None = None,
    title: str | None = None,
    *,
    default_runs: Iterable[Run] = (),
    against: Baseline | FilePath | None = None,
    by: str | Iterable[str] = (),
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
    against
        ``"published"`` or a folder of runs, whose runs on the same instances are set beside these.
    by
        Tags or features of the instances. Each adds tables, tests and a plot for its groups.

    Returns
    -------
    str
        For a terminal: the summary tables, each grid's answer or else the paired tests, and any
        warnings.

    Raises
    ------
    InputError
        If there are no runs, a label has runs with different `max_evaluations`, the instances
        lack a property in `by`, or a file cannot be read or written.
    """
    listed = list(runs)
    own = [*listed, *default_runs]
    if not own:
        raise InputError("there are no runs to report on")
    theirs = runs_beside(own, against)
    runs, baselines = own + theirs, {run.label for run in theirs}
    references = find_references(runs, known_values)
    everything = Comparison(runs, references, baselines)
    # A run that gives only a bound has no GAP, and so no part in any comparison of schedules.
    comparison = Comparison([run for run in runs if not run.bound_only], references, baselines)
    groupings = [
        group_instances(comparison, name) for name in ([by] if isinstance(by, str) else by)
    ]
    if folder is not None:
        write_runs_csv(listed + theirs, references, Path(folder))
    grids, bounding = (
        find_grids([r for r in own if not r.bound_only]),
        labels_with_bounds(everything),
    )
    summary = [summary_table(comparison)] if comparison.runs else []
    tests = significance_items(comparison) if comparison.runs else []
    bounds = [bound_table(everything, bounding)] if bounding else []
    answers = _grid_answers(comparison, grids)
    group_tables = [_group_tables(comparison, each, n) for n, each in enumerate(groupings, start=1)]
    notices = _notices(everything, theirs)
    findings = _findings(comparison, answers, tests)
    with_fronts = comparison.on_instances(
        name for name in comparison.instances if references[name].measure is HYPERVOLUME
    )
    fronts = front_tables(with_fronts) if with_fronts.runs else []
    grouped = [table for tables in group_tables for table in tables]
    text = printout([*summary, *fronts[:1], *bounds, *findings, *grouped, *notices])
    if folder is None:
        return text
    styles, unscored = _styles(comparison, comparison.best_labels(MAX_LINES)), unscored_table(runs)
    by_instance = [side_by_side_table(comparison), gap_table(comparison)] if summary else []
    sections = [
        Section("Parameter search", [*answers, *heatmap_figures(comparison, grids)]),
        Section("Summary", [*summary, *([unscored] if unscored.rows else [])]),
        Section("Figures", _figures(comparison, styles) if summary else []),
        Section("Statistics", tests),
        Section("Fronts", [*fronts, *front_figures(with_fronts, styles)]),
        *(
            Section(f"By {each.name}", [*tables, group_figure(each, styles, tables[0].name)])
            for each, tables in zip(groupings, group_tables, strict=True)
        ),
        Section("Bounds", [*bounds, *_bound_items(everything, bounding)] if bounding else []),
        Section("By instance", [*by_instance, reference_table(everything)]),
        Section("Setup", [setup_table(runs), provenance_table(runs)]),
    ]
    introduction = [*_introduction(everything), *notices]
    page = ReportPage(title or "paintsched report", introduction, [s for s in sections if s.items])
    write_page(page, Path(folder))
    return text


def _findings(
    comparison: Comparison, answers: Sequence[Item], tests: Sequence[Item]
) -> Iterator[str | ReportTable]:
    yield from (item for item in answers if isinstance(item, str))
    if len(comparison.instances) >= MIN_SAMPLE and (comparison.baselines or not answers):
        yield from (
            item for item in tests if isinstance(item, ReportTable) and item.name == "pairs"
        )


def _grid_answers(comparison: Comparison, grids: Sequence[Grid]) -> list[Item]:
    items: list[Item] = []
    for number, grid in enumerate(grids, start=1):
        if ranking := rank_settings(comparison, grid):
            items += [*grid_answer(ranking), ranking_table(ranking, f"grid-ranking-{number}")]
        else:
            items.append(f"No setting of {grid.title} is best: none has a schedule to compare.")
    return items


def _group_tables(comparison: Comparison, grouping: Grouping, number: int) -> list[ReportTable]:
    return [
        group_table(comparison, grouping, f"groups-{number}"),
        *group_pair_tables(comparison, grouping, f"groups-{number}-pairs"),
    ]


def _introduction(comparison: Comparison) -> list[str]:
    references = [comparison.references[name] for name in comparison.instances]
    failed = sum(run.status == "error" for run in comparison.runs)
    return [
        f"Runs: {len(comparison.runs)}, of which {failed} failed. "
        f"Solvers: {len(comparison.labels)}. Instances: {len(references)}.",
        *(f"Warning: {warning}." for reference in references for warning in reference.warnings),
    ]


def _notices(comparison: Comparison, theirs: Sequence[Run]) -> list[str]:
    """The warnings and notes that appear both on the page and in the terminal."""
    notices = []
    if len({run.objective for run in comparison.runs}) > 1:
        notices.append(
            "Warning: the instances differ in their objective. Each is judged by its own, and the "
            "means and tests cover all of them. To see one kind alone, select it with --instance."
        )
    if theirs:
        examples = {run.label: run for run in theirs}
        source = theirs[0].provenance.get(ARCHIVE)
        listed = [f"{label} ({limits_text(run)})" for label, run in examples.items()]
        covered = len({run.instance for run in theirs})
        notices.append(
            f"Taken from {f'the archive ({source})' if source else 'the other folder'}, on "
            f"{covered} of the {len(comparison.instances)} instances: "
            f"{first_few(listed)}. To choose others, use `paintsched report` with --solver."
        )
    return [
        *notices,
        *result_only_notes(comparison.runs),
        *(f"Warning: {warning}." for warning in unfair_runs(comparison.runs)),
        *(line for reference in comparison.references.values() for line in reference.new_bests),
    ]


def _styles(comparison: Comparison, shown: Sequence[str]) -> Styles:
    return line_styles([label for label in comparison.labels if label in shown])


def _figures(comparison: Comparison, styles: Styles) -> list[Item]:
    items: list[Item | None] = []
    if len(styles) < len(comparison.labels):
        items.append(f"The lines show the best {len(styles)} of {len(comparison.labels)} solvers.")
    plots = [BY_TIME, BY_ITERATION, *([BY_EVALUATIONS] if any(comparison.budgets.values()) else [])]
    items.append(profile_figure(comparison, styles))
    items += [convergence_figure(comparison, styles, plot) for plot in plots]
    return [item for item in items if item is not None]


def _bound_items(comparison: Comparison, labels: Sequence[str]) -> list[Item]:
    styles = _styles(comparison, labels[:MAX_LINES])
    figures = [cactus_figure(comparison, styles)]
    if comparison.measure is MAKESPAN:
        figures.append(convergence_figure(comparison, styles, BOUNDS_BY_TIME))
    return [*filter(None, figures), bounds_by_instance_table(comparison, labels)]
