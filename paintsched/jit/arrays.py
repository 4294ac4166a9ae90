"""Array types and small array routines for the compiled code."""

from collections.abc import Callable, Collection, Sequence
from itertools import chain
from typing import Any, NamedTuple, cast

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

from .decorators import hot, inlined, inner

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]

NONE = -1
NEVER = 2**60

# An unsigned index spares numba a test at each use. To a type checker, both are plain integers.
unsigned = cast(Callable[[float], int], np.uint32)
signed = cast(Callable[[float], int], np.int64)


class Lists(NamedTuple):
    """A list of lists in two arrays. Both are contiguous, and of `uint32`."""

    offsets: Ints
    items: Ints


def lists_of(rows: Sequence[Collection[int]]) -> Lists:
    offsets = np.cumsum([0, *map(len, rows)]).astype(np.uint32)
    return Lists(offsets, np.fromiter(chain.from_iterable(rows), np.uint32))


@inlined
def _sliced_row(lists: Lists, index: int) -> Ints:
    return lists.items[lists.offsets[index] : lists.offsets[index + 1]]


@intrinsic  # type: ignore[untyped-decorator]
def _unchecked_row(_: Any, lists: Any, index: Any) -> Any:
    """The same view, without a slice's care for ends that are negative or out of range."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        offsets, view = (builder.extract_value(arguments[0], field) for field in (0, 1))
        model, number = context.data_model_manager[lists.types[1]], arguments[1]
        first_offset = model.get(builder, offsets, "data")
        begin, end = (
            builder.zext(builder.load(builder.gep(first_offset, [place])), number.type)
            for place in (number, builder.add(number, number.type(1)))
        )
        length = builder.sub(end, begin)
        data = builder.gep(model.get(builder, view, "data"), [begin])
        shape = builder.insert_value(model.get(builder, view, "shape"), length, 0)
        for field, value in ("data", data), ("shape", shape), ("nitems", length):
            view = model.set(builder, view, value, field)
        if context.enable_nrt:
            context.nrt.incref(builder, lists.types[1], view)
        return view

    is_usual = all(kind == numba.uint32[::1] for kind in lists.types)
    return (lists.types[1](lists, numba.intp), generate) if is_usual else None


_IS_DEBUGGING = numba.config.BOUNDSCHECK or numba.config.DISABLE_JIT
# One list of a `Lists`, for compiled code.
row: Callable[[Lists, int], Ints] = _sliced_row if _IS_DEBUGGING else _unchecked_row


@hot
def copy_into(target: NDArray[Any], source: NDArray[Any]) -> None:
    """Several times quicker than numba's slice assignment, to run and to compile."""
    for index in range(len(source)):
        target[index] = source[index]


@hot
def fill(target: NDArray[Any], value: float) -> None:
    """Quicker to compile than numba's `fill`."""
    for index in range(len(target)):
        target[index] = value


@inner
def filled(length: int, value: int) -> Ints:
    """Quicker to compile than numba's `zeros` and `full`."""
    values = np.empty(length, np.int64)
    fill(values, value)
    return values


@inner
def counting(length: int) -> Ints:
    """Quicker to compile than numba's `arange`."""
    values = np.empty(length, np.int64)
    for index in range(length):
        values[index] = index
    return values


@hot
def shift(items: Ints, origin: int, destination: int) -> None:
    """Move one item to another index."""
    item = items[origin]
    step = 1 if destination > origin else -1
    for index in range(origin, destination, step):
        items[index] = items[index + step]
    items[destination] = item


@hot
def sort_by(items: Ints, key: Ints) -> None:
    """A stable insertion sort. It allocates nothing, and is linear on a list nearly in order."""
    for index in range(1, len(items)):
        item, place = items[index], index
        while place > 0 and key[items[place - 1]] > key[item]:
            items[place] = items[place - 1]
            place -= 1
        items[place] = item
