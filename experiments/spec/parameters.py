"""A solver's parameters as JSON, for the store and the key, and as files and flags give them."""

import json
from collections.abc import Mapping, Set
from contextlib import suppress
from typing import Any

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import to_jsonable_python

from paintsched import InputError, Solver
from paintsched.validation.values import plain

from .fingerprint import Fingerprint


def stored_parameters(parsed: BaseModel, solver: Solver[Any]) -> dict[str, Any]:
    """The parameters as JSON values, which differ whenever the parameters do.

    A value that cannot be read back from its JSON, such as infinity, becomes text with a digest.
    """
    values = _as_json(parsed, solver.name)
    left_out = [name for name in solver.parameters.model_fields if name not in values]
    for name in left_out + lost_parameters(parsed, values, solver):
        # Its class may leave it out of dumps, or shorten it there.
        value = plain(getattr(parsed, name))
        values[name] = to_jsonable_python(value, fallback=lambda other: type(other).__name__)
    for name in lost_parameters(parsed, values, solver):
        value = plain(getattr(parsed, name))
        shown = type(value).__name__ if isinstance(value, Set) else json.dumps(values[name])
        values[name] = f"{shown:.40} #{Fingerprint(value).digest.hex()[:16]}"
    return values


def lost_parameters(parsed: BaseModel, values: Mapping[str, Any], solver: Solver[Any]) -> list[str]:
    """The names of the parameters that `values` do not give back as they are in `parsed`."""
    fields = solver.parameters.model_fields
    readable = {name: value for name, value in values.items() if name in fields}
    with suppress(InputError):
        again = solver.parse_parameters(readable)
        return [name for name in fields if not same(getattr(parsed, name), getattr(again, name))]
    return [name for name in fields if not same(getattr(parsed, name), values.get(name))]


def same(one: Any, other: Any) -> bool:
    """Equality, for which arrays, tuples and lists are alike, as are paths and their text."""
    one, other = plain(one), plain(other)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(same, one, other))
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(same(one[key], other[key]) for key in one)
    with suppress(ValueError):  # An object that holds an array has no plain answer.
        return bool(one == other)
    return False


def _as_json(parsed: BaseModel, solver: str) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, value in parsed.model_dump().items():
        try:
            values |= parsed.model_dump(mode="json", include={name})
        except ValueError:
            if (values.setdefault(name, plain(value))) is value:
                raise InputError(
                    f"solver {solver}: {name}: a {type(value).__name__} cannot be stored; "
                    "use numbers, text, lists or arrays"
                ) from None
        if isinstance(value, Set) and any(isinstance(item, str) for item in value):
            values[name].sort(key=str)  # Their order changes from process to process.
    return values


def with_nones(given: Mapping[str, Any], solver: Solver[Any]) -> dict[str, Any]:
    """Neither TOML nor a flag can hold None, so "none" stands for it where it is no valid text."""
    values = dict(given)
    for name, field in solver.parameters.model_fields.items():
        value = given.get(name)
        if not same(value, unset := _replace_leaves(value, _none_for_text)):
            adapter = TypeAdapter[Any](field.annotation)
            if not _is_valid(adapter, value) and _is_valid(adapter, unset):
                values[name] = unset
    return values


def without_nones(values: Mapping[str, Any]) -> dict[str, Any]:
    """The reverse of `with_nones`."""
    return dict(_replace_leaves(values, lambda leaf: "none" if leaf is None else leaf))


def _none_for_text(leaf: object) -> object:
    return None if isinstance(leaf, str) and leaf.lower() == "none" else leaf


def _replace_leaves(value: Any, replace: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _replace_leaves(item, replace) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_replace_leaves(item, replace) for item in value]
    return replace(value)


def _is_valid(adapter: TypeAdapter[Any], value: object) -> bool:
    with suppress(ValidationError):
        adapter.validate_python(value)
        return True
    return False
