"""A digest of a Python object's code and of all that the code uses, equal in every process.

A digest of its pickle would not do: that holds line numbers, the file names of a notebook's cells,
random ids of classes, and sets in the order of their hashes.
"""

import copyreg
import dis
import hashlib
import sys
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from enum import EnumType
from functools import cached_property, reduce
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
from pydantic import BaseModel

from paintsched.runtime.import_scan import DYNAMIC_NAMES, Imports
from paintsched.runtime.user_code import find_top_level, is_user_code, module_file

# What Python and libraries add to a class, and which differs from process to process.
_DERIVED_PREFIXES = "_abc_", "__pydantic_", "__dataclass_"
_DERIVED_NAMES = {"__dict__", "__doc__", "__firstlineno__", "__signature__", "__slotnames__"}
_DERIVED_NAMES |= {"__weakref__", "__annotations__", "__annotate_func__", "__annotations_cache__"}


class Fingerprint:
    """Walks an object as cloudpickle will: importable code by its name, other code by its content.

    digest: the result.
    imports: the modules that the object refers to or that its code imports.
    definitions: the functions and classes that it uses from the top level of `__main__`.
    unimportable: modules that another process cannot import by name, such as a test's.
    """

    def __init__(self, value: object) -> None:
        self.imports = Imports()
        self.definitions: dict[str, object] = {}
        self.unimportable: set[ModuleType] = set()
        # Each object is kept with its digest, so that its id is not used again.
        self._known: dict[int, tuple[object, bytes]] = {}
        self.digest = self._digest(value)

    def _digest(self, value: object) -> bytes:
        if type(value) in (type(None), bool, int, float, complex, str):
            return hashlib.sha256(ascii(value).encode()).digest()
        if type(value) in (bytes, bytearray):
            return hashlib.sha256(b"b" + value).digest()  # type: ignore[operator]
        if id(value) not in self._known:
            # What stands for the object where it refers to itself.
            self._known[id(value)] = value, str(getattr(value, "__qualname__", "")).encode()
            parts = [self._digest(part) for part in self._parts(value)]
            content = b"".join(sorted(parts) if isinstance(value, set | frozenset) else parts)
            kind = type(value).__name__.encode()
            self._known[id(value)] = value, hashlib.sha256(kind + content).digest()
        return self._known[id(value)][1]

    def _parts(self, value: Any) -> Iterator[object]:
        if type(value) in (tuple, list) or isinstance(value, set | frozenset):
            yield from value
        elif type(value) is dict:
            yield from value.items()
        elif isinstance(value, CodeType):
            yield from self._code_parts(value)
        elif isinstance(value, ModuleType):
            yield value.__name__
            if not self._is_importable(value):
                yield {name: item for name, item in vars(value).items() if name[:2] != "__"}
        elif isinstance(value, type | FunctionType) or _wrapped_function(value):
            yield from self._definition_parts(value)
        elif isinstance(value, cached_property):
            yield value.func
        else:
            yield from _reduced(value)

    def _definition_parts(self, value: Any) -> Iterator[object]:
        module, name = sys.modules.get(value.__module__), value.__qualname__
        yield name
        found = reduce(lambda owner, part: getattr(owner, part, None), name.split("."), module)
        if value.__module__ == "builtins" or (found is value and self._is_importable(module)):
            yield value.__module__
            return
        if found is value and value.__module__ == "__main__" and "." not in name:
            self.definitions[name] = value
        if isinstance(value, type):
            yield from _class_parts(value)
        elif isinstance(value, FunctionType):
            yield from _function_parts(value)
        else:
            yield from (_wrapped_function(value), getattr(value, "targetoptions", None))

    def _code_parts(self, code: CodeType) -> Iterator[object]:
        imported = (
            str(op.argval) for op in dis.get_instructions(code) if op.opname == "IMPORT_NAME"
        )
        self.imports.names |= {name.partition(".")[0] for name in imported}
        self.imports.dynamic |= not DYNAMIC_NAMES.isdisjoint(code.co_names)
        self.imports.dynamic |= {"sys", "path"} <= set(code.co_names)
        self.imports.strings |= {each for each in code.co_consts if isinstance(each, str)}
        yield from (code.co_code, code.co_exceptiontable, code.co_consts, code.co_names)
        yield from (code.co_varnames, code.co_freevars, code.co_argcount, code.co_kwonlyargcount)

    def _is_importable(self, module: ModuleType | None) -> bool:
        if module is None or module.__name__ == "__main__" or module in self.unimportable:
            return False
        name, file = module.__name__, module_file(module)
        top_level = name.partition(".")[0]
        if file and is_user_code(name, file):
            spec = find_top_level(top_level)
            places = (spec.submodule_search_locations or [str(spec.origin)]) if spec else []
            if not any(file.resolve().is_relative_to(Path(p).resolve()) for p in places):
                if sys.modules.get(name) is module:
                    self.unimportable.add(module)
                return False
        self.imports.names.add(top_level)
        return True


def _wrapped_function(value: object) -> FunctionType | None:
    """The function under `functools.cache` or `numba.njit`. Their own state changes with use."""
    inner = getattr(value, "__dict__", {}).get("__wrapped__")
    is_known = hasattr(type(value), "cache_info") or hasattr(type(value), "recompile")
    return inner if is_known and isinstance(inner, FunctionType) else None


def _function_parts(function: FunctionType) -> Iterator[object]:
    yield from (function.__code__, function.__defaults__, function.__kwdefaults__, vars(function))
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:  # The variable has no value yet.
            yield ()
    used = sorted(set(_global_names(function.__code__)) & function.__globals__.keys())
    yield {name: function.__globals__[name] for name in used}


def _global_names(code: CodeType) -> Iterator[str]:
    for op in dis.get_instructions(code):
        if op.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield op.argval
        elif isinstance(op.argval, CodeType):
            yield from _global_names(op.argval)


def _class_parts(cls: type) -> Iterator[object]:
    yield cls.__bases__
    for name, value in sorted(vars(cls).items()):
        is_derived = name in _DERIVED_NAMES or name.startswith(_DERIVED_PREFIXES)
        if not is_derived and not (isinstance(cls, EnumType) and name.endswith("_map_")):
            yield name, value
    if issubclass(cls, BaseModel):
        for name, each in cls.model_fields.items():
            yield name, each.annotation, each.default, each.default_factory, each.metadata
    elif is_dataclass(cls):
        yield [each.name for each in fields(cls)]


def _reduced(value: object) -> Iterator[object]:
    """What pickle stores of an object."""
    kind = type(value)
    if kind.__name__ in ("member_descriptor", "_tuplegetter"):  # Their class lists its fields.
        return
    reducer = cloudpickle.Pickler.dispatch_table.get(kind) or copyreg.dispatch_table.get(kind)
    reduced = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(reduced, str):
        yield getattr(value, "__module__", None), reduced
    else:
        yield from (list(part) if isinstance(part, Iterator) else part for part in reduced)
