"""Experiments from Python."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from paintsched import Instance, Schedule, Solver
from paintsched.formats import FilePath
from paintsched.solver import SolverFunction

from . import reporting
from .execution.runner import describe_failures, open_runner
from .prepared import PreparedExperiment
from .spec.experiment import define_experiment
from .store.files import read_front
from .store.run import Run
from .tuning.definition import define_tuning
from .tuning.search import ParameterSearch
from .tuning.tuner import run_tuning

if TYPE_CHECKING:
    import pandas as pd

AnyInstance = FilePath | Instance | Mapping[str, Any]
AnySolver = FilePath | Solver[Any] | SolverFunction | Mapping[str, Any]

_log = logging.getLogger(__name__)


class _ExperimentKeywords(TypedDict, total=False):
    title: str
    seeds: int | Iterable[int]
    time_limit: float | None
    max_evaluations: int | None
    threads: int
    hard_time_limit: float | None
    memory_limit: float | None
    objective: str | None
    deadline: int | str | None
    encoding: str | None
    format: str | None


class _TuningKeywords(_ExperimentKeywords, total=False):
    trials: int
    parallel_trials: int
    sampler_seed: int


def bench(
    instances: AnyInstance | Iterable[AnyInstance],
    solvers: AnySolver | Iterable[AnySolver] | None = None,
    *,
    out: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    known: FilePath | None = None,
    against: FilePath | None = None,
    **settings: Unpack[_ExperimentKeywords],
) -> pd.DataFrame:
    """Run each solver on each instance with each seed.

    Parameters
    ----------
    instances
        Instances, files, bundled names or patterns; or the path of an experiment file.
    solvers
        Names, ``"file.py:name"``, `Solver` objects, functions, or entries as in an experiment
        file. None with such a file.
    out
        A folder in which runs are stored and resumed, and the report is written.
    jobs
        Runs at a time. By default, as many as fit the cores.
    scheduler
        The address of a Dask scheduler, whose workers then perform the runs.
    known
        A CSV file of optima or bounds to measure gaps against, or a file or folder of fronts.
    against
        ``"published"``, or a folder of runs. Its runs on the same instances are compared with
        these, and are not repeated.
    **settings
        The other keys of an experiment file, such as `seeds`, `time_limit` and `objective`.

    Returns
    -------
    pandas.DataFrame
        A row per run, with its `gap` in percent. A failed run has the status ``"error"``, and its
        traceback is logged. ``attrs["summary"]`` holds what the command prints: the mean gaps and,
        from six instances on, the paired tests.

    Raises
    ------
    InputError
        For bad input, before any run starts.
    """
    listed = None if solvers is None else _as_list(solvers)
    experiment = define_experiment(_as_list(instances), listed, settings)
    prepared = PreparedExperiment(
        experiment, read_known(known, settings.get("encoding")), against, is_grid=False
    )
    return _run(prepared, out, jobs, scheduler)


def grid(
    instances: AnyInstance | Iterable[AnyInstance],
    solver: AnySolver,
    values: Mapping[str, Iterable[Any]],
    *,
    parameters: Mapping[str, Any] | None = None,
    out: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    known: FilePath | None = None,
    against: FilePath | None = None,
    **settings: Unpack[_ExperimentKeywords],
) -> pd.DataFrame:
    """Run a solver with every combination of parameter values.

    Parameters
    ----------
    instances, out, jobs, scheduler, known, against, **settings
        As for `bench`. `out` also gets a best.toml.
    solver
        A name, ``"file.py:name"``, a `Solver`, or ``{"command": [...]}``.
    values
        The values to try, by parameter.
    parameters
        Fixed values of other parameters.

    Returns
    -------
    pandas.DataFrame
        A row per run of the grid, with its `gap` and a column for each parameter in `values`.
        ``attrs["summary"]`` names the best setting and compares the default with it, which is run
        for the purpose if the grid lacks it.

    Raises
    ------
    InputError
        For bad input, before any run starts.
    """
    entries = [{"solver": solver, "grid": values, "parameters": parameters or {}}]
    experiment = define_experiment(_as_list(instances), entries, settings)
    prepared = PreparedExperiment(
        experiment, read_known(known, settings.get("encoding")), against, is_grid=True
    )
    return _run(prepared, out, jobs, scheduler)


def tune(
    instances: AnyInstance | Iterable[AnyInstance],
    solver: AnySolver | None = None,
    ranges: Mapping[str, Any] | None = None,
    *,
    parameters: Mapping[str, Any] | None = None,
    confirm: AnyInstance | Iterable[AnyInstance] | None = None,
    out: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    known: FilePath | None = None,
    **settings: Unpack[_TuningKeywords],
) -> pd.DataFrame:
    """Search ranges of parameters with Optuna, and test the winner against the default.

    Parameters
    ----------
    instances
        Those to tune on, as for `bench`; or the path of a tuning file.
    solver
        As for `grid`. None with a tuning file.
    ranges
        By parameter: a tuple ``(low, high)``, the text ``"low..high"`` or ``"low..high:log"``, or
        a list of choices. The parameter's type decides between integers and reals.
    parameters
        Fixed values of other parameters.
    confirm
        Other instances, on which the winner is compared with the default. By default, every third
        of `instances` is held out for that.
    out
        A folder in which runs are stored and resumed, and best.toml and the report are written.
    jobs, scheduler, known
        As for `bench`.
    **settings
        The other keys of a tuning file, such as `trials`, `seeds` and `time_limit`.

    Returns
    -------
    pandas.DataFrame
        A row per run, with its `gap`, its `stage` (``"search"`` or ``"confirmation"``) and a column
        for each parameter in `ranges`. ``attrs["best"]`` holds the winner's parameters, and
        ``attrs["summary"]`` says how it compares with the default.

    Raises
    ------
    InputError
        For bad input or without Optuna, before any run starts; or if the first trials all fail.
    """
    held_out = None if confirm is None else _as_list(confirm)
    keys = {"solver": solver, "ranges": ranges, "parameters": parameters, "confirm": held_out}
    given = {key: value for key, value in keys.items() if value is not None}
    search = ParameterSearch(define_tuning(_as_list(instances), {**settings, **given}))
    known_values = read_known(known, settings.get("encoding"))
    with open_runner(out, jobs, scheduler) as runner:
        outcome = run_tuning(search, runner, known_values)
    frame = _frame([*outcome.trials, *outcome.confirmation], known_values)
    frame["stage"] = ["search"] * len(outcome.trials) + ["confirmation"] * len(outcome.confirmation)
    frame.attrs.update(best=outcome.best, summary=outcome.summary)
    return frame


def load_runs(
    folder: FilePath,
    *,
    known: FilePath | None = None,
    solvers: str | Iterable[str] = (),
    instances: str | Iterable[str] = (),
) -> pd.DataFrame:
    """Read the runs that commands have stored in a folder, or the published ones.

    Parameters
    ----------
    folder
        The `out` of `bench`, `grid`, `tune` or ``paintsched reproduce``; or ``"published"``.
    known
        A CSV file of optima or bounds to measure gaps against, or a file or folder of fronts.
    solvers, instances
        The labels and the instance names to select, or patterns of them. By default, all.

    Returns
    -------
    pandas.DataFrame
        A row per run, as from `bench`.

    Raises
    ------
    InputError
        If the folder holds no such runs, or `known` cannot be read.
    """
    return reporting.runs_frame(
        reporting.select_runs(folder, solvers, instances), read_known(known)
    )


def load_front(folder: FilePath, key: str) -> list[Schedule]:
    """Read the schedules of a stored run's front.

    Parameters
    ----------
    folder
        The `out` of `bench` or `grid`.
    key
        The run's key, from the column `key` of runs.csv or fronts.csv.

    Returns
    -------
    list of Schedule
        The checked schedules, by rising makespan. Empty unless the objective is ``both``.

    Raises
    ------
    InputError
        If the folder holds no such run, or a schedule is wrong.
    """
    return read_front(Path(folder), key)


def read_known(file: FilePath | None, encoding: Any = None) -> Any:
    """Called before the runs, so that a bad file is found at once."""
    return None if file is None else reporting.read_known_values(file, encoding=encoding)


def _as_list(items: Any) -> list[Any]:
    is_single = isinstance(items, str | PathLike | Instance | Mapping)
    return [items] if is_single or not isinstance(items, Iterable) else list(items)


def _run(
    prepared: PreparedExperiment, out: FilePath | None, jobs: int | None, scheduler: str | None
) -> pd.DataFrame:
    with open_runner(out, jobs, scheduler) as runner:
        runs, default_runs, summary, _ = prepared.run_and_report(runner, out)
    frame = _frame(
        runs, prepared.known_values, default_runs=default_runs, against=prepared.baseline
    )
    frame.attrs["summary"] = summary
    return frame


def _frame(runs: Sequence[Run], known_values: Any, **others: Any) -> pd.DataFrame:
    if failures := describe_failures(runs):
        _log.warning("%s", failures)
    return reporting.runs_frame(runs, known_values, **others)
