"""The runner: makes the runs that the store lacks, and stores each as it ends."""

import logging
import signal
import textwrap
import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from pydantic import Field

from paintsched.formats import FilePath
from paintsched.formats.disk import check_writable
from paintsched.runtime.user_code import outdated
from paintsched.validation.documents import Document, Whole, validate
from paintsched.validation.values import plain

from ..spec.run_specs import RunSpec
from ..store.files import Keep, finished_runs, write_roster, write_run
from ..store.run import Run
from .dask_executor import run_on_cluster
from .local_executor import run_locally, warn_of_too_few_cores
from .progress import describe_counts, describe_work, progress_bar
from .supervisor import WorkerPool

_MOST_FAILURES_SHOWN = 20
_MOST_TRACEBACKS_SHOWN = 3

_log = logging.getLogger(__name__)


class SolverRaisedError(Exception):
    """A solver raised an exception in this run, and the runner was to stop at the first."""

    def __init__(self, spec: RunSpec, run: Run) -> None:
        super().__init__(run.message)
        self.spec, self.run = spec, run


class _RunnerArguments(Document):
    jobs: Annotated[Whole, Field(ge=1)] | None
    scheduler: str | None


@dataclass(frozen=True)
class Runner:
    """Comes from `open_runner`."""

    folder: Path
    _jobs: int | None
    _scheduler: str | None
    _stop_at_exception: bool
    _pool: WorkerPool
    _warned: set[tuple[str, str]] = field(default_factory=set)

    def execute(self, specs: Sequence[RunSpec], keep: Keep = lambda run: run) -> list[Run]:
        """A run for each spec, in their order and under their labels and instance names.

        Specs with equal keys share one run, also with earlier commands on the same folder. A failed
        run comes back with the status `error`. Of the others, `keep` decides what stays in memory.
        """
        if not specs:
            return []
        runs = finished_runs(self.folder, specs, keep)
        write_roster(self.folder, specs)
        missing = _missing(specs, runs)
        _log.info("%s", describe_counts(len(missing), len(runs)))
        if missing:
            runs |= self._make(missing, keep)
        return [spec.rename(runs[spec.key]) for spec in specs]

    def describe(self, specs: Sequence[RunSpec]) -> str:
        """What `--dry-run` prints: how much `execute` would do. Nothing is run or written."""
        stored = finished_runs(self.folder, specs)
        return self.describe_work(_missing(specs, stored), len(stored))

    def describe_work(self, missing: Sequence[RunSpec], stored: int) -> str:
        if missing:
            check_writable(self.folder / "runs" / f"{missing[0].key}.json")
        if self._scheduler is None:
            warn_of_too_few_cores(missing, self._jobs)
        # A dry run does not connect, so it cannot know the size of a cluster.
        return describe_work(missing, stored, self._jobs or (1 if self._scheduler else None))

    def _make(self, specs: Sequence[RunSpec], keep: Keep) -> dict[str, Run]:
        runs = {}

        def finish(run: Run) -> None:
            write_run(self.folder, run)
            runs[run.key] = run if run.failure else keep(run)
            show(run)
            self._warn_if_unfair(run)
            if self._stop_at_exception and run.failure in ("exception", "wrong-schedule"):
                raise SolverRaisedError(next(s for s in specs if s.key == run.key), run)

        try:
            with progress_bar(specs) as show:
                if self._scheduler is None:
                    warn_of_too_few_cores(specs, self._jobs)
                    run_locally(specs, self._jobs, self._pool, finish)
                else:
                    run_on_cluster(specs, self._scheduler, self._jobs, finish)
        except KeyboardInterrupt:
            _log.warning(
                f"stopped after {len(runs)} of {len(specs)} runs; the same command resumes"
            )
            raise
        _warn_of_edits(runs.values())
        return runs

    def _warn_if_unfair(self, run: Run) -> None:
        """Once for each solver and cause, while it is still early enough to change the limits."""
        for cause, clause in run.effort.warnings().items():
            if (run.solver, cause) not in self._warned:
                self._warned.add((run.solver, cause))
                _log.warning(f"warning: {run.label} on {run.instance}, seed {run.seed}, {clause}")


@contextmanager
def open_runner(
    folder: FilePath | None,
    jobs: int | None = None,
    scheduler: str | None = None,
    stop_at_exception: bool = False,
) -> Iterator[Runner]:
    """Within this block, workers are kept between calls, and SIGTERM acts as Ctrl-C does.

    By default, the store is a temporary one, and as many runs are made at a time as fit the cores.
    """
    given = validate(_RunnerArguments, plain({"jobs": jobs, "scheduler": scheduler}), "experiment")
    with ExitStack() as stack:
        # A program that handles or ignores the signal itself keeps it.
        in_main_thread = threading.current_thread() is threading.main_thread()
        if in_main_thread and signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
            signal.signal(signal.SIGTERM, _interrupt)
            stack.callback(signal.signal, signal.SIGTERM, signal.SIG_DFL)
        store = Path(stack.enter_context(TemporaryDirectory()) if folder is None else folder)
        pool = WorkerPool()
        stack.callback(pool.close_idle)
        yield Runner(store, given.jobs, given.scheduler, stop_at_exception, pool)


def execute(
    specs: Sequence[RunSpec],
    folder: FilePath,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> list[Run]:
    """`Runner.execute`, with a runner of its own."""
    with open_runner(folder, jobs, scheduler) as runner:
        return runner.execute(specs)


def describe_specs(
    specs: Sequence[RunSpec], folder: FilePath, jobs: int | None, scheduler: str | None
) -> str:
    """`Runner.describe`, with a runner of its own."""
    with open_runner(folder, jobs, scheduler) as runner:
        return runner.describe(specs)


def _interrupt(number: int, _: object) -> None:
    # `timeout` sends the signal twice, and the second must not cut the clean-up short.
    signal.signal(number, lambda *_: None)
    raise KeyboardInterrupt


def _missing(specs: Iterable[RunSpec], stored: Mapping[str, Run]) -> list[RunSpec]:
    """One spec for each key, with a solver's runs together, since they share processes.

    Each solver's first run goes ahead, so that workers compile different solvers side by side.
    """
    distinct = {spec.key: spec for spec in specs if spec.key not in stored}
    by_solver = defaultdict(list)
    for spec in distinct.values():
        by_solver[spec.setup.threads, spec.setup.solver, spec.setup.solver_version].append(spec)
    rest = (spec for solver in sorted(by_solver) for spec in by_solver[solver][1:])
    return [*(own[0] for own in by_solver.values()), *rest]


def _warn_of_edits(runs: Iterable[Run]) -> None:
    for path in sorted(dict(outdated(item for run in runs for item in run.loaded_files.items()))):
        _log.warning(
            f"warning: {path} was edited during the experiment, so these results may mix two "
            "versions of it; the same command repeats the affected runs"
        )


def describe_failures(runs: Sequence[Run]) -> str:
    """The failed runs with their causes, and some tracebacks; empty if there are none."""
    failed = [run for run in runs if run.failure]
    if not failed:
        return ""
    lines = [f"{len(failed)} of {len(runs)} runs failed; the same command tries them again"]
    explained: set[tuple[str, str | None]] = set()
    for run in failed[:_MOST_FAILURES_SHOWN]:
        cause = " ".join(run.message.split())
        lines.append(
            f"  {run.label} on {run.instance}, seed {run.seed}: {run.failure}: {cause:.200}"
        )
        kind = run.solver + run.solver_version, run.failure
        if run.output and kind not in explained and len(explained) < _MOST_TRACEBACKS_SHOWN:
            explained.add(kind)
            lines.append(textwrap.indent(run.output.rstrip(), "    "))
    if len(failed) > _MOST_FAILURES_SHOWN:
        lines.append(f"  and {len(failed) - _MOST_FAILURES_SHOWN} more")
    return "\n".join(lines)
