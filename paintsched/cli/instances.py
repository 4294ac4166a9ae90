"""The commands `template`, `generate` and `convert`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from .. import generator
from ..bundled import data_path
from ..errors import InputError
from ..formats import read_instance, read_profile, with_objective, write_instance
from ..formats.disk import reporting
from ..indexed import IndexedInstance
from ..validation.feasibility import pump_conflicts
from .options import (
    DayStartOption,
    DeadlineOption,
    EncodingOption,
    FormatOption,
    InstanceArgument,
    ObjectiveOption,
    SeedOption,
    refuse_overwrite,
)

_TARGETS = "A .json or .xlsx file, or a folder for CSV files."


def template(out: Annotated[Path, typer.Argument(metavar="OUT", help=_TARGETS)]) -> None:
    """Write an example day to fill in, with a break, an absence, a late block and a pinned task."""
    with reporting(out, "written"):
        if out.is_file() or (out.is_dir() and any(out.iterdir())):
            raise InputError(f"{out}: exists already, and may hold a day; choose another name")
    write_instance(data_path("template.json"), out)
    print(f"wrote {out}")


def generate(
    workers: Annotated[int, typer.Option(help="Number of workers.")],
    tasks: Annotated[int, typer.Option(help="Number of tasks, pumps included.")],
    out: Annotated[Path, typer.Option(help=_TARGETS)],
    blocks: Annotated[
        int | None, typer.Option(help="Number of blocks. Default: from the profile's block size.")
    ] = None,
    seed: SeedOption = 0,
    profile: Annotated[
        Path | None,
        typer.Option(
            help="A file with the distributions to draw from. Default: the bundled profile."
        ),
    ] = None,
    wages: Annotated[
        bool, typer.Option("--wages", help="Draw wages that rise with skill.")
    ] = False,
) -> None:
    """Draw a random, feasible instance."""
    instance = generator.generate(
        workers, tasks, blocks=blocks, seed=seed, profile=read_profile(profile), wages=wages
    )
    write_instance(instance, out)
    print(f"wrote {instance.name} ({instance.size}) to {out}")


def convert(
    source: InstanceArgument,
    out: Annotated[Path, typer.Argument(metavar="OUT", help=_TARGETS)],
    encoding: EncodingOption = None,
    format: FormatOption = None,
    day_start: DayStartOption = None,
    objective: ObjectiveOption = None,
    deadline: DeadlineOption = None,
) -> None:
    """Write an instance in another format. For a day to fill in, see `template`."""
    instance = read_instance(source, encoding=encoding, format=format, day_start=day_start)
    instance = with_objective(instance, objective, deadline)
    refuse_overwrite([source], [out])
    write_instance(instance, out)
    print(f"wrote {instance.name} ({instance.size}) to {out}")
    for reason in pump_conflicts(IndexedInstance(instance)):
        print(f"{source}: cannot be scheduled as it is: {reason}", file=sys.stderr)
