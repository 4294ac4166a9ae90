"""The commands that make instances."""

from pathlib import Path
from typing import Annotated

import typer

from .. import generator
from ..formats import read_profile, write_instance
from .options import SeedOption


def generate(
    workers: Annotated[int, typer.Option(help="Number of workers.")],
    tasks: Annotated[int, typer.Option(help="Number of tasks, pumps included.")],
    out: Annotated[Path, typer.Option(help="Where to write the instance.")],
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
