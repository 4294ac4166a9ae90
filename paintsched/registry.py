"""Solvers by name. Built-in ones are entry points like anyone else's."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from .errors import InputError, did_you_mean
from .solver import Solver

DEFAULT_SOLVER = "hybrid"


@cache
def _installed() -> dict[str, EntryPoint]:
    return {point.name: point for point in entry_points(group="paintsched.solvers")}


def solver_names() -> list[str]:
    """The names of all installed solvers."""
    return sorted(_installed())


def get_solver(name: str) -> Solver[Any]:
    """The installed solver of this name."""
    if name not in _installed():
        raise InputError(
            f"unknown solver {name!r}{did_you_mean(name, _installed())}; "
            f"the solvers are {', '.join(solver_names())}"
        )
    solver = _installed()[name].load()
    if not isinstance(solver, Solver):
        raise InputError(f"the entry point of solver {name!r} is not a paintsched.Solver")
    return solver
