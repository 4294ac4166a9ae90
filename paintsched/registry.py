"""Solvers by name, or as `path/to/file.py:name`. Built-in ones are entry points like any other."""

import re
import traceback
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any, Protocol

from .context import RunContext
from .errors import InputError, did_you_mean
from .formats.disk import read_text
from .instance import Instance
from .runtime.import_scan import imports_of, scan
from .runtime.local_modules import LocalModules, ModuleSource
from .runtime.user_code import find_top_level, is_user_code
from .solver import Solver, as_solver

DEFAULT_SOLVER = "hybrid"


class SolverCode(Protocol):
    """A solver that is not installed. It holds its code, so that it loads on any machine."""

    @property
    def modules(self) -> LocalModules: ...

    def load(self) -> Solver[Any]:
        """Called while `modules` are importable. The version ends in a digest of the code."""


SolverSource = str | SolverCode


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
        return _read_solver_file(folder / path, attribute)
    if name.endswith(".py"):
        raise InputError(f"solver {name!r}: say which solver in the file, as in {name}:NAME")
    if name not in _installed():
        raise InputError(
            f"unknown solver {name!r}{did_you_mean(name, _installed())}; "
            f"the solvers are {', '.join(solver_names())}, or path/to/file.py:name"
        )
    return name


def load_solver(source: SolverSource) -> Solver[Any]:
    """Import a solver. One that is not installed sees its own modules whenever it is called."""
    if isinstance(source, str):
        solver = _installed()[str(find_solver(source))].load()
        if not isinstance(solver, Solver):
            raise InputError(f"the entry point of solver {source!r} is not a paintsched.Solver")
        return solver
    with source.modules.importable():
        solver = source.load()
    return replace(
        solver,
        function=partial(_run, source.modules, solver),
        warm_up=partial(_warm_up, source.modules, solver),
    )


def installed_package(name: str) -> str:
    """The top-level package of an installed solver; empty for any other name."""
    return _installed()[name].module.partition(".")[0] if name in _installed() else ""


@cache
def _installed() -> dict[str, EntryPoint]:
    return {point.name: point for point in entry_points(group="paintsched.solvers")}


def _warm_up(modules: LocalModules, solver: Solver[Any], parameters: Any) -> None:
    with modules.importable():
        solver.warm_up(parameters)


def _run(
    modules: LocalModules, solver: Solver[Any], _: Instance, parameters: Any, context: RunContext
) -> None:
    with ExitStack() as stack:
        with context.untimed():  # It may have to wait for another thread.
            stack.enter_context(modules.importable())
        solver.run(context, parameters)


@dataclass(frozen=True)
class _SolverFile:
    main: ModuleSource
    attribute: str
    modules: LocalModules
    digest: str

    def load(self) -> Solver[Any]:
        file = self.main.path.name
        try:
            names = vars(import_module(self.main.name))
        except (Exception, SystemExit) as error:
            cause = f"{self._lines_of(error)}{type(error).__name__}: {error}"
            raise InputError(f"{file}: cannot be imported: {cause}") from error
        if self.attribute not in names:
            hint = did_you_mean(self.attribute, names)
            raise InputError(f"{file}: defines no {self.attribute!r}{hint}")
        if not callable(found := names[self.attribute]) and not isinstance(found, Solver):
            raise InputError(
                f"{file}: {self.attribute!r} is neither a paintsched.Solver nor a function"
            )
        solver = as_solver(found, self.attribute)
        return replace(solver, version=f"{solver.version}+{self.attribute}.{self.digest}")

    def _lines_of(self, error: BaseException) -> str:
        """The last line of each of the user's files in the traceback."""
        labels = {str(source.path): f"{source.path.name}, " for source in self.modules.sources}
        labels[str(self.main.path)] = ""
        frames = traceback.extract_tb(error.__traceback__)
        lines = {labels[f.filename]: f.lineno for f in frames if f.filename in labels}
        return "".join(f"{label}line {number}: " for label, number in lines.items())


def _read_solver_file(path: Path, attribute: str) -> _SolverFile:
    code, file = read_text(path), path.absolute()
    helpers, digest = scan(file.parent, code.encode(), imports_of(code))
    main = ModuleSource(_module_name(file), file, code)
    sources = main, *(source for source in helpers.sources if source.path != file)
    modules = replace(helpers, sources=sources)
    modules.forget_if_edited()
    return _SolverFile(main, attribute, modules, digest)


def _module_name(file: Path) -> str:
    """The file's own name, as for `import`, unless that is no identifier or is a library's."""
    name = file.stem
    if re.fullmatch(r"(?!__)\w+", name) and not file.with_suffix("").is_dir():
        taken = find_top_level(name)
        if not taken or (taken.has_location and is_user_code(name, Path(str(taken.origin)))):
            return name
    return "paintsched_solver_" + re.sub(r"\W", "_", name)
