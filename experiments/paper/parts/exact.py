"""Beyond the paper: the size at which each exact method gives out, beside two heuristics."""

import math
from collections.abc import Callable, Iterator, Sequence

from paintsched.plots.style import drawing

from ...reporting.analysis.bounds import gap_left, proof_seconds
from ...reporting.analysis.comparison import Comparison, Sample, mean
from ...reporting.figures.styles import (
    COLUMN_INCHES,
    use_log_x,
    use_log_y,
)
from ...reporting.render import (
    Cell,
    Column,
    Item,
    Marked,
    ReportFigure,
    ReportTable,
)
from ...reporting.tables.gaps import outcome
from ..part_runs import ISS, RANGE_NOTE, PartRuns, display_name, gap_range, range_column

_EXACT = "mip", "mip-disjunctive", "cp-sat"
_HEURISTICS = ISS, "hybrid"
_STATIC, _ROOT_UNFINISHED = "§", "¶"

STATIC_BOUND_NOTE = f"{_STATIC} This is the static bound; the model's own bound is lower."


def final_bound(sample: Sample) -> Marked:
    """The bound at the end, marked if a run owes it to the core and not to its model."""
    bounds = [
        (run.lower_bound, run.details.get("model_bound") or 0)
        for run in sample.runs
        if run.lower_bound is not None
    ]
    mark = _STATIC if any(own < bound for bound, own in bounds) else ""
    return Marked(mean(bound for bound, _ in bounds), mark)


def outcomes(sample: Sample) -> str:
    return ", ".join(dict.fromkeys(map(outcome, sample.runs)))


def _detail(sample: Sample, key: str) -> float:
    return mean(run.details[key] for run in sample.runs if run.details.get(key) is not None)


def _variables(sample: Sample) -> float:
    return _detail(sample, "variables")


def _root_share(sample: Sample) -> float:
    return 100 + sample.gap_of(_detail(sample, "root_bound"))


def _by_size(comparison: Comparison) -> list[str]:
    return sorted(comparison.instances, key=lambda name: comparison.sizes[name][::-1])


def _samples(comparison: Comparison) -> dict[str, list[Sample]]:
    return {
        solver: [comparison.sample(name, solver) for name in _by_size(comparison)]
        for solver in (*_EXACT, *_HEURISTICS)
    }


def results(part: PartRuns) -> list[Item]:
    comparison = part.by_solver(lambda run: True)
    return [_figure(_samples(comparison)), _table(comparison, _by_size(comparison))]


def _tasks(sample: Sample) -> int:
    return sample.runs[0].tasks


def _table(comparison: Comparison, names: Sequence[str]) -> ReportTable:
    columns = [
        *map(Column, ("Instance", "Size", "Solver")),
        *(Column(name, 0, "Model") for name in ("variables", "constraints")),
        *(Column(name, 0, "Bound") for name in ("root", "final")),
        *(Column("makespan", 0, "Result"), Column("status", None, "Result")),
        *(Column("proof s", 1, "Result"), Column("gap left %", 1, "Result")),
        *map(range_column, ("Exact", *map(display_name, _HEURISTICS))),
    ]
    rows = [row for name in names for row in _rows(comparison, name)]
    limits = {run.solver: run.time_limit for run in comparison.runs}
    stated = ", ".join(f"{display_name(solver)} {limit:g} s" for solver, limit in limits.items())
    notes = [
        f"No warm start, one thread, seeds: {comparison.seeds}. Time "
        f"limits: {stated}. Sizes are before presolve, and the root bound is the model's own. The "
        "gap left is (makespan - final bound) / makespan. 'unknown' means no schedule in that "
        f"time. {RANGE_NOTE}",
        f"{STATIC_BOUND_NOTE} {_ROOT_UNFINISHED} The run ended before the root was solved.",
    ]
    return ReportTable("exact", "The exact methods by size", columns, rows, notes)


def _rows(comparison: Comparison, name: str) -> Iterator[list[Cell]]:
    samples = [comparison.sample(name, solver) for solver in (*_EXACT, *_HEURISTICS)]
    gaps = [*map(gap_range, samples)]
    for index, (solver, sample) in enumerate(zip(_EXACT, samples, strict=False)):
        root = _detail(sample, "root_bound")
        solved = math.isnan(root) or all(run.details.get("root_solved") for run in sample.runs)
        yield [
            *(name, comparison.size(name), solver),
            *(_detail(sample, "variables"), _detail(sample, "constraints")),
            *(Marked(root, "" if solved else _ROOT_UNFINISHED), final_bound(sample)),
            *(sample.mean, outcomes(sample), proof_seconds(sample), gap_left(sample)),
            gaps[index],
            *gaps[len(_EXACT) :],
        ]


_PANELS: dict[str, Callable[[Sample], float]] = {
    "Variables": _variables,
    "Root bound (% of best)": _root_share,
    "Time to a proof (seconds)": proof_seconds,
    "GAP to the best known (%)": lambda sample: sample.gap,
}
# The solvers' usual colours are too alike for five thin lines that overlap.
_STYLES = {
    solver: {"color": color, "marker": marker, "linestyle": dashes, "fillstyle": "none"}
    for solver, color, marker, dashes in (
        ("mip", "#D55E00", "s", "solid"),
        ("mip-disjunctive", "#0072B2", "^", "solid"),
        ("cp-sat", "#009E73", "o", "solid"),
        (ISS, "#000000", "x", "dashed"),
        ("hybrid", "#CC79A7", "+", "dashed"),
    )
}


def _figure(samples: dict[str, list[Sample]]) -> ReportFigure:
    sizes = [*map(_tasks, samples[ISS])]
    with drawing(1.6 * COLUMN_INCHES, 5) as figure:
        panels = figure.subplots(2, 2).ravel()
        for axes, (title, measure) in zip(panels, _PANELS.items(), strict=True):
            for solver in samples if axes is panels[-1] else _EXACT:
                values = [*map(measure, samples[solver])]
                axes.plot(sizes, values, label=display_name(solver), ms=5, **_STYLES[solver])
            if measure in (_variables, proof_seconds) and axes.dataLim.ymax > 0:
                use_log_y(axes)
            axes.set(xlabel="Tasks", ylabel=title, xlim=(min(sizes) / 1.2, max(sizes) * 1.2))
            use_log_x(axes)
            axes.grid(alpha=0.25)
        # One poor schedule would flatten the gaps of a few percent.
        panels[-1].set_yscale("symlog", linthresh=1, linscale=0.5)
        panels[-1].set_ylim(-0.3, 1.5 * max(1, panels[-1].dataLim.y1))
        panels[-1].yaxis.set_major_formatter("{x:g}")
        figure.align_ylabels()
        figure.legend(*panels[-1].get_legend_handles_labels(), loc="outside lower center", ncols=5)
        caption = (
            "The exact methods by size, without a warm start. A point is missing where a method "
            "has no model, bound, proof or schedule within its time limit."
        )
        return ReportFigure.of(figure, "exact", caption)
