"""Compiled code on disk: a file for each function, signature and processor.

numba's own cache misses edits to callees in other files, cannot be read from a read-only folder,
and raises on a damaged file or a full disk. It is used only if ours lacks a private name of numba.
"""

import hashlib
import logging
import os
import pickle
import re
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from platformdirs import user_cache_path

from ..errors import InputError
from ..formats.disk import write_atomically
from . import internals
from .cache_key import compiler_key, function_key

_CHECKSUM_BYTES = 32
_DAY = 24 * 3600
_DAYS_KEPT_UNUSED = 30
# Only these are ever removed, since NUMBA_CACHE_DIR may hold other programs' files too.
_OUR_PATHS = re.compile(r"[0-9a-f]{16}/paintsched\.[\w.]+-[0-9a-f]{16}\.(nbc|lock|numba)")

_log = logging.getLogger(__name__)

# Each is called when a function is not in the cache, before it is compiled or waited for.
miss_listeners: list[Callable[[], None]] = []


def cache_folder() -> Path:
    return Path(numba.config.CACHE_DIR or user_cache_path("paintsched"), compiler_key())


def keep_on_disk(dispatcher: Any, decorate: Callable[..., Any]) -> None:
    """Make a numba dispatcher use the cache. `decorate(cache=True)` gives it numba's own."""
    compile_anew, function = dispatcher.compile, dispatcher.py_func

    def load_or_compile(signature: tuple[Any, ...]) -> Any:
        with internals.compiler_lock():
            if signature not in dispatcher.overloads:
                name = re.sub("[<>]", "", f"{function.__module__}.{function.__qualname__}")
                path = cache_folder() / f"{name}-{function_key(dispatcher, signature)}.nbc"
                if not internals.can_serialize():
                    with _compiling_alone(path):
                        _use_numbas_cache(dispatcher, decorate, signature, path)
                elif not _load(dispatcher, path):
                    for listener in miss_listeners[:]:
                        listener()
                    with _compiling_alone(path):
                        if not _load(dispatcher, path):
                            compile_anew(signature)
                            _save(dispatcher.overloads[signature], path)
            return compile_anew(signature)  # Once the code is there, this only looks it up.

    dispatcher.compile = load_or_compile


@contextmanager
def _compiling_alone(path: Path) -> Iterator[None]:
    """Wait for any other process that compiles the same code. The lock ends with its process."""
    from filelock import FileLock

    with ExitStack() as stack:
        with suppress(OSError, NotImplementedError):  # The folder is read-only, or has no locks.
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(path.with_suffix(".lock")))
        stack.enter_context(internals.without_garbage_collection())
        yield
    _remove_unused(path.parents[1])


def _load(dispatcher: Any, path: Path) -> bool:
    """A file begins with a checksum of the rest. False if it is missing or damaged."""
    try:
        content = path.read_bytes()
    except OSError:
        return False
    checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    if checksum != hashlib.sha256(code).digest():
        return False
    internals.add_compiled(dispatcher, internals.rebuild(dispatcher, pickle.loads(code)))
    _mark_as_used(path)
    return True


def _save(compiled: Any, path: Path) -> None:
    code = internals.serialize(compiled)
    try:
        write_atomically(path, hashlib.sha256(code).digest() + code)
    except InputError:
        _warn_once(path.parent)


def _use_numbas_cache(
    dispatcher: Any, decorate: Callable[..., Any], signature: tuple[Any, ...], path: Path
) -> None:
    """It gets a folder with our key in its name. If it fails, the caller compiles the function."""
    folder, usual_folder = path.with_suffix(".numba"), numba.config.CACHE_DIR
    try:
        folder.mkdir(exist_ok=True)
        os.utime(folder)  # It fails where numba could not write, and would use another folder.
        numba.config.CACHE_DIR = str(folder)
        twin = decorate(cache=True)
    except (OSError, RuntimeError):
        _warn_once(path.parent)
        return
    finally:
        numba.config.CACHE_DIR = usual_folder
    with suppress(Exception):
        twin.compile(signature)
    if signature in twin.overloads:
        internals.add_compiled(dispatcher, twin.overloads[signature])


def _mark_as_used(path: Path) -> None:
    with suppress(OSError):
        if time.time() - path.stat().st_mtime > _DAY:
            os.utime(path)


@cache
def _remove_unused(root: Path) -> None:
    """Remove the code that no installation has loaded for a month, also that of other releases."""
    for path in list(root.glob("*/paintsched.*")):
        with suppress(OSError):
            status = path.lstat()
            # Releases up to 0.2.0 do not mark what they load, but most file systems do.
            is_old = time.time() - max(status.st_mtime, status.st_atime) > _DAYS_KEPT_UNUSED * _DAY
            if is_old and _OUR_PATHS.fullmatch(path.relative_to(root).as_posix()):
                shutil.rmtree(path) if path.is_dir() else path.unlink()
                path.parent.rmdir()  # It fails unless the folder is empty.


@cache
def _warn_once(folder: Path) -> None:
    _log.warning("cannot keep compiled code in %s; set NUMBA_CACHE_DIR to keep it", folder)
