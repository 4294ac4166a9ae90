"""Beyond the paper: the size at which each exact method gives out, beside two heuristics."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile

from paintsched.plots.style import drawing, line_styles

from ...reporting.analysis.bounds import gap_left, is_proved, proof_seconds
from ...reporting.analysis.comparison import Comparison, Sample, mean
from ...reporting.archive import is_result_only
from ...reporting.figures.styles import (
    COLUMN_INCHES,
    add_figure_legend,
    figure_height,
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
    mark_best,
    mark_unscored,
)
from ...reporting.tables.gaps import outcome
from ..part_runs import INSTANCES_NOTE, ISS, PartRuns, display_name

_EXACT = "mip", "mip-disjunctive", "cp-sat"
_HEURISTICS = ISS, "hybrid"
_STATIC, _ROOT_UNFINISHED = "§", "¶"

STATIC_BOUND_NOTE = f"{_STATIC} The static bound that every run starts with; the model has less."


def final_bound(sample: Sample) -> Marked:
    """The bound at the end, marked if a run owes it to the core and not to its model."""
    bounds = [
        (run.lower_bound, run.details.get("model_bound") or 0)
        for run in sample.runs
        if run.lower_bound is not None
    ]
    is_static = any(own < bound for bound, own in bounds)
    mark = _STATIC if is_static and not any(map(is_result_only, sample.runs)) else ""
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


def proved_up_to(part: PartRuns) -> dict[str, int]:
    """The most tasks up to which each exact method proves every optimum, the strongest first."""
    samples = _samples(part.by_solver(lambda run: True))
    sizes = {
        solver: max(map(_tasks, takewhile(is_proved, samples[solver])), default=0)
        for solver in _EXACT
    }
    return dict(sorted(sizes.items(), key=lambda item: -item[1]))


def results(part: PartRuns) -> list[Item]:
    comparison = part.by_solver(lambda run: True)
    samples = _samples(comparison)
    findings = [f"{_reach(each, samples[each])} {_better_buy(each, samples)}" for each in _EXACT]
    return [*findings, _figure(samples), _table(comparison, _by_size(comparison))]


def _tasks(sample: Sample) -> int:
    return sample.runs[0].tasks


def _from_size(samples: Sequence[Sample], holds: Sequence[bool]) -> int | None:
    """The number of tasks from which on something holds on every instance; None if on no last."""
    last = len(list(takewhile(bool, reversed(holds))))
    return _tasks(samples[-last]) if last else None


def _reach(solver: str, samples: Sequence[Sample]) -> str:
    """Up to which size the solver proves optima, and from which it gives nothing."""
    leading = list(takewhile(is_proved, samples))
    later = sum(map(is_proved, samples[len(leading) :]))
    text = f"In {samples[0].runs[0].time_limit:g} s, {solver} " + (
        f"proves every optimum up to {_tasks(leading[-1])} tasks"
        if leading
        else f"has no proof even at {_tasks(samples[0])} tasks"
    )
    if len(leading) == len(samples):
        return f"{text}, the most that were tried."
    text += f", and proves {later} of the {len(samples) - len(leading)} others." if later else "."
    if size := _from_size(samples, [not sample.scored for sample in samples]):
        text += f" From {size} tasks on, it gives no schedule."
    if size := _from_size(samples, [outcomes(sample) == "too-large" for sample in samples]):
        text += f" From {size} tasks on, its model is too large to try."
    return text


def _better_buy(solver: str, samples: dict[str, list[Sample]]) -> str:
    sizes = {}
    for heuristic in _HEURISTICS:
        wins = list(map(_is_better_buy, samples[heuristic], samples[solver]))
        if size := _from_size(samples[solver], wins):
            sizes[display_name(heuristic)] = size
    if not sizes:
        return f"At {_tasks(samples[solver][-1])} tasks, no heuristic is the better buy."
    listed = ", and ".join(f"{name} from {size} tasks on" for name, size in sizes.items())
    return f"The better buy is {listed}."


def _is_better_buy(heuristic: Sample, exact: Sample) -> bool:
    if heuristic.unscored or is_proved(exact):
        return False
    # A heuristic that uses the whole limit may end a moment after the exact method did.
    limits = [sample.runs[0].time_limit or math.inf for sample in (heuristic, exact)]
    return bool(exact.unscored) or (heuristic.mean <= exact.mean and limits[0] <= limits[1])


def _table(comparison: Comparison, names: Sequence[str]) -> ReportTable:
    columns = [
        *map(Column, ("Instance", "Size", "Solver")),
        *(Column(name, 0, "Model") for name in ("variables", "constraints")),
        *(Column(name, 0, "Bound") for name in ("root", "final")),
        *(Column("makespan", 0, "Result"), Column("status", None, "Result")),
        *(Column("proof s", 1, "Result"), Column("gap left %", 1, "Result")),
        *(Column(name, 1, "GAP %") for name in ("exact", *map(display_name, _HEURISTICS))),
    ]
    rows = [row for name in names for row in _rows(comparison, name)]
    limits = {run.solver: run.time_limit for run in comparison.runs}
    stated = ", ".join(f"{display_name(solver)} {limit:g} s" for solver, limit in limits.items())
    notes = [
        f"No start schedule, one thread, seeds: {comparison.seeds}. Time "
        f"limits: {stated}. Sizes are before presolve, and the root bound is the model's own. The "
        "gap left is (makespan - final bound) / makespan. GAP is against the best known schedule. "
        "'unknown' means no schedule in that time.",
        "A heuristic is the better buy where the exact method has no proof, and the heuristic's "
        f"schedule is as short or shorter within no longer a time limit. {INSTANCES_NOTE}",
        f"{STATIC_BOUND_NOTE} {_ROOT_UNFINISHED} The run ended before the root was solved.",
    ]
    return ReportTable("exact", "The exact methods by size", columns, rows, notes)


def _rows(comparison: Comparison, name: str) -> Iterator[list[Cell]]:
    samples = [comparison.sample(name, solver) for solver in (*_EXACT, *_HEURISTICS)]
    gaps = mark_best(
        mark_unscored(each.gap, each.unscored if each.scored else 0) for each in samples
    )
    for index, (solver, sample) in enumerate(zip(_EXACT, samples, strict=False)):
        root = _detail(sample, "root_bound")
        solved = math.isnan(root) or all(run.details.get("root_solved") for run in sample.runs)
        yield [
            *(name, comparison.size(name), solver),
            *(_detail(sample, "variables"), _detail(sample, "constraints")),
            *(Marked(root, "" if solved else _ROOT_UNFINISHED), final_bound(sample)),
            *(sample.mean, outcomes(sample), proof_seconds(sample), gap_left(sample)),
            gaps[index],
            *(gap if index == 0 else "" for gap in gaps[len(_EXACT) :]),
        ]


_MODEL_PANELS: dict[str, Callable[[Sample], float]] = {
    "Variables": _variables,
    "Root bound\n(% of best known)": _root_share,
}
_RESULT_PANELS: dict[str, Callable[[Sample], float]] = {
    "Time to a\nproof (seconds)": proof_seconds,
    "Gap left at\nthe limit (%)": gap_left,
    "GAP to the\nbest known (%)": lambda sample: sample.gap,
}


def _figure(samples: dict[str, list[Sample]]) -> ReportFigure:
    styles = line_styles(list(samples))
    has_models = not any(is_result_only(run) for each in samples[ISS] for run in each.runs)
    shown = _MODEL_PANELS | _RESULT_PANELS if has_models else _RESULT_PANELS
    with drawing(COLUMN_INCHES, figure_height(0.5 + 0.5 * len(shown), styles)) as figure:
        panels = figure.subplots(len(shown), sharex=True)
        for axes, (title, measure) in zip(panels, shown.items(), strict=True):
            for solver in samples if axes is panels[-1] else _EXACT:
                own = samples[solver]
                axes.plot([*map(_tasks, own)], [*map(measure, own)], marker=".", **styles[solver])
            if measure in (_variables, proof_seconds) and axes.dataLim.ymax > 0:
                use_log_y(axes)
            axes.set_ylabel(title)
            axes.grid(alpha=0.25)
        sizes = [_tasks(sample) for sample in samples[ISS]]
        panels[-1].set(xlabel="Tasks", xlim=(min(sizes) / 1.2, max(sizes) * 1.2))
        # One poor schedule would flatten the gaps of a few percent.
        panels[-1].set_yscale("symlog", linthresh=1, linscale=0.5)
        panels[-1].set_ylim(-0.3, 1.5 * max(1, panels[-1].dataLim.y1))
        panels[-1].yaxis.set_major_formatter("{x:g}")
        use_log_x(panels[-1])
        figure.align_ylabels()
        add_figure_legend(figure, {display_name(solver): style for solver, style in styles.items()})
        caption = (
            "The exact methods by size, with no start schedule. A point is missing where a method "
            "has no model, bound, proof or schedule within its time limit."
        )
        return ReportFigure.of(figure, "exact", caption)
