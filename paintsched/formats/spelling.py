"""Headers, keys and type names, whatever their letter case and spacing."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, get_origin

from pydantic import BaseModel

from ..instance import TASK_TYPES
from ..validation.documents import inner_model

_SPACING = re.compile(r"[\s_\-\u2010-\u2015/&\u200b\ufeff]+")


@lru_cache(maxsize=4096)
def fold(word: str) -> str:
    """What all spellings of a word share: `touchup` for `Touch-up` and for `touch_up`."""
    plain = unicodedata.normalize("NFKC", word).casefold()
    return _SPACING.sub(_gap, plain).replace("neighbour", "neighbor") or plain


def _gap(spacing: re.Match[str]) -> str:
    """Between digits, spacing matters: `1-12` is not `11-2`."""
    text, (start, end) = spacing.string, spacing.span()
    return "_" if text[start - 1 : start].isdigit() and text[end : end + 1].isdigit() else ""


def type_spellings(names: Iterable[str]) -> dict[str, str]:
    """One spelling for each name: the built-in type's, else a lower-case one, else the first."""
    names = list(dict.fromkeys(names))
    chosen: dict[str, str] = {}
    for name in (*TASK_TYPES, *sorted(names, key=lambda name: name != name.lower().strip())):
        chosen.setdefault(fold(name), name)
    return {name: chosen[fold(name)] for name in names}


def with_plain_keys(model: type[BaseModel], data: object) -> Any:
    """`data` with its keys spelt as `model` spells them, and null read as not given."""
    if not isinstance(data, dict):
        return data
    fields = model.model_fields
    known = {fold(key): key for key in ("format", "version", *fields)}
    plain = {}
    for written, value in data.items():
        key = known.get(fold(written), written)
        if key != written and (key in data or key in plain):
            key = written  # A second spelling of one key stays unknown, and so is reported.
        if key not in fields:
            plain[key] = value
        elif value is not None or fields[key].is_required():
            plain[key] = _inside(fields[key].annotation, value)
    return plain


def _inside(annotation: Any, value: object) -> object:
    if (model := inner_model(annotation)) is None:
        return value
    if isinstance(value, list):
        return [with_plain_keys(model, item) for item in value]
    if isinstance(value, dict) and get_origin(annotation) is not None:
        return {name: with_plain_keys(model, item) for name, item in value.items()}
    return with_plain_keys(model, value)
