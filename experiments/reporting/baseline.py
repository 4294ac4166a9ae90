"""Stored runs of other solvers, against which the user's runs are compared."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from paintsched import InputError
from paintsched.formats import FilePath

from ..store.run import Run
from .archive import ARCHIVE
from .sources import checked_runs, matches, matching, name_of


@dataclass(frozen=True)
class Baseline:
    """Runs on some of the user's instances. labels: those to show, if the user has named any."""

    name: str
    runs: Sequence[Run]
    labels: Collection[str] = ()


def read_baseline(source: FilePath | None, digests: Collection[str]) -> Baseline | None:
    """Called before the user's runs are made, so that a comparison with nothing fails at once."""
    if source is None:
        return None
    if not (runs := checked_runs(source, digests)):
        raise InputError(
            f"{source}: has no runs on any of these instances. They are matched by their content, "
            "not by their names"
        )
    return Baseline(name_of(source), runs)


def select_from_both(
    runs: Sequence[Run], baseline: Baseline, patterns: Sequence[str]
) -> tuple[list[Run], Baseline]:
    """Each side keeps the labels that `patterns` name, or is left as it is if they name none."""
    own, theirs = ({run.label: run.solver for run in side} for side in (runs, baseline.runs))
    matching(patterns, own | theirs, "solver", f"the folder, with {baseline.name}")
    kept, chosen = ({name for p in patterns for name in matches(p, side)} for side in (own, theirs))
    return [run for run in runs if run.label in (kept or own)], replace(baseline, labels=chosen)


def runs_beside(runs: Sequence[Run], against: Baseline | FilePath | None) -> list[Run]:
    """The baseline's runs under the user's instance names, with labels that are not the user's."""
    names = defaultdict(set)
    for run in runs:
        names[run.instance_digest].add(run.instance)
    baseline = against if isinstance(against, Baseline) else read_baseline(against, names)
    if baseline is None:
        return []
    theirs = [run for run in baseline.runs if run.instance_digest in names]
    chosen = baseline.labels or _default_labels(theirs, runs)
    taken, labels = {run.label for run in (*runs, *theirs)}, {label: label for label in chosen}
    for label in labels.keys() & {run.label for run in runs}:
        while labels[label] in taken:
            labels[label] += f" ({baseline.name})"
    return [
        replace(run, instance=name, label=labels[run.label])
        for run in theirs
        if run.label in labels
        for name in sorted(names[run.instance_digest])
    ]


def _default_labels(theirs: Sequence[Run], own: Iterable[Run]) -> Collection[str]:
    """All of a run store's. An archive holds many studies, so it gives one label for each solver.

    Those have the user's limits if possible, and else none. Under a limit, the setting with the
    shortest schedules is taken, since a solver's defaults may not suit that limit. Without one, a
    longer search would always win, so the setting nearest to the defaults is taken.
    """
    examples = {run.label: run for run in theirs}
    if not any(ARCHIVE in run.provenance for run in examples.values()):
        return examples.keys()
    covered, makespans = defaultdict(set), defaultdict(list)
    for run in theirs:
        covered[run.label].add(run.instance_digest)
        makespans[run.label].append(math.inf if run.makespan is None else run.makespan)
    most, limits = max(map(len, covered.values())), {_limits(run) for run in own}
    wide = [run for label, run in examples.items() if 2 * len(covered[label]) >= most]
    candidates = (
        [run for run in wide if _limits(run) in limits]
        or [run for run in wide if not _has_limit(run)]
        or wide
    )

    def rank(run: Run) -> tuple[int, float, int, int]:
        makespan = fmean(makespans[run.label]) if _has_limit(run) else 0
        changes = sum(run.default_parameters.get(k, v) != v for k, v in run.parameters.items())
        return -len(covered[run.label]), makespan, changes, len(run.label)

    return {run.solver: run.label for run in sorted(candidates, key=rank)[::-1]}.values()


def _has_limit(run: Run) -> bool:
    return run.time_limit is not None or run.max_evaluations is not None


def _limits(run: Run) -> tuple[float | None, int | None, int]:
    return run.time_limit, run.max_evaluations, run.threads
