"""What each instance's gaps are measured against, and whether it is proved optimal."""

import logging
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from paintsched.formats import FilePath
from paintsched.score import money

from ...store.fronts import nondominated
from ...store.run import Run
from ..known import BUNDLED, KnownValue, KnownValues, bundled_best, read_known_values
from .measures import COST, HYPERVOLUME, IGD_PLUS, MAKESPAN, Measure, ReferenceFront, points_of

Kind = Literal["proved optimum", "best known", "best of the compared", "no schedule"]

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Reference:
    """best, lower_bound: values of the instance's `measure`.

    bound_from: the sources of the bound. warnings: the values that were not used, and why.
    new_bests: a message for each known value that a run has beaten.
    """

    best: float | None
    lower_bound: float | None
    kind: Kind
    bound_from: tuple[str, ...]
    warnings: tuple[str, ...]
    new_bests: tuple[str, ...]
    measure: Measure = MAKESPAN
    front: ReferenceFront | None = None

    @property
    def makespan(self) -> int | None:
        """None unless the makespan is the objective."""
        return int(self.best) if self.best is not None and self.measure is MAKESPAN else None

    @property
    def proved(self) -> bool:
        return self.kind == "proved optimum"

    def value_of(self, run: Run) -> float:
        """NaN for a run without a schedule."""
        if self.front and run.front:
            indicator = self.front.igd_plus if self.measure is IGD_PLUS else self.front.hypervolume
            return indicator(points_of(run))
        return math.nan if run.value is None else run.value

    def gap_of(self, value: float) -> float:
        """By how many percent a value is worse than the best."""
        if self.best is None:
            return math.nan
        if self.measure is HYPERVOLUME:
            return 100 * (self.best - value) / self.best
        return percent_above(value, self.best)

    def measured_by(self, measure: Measure) -> "Reference":
        """A front's reference for another indicator. Its own IGD+ is 0."""
        if self.front is None:
            return replace(self, measure=measure)
        best = 0.0 if measure is IGD_PLUS else self.front.hypervolume(self.front.points)
        return replace(self, measure=measure, best=best)


def percent_above(value: float, reference: float) -> float:
    """The paper's GAP. Above a reference of 0, the unit is 1."""
    return 100 * (value - reference) / (reference or 1)


def find_references(
    runs: Iterable[Run], known: KnownValues | FilePath | None = None
) -> dict[str, Reference]:
    """A reference for each instance name in `runs`. Warnings are also logged."""
    if known is not None and not isinstance(known, Mapping):
        known = read_known_values(known)
    by_instance = defaultdict(list)
    for run in runs:
        by_instance[run.instance].append(run)
    references = {name: _reference(own, known) for name, own in by_instance.items()}
    for reference in references.values():
        for warning in reference.warnings:
            _log.warning("warning: %s", warning)
    if known is not None and (absent := [name for name in by_instance if name not in known]):
        _log.warning("warning: no known value for %d instances, such as %r", len(absent), absent[0])
    return references


def _reference(runs: Sequence[Run], known: KnownValues | None) -> Reference:
    # Only schedules are checked, so they override every stated value and bound.
    found = min((run.value for run in runs if run.value is not None), default=None)
    values, warnings = _consistent_values(runs, known or {}, found)
    if runs[0].objective == "both":
        return _front_reference(runs, values, warnings)
    measure = COST if runs[0].objective == "cost" else MAKESPAN
    known_best = min((value.upper for value in values if value.upper is not None), default=None)
    best = min((each for each in (found, known_best) if each is not None), default=None)

    bounds = [(run.bound, _bound_source(run)) for run in runs if run.bound is not None]
    bounds += [(value.lower, value.source) for value in values if value.lower is not None]
    wrong = {(bound, source) for bound, source in bounds if best is not None and bound > best}
    warnings += [
        f"{runs[0].instance}: the bound {bound} of {source} is above the {measure.name} {best}, "
        "and is not used"
        for bound, source in sorted(wrong)
    ]
    lower = max((bound for bound, _ in set(bounds) - wrong), default=None)
    if measure is COST and best and lower == 0:  # A gap to a bound of 0 is undefined.
        lower = None
    sources = dict.fromkeys(source for bound, source in bounds if bound == lower)
    kind, new_bests = _kind(best, lower, known_best), tuple(_new_best_messages(runs, values, found))
    return Reference(best, lower, kind, tuple(sources), tuple(warnings), new_bests, measure)


def _front_reference(
    runs: Sequence[Run], values: Sequence[KnownValue], warnings: Sequence[str]
) -> Reference:
    known = nondominated(point for value in values for point in value.points)
    points = nondominated([*known, *(point for run in runs for point in points_of(run))])
    kind: Kind = "best known" if points == known else "best of the compared"
    if any(run.status == "optimal" and points_of(run) == points for run in runs):
        kind = "proved optimum"
    front = ReferenceFront(points) if points else None
    reference = Reference(None, None, kind if front else "no schedule", (), (*warnings,), ())
    return replace(reference, front=front).measured_by(HYPERVOLUME)


def _new_best_messages(
    runs: Sequence[Run], values: Sequence[KnownValue], found: float | None
) -> Iterator[str]:
    best = next(run for run in runs if run.value == found)
    text: Callable[[float], str] = money if best.objective == "cost" else str
    for value in values:
        if found is not None and value.upper is not None and found < value.upper:
            advice = " docs/best-known.md says how to submit it." if value.source == BUNDLED else ""
            yield (
                f"New best on {best.instance}: {best.label} found {text(found)} with seed "
                f"{best.seed}, where {value.source} has {text(value.upper)}.{advice}"
            )


def _consistent_values(
    runs: Sequence[Run], known: KnownValues, found: float | None
) -> tuple[list[KnownValue], list[str]]:
    run, values, warnings = runs[0], [], []
    given = known.get(run.instance, ())
    if len(given) > 1:
        warnings.append(
            f"{run.instance}: {given[0].source} has {len(given)} different rows of this name, "
            "so none is used; keep only the right one"
        )
        given = ()
    bundled = bundled_best(run.instance_digest, (run.workers, run.tasks))
    for stated in filter(None, (*given, bundled)):
        if (value := _for_objective(stated, runs)) is None:
            warnings.append(f"{run.instance}: {stated.source} has no costs, so it is not used")
        elif found is not None and value.lower is not None and found < value.lower:
            warnings.append(
                f"{run.instance}: a checked schedule of {found} is below the bound {value.lower} "
                f"in {value.source}, so that row is not used"
            )
        else:
            values.append(value)
    return values, warnings


def _for_objective(value: KnownValue, runs: Sequence[Run]) -> KnownValue | None:
    """In terms of the runs' objective, and without the schedules that miss their deadline."""
    run = runs[0]
    deadline = math.inf if run.deadline is None else run.deadline
    points = tuple(point for point in value.points if point[0] <= deadline)
    if run.objective == "makespan":
        makespans = [value.upper, *(makespan for makespan, _ in points)]
        in_time = (each for each in makespans if each is not None and each <= deadline)
        return replace(value, upper=min(in_time, default=None))
    # Known costs are rounded to cents, which must not make them beat the same schedule in a run.
    costs = {c for each in runs for c in (each.cost, *(p.cost for p in each.front)) if c}
    exact = {money(cost): cost for cost in sorted(costs, reverse=True)}
    points = tuple((makespan, exact.get(money(cost), cost)) for makespan, cost in points)
    least_cost = min((cost for _, cost in points), default=None)
    return KnownValue(None, least_cost, value.source, points) if value.points else None


def static_bound(run: Run) -> float | None:
    """The static bound, which every run has before its solver starts."""
    if run.objective != "makespan":
        return run.details.get("static_cost_bound")
    first = run.trace[0] if run.trace else None
    if first and first.makespan is None:
        return first.lower_bound
    # A run that was archived without its trace has it here.
    return run.details.get("static_bound")


def _bound_source(run: Run) -> str:
    return "static bound" if static_bound(run) == run.bound else run.solver


def _kind(best: float | None, lower: float | None, known_best: float | None) -> Kind:
    if best is None:
        return "no schedule"
    if best == lower:
        return "proved optimum"
    return "best known" if best == known_best else "best of the compared"
