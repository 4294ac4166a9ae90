"""Python callers' values: plain ones for numpy's, and read-only ones for dictionaries and lists."""

import os
import sys
from collections.abc import Mapping
from operator import is_
from typing import Any, NoReturn

_PLAIN_TYPES = frozenset({str, int, float, bool, type(None)})


def plain(value: Any) -> Any:
    """`value` with Python's own types for the numpy values and paths in it, at any depth."""
    if type(value) in _PLAIN_TYPES:
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, dict):
        keys, items = plain(list(value)), plain(old := list(value.values()))
        unchanged = items is old and all(map(is_, keys, value))
        return value if unchanged else dict(zip(keys, items, strict=True))
    if isinstance(value, list | tuple):
        items = [plain(item) for item in value]
        if all(map(is_, items, value)):
            return value
        return items if isinstance(value, list) else tuple(items)
    # Whoever has a numpy value has imported numpy, so this module need not.
    if numpy := sys.modules.get("numpy"):
        if isinstance(value, numpy.floating):
            return float(str(value))  # Widened as it is, a float32's 0.1 would be 0.10000000149.
        if isinstance(value, numpy.generic):
            return value.item()
        if isinstance(value, numpy.ndarray):
            return plain(list(numpy.asarray(value)) if value.ndim else value.item())
    return value


def frozen(value: Any) -> Any:
    """A read-only copy of the dictionaries, lists and sets in `value`, at any depth."""
    if type(value) in _PLAIN_TYPES:
        return value
    if isinstance(value, Mapping):
        return FrozenDict({key: frozen(item) for key, item in value.items()})
    if isinstance(value, list):
        return FrozenList(map(frozen, value))
    if type(value) is tuple:
        return tuple(map(frozen, value))
    return frozenset(value) if isinstance(value, set) else value


def _refuse_change(*_: object, **__: object) -> NoReturn:
    raise TypeError("this is read-only; make a changed copy with model_copy(update=...)")


class FrozenDict(dict[Any, Any]):
    """A read-only dictionary. Unlike a `MappingProxyType`, it can be pickled and dumped as JSON."""

    __setitem__ = __delitem__ = __ior__ = _refuse_change
    clear = pop = popitem = setdefault = update = _refuse_change

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


class FrozenList(list[Any]):
    """A read-only list. Unlike a tuple, it is equal to the list that it was made from."""

    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse_change
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse_change

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenList, (list(self),)
