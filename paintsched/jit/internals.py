"""All use of numba's private names. Where one is gone, a slower public way takes its place."""

import gc
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from importlib import import_module
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

_OWN_LOCK = threading.RLock()
# What `pipeline` extends. It is used whole or not at all.
_PIPELINE_NAMES = (
    "codegen:JITCodeLibrary._finalize_final_module",
    "codegen:JITCodeLibrary._finalized",
    "codegen:JITCodeLibrary._optimize_final_module",
    "compiler:Compiler.define_pipelines",
    "compiler_machinery:register_pass",
    "datamodel.models:TupleModel.as_argument",
    "ir:Arg",
    *(f"lowering:Lower.{name}" for name in ("pre_lower", "lower_assign", "storevar", "delvar")),
    "typed_passes:NativeLowering.lowering_class",
)


def find(name: str) -> Any:
    """What `numba.core` has under a name such as ``"runtime:rtsys"``, or None."""
    try:
        return resolve_name(f"numba.core.{name}")
    except (ImportError, AttributeError):
        return None


def known_options(**options: object) -> dict[str, object]:
    """Those of these undocumented options that numba has. They only make code quicker."""
    return {name: value for name, value in options.items() if find(f"cpu:CPUTargetOptions.{name}")}


@cache
def pipeline() -> ModuleType | None:
    """Our module `pipeline`, if numba has all that it needs."""
    if any(find(name) is None for name in _PIPELINE_NAMES):
        return None
    return import_module(".pipeline", __package__)


def pipeline_option(compiler: str) -> dict[str, object]:
    return {"pipeline_class": getattr(pipeline(), compiler)} if pipeline() else {}


def compiler_lock() -> AbstractContextManager[object]:
    """The lock that lets one thread at a time compile or load code."""
    return find("compiler_lock:global_compiler_lock") or _OWN_LOCK


def can_serialize() -> bool:
    names = "compiler:CompileResult._reduce", "compiler:CompileResult._rebuild", "serialize:dumps"
    return all(map(find, names))


def serialize(compiled: Any) -> bytes:
    return bytes(find("serialize:dumps")(compiled._reduce()))


def rebuild(dispatcher: Any, parts: tuple[Any, ...]) -> Any:
    """The compiled function of which `serialize` has pickled these parts."""
    context = dispatcher.targetctx
    if initialize_runtime := find("runtime:rtsys.initialize"):
        initialize_runtime(context)
    else:
        context.refresh()  # It also imports all that the compiler needs, which is slow.
    return find("compiler:CompileResult._rebuild")(context, *parts)


def add_compiled(dispatcher: Any, compiled: Any) -> None:
    """Let both Python and other compiled code call it through this dispatcher."""
    dispatcher.targetctx.insert_user_function(
        compiled.entry_point, compiled.fndesc, [compiled.library]
    )
    dispatcher.add_overload(compiled)


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """The compiler makes millions of objects, and looking through them takes 5% of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
