"""The commands `generate` and `convert`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from .. import generator
from ..formats import read_instance, read_profile, write_instance
from ..indexed import IndexedInstance
from ..validation.feasibility import pump_conflicts
from .options import EncodingOption, FormatOption, InstanceArgument, SeedOption, refuse_overwrite

_TARGETS = "A .json or .xlsx file, or a folder for CSV files."


def generate(
    workers: Annotated[int, typer.Option(help="Number of workers.")],
    tasks: Annotated[int, typer.Option(help="Number of tasks, pumps included.")],
    out: Annotated[Path, typer.Option(help=_TARGETS)],
    blocks: Annotated[int | None, typer.Option(help="Default: blocks of the usual size.")] = None,
    seed: SeedOption = 0,
    profile: Annotated[Path | None, typer.Option(help="Default: the bundled profile.")] = None,
) -> None:
    """Draw a random, feasible instance."""
    instance = generator.generate(
        workers, tasks, blocks=blocks, seed=seed, profile=read_profile(profile)
    )
    write_instance(instance, out)
    print(f"wrote {instance.name} ({instance.size}) to {out}")


def convert(
    source: InstanceArgument,
    out: Annotated[Path, typer.Argument(metavar="OUT", help=_TARGETS)],
    encoding: EncodingOption = None,
    format: FormatOption = None,
) -> None:
    """Write an instance in another format. A bundled one makes a template to fill in."""
    instance = read_instance(source, encoding=encoding, format=format)
    refuse_overwrite([source], [out])
    write_instance(instance, out)
    print(f"wrote {instance.name} ({instance.size}) to {out}")
    for reason in pump_conflicts(IndexedInstance(instance)):
        print(f"{source}: cannot be scheduled as it is: {reason}", file=sys.stderr)
