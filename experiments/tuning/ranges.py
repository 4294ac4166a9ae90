"""The values that a search may give one parameter: integers, reals or a list of choices."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter, ValidationError

from paintsched import InputError, Solver
from paintsched.validation.values import plain

from ..spec.parameters import same, with_nones

_NUMBER = r"\s*([-+]?(?:\d+\.\d+|\.?\d+)(?:[eE][-+]?\d+)?)\s*"
RANGE_TEXT = re.compile(rf"{_NUMBER}\.\.{_NUMBER}(:log)?")
_SIGNIFICANT_DIGITS = 3


@dataclass(frozen=True)
class NumberRange:
    """Both ends are included. They are both integers or both reals."""

    low: Any
    high: Any
    log: bool

    def distribution(self) -> Any:
        from optuna.distributions import FloatDistribution, IntDistribution

        kind = IntDistribution if isinstance(self.low, int) else FloatDistribution
        return kind(self.low, self.high, log=self.log)

    def value(self, sample: Any) -> Any:
        """Reals are rounded, for labels and files that people read."""
        if isinstance(self.low, int):
            return sample
        scale = min(self.high - self.low, sample) if self.log else self.high - self.low
        rounded = round(sample, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(scale)))
        return min(max(rounded, self.low), self.high)

    def sample(self, value: Any) -> Any:
        """The sample that stands for `value`, or None if it is out of range."""
        return value if isinstance(value, int | float) and self.low <= value <= self.high else None


@dataclass(frozen=True)
class ChoiceRange:
    """Optuna takes only plain values, so it samples their positions."""

    choices: tuple[Any, ...]

    def distribution(self) -> Any:
        from optuna.distributions import CategoricalDistribution

        return CategoricalDistribution(range(len(self.choices)))

    def value(self, sample: Any) -> Any:
        return self.choices[sample]

    def sample(self, value: Any) -> Any:
        return self.choices.index(value) if value in self.choices else None


def parse_range(solver: Solver[Any], name: str, given: object) -> NumberRange | ChoiceRange:
    """From `"LOW..HIGH"`, `"LOW..HIGH:log"`, a tuple of two numbers, a `range`, or a list."""
    if name not in solver.parameters.model_fields:
        solver.parse_parameters({name: None})  # Raises the usual error.
    adapter = TypeAdapter[Any](solver.parameters.model_fields[name].rebuild_annotation())

    def parse(value: object) -> Any:
        try:
            parsed = adapter.validate_python(with_nones({name: value}, solver)[name])
        except ValidationError as error:
            cause = error.errors()[0]["msg"].removeprefix("Value error, ").removeprefix("Input ")
            raise InputError(f"{name}: {cause}, got {value!r:.60}") from None
        with suppress(ValueError):  # JSON cannot hold every value.
            as_json = adapter.dump_python(parsed, mode="json")
            if same(adapter.validate_python(as_json), parsed):
                return as_json
        return value

    if bounds := number_bounds(given):
        low, high, log = bounds
        return _number_range(name, parse(low), parse(high), log)
    if isinstance(values := plain(given), Iterable) and not isinstance(values, str | Mapping):
        ordered = sorted(values, key=str) if isinstance(values, set | frozenset) else values
        if choices := tuple(map(parse, ordered)):
            return ChoiceRange(choices)
    raise InputError(f"{name}: should be LOW..HIGH, LOW..HIGH:log or a list, got {given!r:.60}")


def number_bounds(given: object) -> tuple[Any, Any, bool] | None:
    """The ends of a range as they were given, and whether it is logarithmic. None for a list."""
    match plain(given):
        case str(text) if found := RANGE_TEXT.fullmatch(text):
            return found[1], found[2], bool(found[3])
        case tuple((int() | float() as low, int() | float() as high)) if type(low) is not bool:
            return low, high, False
        case range(start=start, stop=stop, step=1):
            return start, stop - 1, False
    return None


def _number_range(name: str, low: Any, high: Any, log: bool) -> NumberRange:
    if not {type(low), type(high)} <= {int, float}:
        raise InputError(f"{name}: is not a number, so list its values")
    if not 0 < high - low < math.inf:
        raise InputError(f"{name}: the range should go from low to high, got {low}..{high}")
    if log and low <= 0:
        raise InputError(f"{name}: a logarithmic range should start above 0")
    if type(low) is not type(high):
        low, high = float(low), float(high)
    return NumberRange(low, high, log)
