"""Experiments from Python."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from paintsched import InputError, Instance
from paintsched.formats import FilePath

from . import reporting
from .conduct import conduct
from .execution.runner import execute
from .spec.experiment import define_experiment
from .spec.run_specs import run_specs

if TYPE_CHECKING:
    import pandas as pd

Instances = FilePath | Instance | Iterable[FilePath | Instance | Mapping[str, Any]]


class _Settings(TypedDict, total=False):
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
    **settings: Unpack[_Settings],
) -> pd.DataFrame:
    """Run each solver on each instance with each seed. Returns a row per run, failed ones too.

    `instances`, `solvers` and the settings are as in an experiment file, whose path may take the
    place of the first two. With `out`, runs are stored there and resumed, and a report is written.
    """
    sources = [instances] if isinstance(instances, str | PathLike | Instance) else instances
    experiment = define_experiment(
        sources, [solvers] if isinstance(solvers, str) else solvers, settings
    )
    if out is not None:
        runs, _ = conduct(experiment, out, jobs, scheduler, known)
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
    **settings: Unpack[_Settings],
) -> pd.DataFrame:
    """`bench` for every combination of `values`, with the other `parameters` fixed."""
    entry = {"solver": solver, "grid": values, "parameters": parameters or {}}
    return bench(
        instances, [entry], out=out, jobs=jobs, scheduler=scheduler, known=known, **settings
    )
