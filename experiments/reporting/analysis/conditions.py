"""What a reader must know before comparing runs: machines, limits, and unfair conditions."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from ...store.run import Run
from ..archive import ARCHIVE, is_result_only

# Even on a busy machine, the measured speed varies by less than this factor.
_LEAST_STEP_IN_SPEED = 1.4
_MAX_LABELS_LISTED = 8
# The keys are those of `Effort.warnings`.
_WARNINGS = {
    "iteration": "the budget ended before the first iteration in {}. Those results show only the "
    "start of the search; give more time or evaluations",
    "cpu": "there was much less CPU time than wall-clock time in {}. The machine may have been "
    "busy; repeat those runs in a new folder, with --jobs 1 to run one at a time",
    "overrun": "the budget of evaluations was overrun in {}, which favours them",
}


class Machine(NamedTuple):
    """speed: the median over its runs; None if none recorded it."""

    name: str
    speed: float | None
    labels: Sequence[str]


def find_machines(runs: Iterable[Run]) -> list[Machine]:
    """Runs do not name their host, so machines are told apart by CPU, speed and archive."""
    by_name = defaultdict(list)
    for run in runs:
        by_name[run.provenance.get("cpu") or "unknown CPU", run.provenance.get(ARCHIVE)].append(run)
    return [
        Machine(
            str(cpu),
            median(speeds)
            if (speeds := [r.machine_speed for r in same if r.machine_speed])
            else None,
            list(dict.fromkeys(run.label for run in same)),
        )
        for (cpu, _), own in by_name.items()
        for same in _split_by_speed(own)
    ]


def _split_by_speed(runs: Sequence[Run]) -> Iterable[Sequence[Run]]:
    speeds = sorted({run.machine_speed for run in runs if run.machine_speed})
    steps = [fast for slow, fast in pairwise(speeds) if fast > _LEAST_STEP_IN_SPEED * slow]
    groups = defaultdict(list)
    for run in runs:
        groups[sum(step <= (run.machine_speed or 0) for step in steps)].append(run)
    return groups.values()


def machine_notes(machines: Sequence[Machine]) -> list[str]:
    """One note if there are several machines, and else none."""
    if len(machines) < 2:
        return []
    speeds = [machine.speed for machine in machines if machine.speed]
    listed = "; ".join(
        f"{name}, {f'relative speed {speed / min(speeds):.2f}' if speed else 'speed not recorded'}"
        f", for {first_few(labels)}"
        for name, speed, labels in machines
    )
    ratio = (
        f"The fastest is {max(speeds) / min(speeds):.2f} times as fast as the slowest, so allow "
        "for that in"
        if len(speeds) == len(machines)
        else "The ratio of their speeds is unknown, so do not rely on"
    )
    return [
        f"These runs come from {len(machines)} machines: {listed}. {ratio} any comparison of "
        "seconds, or at equal time."
    ]


def limits_text(run: Run) -> str:
    limits = [f"{run.time_limit:g} s"] if run.time_limit is not None else []
    limits += [f"{run.max_evaluations:,} evaluations"] if run.max_evaluations else []
    threads = f" on {run.threads} threads" if run.threads > 1 else ""
    return (" or ".join(limits) or "the solver's own stopping criterion") + threads


def unfair_runs(runs: Sequence[Run]) -> Iterator[str]:
    """Warnings of runs whose result says more about their conditions than about their solver."""
    found = {sign: Counter[str]() for sign in _WARNINGS}
    for run in runs:
        for sign in run.effort.warnings():
            found[sign][run.label] += 1
    totals = Counter(run.label for run in runs)
    for sign, counts in found.items():
        if listed := [f"{n} of {totals[label]} runs of {label}" for label, n in counts.items()]:
            yield _WARNINGS[sign].format(first_few(listed))


def result_only_notes(runs: Sequence[Run]) -> list[str]:
    if not (count := sum(map(is_result_only, runs))):
        return []
    return [
        f"{count:,} of the archived runs have no schedule and no trace. They were checked when "
        "they ran, but cannot be checked again or shown in convergence plots."
    ]


def first_few(texts: Sequence[str]) -> str:
    more = len(texts) - _MAX_LABELS_LISTED
    return ", ".join(texts[:_MAX_LABELS_LISTED]) + (f" and {more} more" if more > 0 else "")
