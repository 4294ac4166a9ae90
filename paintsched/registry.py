"""Solvers by name, or as `path/to/file.py:name`. Built-in ones are entry points like any other."""

import ast
import hashlib
import sys
import traceback
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from inspect import isfunction
from pathlib import Path
from types import ModuleType
from typing import Any

from .errors import InputError, did_you_mean
from .formats.disk import read_text
from .solver import Solver

DEFAULT_SOLVER = "hybrid"


@dataclass(frozen=True)
class SolverFile:
    """A solver in a Python file. It holds the code, so that it loads where the file is not.

    digest: of the code, and of the modules beside the file that it imports.
    """

    path: Path
    attribute: str
    code: str
    digest: str


SolverSource = str | SolverFile


def solver_names() -> list[str]:
    """List the installed solvers.

    Returns
    -------
    list of str
        Their names, sorted: the built-in ones, and those of other packages' entry points.
    """
    return sorted(_installed())


def get_solver(name: str) -> Solver[Any]:
    """The installed solver of this name, or the one that `path/to/file.py:name` refers to."""
    return load_solver(find_solver(name))


def find_solver(name: str, folder: Path = Path()) -> SolverSource:
    """What another process needs to load the solver. A relative path starts from `folder`."""
    path, _, attribute = name.rpartition(":")
    if path.endswith(".py"):
        file, code = (folder / path).absolute(), read_text(folder / path)
        return SolverFile(file, attribute, code, _digest(code, file.parent))
    if name.endswith(".py"):
        raise InputError(f"solver {name!r}: say which solver in the file, as in {name}:NAME")
    if name not in _installed():
        raise InputError(
            f"unknown solver {name!r}{did_you_mean(name, _installed())}; "
            f"the solvers are {', '.join(solver_names())}, or path/to/file.py:name"
        )
    return name


def load_solver(source: SolverSource) -> Solver[Any]:
    """Import a solver. The version of one from a file ends in a digest of the file."""
    if isinstance(source, SolverFile):
        return _from_file(source)
    solver = _installed()[source].load()
    if not isinstance(solver, Solver):
        raise InputError(f"the entry point of solver {source!r} is not a paintsched.Solver")
    return solver


@cache
def _installed() -> dict[str, EntryPoint]:
    return {point.name: point for point in entry_points(group="paintsched.solvers")}


def _digest(code: str, folder: Path) -> str:
    """Covers the solver's helper modules too, or editing one would leave old runs standing."""
    sources, seen = [code.encode()], {"paintsched"}
    for source in sources:
        for name in sorted(set(_imported_names(source)) - seen):
            seen.add(name)
            files = [*folder.glob(f"{name}.py"), *sorted(folder.glob(f"{name}/**/*.py"))]
            sources += [file.read_bytes() for file in files if file.is_file()]
    return hashlib.sha256(b"\0".join(sources)).hexdigest()[:16]


def _imported_names(source: bytes) -> Iterator[str]:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return  # Importing it will say what is wrong.
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def _from_file(file: SolverFile) -> Solver[Any]:
    names = vars(_import(file.path, file.code, f"paintsched_solver_{file.digest}"))
    if file.attribute not in names:
        hint = did_you_mean(file.attribute, names)
        raise InputError(f"{file.path.name}: defines no {file.attribute!r}{hint}")
    found = names[file.attribute]
    solver: object = Solver(file.attribute, found) if isfunction(found) else found
    if not isinstance(solver, Solver):
        raise InputError(
            f"{file.path.name}: {file.attribute!r} is neither a paintsched.Solver nor a function"
        )
    return replace(solver, version=f"{solver.version}+{file.attribute}.{file.digest}")


@cache
def _import(path: Path, code: str, module_name: str) -> ModuleType:
    # pydantic and dataclasses look a class's module up by its name.
    module = sys.modules[module_name] = ModuleType(module_name)
    module.__file__ = str(path)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    try:
        exec(compile(code, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f"line {frame.lineno}: " for frame in frames if frame.filename == str(path)]
        raise InputError(
            f"{path.name}: cannot be imported: {''.join(lines[-1:])}{type(error).__name__}: {error}"
        ) from None
    return module
