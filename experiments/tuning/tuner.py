"""A parameter search from start to end: the trials, the confirmation, best.toml and the report."""

import logging
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

from paintsched import InputError, Instance, bundled_names, read_instance
from paintsched.errors import some
from paintsched.formats.disk import write_atomically

from .. import reporting
from ..execution.runner import Runner, describe_failures
from ..spec.experiment import EXPERIMENT_FORMAT, FILE_VERSION, RunSettings
from ..spec.parameters import without_nones
from ..spec.run_specs import RunSpec, Setup
from ..store.files import finished_runs, store_instance
from ..store.run import Run
from .definition import Tuning
from .search import ParameterSearch

_log = logging.getLogger(__name__)


class TuningOutcome(NamedTuple):
    """best: the winner's tuned and fixed parameters. summary: the answer, for a terminal."""

    best: dict[str, Any]
    trials: list[Run]
    confirmation: list[Run]
    summary: str


def run_tuning(search: ParameterSearch, runner: Runner, known_values: Any) -> TuningOutcome:
    """Make the runs that the runner's folder lacks, and write best.toml and the report there."""
    tuning, default = search.tuning, search.default
    _log.info("%s", _describe_instances(tuning))
    while search.trials_left:
        search.record(runner.execute(search.propose()))
        scored = [s for s in search.setups.values() if math.isfinite(search.objectives[s.label])]
        if not scored:
            cause = describe_failures(search.runs) or "give the runs more time"
            raise InputError(f"no setting so far has a schedule in all its runs; {cause}")
        done = tuning.trials - search.trials_left
        leader = min(scored, key=lambda setup: search.objectives[setup.label])
        _log.info("%d of %d trials; best so far: %s", done, tuning.trials, leader.label)
    # The report ranks by GAP, so the winner is chosen by it too. A tie goes to the earlier trial.
    gaps = reporting.runs_frame(search.runs, known_values).groupby("label")["gap"].mean()
    best = min(scored, key=lambda setup: gaps[setup.label])
    compared = [] if best is default else [best, default]
    confirmation = runner.execute(search.specs(compared, tuning.confirm or ()))
    _write_best(tuning, best, default, runner.folder)
    summary = reporting.write_tuning_report(
        search.runs,
        confirmation,
        runner.folder,
        best=best.label,
        default=default.label,
        known_values=known_values,
        title=tuning.title,
    )
    return TuningOutcome(_chosen_parameters(best), search.runs, confirmation, summary)


def describe_tuning(search: ParameterSearch, runner: Runner) -> str:
    """What `--dry-run` prints: the stored trials, and the most that is left to do."""
    tuning, stored = search.tuning, 0
    missing: list[RunSpec] = []
    while search.trials_left and not missing:
        specs = search.propose()
        runs = finished_runs(runner.folder, specs)
        stored += len(runs)
        if not (missing := [spec for spec in specs if spec.key not in runs]):
            search.record([spec.rename(runs[spec.key]) for spec in specs])
    missing += search.specs([search.default] * search.trials_left, tuning.instances)
    missing += search.specs([search.default] * 2, tuning.confirm or ())
    return f"{_describe_instances(tuning)}\nat most {runner.describe_work(missing, stored)}"


def _describe_instances(tuning: Tuning) -> str:
    text = f"tuning on {some(instance.name for instance in tuning.instances)}"
    if tuning.confirm:
        return f"{text}; confirming on {some(instance.name for instance in tuning.confirm)}"
    return f"{text}; no other instance is left to confirm on: name some with --confirm"


def _chosen_parameters(setup: Setup) -> dict[str, Any]:
    return {name: setup.parameters[name] for name in {**setup.grid, **setup.given}}


def _write_best(tuning: Tuning, best: Setup, default: Setup, folder: Path) -> None:
    """An experiment file that compares the winner with the default."""
    comment = "# The best setting that `paintsched tune` found, and the default.\n"
    solver = tuning.solver
    if not isinstance(solver, str):
        comment += "# The solver was given as a Python object: name it here as file.py:name.\n"
        solver = best.solver
    elif not isinstance(best.source, str):
        file, _, attribute = solver.rpartition(":")
        path = os.path.relpath((tuning.folder / file).resolve(), folder.resolve())
        solver = f"{path}:{attribute}"
    settings = tuning.model_dump(
        mode="json", include={*RunSettings.model_fields}, exclude_none=True
    )
    content = {
        "format": EXPERIMENT_FORMAT,
        "version": FILE_VERSION,
        "instances": _instance_sources(tuning.confirm or tuning.instances, folder),
        **settings,
    }
    text = comment + tomli_w.dumps(content)
    for setup, label in (best, f"{best.solver} tuned"), (default, default.label):
        values = without_nones(_chosen_parameters(setup))
        entry = tomli_w.dumps({"solver": solver, "label": label})
        parameters = tomli_w.dumps({"solvers": {"parameters": values}})
        text += f"\n[[solvers]]\n{entry}\n{parameters}"
    write_atomically(folder / "best.toml", text)


def _instance_sources(instances: Sequence[Instance], folder: Path) -> list[str]:
    return [
        instance.name
        if instance.name in bundled_names() and read_instance(instance.name) == instance
        else store_instance(folder, instance).relative_to(folder).as_posix()
        for instance in instances
    ]
