"""Reading and writing files, with errors that name the file."""

import errno
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..errors import InputError
from ..validation.limits import MAX_FILE_BYTES
from .tables.encoding import decode


@contextmanager
def reporting(path: Path, action: str) -> Iterator[None]:
    """Turn an `OSError` into an `InputError` that names `path`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be {action}: {error.strerror}") from None


def read_bytes(path: Path) -> bytes:
    with reporting(path, "read"), path.open("rb") as file:
        content = file.read(MAX_FILE_BYTES + 1)
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_FILE_BYTES:,} bytes")
    return content


def read_text(path: Path, encoding: str | None = None) -> str:
    """The text of a file in any common encoding, with every line end as a line feed."""
    return decode(read_bytes(path), str(path), encoding)


def check_writable(path: Path) -> None:
    """Raise now the error that writing `path` would raise later. Leaves nothing behind."""
    with reporting(path, "written"):
        if path.is_dir():
            raise OSError(errno.EISDIR, "it is a folder")
        if _is_stream(path):
            return
        if path.exists():
            # Also fails on Windows while a spreadsheet has the file open.
            path.open("r+b").close()
        folder = next(parent for parent in _real(path).parents if parent.exists())
        tempfile.TemporaryFile(dir=folder).close()


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write all of `content` or nothing, so that a failure never spoils an existing file."""
    write_together({path: content})


def write_together(contents: Mapping[Path, str | bytes]) -> None:
    """Write several files, replacing none until all are safely on the disk."""
    with ExitStack() as cleanup:
        temporaries = {}
        for path, content in contents.items():
            data = content.encode() if isinstance(content, str) else content
            check_writable(path)
            with reporting(path, "written"):
                if _is_stream(path):
                    path.write_bytes(data)
                else:
                    temporaries[path] = _real(path).with_name(f".{secrets.token_hex(8)}.tmp")
                    cleanup.callback(temporaries[path].unlink, missing_ok=True)
                    _write_temporary(temporaries[path], data, path)
        for path, temporary in temporaries.items():
            with reporting(path, "written"):
                temporary.replace(_real(path))


def _write_temporary(temporary: Path, data: bytes, target: Path) -> None:
    temporary.parent.mkdir(parents=True, exist_ok=True)
    with temporary.open("wb") as file:
        if target.exists():
            shutil.copymode(target, temporary)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _real(path: Path) -> Path:
    """The file behind any links, so that writing keeps them."""
    return Path(os.path.realpath(path))


def _is_stream(path: Path) -> bool:
    """Pipes and devices such as /dev/null are written to, never replaced."""
    return path.is_char_device() or path.is_fifo()
