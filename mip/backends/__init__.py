"""The libraries that solve a MIP. Each module has `check_licence` and `solve`."""

from importlib import import_module
from types import ModuleType


def load_backend(name: str) -> ModuleType:
    """Import the module for "highs" or "gurobi"."""
    return import_module(f".{name}", __package__)
