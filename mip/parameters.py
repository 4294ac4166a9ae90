"""The parameters of the exact solvers, most of which `solve_model` has too."""

import json
from contextlib import suppress
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from paintsched import SolverParameters
from paintsched.validation.values import FrozenDict, plain

from .backends import LibrarySettings, Options


def _read_options(given: object) -> object:
    """A command line gives text: a JSON object, or NAME=VALUE pairs with commas between them."""
    if not isinstance(given, str):
        return {} if given is None else plain(given)
    if given.lstrip().startswith("{"):
        return json.loads(given)
    options = {}
    for pair in filter(str.strip, given.split(",")):
        name, equals, text = map(str.strip, pair.partition("="))
        if not equals:
            raise ValueError(f"{pair!r} should have the form NAME=VALUE")
        options[name] = text
        with suppress(ValueError):
            options[name] = json.loads(text.lower())
    return options


class ExactParameters(SolverParameters):
    warm_start: bool = Field(
        default=True, description="Without --start, begin from a short heuristic run."
    )
    log: bool = Field(default=False, description="Print the library's log to standard error.")
    options: Annotated[Options, BeforeValidator(_read_options), AfterValidator(FrozenDict)] = Field(
        default=FrozenDict(), description="The library's own options, as NAME=VALUE,NAME=VALUE."
    )

    @property
    def settings(self) -> LibrarySettings:
        return LibrarySettings(self.log, self.options)


class MipParameters(ExactParameters):
    backend: Literal["highs", "gurobi", "cp-sat"] = Field(
        default="highs", description="The library that solves the model: highs, gurobi or cp-sat."
    )
    relax: bool = Field(default=False, description="Solve only the LP relaxation, for its bound.")

    @model_validator(mode="after")
    def _has_an_lp_solver(self) -> Self:
        if self.relax and self.backend == "cp-sat":
            raise ValueError("relax needs an LP solver: use backend=highs or backend=gurobi")
        return self
