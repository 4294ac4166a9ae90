"""Experiments from Python."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from paintsched import InputError, Instance
from paintsched.formats import FilePath

from . import reporting
from .execution.runner import execute, run_experiment
from .spec.experiment import define_experiment
from .spec.run_specs import run_specs

if TYPE_CHECKING:
    import pandas as pd

Instances = FilePath | Instance | Iterable[FilePath | Instance | Mapping[str, Any]]


class _ExperimentKeywords(TypedDict, total=False):
    title: str
    seeds: int | Iterable[int]
    time_limit: float | None
    threads: int
    hard_time_limit: float | None
    memory_limit: float | None


def bench(
    instances: Instances,
    solvers: str | Iterable[str | Mapping[str, Any]] | None = None,
    *,
    out: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    known: FilePath | None = None,
    **settings: Unpack[_ExperimentKeywords],
) -> pd.DataFrame:
    """Run each solver on each instance with each seed.

    Parameters
    ----------
    instances
        Instances, files, bundled names or patterns; or the path of one experiment file.
    solvers
        Names, ``"file.py:name"``, or entries as in an experiment file. None with such a file.
    out
        A folder in which runs are stored and resumed, and the report is written.
    jobs
        Runs at a time. By default, as many as fit the cores.
    scheduler
        The address of a Dask scheduler, whose workers then make the runs.
    known
        A CSV file of optima or bounds to measure gaps against.
    **settings
        The other keys of an experiment file, such as `seeds` and `time_limit`.

    Returns
    -------
    pandas.DataFrame
        A row per run. A failed run has the status ``"error"``.

    Raises
    ------
    InputError
        For bad input, before any run starts.
    """
    sources = [instances] if isinstance(instances, str | PathLike | Instance) else instances
    experiment = define_experiment(
        sources, [solvers] if isinstance(solvers, str) else solvers, settings
    )
    if out is not None:
        runs, _ = run_experiment(experiment, out, jobs, scheduler, known)
    elif known is not None:
        raise InputError("known: is for the report, which needs `out`")
    else:
        with TemporaryDirectory() as folder:
            runs = execute(run_specs(experiment), folder, jobs, scheduler)
    return reporting.runs_frame(runs)


def grid(
    instances: Instances,
    solver: str,
    values: Mapping[str, Iterable[Any]],
    *,
    parameters: Mapping[str, Any] | None = None,
    out: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    known: FilePath | None = None,
    **settings: Unpack[_ExperimentKeywords],
) -> pd.DataFrame:
    """Run a solver with every combination of parameter values.

    Parameters
    ----------
    instances, out, jobs, scheduler, known, **settings
        As for `bench`.
    solver
        A name, or ``"file.py:name"``.
    values
        The values to try, by parameter.
    parameters
        Fixed values of other parameters.

    Returns
    -------
    pandas.DataFrame
        A row per run, with a column for each parameter in `values`.

    Raises
    ------
    InputError
        For bad input, before any run starts.
    """
    entry = {"solver": solver, "grid": values, "parameters": parameters or {}}
    return bench(
        instances, [entry], out=out, jobs=jobs, scheduler=scheduler, known=known, **settings
    )
