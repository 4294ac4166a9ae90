"""A parameter search from start to end: the trials, the confirmation, best.toml and the report."""

import logging
import math
from typing import Any, NamedTuple

from paintsched import InputError
from paintsched.errors import some

from .. import reporting
from ..execution.runner import Runner, describe_failures
from ..spec.run_specs import RunSpec
from ..store.files import finished_runs
from ..store.run import Run
from .best_file import NamedSetting, chosen_parameters, write_best_file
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
    labels = {f"{best.solver} tuned": best, default.label: default}
    named_settings = [NamedSetting(label, setup, tuning.solver) for label, setup in labels.items()]
    write_best_file(runner.folder, tuning, tuning.confirm or tuning.instances, named_settings)
    summary = reporting.write_tuning_report(
        search.runs,
        confirmation,
        runner.folder,
        best=best.label,
        default=default.label,
        known_values=known_values,
        title=tuning.title,
    )
    return TuningOutcome(chosen_parameters(best), search.runs, confirmation, summary)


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
