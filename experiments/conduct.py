"""An experiment from start to end: check everything, run, report."""

from paintsched.formats import FilePath

from . import reporting
from .experiment import Experiment
from .plan import plan_runs
from .run import Run
from .runner import run_plans


def conduct(
    experiment: Experiment,
    folder: FilePath,
    jobs: int | None,
    scheduler: str | None,
    known: FilePath | None,
) -> tuple[list[Run], str]:
    """The runs, and their report's summary. Bad input is refused before the first run starts."""
    plans = plan_runs(experiment)
    known_values = None if known is None else reporting.read_known_values(known)
    runs = run_plans(plans, folder, jobs, scheduler)
    return runs, reporting.write_report(runs, folder, known_values, experiment.title)
