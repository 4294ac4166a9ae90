"""The decorators that compile with numba, one for each role that a function can have."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from .cache import DiskCache

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


def compiled(function: FunctionT) -> FunctionT:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    dispatcher: Any = _jit(function)
    dispatcher._cache = DiskCache(function)
    return cast(FunctionT, dispatcher)


def inner(function: FunctionT) -> FunctionT:
    """Compile a function that only compiled code calls, which is far quicker to do."""
    return _jit(function, no_cpython_wrapper=True)


def hot(function: FunctionT) -> FunctionT:
    """An `inner` function that allocates nothing, so it can do without reference counting."""
    return _jit(function, no_cpython_wrapper=True, _nrt=False, forceinline=True)


def inlined(function: FunctionT) -> FunctionT:
    """A function that numba inlines in its callers. Unlike a `hot` one, it may return a view."""
    return _jit(function, inline="always")


def compilable(function: FunctionT) -> FunctionT:
    """A small function that stays plain Python for callers in Python."""
    return cast(FunctionT, register_jitable(forceinline=True)(function))


def _jit(function: FunctionT, **options: object) -> FunctionT:
    decorate = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
    return cast(FunctionT, decorate(function))
