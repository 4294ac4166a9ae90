"""Solving a MIP with CP-SAT, which takes every column for an integer.

The models allow that, since their continuous variables are whole in some optimal solution. All
coefficients must be whole, and all bounds of variables finite.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel

from ..cp_sat import library
from ..cp_sat.library import check_options
from ..events import ColumnValues, Report, SearchEnded, SearchLimits
from ..linear.matrix import Matrix
from . import LibrarySettings, Options

__all__ = ["check_licence", "check_options", "solve"]

_INFINITY = 2**60
# On long chains of steps, each of these takes longer than the whole search without it.
_FOR_MINUTES: Options = {
    "cp_model_presolve": False,
    "use_sat_inprocessing": False,
    "symmetry_level": 0,
}
# For several threads, in order of use. CP-SAT keeps some threads for local search.
_SUBSOLVERS = ["no_lp", "objective_lb_search_no_lp", "quick_restart_no_lp"]


def check_licence(variables: int) -> None:
    """CP-SAT needs no licence."""


def solve(matrix: Matrix, settings: LibrarySettings, limits: SearchLimits, report: Report) -> None:
    domains = _whole_ranges(matrix.lower, matrix.upper)
    sides = _whole_ranges(matrix.row_lower, matrix.row_upper)
    if any(lower > upper for lower, upper in (*domains, *sides)):
        report(SearchEnded("infeasible"))  # CP-SAT would call the model invalid.
        return
    parameters = {
        **(_FOR_MINUTES if matrix.is_time_indexed else {}),
        **({"subsolvers": _SUBSOLVERS} if limits.threads > 1 else {}),
    }
    library.solve(
        _load(matrix, domains, sides),
        parameters,
        lambda found: ColumnValues(list(found.response_proto.solution)),
        settings,
        limits,
        report,
    )


def _whole_ranges(lower: Any, upper: Any) -> list[list[int]]:
    """A limit that has been scaled may miss a whole number by a few roundings."""
    lower, upper = lower - 1e-9 - 1e-15 * abs(lower), upper + 1e-9 + 1e-15 * abs(upper)
    ranges = np.stack([np.ceil(lower), np.floor(upper)], axis=1)
    return list(ranges.clip(-_INFINITY, _INFINITY).astype(np.int64).tolist())


def _load(matrix: Matrix, domains: list[list[int]], sides: list[list[int]]) -> CpModel:
    model, rows = CpModel(), matrix.rows
    proto = model.proto
    for domain in domains:
        proto.variables.add().domain.extend(domain)
    is_boolean = [0 <= lower <= upper <= 1 for lower, upper in domains]
    all_columns, all_factors = rows.indices.tolist(), rows.data.round().astype(np.int64).tolist()
    for (first, last), (lower, upper) in zip(pairwise(rows.indptr.tolist()), sides, strict=True):
        columns, factors = all_columns[first:last], all_factors[first:last]
        constraint = proto.constraints.add()
        counts_literals = set(factors) <= {1, -1} and all(is_boolean[c] for c in columns)
        if not (counts_literals and _as_boolean(constraint, columns, factors, lower, upper)):
            constraint.linear.vars.extend(columns)
            constraint.linear.coeffs.extend(factors)
            constraint.linear.domain.extend([lower, upper])
    columns = np.flatnonzero(matrix.cost).tolist()
    proto.objective.vars.extend(columns)
    proto.objective.coeffs.extend([round(matrix.cost[column]) for column in columns])
    if matrix.start is not None:
        proto.solution_hint.vars.extend(list(range(len(domains))))
        proto.solution_hint.values.extend(matrix.start.round().astype(np.int64).tolist())
    return model


def _as_boolean(
    constraint: Any, columns: list[int], factors: list[int], lower: int, upper: int
) -> bool:
    """Write a row of Booleans with factors of ±1 as a clause or the like, if it is one."""
    literals = [c if factor > 0 else ~c for c, factor in zip(columns, factors, strict=True)]
    count, negated = len(literals), factors.count(-1)
    least, most = max(0, lower + negated), min(count, upper + negated)
    kinds = {(0, 1): "at_most_one", (1, count): "bool_or", (1, 1): "exactly_one"}
    if kind := kinds.get((least, most)):
        getattr(constraint, kind).literals.extend(literals)
    elif kind := kinds.get((count - most, count - least)):
        getattr(constraint, kind).literals.extend([~literal for literal in literals])
    return kind is not None
