"""The libraries that solve a MIP. Each module has `check_licence`, `check_options` and `solve`."""

from collections.abc import Mapping
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from paintsched import InputError
from paintsched.validation.values import FrozenDict

Options = Mapping[str, bool | int | float | str | list[str]]


class LibrarySettings(NamedTuple):
    """`options` are the user's, and override ours."""

    log: bool = False
    options: Options = FrozenDict()


def load_backend(name: str) -> ModuleType:
    """Import the module for "highs", "gurobi" or "cp-sat"."""
    return import_module(f".{name.replace('-', '_')}", __package__)


def refuse_option(name: str, *, threads: bool, unsound: bool) -> None:
    if threads:
        raise InputError(f"options: {name} would override the run's threads; set threads instead")
    if unsound:
        raise InputError(
            f"options: {name} changes the problem that the library solves, so its bounds and "
            "proofs could be false"
        )


def refuse_looser_tolerance(name: str, value: float, default: float) -> None:
    if value > default:
        raise InputError(
            f"options: {name} may be at most {default:g}, or bounds and proofs could be false"
        )
