"""Telling users' code from installed libraries, and noticing when it has been edited."""

import hashlib
import sys
import sysconfig
from collections.abc import Iterable
from contextlib import suppress
from importlib.machinery import ModuleSpec
from inspect import getattr_static
from pathlib import Path

_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))


def module_file(module: object) -> Path | None:
    """Unlike `module.__file__`, this does not make a lazy module load."""
    file = getattr_static(module, "__file__", None)
    return Path(file).absolute() if isinstance(file, str) else None


def import_root(name: str, file: Path) -> Path:
    """The folder on `sys.path` from which the module `name` comes to be found in `file`."""
    depth = name.count(".") + (file.stem == "__init__")
    return file.parents[min(depth, len(file.parents) - 1)]


def is_user_code(name: str, file: Path) -> bool:
    """False for paintsched, the standard library and installed packages, unless editable."""
    return not (
        name.partition(".")[0] == "paintsched"
        or file.is_relative_to(_STANDARD_LIBRARY)
        or not {"site-packages", "dist-packages"}.isdisjoint(file.parts)
        or any(import_root(name, file).glob("*.dist-info"))  # As after `pip install --target`.
    )


def find_top_level(name: str) -> ModuleSpec | None:
    """What `import name` would load in a new process. Nothing is imported."""
    finders = (finder for finder in sys.meta_path if hasattr(finder, "find_spec"))
    return next(filter(None, (finder.find_spec(name, None) for finder in finders)), None)


def file_digest(file: Path) -> str | None:
    with suppress(OSError):
        return hashlib.sha256(file.read_bytes()).hexdigest()[:16]
    return None


def outdated(digests: Iterable[tuple[str, str]]) -> set[tuple[str, str]]:
    """The pairs of path and digest whose file differs now. A file of another machine does not."""
    return {(path, old) for path, old in set(digests) if file_digest(Path(path)) not in (old, None)}
