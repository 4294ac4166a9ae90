"""Vector instructions on 16 floats at a time. numba leaves loops this short unvectorised."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .arrays import NONE, Floats
from .decorators import hot

LANES = 16


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [index])
    vector = ir.VectorType(context.get_data_type(kind.dtype), LANES)
    return builder.bitcast(first, vector.as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def count_less(_: Any, one: Any, other: Any, index: Any) -> Any:
    """The number of k in `index` to `index + LANES - 1` with `one[k] < other[k]`."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        left = builder.load(_address(context, builder, one, values[0], values[2]), align=1)
        right = builder.load(_address(context, builder, other, values[1], values[2]), align=1)
        mask = builder.bitcast(builder.fcmp_ordered("<", left, right), ir.IntType(LANES))
        return builder.zext(builder.ctpop(mask), ir.IntType(64))

    return types.int64(one, other, types.intp), generate


@intrinsic  # type: ignore[untyped-decorator]
def copy_lanes(_: Any, target: Any, source: Any, index: Any) -> Any:
    """`target[index : index + LANES] = source[index : index + LANES]`."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        lanes = builder.load(_address(context, builder, source, values[1], values[2]), align=1)
        builder.store(lanes, _address(context, builder, target, values[0], values[2]), align=1)
        return context.get_dummy_value()

    return types.none(target, source, types.intp), generate


@intrinsic  # type: ignore[untyped-decorator]
def _below(_: Any, values: Any, index: Any, limit: Any) -> Any:
    """A bit for each of `values[index : index + LANES]`, which is set if it is below `limit`."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        lanes = builder.load(_address(context, builder, values, *arguments[:2]), align=1)
        limits = ir.Constant(lanes.type, None)
        for lane in range(LANES):
            limits = builder.insert_element(limits, arguments[2], ir.IntType(32)(lane))
        mask = builder.bitcast(builder.fcmp_ordered("<", lanes, limits), ir.IntType(LANES))
        return builder.zext(mask, ir.IntType(64))

    return types.int64(values, types.intp, values.dtype), generate


@intrinsic  # type: ignore[untyped-decorator]
def _least(_: Any, values: Any, index: Any) -> Any:
    """The least of `values[index : index + LANES]`, and its offset. NaN counts as infinite."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = builder.load(_address(context, builder, values, *arguments), align=1)
        infinity = ir.Constant(lanes.type, [float("inf")] * LANES)
        least = builder.select(builder.fcmp_ordered("<", lanes, infinity), lanes, infinity)
        for step in (8, 4, 2, 1):
            partners = ir.Constant(
                ir.VectorType(ir.IntType(32), LANES), [k ^ step for k in range(LANES)]
            )
            other = builder.shuffle_vector(least, least, partners)
            least = builder.select(builder.fcmp_ordered("<", other, least), other, least)
        mask = builder.bitcast(builder.fcmp_ordered("==", lanes, least), ir.IntType(LANES))
        offset = builder.zext(builder.cttz(mask, ir.IntType(1)(0)), ir.IntType(64))
        value = builder.extract_element(least, ir.IntType(32)(0))
        return context.make_tuple(builder, signature.return_type, [value, offset])

    return types.Tuple([values.dtype, types.int64])(values, types.intp), generate


@hot
def argmin_below(values: Floats, limit: np.float32) -> int:
    """The index of the least value, if it is below `limit`; else NONE."""
    best = NONE
    for index in range(0, len(values), LANES):
        if _below(values, index, limit):
            limit, offset = _least(values, index)
            best = index + offset
    return best
