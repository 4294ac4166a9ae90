"""Optuna's tree-structured Parzen estimator, asked for a few settings at a time.

The sampler is seeded and sees only stored results. So a search that is started again proposes the
same settings, finds their runs in the store, and goes on where it stopped.
"""

import math
import statistics
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from paintsched import InputError, Instance
from paintsched.errors import MissingDependencyError

from ..spec.experiment import SolverEntry
from ..spec.run_specs import RunSpec, Setup, check_run_count, grid_setups, specs_for
from ..spec.solver_objects import resolve_solver
from ..store.digests import digest
from ..store.run import Run
from .definition import Tuning
from .ranges import parse_range


class ParameterSearch:
    """Call `propose`, make its runs and `record` them, until `trials_left` is 0.

    default: the solver's defaults, with the fixed parameters.
    setups: each distinct setting proposed so far, in order.
    runs, objectives: their runs, and by label the value that the sampler minimises.
    """

    def __init__(self, tuning: Tuning) -> None:
        self.tuning, self.trials_left = tuning, tuning.trials
        check_run_count(tuning.trials * len(tuning.instances) * len(tuning.seeds), tuning.source)
        try:
            # Read once, so that all trials are of the same code.
            self._source, self._solver = resolve_solver(tuning.solver, tuning.folder)
            self._ranges = {k: parse_range(self._solver, k, v) for k, v in tuning.ranges.items()}
            if twice := tuning.ranges.keys() & tuning.parameters.keys():
                raise InputError(f"{min(twice)!r} is both in parameters and in ranges")
            default = self._setup({})
        except InputError as error:
            raise InputError(f"{tuning.source}: {error}") from None
        values = {name: default.parameters[name] for name in self._ranges}
        self.default = replace(default, label=f"{default.label} default", grid=values)
        self.setups = {digest(default.parameters): self.default}
        self.runs: list[Run] = []
        self.objectives: dict[str, float] = {}
        self._study = _create_study(tuning.sampler_seed)
        self._distributions = {name: each.distribution() for name, each in self._ranges.items()}
        self._asked: list[tuple[Any, Setup | None]] = []

    def specs(self, setups: Iterable[Setup], instances: Iterable[Instance]) -> list[RunSpec]:
        return specs_for(instances, [(setup, self.tuning.seeds) for setup in setups])

    def propose(self) -> list[RunSpec]:
        """The runs of the next trials. A setting that was tried before, or is invalid, has none."""
        is_first = self.trials_left == self.tuning.trials
        known = 0 if is_first else len(self.setups)
        count = min(self.tuning.parallel_trials, self.trials_left)
        self.trials_left -= count
        self._asked = [(None, self.default)] if is_first else []
        while len(self._asked) < count:
            trial = self._study.ask(self._distributions)
            values = {name: each.value(trial.params[name]) for name, each in self._ranges.items()}
            try:
                setup = self._setup(values)
                self._asked.append((trial, self.setups.setdefault(digest(setup.parameters), setup)))
            except InputError:  # Each value is allowed, but the solver refuses them together.
                self._asked.append((trial, None))
        return self.specs(list(self.setups.values())[known:], self.tuning.instances)

    def record(self, runs: Sequence[Run]) -> None:
        """Tell the sampler how the settings of the last `propose` did."""
        from optuna.trial import create_trial

        for label in dict.fromkeys(setup.label for _, setup in self._asked if setup):
            if own := [run for run in runs if run.label == label]:
                self.runs += own
                self.objectives[label] = _objective(own)
        for trial, setup in self._asked:
            value = math.inf if setup is None else self.objectives[setup.label]
            if trial is not None:
                self._study.tell(trial, value)
                continue
            samples = {k: each.sample(self.default.grid[k]) for k, each in self._ranges.items()}
            if None not in samples.values():
                self._study.add_trial(
                    create_trial(params=samples, distributions=self._distributions, value=value)
                )

    def _setup(self, values: Mapping[str, Any]) -> Setup:
        grid = {name: (value,) for name, value in values.items()}
        entry = SolverEntry(solver=self._solver.name, parameters=self.tuning.parameters, grid=grid)
        [setup] = grid_setups(entry, self._source, self._solver, self.tuning)
        return setup


def _objective(runs: Iterable[Run]) -> float:
    """The mean logarithm of the makespans or costs, or infinity if a run is not scored.

    It weighs instances of all sizes alike, as the GAP does, but needs no best known value, which
    would change during the search.
    """
    return statistics.fmean(
        math.inf if run.failure or run.value is None else math.log1p(run.value) for run in runs
    )


def _create_study(seed: int) -> Any:
    try:
        import optuna
    except ImportError:
        raise MissingDependencyError("tune needs Optuna: install paintsched[tune]") from None
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        with warnings.catch_warnings(action="ignore"):  # Some releases call these experimental.
            # The constant liar keeps the settings that are proposed together apart.
            sampler = optuna.samplers.TPESampler(seed=seed, multivariate=True, constant_liar=True)
        return optuna.create_study(direction="minimize", sampler=sampler)
    finally:
        optuna.logging.set_verbosity(verbosity)
