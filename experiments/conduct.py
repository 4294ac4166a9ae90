"""An experiment from start to end: check everything, run, report."""

from paintsched.formats import FilePath

from . import reporting
from .execution.runner import execute
from .spec.experiment import Experiment
from .spec.run_specs import run_specs
from .store.run import Run


def conduct(
    experiment: Experiment,
    folder: FilePath,
    jobs: int | None,
    scheduler: str | None,
    known: FilePath | None,
) -> tuple[list[Run], str]:
    """The runs, and their report's summary. Bad input is refused before the first run starts."""
    plans = run_specs(experiment)
    known_values = None if known is None else reporting.read_known_values(known)
    runs = execute(plans, folder, jobs, scheduler)
    return runs, reporting.write_report(runs, folder, known_values, experiment.title)
