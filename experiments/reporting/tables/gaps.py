"""The GAP tables, and the list of the runs that they leave out."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import median

from ...store.run import Run
from ..analysis.comparison import Comparison, Sample, is_scored, mean, percent_above
from ..analysis.measures import HYPERVOLUME, MAKESPAN
from ..analysis.statistics import MIN_SAMPLE
from ..render import (
    Cell,
    Column,
    Marked,
    ReportTable,
    interval_cell,
    interval_column,
    mark_best,
    mark_unscored,
)

_BOUND_NOTE = (
    "'To bound' uses the best lower bound instead of the reference, so the GAP to the optimum lies "
    "between the two."
)
_MESSAGE_LENGTH = 300
_MAX_LABELS_SIDE_BY_SIDE = 8


def summary_table(comparison: Comparison) -> ReportTable:
    """A row per label, the best first."""
    labels = comparison.ranking
    samples = [comparison.samples(label) for label in labels]
    runs = [[run for sample in own for run in sample.runs] for own in samples]
    failed = [sum(run.status == "error" for run in own) for own in runs]
    unscored = [comparison.unscored(label) for label in labels]
    gaps = [comparison.gap_interval(label) for label in labels]
    best_seeds = [mean(each.gap_of(each.best) for each in own) for own in samples]
    columns: dict[Column, Sequence[Cell]] = {
        Column("Solver"): labels,
        Column("Runs", 0): [len(own) for own in runs],
        Column("Failed", 0): failed,
        Column("No schedule", 0): [a - b for a, b in zip(unscored, failed, strict=True)],
        Column("Instances", 0): [sum(bool(each.scored) for each in own) for own in samples],
        Column("mean", 2, "GAP %"): mean_gaps(comparison, labels),
        interval_column("GAP %"): [interval_cell(gap) for gap in gaps],
        Column("to bound", 2, "GAP %"): [comparison.mean_gap_to_bound(label) for label in labels],
        Column("best seed", 2, "GAP %"): best_seeds,
        Column("Seconds", 2): [comparison.mean_seconds(label) for label in labels],
    }
    if any(run.evaluations is not None for run in comparison.runs):
        columns[Column("Evaluations", 0)] = [
            mean(run.evaluations for run in own if run.evaluations is not None) for own in runs
        ]
    caption = f"Mean GAP by solver{_equal_budget(comparison)}"
    notes = [*_summary_notes(comparison), *_budget_notes(comparison), *comparison.machine_notes]
    return ReportTable.from_columns("summary", caption, columns, notes)


def _covered(comparison: Comparison, labels: Iterable[str]) -> set[tuple[str, ...]]:
    """The distinct sets of instances on which these labels have a scored run."""
    samples = map(comparison.samples, labels)
    return {tuple(each.runs[0].instance for each in own if each.scored) for own in samples}


def mean_gaps(comparison: Comparison, labels: Sequence[str]) -> list[Marked]:
    means = [mark_unscored(comparison.mean_gap(each), comparison.unscored(each)) for each in labels]
    # Means over different instances have no best.
    return mark_best(means) if len(_covered(comparison, labels)) == 1 else means


def _summary_notes(comparison: Comparison) -> Iterator[str]:
    covered = _covered(comparison, comparison.labels)
    kinds = Counter(comparison.references[name].kind for name in comparison.instances)
    named = ", ".join(f"{kind} on {count}" for kind, count in kinds.most_common())
    yield (
        _note(
            comparison,
            f"Reference values: {named} of {len(comparison.instances)} instances. "
            "Seeds are averaged first, so that each instance counts once.",
        )
    )
    best = comparison.best_labels(_MAX_LABELS_SIDE_BY_SIDE)
    yield from filter(None, (_outlier_note(comparison, label) for label in best))
    if len(covered) > 1:
        yield (
            "These means cover different instances, so do not compare them directly. "
            "The paired tests use only the instances that both solvers ran."
        )
    if min(map(len, covered)) < MIN_SAMPLE:
        yield f"Too little data for an interval with fewer than {MIN_SAMPLE} instances."


def _note(comparison: Comparison, text: str) -> str:
    """`text`, between the definitions of the GAP and of the GAP to the bound."""
    bound = "" if comparison.measure is HYPERVOLUME else f" {_BOUND_NOTE}"
    return f"{comparison.measure.note} {text}{bound}"


def _outlier_note(comparison: Comparison, label: str) -> str:
    """For a mean that is mostly one instance's."""
    gaps = {each.runs[0].instance: each.gap for each in comparison.samples(label) if each.scored}
    worst = max(gaps, key=gaps.__getitem__, default="")
    if len(gaps) < MIN_SAMPLE or 2 * gaps[worst] <= math.fsum(gaps.values()):
        return ""
    return (
        f"Most of the mean of {label} comes from {worst}, with a GAP of {gaps[worst]:.2f}%. "
        f"The median is {median(gaps.values()):.2f}%."
    )


def _equal_budget(comparison: Comparison) -> str:
    """For a caption, if all runs had one budget of evaluations."""
    budget, *others = set(comparison.budgets.values())
    return "" if others or budget is None else f", at equal evaluations ({budget:,} a run)"


def _budget_notes(comparison: Comparison) -> Iterator[str]:
    labels = defaultdict(list)
    for label, budget in comparison.budgets.items():
        labels["none" if budget is None else f"{budget:,}"].append(label)
    if len(labels) > 1:
        listed = "; ".join(f"{budget} for {', '.join(own)}" for budget, own in labels.items())
        yield f"The budgets of evaluations are not equal: {listed}."
    budgeted = [run for run in comparison.runs if run.max_evaluations and is_scored(run)]
    if early := sum((run.evaluations or 0) < (run.max_evaluations or 0) for run in budgeted):
        yield (
            f"{early} of {len(budgeted)} runs ended before their budget was spent: "
            "by their own stopping criterion, at the time limit, or at a proved optimum."
        )


def side_by_side_table(comparison: Comparison) -> ReportTable:
    """As papers print it: a row per instance, and a group of columns per label."""
    labels = comparison.best_labels(_MAX_LABELS_SIDE_BY_SIDE)
    measure = comparison.measure
    columns = [Column("Instance"), Column("Size")]
    columns += [Column(name, measure.digits) for name in ("Bound", "Reference")]
    figures = ("best", measure.digits), ("mean", measure.mean_digits), ("GAP %", 2)
    columns += [Column(*figure, label) for label in labels for figure in figures]
    rows: list[list[Cell]] = []
    for name in comparison.instances:
        samples = [comparison.sample(name, label) for label in labels]
        cells = (cell for own in _marked_figures(samples) for cell in own)
        known = comparison.references[name]
        rows.append([name, comparison.size(name), known.lower_bound, known.best, *cells])
    last_rows: dict[str, Sequence[Cell]] = {"Mean": mean_gaps(comparison, labels)}
    if not all(map(math.isnan, to_bound := list(map(comparison.mean_gap_to_bound, labels)))):
        last_rows["To bound"] = to_bound
    for title, means in last_rows.items():
        rows.append([title, "", "", "", *(cell for each in means for cell in ("", "", each))])
    notes = [
        _note(
            comparison,
            f"The best and the mean {measure.name} over seeds, and the GAP of that mean.",
        )
    ]
    if len(labels) < len(comparison.labels):
        notes.append(f"Of the {len(comparison.labels)} solvers, only {len(labels)} are shown.")
    caption = f"The solvers side by side{_equal_budget(comparison)}"
    return ReportTable("side-by-side", caption, columns, rows, notes + comparison.machine_notes)


def _marked_figures(samples: Sequence[Sample]) -> Iterator[tuple[Marked, Marked, Marked]]:
    """Each sample's best value, mean value and mean GAP, with the best of them in bold."""
    choose = samples[0].reference.measure.best
    bests = mark_best((sample.best for sample in samples), choose)
    means = mark_best((mark_unscored(sample.mean, sample.unscored) for sample in samples), choose)
    for sample, best, average in zip(samples, bests, means, strict=True):
        yield best, average, average._replace(value=sample.gap)


def gap_table(comparison: Comparison) -> ReportTable:
    """A row per instance and label."""
    measure = comparison.measure
    columns = [
        *(Column("Instance"), Column("Solver"), Column("Runs", 0), Column("Scored", 0)),
        Column("best", measure.digits, measure.title),
        *(Column(name, measure.mean_digits, measure.title) for name in ("mean", "deviation")),
        *(Column(name, 2, "GAP %") for name in ("best", "mean", "worst", "to bound")),
        *(Column("Seconds", 2), Column("Reference", measure.digits), Column("Reference is")),
    ]
    rows = [row for name in comparison.instances for row in _gap_rows(comparison, name)]
    unit = "Makespans are in minutes. " if measure is MAKESPAN else ""
    notes = [_note(comparison, f"{unit}'Deviation' is the standard deviation over the seeds.")]
    caption = f"{measure.title} and GAP by instance and solver{_equal_budget(comparison)}"
    return ReportTable("gaps", caption, columns, rows, notes + comparison.machine_notes)


def _gap_rows(comparison: Comparison, instance: str) -> Iterator[list[Cell]]:
    samples = [s for label in comparison.labels if (s := comparison.sample(instance, label)).runs]
    for sample, (best, average, gap) in zip(samples, _marked_figures(samples), strict=True):
        yield [
            *(instance, sample.runs[0].label, len(sample.runs), len(sample.scored)),
            *(best, average, sample.deviation),
            *(sample.gap_of(sample.best), gap),
            max(map(sample.gap_of, sample.values), default=None),
            sample.gap_to_bound,
            *(sample.seconds, sample.reference.best, sample.reference.kind),
        ]


def reference_table(comparison: Comparison) -> ReportTable:
    digits = comparison.measure.digits
    columns = [
        *(Column("Instance"), Column("Size"), Column("Reference", digits), Column("Reference is")),
        *(Column("Lower bound", digits), Column("Bound from"), Column("Above the bound %", 2)),
    ]
    references = {name: comparison.references[name] for name in comparison.instances}
    rows: list[list[Cell]] = [
        [
            *(name, comparison.size(name), reference.best, reference.kind),
            *(reference.lower_bound, ", ".join(reference.bound_from)),
            None
            if reference.best is None or reference.lower_bound is None
            else percent_above(reference.best, reference.lower_bound),
        ]
        for name, reference in references.items()
    ]
    warnings = [warning for reference in references.values() for warning in reference.warnings]
    return ReportTable("references", "Reference values and lower bounds", columns, rows, warnings)


def unscored_table(runs: Iterable[Run]) -> ReportTable:
    """The runs that failed or found no schedule; those that differ only in seed share a row."""
    seeds = defaultdict(list)
    for run in runs:
        if run.status == "error" or not (is_scored(run) or run.bound_only):
            cause = run.message[:_MESSAGE_LENGTH]
            seeds[run.instance, run.label, outcome(run), run.makespan, cause].append(run.seed)
    columns = [
        *map(Column, ("Instance", "Solver", "Seeds", "Outcome")),
        *(Column("Last good makespan", 0), Column("Cause")),
    ]
    rows: list[list[Cell]] = [
        [instance, label, ", ".join(map(str, sorted(own))), *rest]
        for (instance, label, *rest), own in seeds.items()
    ]
    return ReportTable("unscored", "Runs that failed or found no schedule", columns, rows)


def outcome(run: Run) -> str:
    """The status, or for a failed run the kind of failure."""
    return run.failure or run.status
