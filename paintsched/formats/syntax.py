"""JSON and TOML text."""

import json
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError
from .disk import read_text


def read_json(path: Path) -> object:
    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        found: dict[str, object] = {}
        for key, value in pairs:
            if key in found:
                raise InputError(f"{path}: the key {key!r} is given twice in one object")
            found[key] = value
        return found

    try:
        return json.loads(read_text(path), object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{path}: {place}: malformed JSON: {error.msg}") from None


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: malformed TOML: {error}") from None


def json_text(document: Mapping[str, object]) -> str:
    """JSON with a line per key and per item of a list, which reads and diffs well."""

    def line(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    def entry(key: str, value: object) -> str:
        if isinstance(value, list) and value:
            return f" {line(key)}: [\n" + ",\n".join(f"  {line(item)}" for item in value) + "\n ]"
        return f" {line(key)}: {line(value)}"

    return "{\n" + ",\n".join(entry(*item) for item in document.items()) + "\n}\n"
