"""Progress on standard error: a bar on a terminal, and elsewhere a line now and then."""

import logging
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from .estimate import duration
from .spec.run_specs import RunSpec
from .store.run import Run

_SECONDS_BETWEEN_LINES = 30.0

_log = logging.getLogger(__name__)


class Tally:
    """Counts runs and estimates the time left.

    Solvers differ a thousandfold in speed, so each label is judged by its own finished runs, and
    by its time limit until there are any.
    """

    def __init__(self, plans: Sequence[RunSpec]) -> None:
        self._planned = Counter(plan.setup.label for plan in plans)
        self._limits = {plan.setup.label: plan.setup.time_limit for plan in plans}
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
def progress_bar(plans: Sequence[RunSpec]) -> Iterator[Callable[[Run], None]]:
    """Gives the function to call with each finished run."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console, tally = Console(stderr=True), Tally(plans)
    animated = console.is_jupyter or sys.stderr.isatty()
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    bar = Progress(*columns, console=console, disable=not animated, transient=True)
    task = bar.add_task(tally.describe(0), total=len(plans))
    began = last_shown = time.monotonic()

    def show(run: Run) -> None:
        nonlocal last_shown
        tally.add(run)
        now = time.monotonic()
        if animated:
            bar.update(task, advance=1, description=tally.describe(now - began))
        elif now - last_shown > _SECONDS_BETWEEN_LINES:
            last_shown = now
            _log.info("%s", tally.describe(now - began))

    with bar:
        yield show
