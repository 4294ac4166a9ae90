"""Where a report's runs come from: a run store, an archive, or the published runs."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from paintsched import InputError, Instance, read_instance
from paintsched.bundled import data_path
from paintsched.errors import did_you_mean, some
from paintsched.formats import FilePath
from paintsched.instance_features import features

from ..store.files import read_runs, store_in
from ..store.run import Run
from .archive import ARCHIVE, checked, is_archive, read_archived, read_index
from .compact import Compactor

PUBLISHED = "published"
_MAX_NAMES_LISTED = 20


def folder_of(source: FilePath) -> Path:
    """Only the text `published` means the package's archive, so `./published` is a folder."""
    return data_path(PUBLISHED) if source == PUBLISHED else store_in(Path(source))


def name_of(source: FilePath) -> str:
    return PUBLISHED if source == PUBLISHED else Path(source).resolve().name


def select_runs(
    source: FilePath, solvers: str | Iterable[str] = (), instances: str | Iterable[str] = ()
) -> list[Run]:
    """The runs with these labels on these instances, cut down for a report. Patterns will do."""
    folder, compact = folder_of(source), Compactor()
    if not is_archive(folder):
        runs = read_runs(folder, compact)
        return _with_features(select_from(runs, solvers, instances, source), folder)
    digests = read_index(folder).instances
    wanted = {digests[name] for name in matching(instances, digests, "instance", source)}
    return select_from([*map(compact, archived_runs(source, wanted))], solvers, (), source)


def _with_features(runs: Sequence[Run], store: Path) -> list[Run]:
    """Runs of release 0.2.0 and before did not record them."""
    instance_of, found = stored_instances(store), {}
    for digest in {run.instance_digest for run in runs if not run.features}:
        with suppress(InputError):
            found[digest] = features(instance_of(digest))
    return [
        replace(run, features=found[run.instance_digest]) if run.instance_digest in found else run
        for run in runs
    ]


def select_from(
    runs: Sequence[Run],
    solvers: str | Iterable[str],
    instances: str | Iterable[str],
    source: FilePath,
) -> list[Run]:
    names = matching(instances, {r.instance: r.instance_digest for r in runs}, "instance", source)
    runs = [run for run in runs if run.instance in names]
    labels = matching(solvers, {run.label: run.solver for run in runs}, "solver", source)
    return [run for run in runs if run.label in labels]


def matching(
    patterns: str | Iterable[str], names: Mapping[str, str], kind: str, source: object
) -> set[str]:
    """The names that `patterns` select; all if there is none. `names` gives each a second name."""
    selected: set[str] = set()
    for pattern in [patterns] if isinstance(patterns, str) else patterns:
        if not (found := matches(pattern, names)):
            raise InputError(
                f"{source}: has no {kind} {pattern!r}{did_you_mean(pattern, names)}; "
                f"it has {some(names, _MAX_NAMES_LISTED)}"
            )
        selected |= found
    return selected or set(names)


def matches(pattern: str, names: Mapping[str, str]) -> set[str]:
    """So `iss` is the label `iss` if there is one, and else every label of that solver."""
    if pattern in names:
        return {pattern}
    return {name for name, other in names.items() if fnmatchcase(name, pattern) or other == pattern}


def archived_runs(source: FilePath, digests: Collection[str]) -> Iterator[Run]:
    """An archive's runs on these instances, whole and checked."""
    folder = folder_of(source)
    index = read_index(folder)
    origin = {ARCHIVE: f"{name_of(source)}, revision {index.revision}"}
    for digest in index.instances.values():
        if digest in digests:
            instance, runs = read_archived(folder, digest)
            own = features(instance)
            for run in runs:
                yield replace(run, features=own, provenance={**run.provenance, **origin})


def checked_runs(source: FilePath, digests: Collection[str]) -> Sequence[Run]:
    """The runs on these instances, cut down after their schedules have been checked."""
    folder, compact = folder_of(source), Compactor()
    if is_archive(folder):
        return [*map(compact, archived_runs(source, digests))]
    instance = stored_instances(folder)

    def keep(run: Run) -> Run:
        is_wanted = run.instance_digest in digests
        return compact(checked(run, instance(run.instance_digest), folder) if is_wanted else run)

    return [run for run in read_runs(folder, keep) if run.instance_digest in digests]


def stored_instances(store: Path) -> Callable[[str], Instance]:
    """From a digest to the instance, which is read once."""
    return cache(lambda digest: read_instance(store / "instances" / f"{digest}.json"))
