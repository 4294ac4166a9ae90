"""The commands `bench` and `grid`."""

import json
import sys
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from paintsched import InputError
from paintsched.cli.options import key_values
from paintsched.errors import did_you_mean
from paintsched.registry import get_solver

from .execution.runner import describe_failures, describe_specs, run_experiment
from .options import ExperimentOptions, with_experiment_options
from .spec.experiment import Experiment, define_experiment
from .spec.run_specs import run_specs

_Sources = Annotated[
    list[str],
    typer.Argument(
        metavar="INSTANCE...",
        help="Files, bundled names, patterns ('sp1*'), or one EXPERIMENT.toml.",
    ),
]
_Solvers = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="An installed solver or file.py:name. Repeat for more."),
]


@with_experiment_options
def bench(
    options: ExperimentOptions,
    sources: _Sources,
    solver: _Solvers = None,
    param: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="A parameter, for each solver that takes it."),
    ] = None,
) -> None:
    """Compare solvers. The same command resumes, and tries failed runs again."""
    entries = _entries(solver, {key: [value] for key, value in key_values(param).items()})
    _run(define_experiment(sources, entries, options.settings()), options)


@with_experiment_options
def grid(
    options: ExperimentOptions,
    sources: _Sources,
    solver: _Solvers = None,
    param: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=V1,V2,...", help="A parameter's values. One value fixes it."),
    ] = None,
) -> None:
    """Run a solver with every combination of parameter values."""
    entries = _entries(solver, {key: _split(key, text) for key, text in key_values(param).items()})
    _run(define_experiment(sources, entries, options.settings()), options)


def _split(key: str, text: str) -> list[Any]:
    """The values between commas. Values that hold commas themselves are written as JSON."""
    if text.startswith(("[", "{", '"')):
        try:
            return list(json.loads(f"[{text}]"))
        except json.JSONDecodeError as error:
            raise InputError(f"--param {key}: malformed JSON: {error.msg}") from None
    values = [value.strip() for value in text.split(",")]
    if "" in values:
        raise InputError(f"--param {key}: has an empty value")
    return values


def _entries(
    solvers: Sequence[str] | None, values: Mapping[str, Sequence[Any]]
) -> list[dict[str, Any]] | None:
    """The solvers, each with those of the parameters that it takes."""
    if not solvers:
        if values:
            raise InputError("--param needs --solver; an experiment file holds its own parameters")
        return None
    takes = [get_solver(name).parameters.model_fields for name in solvers]
    known = dict.fromkeys(key for keys in takes for key in keys)
    for key in values:
        if key not in known:
            raise InputError(
                f"--param: unknown parameter {key!r}{did_you_mean(key, known)}; "
                f"the parameters of {', '.join(solvers)} are: {', '.join(known) or 'none'}"
            )
    return [
        {
            "solver": name,
            "parameters": {k: v[0] for k, v in values.items() if k in keys and len(v) == 1},
            "grid": {k: v for k, v in values.items() if k in keys and len(v) > 1},
        }
        for name, keys in zip(solvers, takes, strict=True)
    ]


def _run(experiment: Experiment, options: ExperimentOptions) -> None:
    out, jobs, scheduler = options.out, options.jobs, options.scheduler
    if options.dry_run:
        print(describe_specs(run_specs(experiment), out, jobs, scheduler))
        return
    if out is None:
        run_specs(experiment)  # Mistakes in the experiment come first.
        raise InputError("--out is missing: name a folder for the runs and the report")
    runs, summary = run_experiment(experiment, out, jobs, scheduler, options.known)
    print(summary, end="")
    print(f"wrote {out / 'report.html'}", file=sys.stderr)
    if failures := describe_failures(runs):
        print(failures, file=sys.stderr)
        raise typer.Exit(1)
