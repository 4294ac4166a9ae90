"""Reading a solver's code, without running it, to find the modules beside it that it imports."""

import ast
import hashlib
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from importlib.machinery import FrozenImporter
from pathlib import Path

from ..formats.disk import reporting
from .local_modules import LocalModules, ModuleSource
from .user_code import find_top_level, is_user_code

_IMPORT_FUNCTIONS = {"import_module", "__import__"}
# Code with one of these names can load modules that no scan will find.
DYNAMIC_NAMES = _IMPORT_FUNCTIONS | {
    *("exec", "run_path", "run_module", "spec_from_file_location", "SourceFileLoader"),
    *("iter_modules", "walk_packages", "addsitedir"),
}
_SCRIPT_NAME = re.compile(r"[\w./-]*\.py")


@dataclass
class Imports:
    """What some code imports.

    names: top-level modules.
    dynamic: whether it also computes a module's name or changes `sys.path`.
    strings: its string constants, some of which may name scripts that it loads by path.
    """

    names: set[str] = field(default_factory=set)
    dynamic: bool = False
    strings: set[str] = field(default_factory=set)


def imports_of(source: str | bytes) -> Imports:
    found = Imports()
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return found  # Importing it will say what is wrong.
    understood = set()
    for node in ast.walk(tree):
        match node:
            case ast.Import(names):
                found.names |= {alias.name for alias in names}
            case ast.ImportFrom(str(module), names, 0):
                found.names.add(module)
                renamed = {alias.name for alias in names if alias.asname}
                found.dynamic |= not renamed.isdisjoint(DYNAMIC_NAMES)
                found.dynamic |= module == "sys" and any(alias.name == "path" for alias in names)
            case ast.Call(
                ast.Name(name) | ast.Attribute(_, name), [ast.Constant(str(module)), *_]
            ) if name in _IMPORT_FUNCTIONS and not module.startswith("."):
                found.names.add(module)
                understood.add(node.func)
            case ast.Attribute(ast.Name("sys"), "path"):
                found.dynamic = True
            case ast.Name(name) | ast.Attribute(_, name):
                found.dynamic |= name in DYNAMIC_NAMES and node not in understood
            case ast.Constant(str(text)):
                found.strings.add(text)
    found.names = {name.partition(".")[0] for name in found.names}
    return found


def scan(folder: Path, code: bytes, imports: Imports) -> tuple[LocalModules, str]:
    """The modules in `folder` that `code` imports, directly or not, and a digest of it and them.

    Users' code that cannot be read in advance enters the digest by its place. Solvers that are
    alike but for such code then still differ.
    """
    contents, places, sources, scripts = [code], set(), [], set[Path]()
    pending, seen = [imports], {"paintsched", "__main__"}
    for current in pending:
        if current.dynamic:
            places.add(str(folder.resolve()))
            scripts.update(_scripts(folder, current.strings))
        for name in sorted(filter(str.isidentifier, current.names - seen)):
            seen.add(name)
            found = list(_read_sources(folder, name))
            contents += [module.code for module in found if isinstance(module.code, bytes)]
            pending += [imports_of(module.code) for module in found]
            if found and _takes_precedence(folder, name):
                sources += found
            elif (file := _origin(name)) and is_user_code(name, file):
                places.add(str(file))
    content = b"\0".join([*contents, *(ascii(place).encode() for place in sorted(places))])
    modules = LocalModules(folder, tuple(sources), tuple(sorted(scripts)))
    return modules, hashlib.sha256(content).hexdigest()[:16]


def _read_sources(folder: Path, name: str) -> Iterator[ModuleSource]:
    for file in [*folder.glob(f"{name}.py"), *sorted(folder.glob(f"{name}/**/*.py"))]:
        if file.is_file():
            dotted = ".".join(file.relative_to(folder).with_suffix("").parts)
            with reporting(file, "read"):
                code = file.read_bytes()
            yield ModuleSource(dotted.removesuffix(".__init__"), file, code)


def _takes_precedence(folder: Path, name: str) -> bool:
    """Python's rule for a script's folder: it yields to built-in modules only."""
    if name in sys.builtin_module_names or FrozenImporter.find_spec(name):
        return False
    is_regular = (folder / f"{name}.py").is_file() or (folder / name / "__init__.py").is_file()
    return is_regular or _origin(name) is None


def _origin(name: str) -> Path | None:
    spec = find_top_level(name)
    return Path(spec.origin).absolute() if spec and spec.origin and spec.has_location else None


def _scripts(folder: Path, strings: Iterable[str]) -> Iterator[Path]:
    """The files that these strings may name, alone or as the end of a computed name."""
    for text in filter(_SCRIPT_NAME.fullmatch, strings):
        ending = text.rpartition("/")[2]
        near = [folder / text, *folder.glob(f"*{ending}"), *folder.glob(f"*/*{ending}")]
        yield from filter(Path.is_file, near)
