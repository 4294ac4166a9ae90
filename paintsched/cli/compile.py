"""`paintsched compile`: fill the cache of compiled code, so that no later command waits."""

import sys
from functools import partial
from importlib.metadata import EntryPoint, entry_points

import typer

from ..jit.warm_up import warm_up_side_by_side
from ..registry import get_solver, solver_names


def compile_all() -> None:
    """Compile the code of every installed solver now, instead of on its first use."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    from ..jit.cache import cache_folder

    # These are for compiled code that a solver's own warm-up leaves out.
    others = entry_points(group="paintsched.warm_ups")
    warm_ups = [partial(_warm_up, source) for source in (*solver_names(), *others)]
    columns = "compiling", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task("", total=len(warm_ups))
        outcomes = warm_up_side_by_side(warm_ups, partial(progress.advance, task))
    if failures := list(filter(None, outcomes)):
        print(*failures, sep="\n", file=sys.stderr)
        raise typer.Exit(1)
    print(f"the compiled code is in {cache_folder()}")


def _warm_up(source: str | EntryPoint) -> str | None:
    """Returns the error, if any, since one broken solver must not keep the others uncompiled."""
    try:
        if isinstance(source, str):
            solver = get_solver(source)
            solver.warm_up(solver.parse_parameters({}))
        else:
            source.load()()
    except Exception as error:
        name = source if isinstance(source, str) else source.name
        return f"error: {name} cannot be compiled: {type(error).__name__}: {error}"
    return None
