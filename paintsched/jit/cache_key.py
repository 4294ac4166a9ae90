"""What compiled code depends on, as digests. Comments, docstrings and line numbers do not count."""

import dis
import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

from .internals import pipeline

_PACKAGE = __name__.partition(".")[0]
# Settings with these words change no code, and may differ between the processes of one experiment.
_IRRELEVANT_SETTINGS = "CACHE", "CUDA", "THREAD"
_LOADS_CONSTANT = frozenset(dis.hasconst)


def compiler_key() -> str:
    """The versions of the libraries that compile, numba's settings, and our changes to it."""
    numba.config.reload_config()
    settings = {
        name: value
        for name, value in sorted(vars(numba.config).items())
        if name.isupper() and not any(word in name for word in _IRRELEVANT_SETTINGS)
    }
    versions = [library.__version__ for library in (numba, llvmlite, np)]
    return _digest((sys.implementation.cache_tag, versions, settings, _pipeline_key()))


@cache
def _pipeline_key() -> str:
    members = vars(module).values() if (module := pipeline()) else ()
    definitions = [member for member in members if isinstance(member, type | FunctionType)]
    return _digest(_Description(_PACKAGE).of(definitions))


def function_key(dispatcher: Any, signature: tuple[Any, ...]) -> str:
    """A function with all the code and constants that it reaches, its arguments and processor."""
    processor = dispatcher.targetctx.codegen().magic_tuple()
    return _digest(
        (processor, _Description(dispatcher.py_func.__module__).of((dispatcher, signature)))
    )


def _digest(description: object) -> str:
    return hashlib.sha256(repr(description).encode()).hexdigest()[:16]


class _Description:
    """Turns values into plain data. A library's functions and classes are only named."""

    def __init__(self, module: str) -> None:
        self._packages = {_PACKAGE, module.partition(".")[0]}
        self._seen: set[object] = set()

    def of(self, value: Any) -> object:
        if isinstance(value, tuple | list):
            return getattr(value, "_fields", ()), [self.of(item) for item in value]
        if isinstance(value, dict):
            return self.of(sorted(value.items()))
        if isinstance(value, frozenset):
            return sorted(map(repr, value))
        if isinstance(value, np.ndarray):
            return value.dtype.str, value.shape, hashlib.sha256(value.tobytes()).hexdigest()
        if isinstance(value, numba.types.BaseTuple):
            return self.of((getattr(value, "instance_class", None), *value.types))
        if isinstance(value, CodeType):
            return self._of_code(value)
        if isinstance(value, ModuleType):
            return value.__name__
        if hasattr(value, "__wrapped__"):  # A numba dispatcher or intrinsic.
            return self.of((value.__wrapped__, getattr(value, "targetoptions", None)))
        if hasattr(value, "__qualname__"):
            return value.__module__, value.__qualname__, self._of_definition(value)
        return repr(value)

    def _of_definition(self, value: Any) -> object:
        is_named_tuple = hasattr(value, "_field_defaults")
        if not (is_named_tuple or self._is_ours(value.__module__)) or value in self._seen:
            return None
        self._seen.add(value)
        if not isinstance(value, FunctionType):
            if is_named_tuple:  # Compiled code cannot call a named tuple's methods.
                return self.of((value._fields, value._field_defaults))
            return self.of([one for one in vars(value).values() if isinstance(one, FunctionType)])
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        used = self._lookups(value.__globals__, value.__code__)
        return self.of((value.__code__, value.__defaults__, cells, used))

    def _lookups(self, namespace: dict[str, Any], code: CodeType) -> list[object]:
        """The globals that the code names, and what it names in those that are modules of ours."""
        names = sorted(set(_names(code)))
        found: list[object] = []
        namespaces = [namespace]
        for current in namespaces:
            for name in filter(current.__contains__, names):
                found.append((name, value := current[name]))
                is_ours = isinstance(value, ModuleType) and self._is_ours(value.__name__)
                if is_ours and not any(vars(value) is known for known in namespaces):
                    namespaces.append(vars(value))
        return found

    def _of_code(self, code: CodeType) -> object:
        """Constants take the place of their numbers, which a new docstring would shift."""
        instructions, high_bits = [], 0
        for operation, low_bits in zip(code.co_code[::2], code.co_code[1::2], strict=True):
            if operation:  # The rest is space for the interpreter's caches.
                argument: object = (number := high_bits | low_bits)
                high_bits = number << 8 if operation == dis.EXTENDED_ARG else 0
                if operation in _LOADS_CONSTANT:
                    argument = self.of(code.co_consts[number])
                instructions.append((operation, argument))
        return instructions, code.co_names, code.co_varnames, code.co_exceptiontable

    def _is_ours(self, module: str | None) -> bool:
        return str(module).partition(".")[0] in self._packages


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
