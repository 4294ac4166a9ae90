"""The command that lists solvers."""

from typing import Annotated

import typer

from ..registry import DEFAULT_SOLVER, get_solver, solver_names


def solvers(
    names: Annotated[list[str] | None, typer.Argument(help="Default: all installed.")] = None,
) -> None:
    """List the solvers, with their parameters and defaults."""
    for name in names or solver_names():
        solver = get_solver(name)
        print(f"{name}{' (default)' if name == DEFAULT_SOLVER else ''}: {solver.description}")
        for key, field in solver.parameters.model_fields.items():
            setting = key if field.default is None else f"{key}={field.default}"
            print(f"    {setting:<28} {field.description or ''}".rstrip())
