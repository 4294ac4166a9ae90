"""Compiled code on disk.

numba's own cache misses edits to callees in other files, cannot be read from a read-only folder,
and raises on a damaged file or a full disk. This one has the same interface to numba's dispatcher.
"""

import hashlib
import logging
import pickle
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys
from platformdirs import user_cache_path

from paintsched import InputError
from paintsched.formats.disk import write_atomically

_CHECKSUM_BYTES = 32

_log = logging.getLogger(__name__)


class DiskCache(caching.NullCache):  # type: ignore[misc]
    """A file for each signature and processor, which begins with a checksum of the rest."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """None makes numba compile the function."""
        # numba's cache refreshes the whole context, which is slow and only the compiler needs.
        rtsys.initialize(context)
        try:
            content = self._path(signature, context.codegen()).read_bytes()
        except OSError:
            return None
        checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(code).digest():
            return None
        return compiler.CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        code = serialize.dumps(compiled._reduce())
        try:
            path = self._path(signature, compiled.codegen)
            write_atomically(path, hashlib.sha256(code).digest() + code)
        except InputError:
            _warn_once()

    def _path(self, signature: Any, codegen: Any) -> Path:
        key = hashlib.sha256(repr((signature, codegen.magic_tuple())).encode())
        return _folder() / f"{self._name}-{key.hexdigest()[:16]}.nbc"


@cache
def _folder() -> Path:
    """It is named after all the sources, and the versions that compile them."""
    versions = numba.__version__, sys.implementation.cache_tag
    sources = hashlib.sha256(repr(versions).encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        sources.update(path.read_bytes())
    return Path(numba.config.CACHE_DIR or user_cache_path("paintsched"), sources.hexdigest()[:16])


@cache
def _warn_once() -> None:
    _log.warning("cannot keep compiled code in %s; set NUMBA_CACHE_DIR to keep it", _folder())
