"""Scaling a user's rows and objective, and refusing what a library would misread.

Libraries work to absolute tolerances and drop tiny coefficients, so each row is scaled until its
least coefficient is 1 or more.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple

import pyomo.environ as pyomo

from paintsched import InputError

from ..linear.formulation import Variable
from ..linear.matrix import LinearRow, bounds_of, linear_row, linear_terms

# Past these, a row's least term, or a whole unit, is lost in floating-point tolerances.
_MAX_COEFFICIENT_RATIO = 1e9
_MAX_VALUE = 1e15
_MAX_CP_SAT_VALUE = 1e9
_MAX_DENOMINATOR = 10**7
TOLERANCE = 1e-5
_USE_AN_LP_SOLVER = "use backend=highs or backend=gurobi"


class ScaledObjective(NamedTuple):
    """The objective is `offset + unit × cost`, and the cost is minimised."""

    cost: list[tuple[Variable, float]]
    unit: float
    offset: float


def scaled_objective(objective: Any, *, whole: bool) -> ScaledObjective:
    with evaluating(objective):
        terms = linear_terms(objective, objective.expr)
        _require_finite(objective, [terms.constant])
        unit, costs = _scaled(objective, terms.linear_coefs, whole=whole)
    sign = 1 if objective.is_minimizing() else -1
    cost = [(variable, sign * one) for variable, one in zip(terms.linear_vars, costs, strict=True)]
    return ScaledObjective(cost, sign * unit, terms.constant)


def scaled_row(constraint: Any, *, whole: bool) -> tuple[LinearRow, float]:
    """The row, and the number by which it has been divided."""
    with evaluating(constraint):
        row = linear_row(constraint)
        unit, coefficients = _scaled(constraint, row.coefficients, whole=whole)
        lower, upper = row.lower / unit, row.upper / unit
        _require_usable_range(constraint, lower, upper)
    return LinearRow(lower, row.variables, coefficients, upper), unit


def check_variable(variable: Variable, *, whole: bool) -> None:
    """Refuse a domain that is no interval of real or whole numbers, or a value outside it."""
    with evaluating(variable):
        if variable.fixed and variable.value is None:
            raise InputError(f"{variable.name} is fixed, but has no value")
        lower, upper = bounds_of(variable)
        _require_usable_range(variable, lower, upper)
        if variable.fixed:
            if not _is_in_domain(variable):
                raise InputError(
                    f"{variable.name} is fixed at {variable.value}, which is not in its domain, "
                    f"{variable.domain.name}"
                )
            return
        first, last, step = variable.domain.get_interval()
    is_whole = step == 1 and all(end is None or end % 1 == 0 for end in (first, last))
    if step != 0 and not is_whole:
        raise InputError(
            f"{variable.name}: its domain is not an interval of real or whole numbers; choose its "
            "value with binary variables, or write it as a multiple of an integer variable"
        )
    if whole and not (is_whole and max(-lower, upper) <= _MAX_CP_SAT_VALUE):
        raise InputError(
            f"{variable.name}: backend=cp-sat takes only integer variables with bounds within "
            f"±{_MAX_CP_SAT_VALUE:,.0f}; give it such a domain, or {_USE_AN_LP_SOLVER}"
        )


def is_met(constraint: Any, unit: float = 1) -> bool:
    """Whether the variables' values meet the constraint, as Pyomo itself evaluates it."""
    lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
    return is_between(lower, pyomo.value(body), upper, unit)


def is_between(lower: float | None, value: float, upper: float | None, unit: float = 1) -> bool:
    slack = TOLERANCE * unit + 4 * math.ulp(value)
    return (lower is None or lower - slack <= value) and (upper is None or value <= upper + slack)


def _is_in_domain(variable: Variable) -> bool:
    """A solver may have left 0.9999999 in a variable that is then fixed."""
    nearest = round(variable.value)
    is_nearly_whole = abs(variable.value - nearest) <= TOLERANCE
    return variable.value in variable.domain or (is_nearly_whole and nearest in variable.domain)


def _scaled(
    component: Any, coefficients: Sequence[float], *, whole: bool
) -> tuple[float, tuple[float, ...]]:
    """A unit, and the coefficients in that unit. With `whole`, they are all whole numbers."""
    _require_finite(component, coefficients)
    sizes = [abs(float(coefficient)) for coefficient in coefficients if coefficient]
    unit, greatest = min(sizes, default=1.0), max(sizes, default=1.0)
    if greatest > _MAX_COEFFICIENT_RATIO * unit:
        raise InputError(
            f"{component.name}: its coefficients range from {unit:g} to {greatest:g}, and a ratio "
            f"above {_MAX_COEFFICIENT_RATIO:g} is lost in the solver's tolerances"
        )
    if all(size.is_integer() for size in sizes) and greatest <= _MAX_COEFFICIENT_RATIO:
        unit = math.gcd(*map(int, sizes)) or 1
    elif whole:
        ratios = (Fraction(size / unit).limit_denominator(_MAX_DENOMINATOR) for size in sizes)
        unit /= min(_MAX_COEFFICIENT_RATIO, math.lcm(*(ratio.denominator for ratio in ratios)))
    scaled = tuple(float(coefficient) / unit for coefficient in coefficients)
    if not whole:
        return unit, scaled
    if any(
        abs(one) > _MAX_CP_SAT_VALUE or abs(one - round(one)) > 1e-15 * abs(one) for one in scaled
    ):
        raise InputError(
            f"{component.name}: backend=cp-sat needs coefficients that can be scaled to whole "
            f"numbers up to {_MAX_CP_SAT_VALUE:,.0f}; round them, or {_USE_AN_LP_SOLVER}"
        )
    return unit, tuple(map(round, scaled))


def _require_finite(component: Any, numbers: Sequence[float]) -> None:
    for number in numbers:
        if not math.isfinite(number):
            raise InputError(f"{component.name} holds {number}, where a finite number is needed")


def _require_usable_range(component: Any, lower: float, upper: float) -> None:
    """An infinite or huge bound is harmless only on the side where it bounds nothing."""
    if not (lower <= _MAX_VALUE and upper >= -_MAX_VALUE):
        raise InputError(
            f"{component.name} has a bound, constant or value that is NaN, infinite or too large: "
            f"it should lie between {lower:g} and {upper:g}"
        )


@contextmanager
def evaluating(component: Any) -> Iterator[None]:
    """Pyomo's errors, as for a parameter without a value, do not always name the component."""
    try:
        yield
    except InputError:
        raise
    except (ArithmeticError, TypeError, ValueError) as error:
        raise InputError(f"{component.name} cannot be evaluated: {error}") from None
