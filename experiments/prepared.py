"""What `bench` and `grid` do, from Python and from the command line alike."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from paintsched.formats import FilePath

from . import reporting
from .execution.runner import Runner
from .reporting.compact import Compactor
from .spec.experiment import Experiment
from .spec.run_specs import run_specs, split_off_defaults
from .store.run import Run
from .tuning.best_file import BEST_FILE, write_best_of_grids


class Outcome(NamedTuple):
    """default_runs: those of grids' added defaults. written: the files to look at first."""

    runs: list[Run]
    default_runs: list[Run]
    summary: str
    written: Sequence[Path]


class PreparedExperiment:
    """An experiment whose input has all been read, so that a mistake shows before the first run."""

    def __init__(
        self, experiment: Experiment, known_values: Any, against: FilePath | None, is_grid: bool
    ) -> None:
        self._experiment, self._is_grid = experiment, is_grid
        self._specs, self._defaults = split_off_defaults(run_specs(experiment, is_grid))
        self.known_values = known_values
        digests = {spec.instance_digest for spec in self._specs}
        self.baseline = None if against is None else reporting.read_baseline(against, digests)

    def describe(self, runner: Runner) -> str:
        """What `--dry-run` prints."""
        text = runner.describe(self._specs)
        if self._defaults:
            text += f"\nand for the default setting, {runner.describe(self._defaults)}"
        return text

    def run_and_report(self, runner: Runner, out: FilePath | None) -> Outcome:
        """Make the missing runs. With `out`, write the report there, and a grid's best.toml."""
        keep = Compactor()
        runs, default_runs = runner.execute(self._specs, keep), runner.execute(self._defaults, keep)
        known, title = self.known_values, self._experiment.title
        summary = reporting.write_report(
            runs, out, known, title, default_runs=default_runs, against=self.baseline
        )
        written = [] if out is None else [Path(out, "report.html")]
        if out is not None and self._is_grid:
            specs, made = [*self._specs, *self._defaults], [*runs, *default_runs]
            if write_best_of_grids(Path(out), self._experiment, specs, made, known):
                written.insert(0, Path(out, BEST_FILE))
        return Outcome(runs, default_runs, summary, written)
