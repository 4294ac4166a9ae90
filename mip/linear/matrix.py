"""A Pyomo model as plain arrays.

Pyomo's own solver interfaces tell nothing until HiGHS returns. With arrays, each library is called
directly, and reports every solution and bound as it finds it.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import NDArray
from pyomo.repn import generate_standard_repn

from paintsched import InputError

from ..events import ModelSize
from .formulation import Variable

_Floats = NDArray[np.float64]


class LinearRow(NamedTuple):
    """`lower <= sum of coefficient × variable <= upper`. Fixed variables count as constants."""

    lower: float
    variables: tuple[Variable, ...]
    coefficients: tuple[float, ...]
    upper: float


@dataclass
class Matrix:
    """Minimise `cost @ x`, with `row_lower <= rows @ x <= row_upper` and `lower <= x <= upper`."""

    cost: _Floats
    rows: scipy.sparse.csr_array
    row_lower: _Floats
    row_upper: _Floats
    lower: _Floats
    upper: _Floats
    integer: NDArray[np.bool_]
    tolerance: float
    is_time_indexed: bool
    start: _Floats | None = None

    def size(self, build_seconds: float) -> ModelSize:
        return ModelSize(len(self.cost), len(self.row_lower), self.rows.nnz, build_seconds)

    def with_fixed(self, values: Mapping[int, float]) -> "Matrix":
        """A value outside its column's bounds leaves the model infeasible."""
        lower, upper, columns = self.lower.copy(), self.upper.copy(), [*values]
        lower[columns] = np.maximum(lower[columns], [*values.values()])
        upper[columns] = np.minimum(upper[columns], [*values.values()])
        return replace(self, lower=lower, upper=upper)

    def relaxed(self) -> "Matrix":
        return replace(self, integer=np.zeros_like(self.integer), start=None)

    @property
    def is_bounded(self) -> bool:
        """Whether the bounds of the variables alone keep the objective finite."""
        return bool(np.isfinite([*self.lower[self.cost > 0], *self.upper[self.cost < 0]]).all())

    @property
    def has_whole_objective(self) -> bool:
        return bool(((self.cost == 0) | (self.integer & (self.cost == self.cost.round()))).all())

    @property
    def closed_gap(self) -> float:
        """A bound this close to a solution proves it."""
        return 0.9 if self.has_whole_objective else 1e-6


def linear_terms(component: Any, expression: Any) -> Any:
    terms = generate_standard_repn(expression, quadratic=False)
    if not terms.is_linear():
        raise InputError(
            f"{component.name} is not linear; solve the model with a Pyomo solver that takes it"
        )
    return terms


def linear_row(constraint: Any) -> LinearRow:
    lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
    terms = linear_terms(constraint, body)
    lower, upper = _infinite_if_none(lower, upper)
    return LinearRow(
        lower - terms.constant, terms.linear_vars, terms.linear_coefs, upper - terms.constant
    )


def bounds_of(variable: Variable) -> tuple[float, float]:
    return (variable.value,) * 2 if variable.fixed else _infinite_if_none(*variable.bounds)


def to_matrix(
    cost: Iterable[tuple[Variable, float]],
    rows: Iterable[LinearRow],
    horizon: int,
    is_time_indexed: bool,
) -> tuple[Matrix, list[Variable]]:
    """The arrays, and the variable of each column. The objective's variables come first."""
    numbers: dict[int, int] = {}
    columns: list[Variable] = []
    domains: list[tuple[float, float, bool]] = []

    def column(variable: Variable) -> int:
        if id(variable) not in numbers:
            numbers[id(variable)] = len(columns)
            columns.append(variable)
            domains.append((*bounds_of(variable), variable.is_integer()))
        return numbers[id(variable)]

    costs = {column(variable): coefficient for variable, coefficient in cost}
    starts, indices, values, sides = [0], list[int](), list[float](), []
    for row in rows:
        indices += map(column, row.variables)
        values += row.coefficients
        starts.append(len(indices))
        sides.append((row.lower, row.upper))
    row_lower, row_upper = np.array(sides, float).reshape(-1, 2).T.copy()
    lower, upper, integer = np.array(domains, float).reshape(-1, 3).T.copy()
    matrix = Matrix(
        np.array([costs.get(number, 0) for number in range(len(columns))], float),
        scipy.sparse.csr_array((values, indices, starts), (len(sides), len(columns)), float),
        *(row_lower, row_upper, lower, upper, integer.astype(bool)),
        # A binary that is off by the tolerance loosens a row by that share of the horizon.
        tolerance=min(1e-6, 0.01 / max(1, horizon)),
        is_time_indexed=is_time_indexed,
    )
    return matrix, columns


def _infinite_if_none(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper
