"""JSON and TOML text."""

import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..validation.limits import MAX_LIST_ITEMS, MAX_NESTING
from .disk import read_text

_TOO_DEEP = f"is nested deeper than the limit of {MAX_NESTING} levels"
_TOO_LONG = "holds a number with too many digits"
# tomllib takes quadratic time over a dotted key, so a long one is refused before parsing.
_DEEP_KEY = re.compile(rf"""^[ \t\[]*+(?:[\w"' -]++\.){{{MAX_NESTING}}}""", re.MULTILINE)
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")


def is_json(text: str) -> bool:
    """Whether the text starts as JSON does. Neither CSV, TOML nor a job shop file would."""
    return bool(re.match(r'\s*(\{\s*["}\'/]|\[\s*[{\[\]])', text))


def parse_json(text: str, source: str) -> object:
    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        found: dict[str, object] = {}
        for key, value in pairs:
            if key in found:
                raise InputError(f"{source}: the key {key!r:.60} is given twice in one object")
            found[key] = value
        return found

    if not text.strip():
        raise InputError(f"{source}: is empty")
    try:
        document = json.loads(text, object_pairs_hook=without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{source}: {place}: malformed JSON: {_explained(error)}") from None
    except RecursionError:
        raise InputError(f"{source}: {_TOO_DEEP}") from None
    except ValueError:
        raise InputError(f"{source}: {_TOO_LONG}") from None
    _check_limits(document, source)
    return document


def _explained(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if before.endswith(",") and after.startswith(("]", "}")):
        return "a comma after the last item"
    if after.startswith(("//", "/*", "#")):
        return "comments are not allowed; notes can go under the key 'meta'"
    return error.msg


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(read_text(path), str(path))


def parse_toml(text: str, source: str) -> dict[str, Any]:
    if _DEEP_KEY.search(text):
        raise InputError(f"{source}: {_TOO_DEEP}")
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        hint = "; it has no-break spaces, which TOML does not take for spaces" * ("\xa0" in text)
        raise InputError(f"{source}: malformed TOML: {error}{hint}") from None
    except RecursionError:
        raise InputError(f"{source}: {_TOO_DEEP}") from None
    except ValueError:
        raise InputError(f"{source}: {_TOO_LONG}") from None
    _check_limits(document, source)
    return document


def _check_limits(value: object, source: str, depth: int = 1) -> None:
    """Refuse what parses, but is too large or could not be written again."""
    if isinstance(value, dict | list):
        if depth > MAX_NESTING:
            raise InputError(f"{source}: {_TOO_DEEP}")
        if len(value) > MAX_LIST_ITEMS:
            raise InputError(
                f"{source}: a list has more than the limit of {MAX_LIST_ITEMS:,} items"
            )
        for item in (*value, *value.values()) if isinstance(value, dict) else value:
            _check_limits(item, source, depth + 1)
    elif isinstance(value, str) and _HALF_CHARACTER.search(value):
        raise InputError(f"{source}: {value!r:.60} holds half of a Unicode character")
    elif isinstance(value, int) and value.bit_length() > 1000:
        raise InputError(f"{source}: {_TOO_LONG}")


def json_text(document: Mapping[str, object]) -> str:
    """JSON with a line per key and per item of a list, which reads and diffs well."""

    def line(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    def entry(key: str, value: object) -> str:
        if isinstance(value, list) and value:
            return f" {line(key)}: [\n" + ",\n".join(f"  {line(item)}" for item in value) + "\n ]"
        return f" {line(key)}: {line(value)}"

    return "{\n" + ",\n".join(entry(*item) for item in document.items()) + "\n}\n"
