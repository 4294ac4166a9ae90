"""The runner: makes the runs that the store lacks, and stores each as it ends."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from paintsched import InputError
from paintsched.formats import FilePath

from .. import reporting
from ..spec.experiment import Experiment
from ..spec.run_specs import RunSpec, run_specs
from ..store.files import RunName, finished_runs, write_roster, write_run
from ..store.run import Run
from .dask_executor import run_on_cluster
from .local_executor import run_locally, warn_of_too_few_cores
from .progress import describe_counts, describe_work, progress_bar

_MOST_FAILURES_SHOWN = 20

_log = logging.getLogger(__name__)


def run_experiment(
    experiment: Experiment,
    folder: FilePath,
    jobs: int | None,
    scheduler: str | None,
    known: FilePath | None,
) -> tuple[list[Run], str]:
    """The runs, and their report's summary. Bad input is refused before the first run starts."""
    specs = run_specs(experiment)
    known_values = None if known is None else reporting.read_known_values(known)
    runs = execute(specs, folder, jobs, scheduler)
    return runs, reporting.write_report(runs, folder, known_values, experiment.title)


def execute(
    specs: Sequence[RunSpec],
    folder: FilePath,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> list[Run]:
    """A run for each spec, in their order and under their labels and instance names.

    Specs with equal keys share one run, also with earlier commands on the same folder. A failed
    run comes back with the status `error`. By default, as many run at a time as fit the cores.
    """
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs: should be at least 1, got {jobs}")
    store = Path(folder)
    runs = finished_runs(store, specs)
    write_roster(store, specs)
    missing = _missing(specs, runs)
    _log.info("%s", describe_counts(len(missing), len(runs)))
    if scheduler is None:
        warn_of_too_few_cores(missing, jobs)
    if missing:
        runs |= _run_and_store(missing, store, jobs, scheduler)
    return [RunName.of(spec).apply(runs[spec.key]) for spec in specs]


def describe_specs(
    specs: Sequence[RunSpec],
    folder: FilePath | None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> str:
    """What `--dry-run` prints: how much `execute` would do. Nothing is run or written."""
    stored = {} if folder is None else finished_runs(Path(folder), specs)
    missing = _missing(specs, stored)
    if scheduler is None:
        warn_of_too_few_cores(missing, jobs)
    # A dry run does not connect, so it cannot know the size of a cluster.
    return describe_work(missing, len(stored), jobs or (1 if scheduler else None))


def _missing(specs: Iterable[RunSpec], stored: Mapping[str, Run]) -> list[RunSpec]:
    """One spec for each key, with a solver's runs together, since they share processes."""
    distinct = {spec.key: spec for spec in specs if spec.key not in stored}
    return sorted(distinct.values(), key=lambda spec: (spec.setup.threads, spec.setup.solver))


def _run_and_store(
    specs: Sequence[RunSpec], store: Path, jobs: int | None, scheduler: str | None
) -> dict[str, Run]:
    runs = {}
    try:
        with progress_bar(specs) as show:

            def finish(run: Run) -> None:
                write_run(store, run)
                runs[run.key] = run
                show(run)

            if scheduler is None:
                run_locally(specs, jobs, finish)
            else:
                run_on_cluster(specs, scheduler, jobs, finish)
    except KeyboardInterrupt:
        _log.warning("stopped after %d of %d runs; the same command resumes", len(runs), len(specs))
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
