"""An archive: runs with their instances, packed to be published. One ships with the package.

    archive.json       the format's version, the revision, and each instance's name and digest
    DIGEST.jsonl.gz    an instance on the first line, and one of its runs on each further line

Nothing in it is trusted: each schedule goes through the checker whenever it is read.
"""

import gzip
import json
import zlib
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pydantic import Field, ValidationError

from paintsched import InputError, Instance
from paintsched.errors import some
from paintsched.formats.disk import read_bytes, write_together
from paintsched.formats.native import instance_document, instance_from_document
from paintsched.validation.documents import Document, validate, without_header

from ..store.digests import instance_digest
from ..store.fronts import run_faults
from ..store.run import RUN_ADAPTER, Run

ARCHIVE_FORMAT, ARCHIVE_VERSION, INDEX_FILE = "paintsched-archive", 2, "archive.json"
# Keys of a run's provenance. The first marks a run that came without its schedule and its trace.
RESULT_ONLY, ARCHIVE = "result_only", "archive"
# A tenth of a millisecond is finer than any timing, and further digits would not compress.
_DECIMALS = 4


class ArchiveIndex(Document):
    """revision: rises whenever the runs change. instances: their digests, by name."""

    revision: int = 0
    instances: dict[str, Annotated[str, Field(pattern="^[0-9a-f]+$")]] = Field(default_factory=dict)


def is_archive(folder: Path) -> bool:
    return (folder / INDEX_FILE).is_file()


def is_result_only(run: Run) -> bool:
    return bool(run.provenance.get(RESULT_ONLY))


def read_index(folder: Path) -> ArchiveIndex:
    path = folder / INDEX_FILE
    try:
        content = json.loads(read_bytes(path))
    except ValueError as error:
        raise InputError(f"{path}: is damaged: {error}") from None
    content = without_header(content, ARCHIVE_FORMAT, ARCHIVE_VERSION, str(path))
    return validate(ArchiveIndex, content, str(path))


def read_archived(folder: Path, digest: str) -> tuple[Instance, list[Run]]:
    """An instance and its runs, checked."""
    path = _file(folder, digest)
    packed = read_bytes(path)
    try:
        first, *lines = gzip.decompress(packed).splitlines()
        document = json.loads(first)
        runs = [RUN_ADAPTER.validate_json(line) for line in lines]
    except (OSError, EOFError, zlib.error, ValueError) as error:
        cause = "a run is malformed" if isinstance(error, ValidationError) else error
        raise InputError(f"{path}: is damaged: {cause}") from None
    instance = instance_from_document(document, str(path), digest)
    if {instance_digest(instance), *(run.instance_digest for run in runs)} != {digest}:
        raise InputError(f"{path}: its instance is not the one that its runs were made on")
    return instance, [checked(run, instance, path) for run in runs]


def checked(run: Run, instance: Instance, source: Path) -> Run:
    """The run, if its schedules obey the rules and have the makespans and costs that it states."""
    fault = next(run_faults(run, instance), None)
    if run.schedule is None and run.makespan is not None and not is_result_only(run):
        fault = "it has no schedule"
    if fault:
        raise InputError(
            f"{source}: {run.label} on {run.instance} with seed {run.seed} states the makespan "
            f"{run.makespan}, but {fault}"
        )
    return run


def add_to_archive(
    folder: Path,
    runs: Sequence[Run],
    instance_of: Callable[[str], Instance],
    replacing: bool = False,
) -> ArchiveIndex:
    """Add runs, each in place of any with its instance, label and seed.

    A label stands for one setup. If the archive has another under it, `replacing` drops those runs.
    """
    index = read_index(folder) if is_archive(folder) else ArchiveIndex()
    archived = {digest: read_archived(folder, digest) for digest in index.instances.values()}
    changed = _changed_labels((run for _, own in archived.values() for run in own), runs)
    if changed and not replacing:
        raise InputError(
            f"{folder}: has other versions, parameters or limits under {some(changed)}; "
            "use other labels, or --replace to drop the archived runs of these"
        )
    added = defaultdict(list)
    for run in runs:
        added[run.instance_digest].append(run)
    names: dict[str, str] = {}
    files: dict[Path, str | bytes] = {}
    version = 1
    for digest in [*archived, *(digest for digest in added if digest not in archived)]:
        instance, before = archived.get(digest) or (_named(instance_of(digest), added[digest]), [])
        if names.setdefault(instance.name, digest) != digest:
            raise InputError(f"{folder}: has another instance named {instance.name!r}; rename it")
        new = [checked(_to_publish(run, instance), instance, folder) for run in added[digest]]
        kept = [run for run in before if run.label not in changed]
        after = list({(run.label, run.seed): run for run in (*kept, *new)}.values())
        version = max([version, *(run.file_version for run in after)])
        if after != before:
            files[_file(folder, digest)] = _packed(instance, after)
    if files:
        index = ArchiveIndex(revision=index.revision + 1, instances=names)
        header = {"format": ARCHIVE_FORMAT, "version": version}
        content = json.dumps(header | index.model_dump(), indent=1) + "\n"
        write_together(files | {folder / INDEX_FILE: content})
    return index


def _file(folder: Path, digest: str) -> Path:
    return folder / f"{digest}.jsonl.gz"


def _named(instance: Instance, runs: Sequence[Run]) -> Instance:
    return instance.model_copy(update={"name": runs[0].instance})


def _changed_labels(archived: Iterable[Run], added: Iterable[Run]) -> Collection[str]:
    def setup(run: Run, other: Run) -> Iterator[object]:
        yield from (
            run.solver,
            run.solver_version,
            run.time_limit,
            run.max_evaluations,
            run.threads,
        )
        # A parameter that a solver has gained since changes nothing while it is at its default.
        yield dict(other.default_parameters) | dict(run.parameters)

    new = {run.label: run for run in added}
    pairs = ((run, new[run.label]) for run in archived if run.label in new)
    return {a.label: None for a, b in pairs if [*setup(a, b)] != [*setup(b, a)]}


def _to_publish(run: Run, instance: Instance) -> Run:
    """Without what the run printed, the paths on its machine, and its instance's features."""
    return replace(
        run,
        instance=instance.name,
        output="",
        loaded_files={},
        features={},
        trace=tuple(at._replace(seconds=round(at.seconds, _DECIMALS)) for at in run.trace),
        iterations=tuple(
            at._replace(seconds=round(at.seconds, _DECIMALS)) for at in run.iterations
        ),
    )


def _packed(instance: Instance, runs: Iterable[Run]) -> bytes:
    lines = [json.dumps(instance_document(instance)).encode()]
    lines += [RUN_ADAPTER.dump_json(run, exclude_defaults=True) for run in runs]
    # Without a date, the same runs give the same bytes.
    return gzip.compress(b"\n".join(lines) + b"\n", mtime=0)
