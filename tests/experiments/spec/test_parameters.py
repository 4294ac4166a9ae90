"""Settings that differ never share a key, and those that JSON can hold are stored as they are."""

import math
from enum import Enum
from typing import Any

import numpy as np
import pytest
from engine import TINY
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import BaseModel, Field, SecretStr, field_serializer

from paintsched import InputError, Solver, SolverParameters
from paintsched.experiments.spec.experiment import RunSettings, SolverEntry
from paintsched.experiments.spec.parameters import (
    same,
    stored_parameters,
    with_nones,
    without_nones,
)
from paintsched.experiments.spec.run_specs import grid_setups, specs_for


class Move(BaseModel):
    size: int = 1


class LongMove(Move):
    length: int = 2


class Settings(SolverParameters):
    anything: Any = None
    hidden: int = Field(0, exclude=True)
    secret: SecretStr = SecretStr("")
    rounded: float = 0.0
    move: Move = Move()
    depths: tuple[int | None, ...] = ()
    names: dict[str, float | None] = {}  # noqa: RUF012

    @field_serializer("rounded")
    def _round(self, value):
        return round(value)


SOLVER = Solver("mine", print, Settings)
LEAVES = st.sampled_from([None, 0, 1, 0.5, math.inf, -math.inf, "", "1", "Infinity", b"1"])
VALUES = st.recursive(
    LEAVES | st.frozensets(LEAVES, max_size=2),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(LEAVES, inner, max_size=2),
    max_leaves=3,
)


def setups(**keys):
    return list(grid_setups(SolverEntry(solver=SOLVER, **keys), "mine", SOLVER, RunSettings()))


def stored(**values):
    return stored_parameters(SOLVER.parse_parameters(values), SOLVER)


@settings(max_examples=25)
@given(st.lists(VALUES, min_size=8, max_size=8))
def test_values_are_stored_alike_only_if_they_are_equal(values):
    seen = {}
    for value in values:
        assert same(seen.setdefault(repr(stored(anything=value)), value), value)


@pytest.mark.parametrize(
    "grid",
    [
        {"anything": [None, math.inf, -math.inf, math.nan, np.array([math.inf]), [None]]},
        {"anything": [{1: 2}, {"1": 2}, {1, 2}, [1, 2], b"a", "a"]},
        {"hidden": [0, 1, 2]},
        {"secret": ["a", "b"]},
        {"rounded": [0.1, 0.2]},
    ],
    ids=lambda grid: next(iter(grid)),
)
def test_what_json_loses_still_gives_runs_of_their_own(grid):
    [values] = grid.values()
    specs = specs_for([TINY], [(setup, [0]) for setup in setups(grid=grid)])
    assert len({spec.key for spec in specs}) == len(values)


def test_plain_values_are_stored_as_they_are():
    values = stored(anything=[1, np.arange(2)], move={"size": 3}, hidden=4)
    assert (values["anything"], values["move"], values["hidden"]) == ([1, [0, 1]], {"size": 3}, 4)


@pytest.mark.parametrize("values", [{"move": LongMove()}, {"anything": Enum("Kind", "A").A}])
def test_an_object_that_would_reach_the_worker_as_another_is_refused(values):
    with pytest.raises(InputError, match="cannot rebuild"):
        setups(parameters=values)


def test_none_is_written_as_text_at_any_depth():
    values = {"depths": [2, None], "names": {"none": None}}
    assert without_nones(values) == {"depths": [2, "none"], "names": {"none": "none"}}
    assert with_nones(without_nones(values), SOLVER) == values
    assert with_nones({"anything": ["none"]}, SOLVER) == {"anything": ["none"]}
