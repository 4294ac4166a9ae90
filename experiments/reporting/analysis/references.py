"""The makespan that each instance's gaps are measured against, and whether it is proved optimal."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from paintsched.formats import FilePath

from ...store.run import Run
from ..known import BUNDLED, KnownValue, KnownValues, bundled_best, read_known_values

Kind = Literal["proved optimum", "best known", "best of the compared", "no schedule"]

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Reference:
    """bound_from: the sources of the bound. warnings: the values that were not used, and why.

    news: what to tell the user if a run has beaten a known value.
    """

    makespan: int | None
    lower_bound: int | None
    kind: Kind
    bound_from: tuple[str, ...]
    warnings: tuple[str, ...]
    news: tuple[str, ...]

    @property
    def proved(self) -> bool:
        return self.kind == "proved optimum"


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
    found = min((run.makespan for run in runs if run.makespan is not None), default=None)
    values, warnings = _consistent_values(runs[0], known or {}, found)
    known_best = min((value.upper for value in values if value.upper is not None), default=None)
    best = min((each for each in (found, known_best) if each is not None), default=None)

    bounds = [(run.lower_bound, _bound_source(run)) for run in runs if run.lower_bound is not None]
    bounds += [(value.lower, value.source) for value in values if value.lower is not None]
    wrong = {(bound, source) for bound, source in bounds if best is not None and bound > best}
    warnings += [
        f"{runs[0].instance}: the bound {bound} of {source} is above the makespan {best}, "
        "and is not used"
        for bound, source in sorted(wrong)
    ]
    lower = max((bound for bound, _ in set(bounds) - wrong), default=None)
    sources = dict.fromkeys(source for bound, source in bounds if bound == lower)
    kind, news = _kind(best, lower, known_best), tuple(_news(runs, values, found))
    return Reference(best, lower, kind, tuple(sources), tuple(warnings), news)


def _news(runs: Sequence[Run], values: Sequence[KnownValue], found: int | None) -> Iterator[str]:
    best = next(run for run in runs if run.makespan == found)
    for value in values:
        if found is not None and value.upper is not None and found < value.upper:
            advice = " docs/reports.md says how to submit it." if value.source == BUNDLED else ""
            yield (
                f"New best on {best.instance}: {best.label} found {found} with seed {best.seed}, "
                f"where {value.source} has {value.upper}.{advice}"
            )


def _consistent_values(
    run: Run, known: KnownValues, found: int | None
) -> tuple[list[KnownValue], list[str]]:
    values, warnings = [], []
    given = known.get(run.instance, ())
    if len(given) > 1:
        warnings.append(
            f"{run.instance}: {given[0].source} has {len(given)} different rows of this name, "
            "so none is used; keep only the right one"
        )
        given = ()
    for value in filter(None, (*given, bundled_best(run.instance_digest))):
        if found is not None and value.lower is not None and found < value.lower:
            warnings.append(
                f"{run.instance}: a checked schedule of {found} is below the bound {value.lower} "
                f"in {value.source}, so that row is not used"
            )
        else:
            values.append(value)
    return values, warnings


def static_bound(run: Run) -> int | None:
    """The bound that the run began with, for which its solver deserves no credit."""
    first = run.trace[0] if run.trace else None
    if first and first.makespan is None:
        return first.lower_bound
    # A run that was archived without its trace has it here.
    return run.details.get("static_bound")


def _bound_source(run: Run) -> str:
    return "static bound" if static_bound(run) == run.lower_bound else run.solver


def _kind(best: int | None, lower: int | None, known_best: int | None) -> Kind:
    if best is None:
        return "no schedule"
    if best == lower:
        return "proved optimum"
    return "best known" if best == known_best else "best of the compared"
