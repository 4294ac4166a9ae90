"""Options of the commands that run experiments."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from inspect import Signature, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from paintsched.cli.options import (
    DeadlineOption,
    EncodingOption,
    FormatOption,
    MaxEvaluationsOption,
    ObjectiveOption,
    PdbOption,
    TimeLimitOption,
)

from .spec.experiment import RunSettings

JobsOption = Annotated[
    int | None,
    typer.Option(
        min=1,
        metavar="N",
        help="The number of simultaneous runs. Default: the cores divided by --threads.",
    ),
]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
]
DryRunOption = Annotated[
    bool,
    typer.Option(
        "--dry-run",
        help="Check the input, and print the number of runs and their longest possible time.",
    ),
]
KnownOption = Annotated[
    Path | None,
    typer.Option(
        metavar="CSV", help="A file of known optima, bounds or fronts to measure gaps against."
    ),
]
AgainstOption = Annotated[
    str | None,
    typer.Option(
        metavar="published|DIR",
        help="Compare with the published runs, or with those in a folder, without repeating them.",
    ),
]


@dataclass(frozen=True)
class ExperimentOptions:
    """The options that `bench`, `grid` and `tune` share."""

    seeds: Annotated[
        int | None, typer.Option(metavar="N", help="Run with the seeds 0 to N-1. Default: 1.")
    ] = None
    time_limit: TimeLimitOption = None
    max_evaluations: MaxEvaluationsOption = None
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Threads for each run. Default: 1.")
    ] = None
    hard_time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="Kill a run after this time. Default: its time limit + 25% + 10 s, or 2 hours if "
            "it has none.",
        ),
    ] = None
    memory_limit: Annotated[
        float | None,
        typer.Option(
            metavar="MB",
            help="Kill a run above this memory. Default: 90% of the machine's, divided among the "
            "jobs.",
        ),
    ] = None
    objective: ObjectiveOption = None
    deadline: DeadlineOption = None
    jobs: JobsOption = None
    scheduler: SchedulerOption = None
    known: KnownOption = None
    encoding: EncodingOption = None
    format: FormatOption = None
    pdb: PdbOption = False
    dry_run: DryRunOption = False
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The folder for the runs and the report. Runs already stored there are reused.",
        ),
    ] = None

    def settings(self) -> dict[str, Any]:
        """Those that were given and are also keys of an experiment file."""
        keys = *RunSettings.model_fields, "objective", "deadline", "encoding", "format"
        return {k: value for k, value in vars(self).items() if k in keys and value is not None}


def with_experiment_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of `ExperimentOptions` in place of the command's first parameter."""
    _, *own = signature(command).parameters.values()
    shared = signature(ExperimentOptions).parameters

    @wraps(command)
    def wrapper(**arguments: Any) -> None:
        command(ExperimentOptions(**{name: arguments.pop(name) for name in shared}), **arguments)

    vars(wrapper)["__signature__"] = Signature([*own, *shared.values()])
    return wrapper
