"""How long runs will take: bounds before they start, and progress while they are made."""

import logging
import math
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from importlib import import_module

from ..spec.run_specs import RunSpec
from ..store.run import Run
from .local_executor import batches

_SECONDS_BETWEEN_LINES = 30.0
_SECONDS_BETWEEN_NOTEBOOK_UPDATES = 0.5
_FEWEST_RUNS_FOR_AN_ESTIMATE = 5

_Show = Callable[[int, str], None]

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
        lines.append(
            f"{unlimited:,} without a time limit, which end by their own stopping criterion"
        )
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
    """Counts runs, and estimates the time left once enough runs have finished.

    Run times differ a thousandfold between solvers and between sizes. So a run is judged by
    finished runs of its label on instances at least as large. Failing that, its time limit gives
    an upper bound, and with neither there is no estimate.
    """

    def __init__(self, specs: Sequence[RunSpec]) -> None:
        self._total = len(specs)
        self._waiting = Counter((spec.setup.label, len(spec.instance.tasks)) for spec in specs)
        self._limits = {spec.setup.label: spec.setup.time_limit for spec in specs}
        # By label and number of tasks: the count and the total seconds of the runs that succeeded.
        self._measured: defaultdict[str, dict[int, tuple[int, float]]] = defaultdict(dict)
        self.finished = self._failed = 0
        self._solving = self._start_up = 0.0

    def add(self, run: Run, elapsed: float) -> None:
        if not self.finished:
            self._start_up = max(0.0, elapsed - run.seconds)  # Compilation is paid only once.
        self.finished += 1
        self._solving += run.seconds
        self._waiting[kind := (run.label, run.tasks)] -= 1
        if not self._waiting[kind]:
            del self._waiting[kind]
        if run.status == "error":
            self._failed += 1
        else:
            count, seconds = self._measured[run.label].get(run.tasks, (0, 0.0))
            self._measured[run.label][run.tasks] = count + 1, seconds + run.seconds

    def describe(self, elapsed: float) -> str:
        failed = f", {self._failed:,} failed" if self._failed else ""
        return f"{self.finished:,} of {self._total:,} runs{failed}{self._time_left(elapsed)}"

    def _time_left(self, elapsed: float) -> str:
        if self.finished - self._failed < _FEWEST_RUNS_FOR_AN_ESTIMATE or not self._waiting:
            return ""
        work, word, elapsed = 0.0, "about", elapsed - self._start_up
        for (label, tasks), waiting in self._waiting.items():
            if sizes := [size for size in self._measured[label] if size >= tasks]:
                count, seconds = self._measured[label][min(sizes)]
                work += waiting * seconds / count
            elif limit := self._limits[label]:
                work, word = work + waiting * limit, "up to"
            else:
                return ""
        if self._solving > elapsed:
            work *= elapsed / self._solving  # Runs overlap.
        else:
            work += (elapsed - self._solving) / self.finished * self._waiting.total()
        return f", {word} {duration(work)} left"


@contextmanager
def progress_bar(specs: Sequence[RunSpec]) -> Iterator[Callable[[Run], None]]:
    """Yields the function to call with each finished run."""
    estimator, began = ProgressEstimator(specs), time.monotonic()
    interval, display = _display(len(specs))
    last_shown = began

    def add(run: Run) -> None:
        nonlocal last_shown
        now = time.monotonic()
        estimator.add(run, now - began)
        if now - last_shown >= interval:
            last_shown = now
            show(estimator.finished, estimator.describe(now - began))

    with display as show:
        yield add


def _display(total: int) -> tuple[float, AbstractContextManager[_Show]]:
    """The least seconds between two updates, and where they go."""
    if sys.stderr.isatty():
        return 0.0, _terminal_bar(total)
    if "ipykernel" in sys.modules and sys.modules["IPython"].get_ipython() is not None:
        return _SECONDS_BETWEEN_NOTEBOOK_UPDATES, _notebook_line(total)
    return _SECONDS_BETWEEN_LINES, nullcontext(lambda _, text: _log.info("%s", text))


@contextmanager
def _terminal_bar(total: int) -> Iterator[_Show]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(f"0 of {total:,} runs", total=total)
        yield lambda finished, text: bar.update(task, completed=finished, description=text)


@contextmanager
def _notebook_line(total: int) -> Iterator[_Show]:
    """rich's bar would need ipywidgets."""
    display = import_module("IPython.display").display
    handle = display({"text/plain": f"0 of {total:,} runs"}, raw=True, display_id=True)
    try:
        yield lambda _, text: handle.update({"text/plain": text}, raw=True)
    finally:
        handle.update({"text/plain": ""}, raw=True)
