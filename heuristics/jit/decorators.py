"""The decorators that compile with numba, and the place where compiled code is kept."""

import hashlib
import logging
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])

_log = logging.getLogger(__name__)


def compiled(function: FunctionT) -> FunctionT:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    folder = _cache_folder()
    # numba reads this setting when a function is decorated, so other packages keep theirs.
    setting, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return _jit(function, cache=folder is not None)
    finally:
        numba.config.CACHE_DIR = setting


def inner(function: FunctionT) -> FunctionT:
    """Compile a function that only compiled code calls, which is far quicker to do."""
    return _jit(function, no_cpython_wrapper=True)


def hot(function: FunctionT) -> FunctionT:
    """An `inner` function that allocates nothing, so it can do without reference counting."""
    return _jit(function, no_cpython_wrapper=True, _nrt=False, forceinline=True)


def inlined(function: FunctionT) -> FunctionT:
    """A function that numba inlines in its callers. Unlike a `hot` one, it may return a view."""
    return _jit(function, inline="always")


def _jit(function: FunctionT, **options: object) -> FunctionT:
    decorate = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
    return cast(FunctionT, decorate(function))


@cache
def _cache_folder() -> Path | None:
    """A writable folder named after all the sources, since numba misses edits to callees."""
    sources = hashlib.sha256(numba.__version__.encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        sources.update(path.read_bytes())
    folder = Path(numba.config.CACHE_DIR or user_cache_path("paintsched"), sources.hexdigest()[:16])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        _log.warning("cannot keep compiled code in %s; set NUMBA_CACHE_DIR to keep it", folder)
        return None
    return folder
