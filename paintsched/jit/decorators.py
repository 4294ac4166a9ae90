"""The decorators that compile with numba, one for each role that a function can have."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast, overload

import numba
from numba.extending import register_jitable

from .cache import keep_on_disk
from .internals import known_options, pipeline_option

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


class _Role:
    """Used as ``@role``, or as ``@role(fastmath=True)`` to let sums of floats be reordered.

    A callee does not inherit `fastmath`, or its results would depend on who called it first.
    """

    def __init__(self, *, is_entry_point: bool = False, **options: Any) -> None:
        self._is_entry_point = is_entry_point
        self._options = options | known_options(no_cfunc_wrapper=True)

    @overload
    def __call__(self, function: FunctionT, /) -> FunctionT: ...

    @overload
    def __call__(self, /, *, fastmath: bool) -> Callable[[FunctionT], FunctionT]: ...

    def __call__(self, function: Any = None, /, *, fastmath: bool = False) -> Any:
        if function is None:
            return partial(self, fastmath=fastmath)
        if numba.config.DISABLE_JIT:
            return function

        def decorate(**more: object) -> Any:
            options = self._options | more
            return numba.njit(nogil=True, error_model="numpy", fastmath=fastmath, **options)(
                function
            )

        dispatcher = decorate()
        if self._is_entry_point:
            keep_on_disk(dispatcher, decorate)
        # numba would compile a function anew for each constant that it is called with.
        compile_for = dispatcher.compile
        dispatcher.compile = lambda types: compile_for(tuple(map(numba.types.unliteral, types)))
        return dispatcher


_CALLEE: dict[str, Any] = known_options(no_cpython_wrapper=True) | pipeline_option("CalleeCompiler")

# For a function that Python calls. It releases the GIL, and is cached on disk.
compiled = _Role(is_entry_point=True, **pipeline_option("EntryPointCompiler"))
# For a function that only compiled code calls, which is far quicker to compile.
inner = _Role(**_CALLEE)
# For an `inner` function that allocates nothing, so that it can do without reference counting.
hot = _Role(is_entry_point=False, **_CALLEE, **known_options(_nrt=False, forceinline=True))
# For a function that numba inlines in its callers. Unlike a `hot` one, it may return a view.
inlined = _Role(inline="always")


def compilable(function: FunctionT) -> FunctionT:
    """A small function that stays plain Python for callers in Python."""
    return cast(FunctionT, register_jitable(**known_options(forceinline=True))(function))
