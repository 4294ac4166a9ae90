"""The commands `bench`, `grid` and `tune`."""

import json
import shlex
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from paintsched import InputError
from paintsched.cli.options import debugging, key_values, post_mortem
from paintsched.errors import did_you_mean
from paintsched.registry import get_solver
from paintsched.validation.documents import validate

from .api import read_known
from .execution.runner import Runner, SolverRaisedError, describe_failures, open_runner
from .execution.worker import solve_spec
from .options import AgainstOption, ExperimentOptions, with_experiment_options
from .prepared import PreparedExperiment
from .programs.command import Command
from .spec.experiment import define_experiment
from .store.run import Run
from .tuning.best_file import BEST_FILE
from .tuning.definition import define_tuning
from .tuning.ranges import RANGE_TEXT
from .tuning.search import ParameterSearch
from .tuning.tuner import describe_tuning, run_tuning

_Sources = Annotated[
    list[str],
    typer.Argument(
        metavar="INSTANCE...",
        help="Instance files, bundled names or patterns such as 'sp1*', or one TOML file that "
        "defines the experiment.",
    ),
]
_Solvers = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="An installed solver or file.py:name. Repeat for more."),
]
_COMMAND = typer.Option(
    metavar="'PROGRAM ARG...'",
    help="A solver in any language, with {instance}, {seed}, {time_limit} or {KEY} as arguments.",
)
_Commands = Annotated[list[str] | None, _COMMAND]


def _debuggable(command: Callable[..., None]) -> Callable[..., None]:
    """For `--pdb`. A worker has no terminal, so a run that raised is made again in this process."""

    @wraps(command)
    def wrapper(*options: ExperimentOptions, **arguments: Any) -> None:
        try:
            return command(*options, **arguments)
        except SolverRaisedError as error:
            spec, run = error.spec, error.run
        place = f"{run.label} on {run.instance}, seed {run.seed}"
        print(f"{place} failed; repeating that run for the debugger", file=sys.stderr)
        with suppress(Exception), debugging(True):
            if exception := solve_spec(spec).exception:
                post_mortem(exception)
            else:
                print(f"it did not fail again\n{describe_failures([run])}", file=sys.stderr)
        raise typer.Exit(1)

    return wrapper


@with_experiment_options
@_debuggable
def bench(
    options: ExperimentOptions,
    sources: _Sources,
    solver: _Solvers = None,
    param: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="A parameter, for each solver that takes it."),
    ] = None,
    command: _Commands = None,
    against: AgainstOption = None,
) -> None:
    """Compare solvers. Repeat the command to resume it and to retry failed runs."""
    values = {key: [value] for key, value in key_values(param).items()}
    _run(sources, _entries(solver or [], command or [], values, options.pdb), options, against)


@with_experiment_options
@_debuggable
def grid(
    options: ExperimentOptions,
    sources: _Sources,
    solver: _Solvers = None,
    param: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=V1,V2,...",
            help="The values to try for a parameter. A single value fixes it.",
        ),
    ] = None,
    command: _Commands = None,
    against: AgainstOption = None,
) -> None:
    """Run a solver with every combination of parameter values, and name the best."""
    values = {key: _split(key, text) for key, text in key_values(param).items()}
    entries = _entries(solver or [], command or [], values, options.pdb)
    _run(sources, entries, options, against, is_grid=True)


@with_experiment_options
@_debuggable
def tune(
    options: ExperimentOptions,
    sources: _Sources,
    solver: Annotated[
        str | None, typer.Option(metavar="NAME", help="An installed solver or file.py:name.")
    ] = None,
    param: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=RANGE",
            help="A parameter's range: LOW..HIGH, LOW..HIGH:log, or the choices A,B,C. A single "
            "value fixes it.",
        ),
    ] = None,
    trials: Annotated[
        int | None, typer.Option(metavar="N", help="The number of settings to try. Default: 50.")
    ] = None,
    confirm: Annotated[
        list[str] | None,
        typer.Option(
            metavar="INSTANCE",
            help="An instance on which to test the best setting. Repeat for more. Default: every "
            "third instance is held out.",
        ),
    ] = None,
    parallel_trials: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="The number of settings proposed at once. Raise it if cores are idle. Default: 4.",
        ),
    ] = None,
    sampler_seed: Annotated[
        int | None,
        typer.Option(metavar="N", help="The seed of the search for settings. Default: 0."),
    ] = None,
    command: Annotated[str | None, _COMMAND] = None,
) -> None:
    """Search ranges of parameters, and test the winner against the default."""
    names_solver = solver is not None or command is not None
    if param and not names_solver:
        raise InputError("--param needs --solver; a tuning file holds its own parameters")
    ranges: dict[str, object] = {}
    fixed = {}
    for key, text in key_values(param).items():
        if RANGE_TEXT.fullmatch(text):
            ranges[key] = text
        elif len(values := _split(key, text)) > 1:
            ranges[key] = values
        else:
            fixed[key] = values[0]
    if names_solver and not ranges:
        raise InputError("--param: give a range to search, as KEY=LOW..HIGH or KEY=A,B,C")
    keys = {
        "solver": solver,
        "command": None if command is None else _words(command),
        "ranges": ranges or None,
        "parameters": fixed or None,
        "trials": trials,
        "confirm": confirm or None,
        "parallel_trials": parallel_trials,
        "sampler_seed": sampler_seed,
    }
    given = {key: value for key, value in keys.items() if value is not None}
    search = ParameterSearch(define_tuning(sources, options.settings() | given))
    known_values = read_known(options.known, options.encoding)
    with _runner(options) as runner:
        if options.dry_run:
            print(describe_tuning(search, runner))
            return
        outcome = run_tuning(search, runner, known_values)
    written = runner.folder / BEST_FILE, runner.folder / "report.html"
    _conclude([*outcome.trials, *outcome.confirmation], outcome.summary, written)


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


def _words(command: str) -> list[str]:
    """Quotes group words as in a shell, but nothing is expanded or run."""
    try:
        return shlex.split(command)
    except ValueError as error:
        raise InputError(f"--command: {str(error).lower()}") from None


def _entries(
    solvers: Sequence[str], commands: Sequence[str], values: Mapping[str, Sequence[Any]], pdb: bool
) -> list[dict[str, Any]] | None:
    """The solvers, each with those of the parameters that it takes."""
    if not solvers and not commands:
        if values:
            raise InputError("--param needs --solver; an experiment file holds its own parameters")
        return None
    with debugging(pdb):
        takes = [list(get_solver(name).parameters.model_fields) for name in solvers]
    entries: list[dict[str, Any]] = [{"solver": name} for name in solvers]
    for words in map(_words, commands):
        entries.append({"command": words})
        takes.append(validate(Command, entries[-1], "--command").parameter_names)
    known = dict.fromkeys(key for keys in takes for key in keys)
    for key in values:
        if key not in known:
            raise InputError(
                f"--param: unknown parameter {key!r}{did_you_mean(key, known)}; "
                f"the parameters of {', '.join([*solvers, *commands])} are: "
                f"{', '.join(known) or 'none'}"
            )
    return [
        {
            **entry,
            "parameters": {k: v[0] for k, v in values.items() if k in keys and len(v) == 1},
            "grid": {k: v for k, v in values.items() if k in keys and len(v) > 1},
        }
        for entry, keys in zip(entries, takes, strict=True)
    ]


def _run(
    sources: Sequence[str],
    entries: Sequence[object] | None,
    options: ExperimentOptions,
    against: str | None,
    is_grid: bool = False,
) -> None:
    experiment = define_experiment(sources, entries, options.settings())
    prepared = PreparedExperiment(
        experiment, read_known(options.known, options.encoding), against, is_grid
    )
    with _runner(options) as runner:
        if options.dry_run:
            print(prepared.describe(runner))
            return
        runs, default_runs, summary, written = prepared.run_and_report(runner, options.out)
    _conclude([*runs, *default_runs], summary, written)


def _runner(options: ExperimentOptions) -> AbstractContextManager[Runner]:
    if options.out is None and not options.dry_run:
        raise InputError("--out is missing: name a folder for the runs and the report")
    return open_runner(options.out, options.jobs, options.scheduler, stop_at_exception=options.pdb)


def _conclude(runs: Sequence[Run], summary: str, written: Sequence[Path]) -> None:
    print(summary, end="")
    print(f"wrote {' and '.join(map(str, written))}", file=sys.stderr)
    if failures := describe_failures(runs):
        print(failures, file=sys.stderr)
        raise typer.Exit(1)
