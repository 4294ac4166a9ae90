"""Arguments and options that several commands share."""

import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from ..formats import INSTANCE_FORMATS, instance_path
from ..formats.disk import reporting
from ..formats.instances.instance_sheets import table_of

InstanceArgument = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE", help="A file, a folder of CSV files, or a name such as sp205."
    ),
]
TimeLimitOption = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS",
        help="The time limit of each run, including set-up. Default: the solver's own.",
    ),
]
MaxEvaluationsOption = Annotated[
    int | None,
    typer.Option(metavar="N", help="The number of schedules that each run may evaluate."),
]
EncodingOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="The encoding of text files, such as cp1250. Default: detected."
    ),
]
FormatOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help=f"The format of an instance in a text file: {', '.join(INSTANCE_FORMATS)}. Default: "
        "detected.",
    ),
]
DayStartOption = Annotated[
    str | None, typer.Option(metavar="HH:MM", help="The clock time of minute 0, such as 07:30.")
]
DeadlineOption = Annotated[
    str | None,
    typer.Option(
        metavar="TIME", help="The time by which all tasks must end, in minutes or as a clock time."
    ),
]
ObjectiveOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="What to minimise: makespan, cost, or both for the Pareto front. Default: the "
        "instance's objective.",
    ),
]
PdbOption = Annotated[
    bool, typer.Option("--pdb", help="Open the debugger if the solver raises an exception.")
]
SeedOption = Annotated[int, typer.Option(help="The random seed.")]
ParamOption = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=VALUE", help="A solver parameter; `paintsched solvers` lists them."),
]


def key_values(pairs: Iterable[str] | None) -> dict[str, str]:
    """The texts of `--param KEY=VALUE` options, by key."""
    values = {}
    for pair in pairs or ():
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not key or not equals:
            raise InputError(f"--param {pair!r}: should have the form KEY=VALUE")
        if key in values:
            raise InputError(f"--param {key}: is given twice")
        values[key] = value
    return values


def refuse_overwrite(sources: Iterable[str], targets: Iterable[Path]) -> None:
    """Refuse to write over an instance that is being read: it may be the yard's only copy."""
    originals = [instance_path(source) for source in sources]
    for target in targets:
        is_table = target.suffix.lower() == ".csv" and table_of(target.stem)
        written = target.parent if is_table else target
        with reporting(target, "written"):
            if written.exists() and any(map(written.samefile, originals)):
                raise InputError(f"{target}: would overwrite the instance; choose another name")


@contextmanager
def debugging(wanted: bool) -> Iterator[None]:
    """For what a solver raises outside its run: on import, in `warm_up`, or as `InputError`."""
    try:
        yield
    except Exception as error:
        if wanted:
            # The registry reports a solver file that cannot be imported as bad input.
            cause = error.__context__ if isinstance(error, InputError) else None
            traceback.print_exception(cause or error)
            post_mortem(cause or error)
        raise


def post_mortem(error: BaseException) -> None:
    import pdb

    pdb.post_mortem(error.__traceback__)
