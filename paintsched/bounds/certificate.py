"""The file that holds a bound's proof. docs/bounds.md describes each key."""

import gzip
import io
import json
import os
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Discriminator, Field, StrictInt, Tag

from ..errors import InputError
from ..formats.disk import read_bytes, write_atomically
from ..formats.syntax import parse_json
from ..formats.tables.encoding import decode
from ..validation.documents import Document, Name, validate, without_header
from ..validation.limits import MAX_UNPACKED_BYTES

CERTIFICATE_FORMAT, CERTIFICATE_VERSION = "paintsched-certificate", 1
# The horizon times the number of tasks, workers and rows; and times the ways to do the tasks.
MAX_PRICES, MAX_CHOICES = 5_000_000, 200_000_000
MAX_PRICED_TASKS = 1_000
MAX_LEAVES = 1_000
# With MAX_PRICES, this keeps every sum of prices far inside 64 bits.
MAX_PRICE = 10**10

_GZIP_MAGIC = b"\x1f\x8b"

NamedEvent = tuple[Name, Literal["start", "end"]]
_Natural = Annotated[StrictInt, Field(ge=0, le=MAX_PRICE)]
# A minute, and the prices from that minute on. All others are 0.
PriceList = list[_Natural]


class _CertificatePart(Document):
    model_config = ConfigDict(defer_build=True)


class Row(_CertificatePart):
    """At most one of `tasks` runs at a time, and only between the two events."""

    after: NamedEvent | None = None
    tasks: tuple[Name, ...] = ()
    before: NamedEvent | None = None


class Split(_CertificatePart):
    """In the first subtree the event happens by this minute, and in the second later."""

    event: NamedEvent
    minute: _Natural


class Leaf(_CertificatePart):
    """Prices under which no schedule of this branch ends by the horizon."""

    horizon: _Natural
    workers: Mapping[Name, PriceList] = {}
    rows: tuple[PriceList, ...] = ()
    early_pot: Mapping[Name, PriceList] = {}
    late_pot: Mapping[Name, PriceList] = {}


def _node_kind(node: object) -> str:
    return "split" if isinstance(node, Mapping) and "event" in node else "leaf"


_Node = Annotated[
    Annotated[Split, Tag("split")] | Annotated[Leaf, Tag("leaf")], Discriminator(_node_kind)
]


class Certificate(_CertificatePart):
    """`instance` and `bound` are only what the file claims. Trees are listed in preorder."""

    instance: str = ""
    bound: _Natural
    pumps: Mapping[Name, tuple[tuple[Name, Name] | None, ...]] = {}
    rows: tuple[Row, ...] = ()
    tree: Annotated[tuple[_Node, ...], Field(min_length=1, max_length=2 * MAX_LEAVES)]


def is_certificate(path: Path) -> bool:
    """Whether a file is meant as a certificate, and not as a schedule."""
    content = read_bytes(path) if path.is_file() else b""
    named = f'"{CERTIFICATE_FORMAT}"'.encode() in content.replace(b"\0", b"")
    return content.startswith(_GZIP_MAGIC) or (named and b'"assignments"' not in content)


def read_certificate(source: Mapping[str, Any] | str | os.PathLike[str]) -> Certificate:
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        document = parse_json(decode(_unpacked(Path(name)), name, None), name)
    elif isinstance(source, Mapping):
        name, document = "the certificate", dict(source)
    else:
        raise InputError(f"certificate: should be a dictionary or a path, got {source!r:.60}")
    content = without_header(document, CERTIFICATE_FORMAT, CERTIFICATE_VERSION, name)
    return validate(Certificate, content, name)


def write_certificate(certificate: Mapping[str, Any], target: str | os.PathLike[str]) -> None:
    """Write the proof of a lower bound as JSON.

    Parameters
    ----------
    certificate : dict
        The `certificate` of a `LowerBound`.
    target : str or path
        The file. A name that ends in ``.gz`` has it compressed, to about a fifth.

    Raises
    ------
    InputError
        If there is no certificate, or the file cannot be written.
    """
    if not isinstance(certificate, Mapping):
        raise InputError(f"certificate: should be a dictionary, got {certificate!r:.60}")
    path = Path(target)
    content = json.dumps(dict(certificate), ensure_ascii=False, separators=(",", ":")).encode()
    is_packed = path.suffix.lower() == ".gz"
    write_atomically(path, gzip.compress(content, mtime=0) if is_packed else content)


def _unpacked(path: Path) -> bytes:
    if not (content := read_bytes(path)).startswith(_GZIP_MAGIC):
        return content
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: is a damaged gzip file: {error}") from None
    if len(content) > MAX_UNPACKED_BYTES:
        raise InputError(f"{path}: unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes")
    return content
