"""Headers, keys and type names, whatever their letter case and spacing."""

import re
import unicodedata
from collections.abc import Iterable

from ..instance import TASK_TYPES

_SPACING = re.compile(r"[\s_\-‐–/&\u200b\ufeff]+")


def fold(word: str) -> str:
    """What all spellings of a word share: `touchup` for `Touch-up` and for `touch_up`."""
    plain = unicodedata.normalize("NFKC", word).casefold()
    return _SPACING.sub("", plain).replace("neighbour", "neighbor") or plain


def type_spellings(names: Iterable[str]) -> dict[str, str]:
    """One spelling for each name: the built-in type's, else a lower-case one, else the first."""
    names = list(dict.fromkeys(names))
    chosen: dict[str, str] = {}
    for name in (*TASK_TYPES, *sorted(names, key=lambda name: name != name.lower().strip())):
        chosen.setdefault(fold(name), name)
    return {name: chosen[fold(name)] for name in names}
