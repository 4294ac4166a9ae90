"""Arguments and options that several commands share."""

from collections.abc import Iterable
from typing import Annotated

import typer

from ..errors import InputError

InstanceArgument = Annotated[
    str, typer.Argument(metavar="INSTANCE", help="A file, or a bundled name such as sp205.")
]
TimeLimitOption = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Time for each run, set-up included.")
]
SeedOption = Annotated[int, typer.Option(help="Seed of the random choices.")]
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
