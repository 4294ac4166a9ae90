"""A solver that is given as an object, such as a function in a notebook, packed for workers."""

import ast
import io
import linecache
import logging
import marshal
import sys
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from types import CodeType
from typing import Any

import cloudpickle

from paintsched import InputError, Solver
from paintsched.registry import SolverSource, find_solver, load_solver, solver_names
from paintsched.runtime.import_scan import scan
from paintsched.runtime.local_modules import LocalModules, ModuleSource
from paintsched.runtime.user_code import import_root, is_user_code, module_file
from paintsched.solver import as_solver

from ..programs.command import ParameterizedCommand
from ..programs.program import ProgramSource
from .fingerprint import Fingerprint

_SOLVER = "__solver__"

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class PickledSolver:
    """Each `load` unpickles the solver afresh, so no run sees the globals that another changed."""

    modules: LocalModules
    version: str

    def load(self) -> Solver[Any]:
        solver: Solver[Any] = self.modules.define_main()[_SOLVER]
        return replace(solver, version=self.version)


def resolve_solver(given: object, folder: Path) -> tuple[SolverSource, Solver[Any]]:
    """What a worker needs to load a solver, however it is given, and the solver."""
    if isinstance(given, ParameterizedCommand):
        program = ProgramSource(given, (folder / given.directory).absolute())
        program.warn_of_unknown_code()
        return program, load_solver(program)
    if isinstance(given, str):
        source = find_solver(given, folder)
        return source, load_solver(source)
    solver = as_solver(given)
    if solver.name in solver_names() and load_solver(solver.name) is solver:
        return solver.name, solver
    try:
        # The rules that a plain function is given are no part of its runs' keys.
        declared = given.rules if isinstance(given, Solver) else ()
        fingerprint = Fingerprint(replace(solver, description="", rules=declared))
        pickled = _dumps({**fingerprint.definitions, _SOLVER: solver}, fingerprint)
    except Exception as error:  # An object may raise anything when it is pickled.
        raise InputError(
            f"solver {solver.name}: it uses something that cannot be sent to a worker process "
            f"({type(error).__name__}: {error}); make that inside the function, or put the solver "
            "in a file and name it as path/to/file.py:name"
        ) from error
    modules, digest = scan(_folder_of(solver), fingerprint.digest, fingerprint.imports)
    for module in modules.sources:
        _warn_of_changed_constants(module)
    version = f"{solver.version}+{digest}"
    source = PickledSolver(replace(modules, pickled_main=pickled), version)
    return source, replace(solver, version=version)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        # cloudpickle drops the file name of code, which a traceback needs.
        if isinstance(value, CodeType):
            return _code, (marshal.dumps(value), linecache.getlines(value.co_filename))
        # It stores a function under `functools.cache` by a name that a worker may lack.
        if hasattr(type(value), "cache_info") and (
            value.__module__ == "__main__" or "<locals>" in value.__qualname__
        ):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _code(marshalled: bytes, lines: list[str]) -> CodeType:
    code: CodeType = marshal.loads(marshalled)
    linecache.cache[code.co_filename] = 0, None, lines, code.co_filename
    return code


def _cached(function: Any, options: dict[str, Any]) -> Any:
    return lru_cache(**options)(function)


def _dumps(value: object, fingerprint: Fingerprint) -> bytes:
    with ExitStack() as stack, io.BytesIO() as stream:
        for module in fingerprint.unimportable:
            cloudpickle.register_pickle_by_value(module)
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        _Pickler(stream).dump(value)
        return stream.getvalue()


def _folder_of(solver: Solver[Any]) -> Path:
    """Where its helper modules are: beside its own module, or in a notebook's working folder."""
    name = getattr(getattr(solver.function, "func", solver.function), "__module__", "")
    file = module_file(sys.modules.get(name))
    return import_root(name, file) if file and is_user_code(name, file) else Path.cwd()


def _warn_of_changed_constants(source: ModuleSource) -> None:
    """Workers import a module from its file, so `helper.RATE = 0.3` in a notebook is lost."""
    module, constants = sys.modules.get(source.name), {}
    if module_file(module) != source.path:
        return
    with suppress(SyntaxError, ValueError):
        for node in ast.parse(source.code).body:
            match node:
                case ast.Assign([ast.Name(name)], ast.Constant(value)) | ast.AnnAssign(
                    ast.Name(name), _, ast.Constant(value)
                ):
                    constants[name] = value
    for name, value in constants.items():
        here = getattr(module, name, value)
        if value is not None and isinstance(here, int | float | str) and here != value:
            _log.warning(
                f"warning: {source.name}.{name} is {here!r:.60} in this process, but runs use "
                f"the {value!r:.60} of {source.path.name}"
            )
