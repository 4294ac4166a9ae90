"""How long runs will take: bounds before they start, and progress while they are made."""

import logging
import math
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from ..spec.run_specs import RunSpec
from ..store.run import Run
from .local_executor import batches

_SECONDS_BETWEEN_LINES = 30.0

_log = logging.getLogger(__name__)


def describe_work(missing: Sequence[RunSpec], stored: int, jobs: int | None) -> str:
    """The number of runs, and the longest that the missing ones can take."""
    lines = [describe_counts(len(missing), stored)]
    if not missing:
        return lines[0]
    within_limits = at_worst = 0.0
    for batch in batches(missing, jobs):
        setups = [spec.setup for spec in batch.specs]
        hard = [setup.longest_seconds for setup in setups]
        soft = [min(setup.time_limit or math.inf, setup.longest_seconds) for setup in setups]
        within_limits += longest_wall_time(soft, batch.jobs)
        at_worst += longest_wall_time(hard, batch.jobs)
        lines.append(f"{len(setups):,} with threads={batch.threads}, {batch.jobs} at a time")
    if unlimited := sum(spec.setup.time_limit is None for spec in missing):
        lines.append(f"{unlimited:,} without a time limit, which end by their own stop rule")
    else:
        lines.append(f"at most {duration(within_limits)} if the solvers keep their time limits")
    lines.append(f"at most {duration(at_worst)} if every run is killed at its hard time limit")
    return "\n".join(lines)


def describe_counts(missing: int, stored: int) -> str:
    total = missing + stored
    return f"{total:,} run{'s' * (total != 1)}: {stored:,} stored, {missing:,} to run"


def longest_wall_time(seconds: Sequence[float], jobs: int) -> float:
    """Graham's bound for list scheduling, or that for rounds of the longest run if it is lower."""
    longest = max(seconds)
    return min((sum(seconds) - longest) / jobs + longest, math.ceil(len(seconds) / jobs) * longest)


def duration(seconds: float) -> str:
    """Rounded up, in its two largest units."""
    if seconds <= 59:
        return f"{math.ceil(seconds)} s"
    if seconds <= 3599:
        return "{} min {} s".format(*divmod(math.ceil(seconds), 60))
    return "{:,} h {} min".format(*divmod(math.ceil(seconds / 60), 60))


class ProgressEstimator:
    """Counts runs and estimates the time left.

    Solvers differ a thousandfold in speed, so each label's estimate comes from its own finished
    runs, or from its time limit until there are any.
    """

    def __init__(self, specs: Sequence[RunSpec]) -> None:
        self._planned = Counter(spec.setup.label for spec in specs)
        self._limits = {spec.setup.label: spec.setup.time_limit for spec in specs}
        self._finished: Counter[str] = Counter()
        self._seconds: defaultdict[str, float] = defaultdict(float)
        self._failed = 0

    def add(self, run: Run) -> None:
        self._finished[run.label] += 1
        self._seconds[run.label] += run.seconds
        self._failed += run.status == "error"

    def describe(self, elapsed: float) -> str:
        text = f"{self._finished.total():,} of {self._planned.total():,} runs"
        if self._failed:
            text += f", {self._failed:,} failed"
        if left := self.seconds_left(elapsed):
            text += f", about {duration(left)} left"
        return text

    def seconds_left(self, elapsed: float) -> float | None:
        finished, solving = self._finished.total(), sum(self._seconds.values())
        if not finished:
            return None
        work = sum(
            count * self._expected(label, solving / finished)
            for label, count in (self._planned - self._finished).items()
        )
        if solving > elapsed:
            return work * elapsed / solving  # Runs overlap.
        return work + (elapsed - solving) / finished * (self._planned.total() - finished)

    def _expected(self, label: str, fallback: float) -> float:
        if self._finished[label]:
            return self._seconds[label] / self._finished[label]
        return self._limits[label] or fallback


@contextmanager
def progress_bar(specs: Sequence[RunSpec]) -> Iterator[Callable[[Run], None]]:
    """A bar on a terminal, else a line now and then. Call what it yields with each finished run."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console, estimator = Console(stderr=True), ProgressEstimator(specs)
    animated = console.is_jupyter or sys.stderr.isatty()
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    bar = Progress(*columns, console=console, disable=not animated, transient=True)
    task = bar.add_task(estimator.describe(0), total=len(specs))
    began = last_shown = time.monotonic()

    def show(run: Run) -> None:
        nonlocal last_shown
        estimator.add(run)
        now = time.monotonic()
        if animated:
            bar.update(task, advance=1, description=estimator.describe(now - began))
        elif now - last_shown > _SECONDS_BETWEEN_LINES:
            last_shown = now
            _log.info("%s", estimator.describe(now - began))

    with bar:
        yield show
