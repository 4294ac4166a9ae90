"""Building a MIP and solving it, in this process."""

import time
from importlib import import_module
from types import ModuleType

from paintsched import RunContext

from ..findings import ModelSize, Report
from ..problem import Problem
from .disjunctive import Disjunctive
from .matrix import Matrix
from .model import Model
from .time_indexed import TimeIndexed

MODELS: dict[str, type[Model]] = {"mip": TimeIndexed, "mip-disjunctive": Disjunctive}


def load_backend(name: str) -> ModuleType:
    """The module with `admit` and `solve` for "highs" or "gurobi"."""
    return import_module(f".{name}", __package__)


def search(
    solver: str, backend: str, problem: Problem, context: RunContext, report: Report
) -> None:
    library, began = load_backend(backend), time.perf_counter()
    matrix = Matrix(MODELS[solver](problem, context.best))
    constraints, variables = matrix.rows.shape
    report(ModelSize(variables, constraints, matrix.rows.nnz, time.perf_counter() - began))
    library.solve(matrix, context, report)
