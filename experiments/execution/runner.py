"""Running plans: those that the store lacks are run, and each is stored as it ends."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from paintsched import InputError
from paintsched.formats import FilePath

from ..cluster import run_on_cluster
from ..estimate import describe_counts, describe_work
from ..local import run_locally, warn_of_too_few_cores
from ..progress import progress_bar
from ..spec.run_specs import RunSpec
from ..store.files import Naming, finished_runs, write_roster, write_run
from ..store.run import Run

_MOST_FAILURES_SHOWN = 20

_log = logging.getLogger(__name__)


def execute(
    plans: Sequence[RunSpec],
    folder: FilePath,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> list[Run]:
    """A run for each plan, in their order and under their labels and instance names.

    Plans with equal keys share one run, also with earlier commands on the same folder. A failed
    run comes back with the status `error`. By default, as many run at a time as fit the cores.
    """
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs: should be at least 1, got {jobs}")
    store = Path(folder)
    runs = finished_runs(store, plans)
    write_roster(store, plans)
    missing = _missing(plans, runs)
    _log.info("%s", describe_counts(len(missing), len(runs)))
    if scheduler is None:
        warn_of_too_few_cores(missing, jobs)
    if missing:
        runs |= _run_and_store(missing, store, jobs, scheduler)
    return [Naming.of(plan).apply(runs[plan.key]) for plan in plans]


def describe_specs(
    plans: Sequence[RunSpec],
    folder: FilePath | None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> str:
    """What `--dry-run` prints: how much `execute` would do. Nothing is run or written."""
    stored = {} if folder is None else finished_runs(Path(folder), plans)
    missing = _missing(plans, stored)
    if scheduler is None:
        warn_of_too_few_cores(missing, jobs)
    # A dry run does not connect, so it cannot know the size of a cluster.
    return describe_work(missing, len(stored), jobs or (1 if scheduler else None))


def _missing(plans: Iterable[RunSpec], stored: Mapping[str, Run]) -> list[RunSpec]:
    """One plan for each key, with a solver's runs together, since they share processes."""
    distinct = {plan.key: plan for plan in plans if plan.key not in stored}
    return sorted(distinct.values(), key=lambda plan: (plan.setup.threads, plan.setup.solver))


def _run_and_store(
    plans: Sequence[RunSpec], store: Path, jobs: int | None, scheduler: str | None
) -> dict[str, Run]:
    runs = {}
    try:
        with progress_bar(plans) as show:

            def finish(run: Run) -> None:
                write_run(store, run)
                runs[run.key] = run
                show(run)

            if scheduler is None:
                run_locally(plans, jobs, finish)
            else:
                run_on_cluster(plans, scheduler, jobs, finish)
    except KeyboardInterrupt:
        _log.warning("stopped after %d of %d runs; the same command resumes", len(runs), len(plans))
        raise
    return runs


def describe_failures(runs: Sequence[Run]) -> str:
    """The failed runs with their causes; empty if there are none."""
    failed = [run for run in runs if run.failure]
    if not failed:
        return ""
    lines = [f"{len(failed)} of {len(runs)} runs failed; the same command tries them again"]
    for run in failed[:_MOST_FAILURES_SHOWN]:
        cause = " ".join(run.message.split())
        lines.append(
            f"  {run.label} on {run.instance}, seed {run.seed}: {run.failure}: {cause:.200}"
        )
    if len(failed) > _MOST_FAILURES_SHOWN:
        lines.append(f"  and {len(failed) - _MOST_FAILURES_SHOWN} more")
    return "\n".join(lines)
