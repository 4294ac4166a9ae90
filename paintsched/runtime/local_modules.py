"""A user's solver and the modules beside it, imported from a copy of their code in memory.

So a run uses the code as it was when it was read, on any machine. The modules are in
`sys.modules` only while their solver loads or runs, so two solvers can have helpers of one name.
"""

import pickle
import sys
import threading
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import decode_source, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NamedTuple

from .user_code import file_digest, import_root, is_user_code, module_file, outdated


class ModuleSource(NamedTuple):
    name: str
    path: Path
    code: str | bytes


@dataclass(frozen=True)
class LocalModules:
    """A solver's own modules, in a form that can be pickled.

    folder: where the solver is. Modules that `sources` lacks are also looked for there.
    scripts: files that the code may load by their path.
    pickled_main: a dictionary of what a script or notebook defined for the solver.
    """

    folder: Path
    sources: tuple[ModuleSource, ...]
    scripts: tuple[Path, ...] = ()
    pickled_main: bytes = b""

    @contextmanager
    def importable(self) -> Iterator[None]:
        """Within this block, these modules hide any others of their names."""
        with _changed:
            _changed.wait_for(lambda: not any(use.clashes_with(self) for use in _stack))
            use = _Use(self)
            if not _stack or _stack[-1].modules != self:
                use.undo.enter_context(_installed(self))
            _stack.append(use)
        try:
            yield
        finally:
            with _changed:
                # Threads end in any order, but changes must be undone last to first.
                use.ended = True
                while _stack and _stack[-1].ended:
                    _stack.pop().undo.close()
                _changed.notify_all()

    def forget_if_edited(self) -> None:
        """Have the code imported afresh, if a file that it loaded from disk has changed since."""
        if self in _imported and outdated(_imported[self].digests.items()):
            del _imported[self]

    def define_main(self) -> dict[str, Any]:
        """Unpickle the definitions into `__main__`, where a process pool will look for them."""
        definitions: dict[str, Any] = pickle.loads(self.pickled_main) if self.pickled_main else {}
        vars(sys.modules["__main__"]).update(definitions)
        return definitions

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        """The method of a finder on `sys.meta_path`."""
        # As on disk, a package comes before a module, and that before a folder with no __init__.
        found = [source for source in self.sources if source.name == name]
        if source := max(found, key=lambda each: each.path.stem == "__init__", default=None):
            return spec_from_file_location(name, source.path, loader=_MemoryLoader(source))
        for source in self.sources:
            if source.name.startswith(f"{name}."):
                spec = ModuleSpec(name, None)
                spec.submodule_search_locations = [str(self.folder.joinpath(*name.split(".")))]
                return spec
        return None


class _MemoryLoader(SourceFileLoader):
    def __init__(self, source: ModuleSource) -> None:
        super().__init__(source.name, str(source.path))
        self._code = source.code

    def get_code(self, fullname: str) -> CodeType:
        return compile(self._code, self.path, "exec", dont_inherit=True)

    def get_source(self, fullname: str) -> str:
        return self._code if isinstance(self._code, str) else decode_source(self._code)


@dataclass
class _Imported:
    """What a solver's imports have left, kept aside between its uses."""

    modules: dict[str, ModuleType] = field(default_factory=dict)
    path: list[str] = field(default_factory=list)
    digests: dict[str, str] = field(default_factory=dict)


@dataclass
class _Use:
    modules: LocalModules
    thread: int = field(default_factory=threading.get_ident)
    undo: ExitStack = field(default_factory=ExitStack)
    ended: bool = False

    def clashes_with(self, other: LocalModules) -> bool:
        """Threads share `sys.modules`, so they take turns with different modules of one name."""
        if self.ended or self.thread == threading.get_ident():
            return False
        own = {source.name: source for source in self.modules.sources}
        return self.modules != other and any(own.get(s.name, s) != s for s in other.sources)


_imported: dict[LocalModules, _Imported] = {}
_stack: list[_Use] = []
_changed = threading.Condition()


@contextmanager
def _installed(modules: LocalModules) -> Iterator[None]:
    kept = _imported.setdefault(modules, _Imported())
    names = {name.partition(".")[0] for name in (*kept.modules, *(s.name for s in modules.sources))}
    hidden, path, others = _pop_modules(names), list(sys.path), set(sys.modules)
    sys.modules.update(kept.modules)
    # The folder comes last, so that a file that the solver never imports cannot hide a library.
    entry = _PathEntry(modules)
    sys.path[:] = [*kept.path, *(each for each in path if each not in kept.path), entry]
    sys.meta_path.insert(0, modules)
    try:
        yield
    finally:
        sys.meta_path.remove(modules)
        kept.path = [each for each in sys.path if not isinstance(each, _PathEntry)]
        roots = {modules.folder, *(Path(each).absolute() for each in kept.path if each not in path)}
        on_disk = set(modules.scripts)
        for name in sys.modules.keys() - others:
            file = module_file(sys.modules.get(name))
            if file and import_root(name, file) in roots and is_user_code(name, file):
                names.add(name.partition(".")[0])
                on_disk.add(file)
        for file in on_disk - {source.path for source in modules.sources}:
            kept.digests.setdefault(str(file), file_digest(file) or "")
        kept.modules = _pop_modules(names)
        sys.modules.update(hidden)
        sys.path[:] = path


def _pop_modules(top_level: Collection[str]) -> dict[str, ModuleType]:
    names = [name for name in list(sys.modules) if name.partition(".")[0] in top_level]
    return {name: sys.modules.pop(name) for name in names}


class _PathEntry(str):
    """A folder on `sys.path` that brings the modules along to a process pool's workers.

    With the start methods spawn and forkserver, they get little else than a pickled `sys.path`.
    """

    modules: LocalModules

    def __new__(cls, modules: LocalModules) -> "_PathEntry":
        entry = super().__new__(cls, modules.folder)
        entry.modules = modules
        return entry

    def __reduce__(self) -> tuple[Any, ...]:
        return _install_for_good, (self.modules,)


_until_exit = ExitStack()


def _install_for_good(modules: LocalModules) -> _PathEntry:
    if modules not in sys.meta_path:
        _until_exit.enter_context(modules.importable())
        modules.define_main()
    return _PathEntry(modules)
