"""The run store: a folder of files that are written whole and named by their content.

    runs/KEY.json            a finished run
    failed/KEY.json          the last failure of a run that has not finished
    instances/DIGEST.json    an instance that was run
    rosters/DIGEST.json      the runs that one command asked for, under the names it gave them

No file is ever updated in place, and a failure never has the name of a success. So commands can
share a folder without locks, and can be killed at any moment.
"""

import json
import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AwareDatetime, Field, TypeAdapter, ValidationError

from paintsched import InputError, Instance, Schedule, read_instance, write_instance
from paintsched.formats import FilePath
from paintsched.formats.disk import write_atomically
from paintsched.runtime.user_code import outdated
from paintsched.validation.documents import without_header

from ..spec.instances import tags_of
from ..spec.run_specs import RunSpec, Setup
from ..spec.versions import keyed_parameters, replaced_versions
from .digests import digest, instance_digest
from .fronts import run_faults, unpacked
from .run import COST_FIELDS, RUN_ADAPTER, Run, Tags

RUN_FORMAT, ROSTER_FORMAT = "paintsched-run", "paintsched-roster"
_NEWEST_VERSIONS = {RUN_FORMAT: 2, ROSTER_FORMAT: 1}
# Where `reproduce` keeps its runs, inside its output folder.
STORE_FOLDER = "store"

_log = logging.getLogger(__name__)
T = TypeVar("T")
# Applied to each run as it is read, to drop what the caller does not need.
Keep = Callable[[Run], Run]


@dataclass(frozen=True, slots=True)
class _RunName:
    """What one command calls a run. Another may call the same run something else."""

    key: Annotated[str, Field(pattern="^[0-9a-f]+$")]
    instance: str
    label: str
    grid: Mapping[str, Any]


@dataclass(frozen=True)
class _Roster:
    """tags: by the name of the instance."""

    written: AwareDatetime
    runs: list[_RunName]
    tags: Mapping[str, Tags] = field(default_factory=dict)

    def named(self, stored: Mapping[str, Run]) -> list[Run]:
        """Those of its runs that are stored, as its command called them."""
        return [
            replace(
                stored[name.key],
                instance=name.instance,
                label=name.label,
                grid=name.grid,
                tags=self.tags.get(name.instance, {}),
            )
            for name in self.runs
            if name.key in stored
        ]


_ROSTER = TypeAdapter(_Roster)


def read_runs(folder: FilePath, keep: Keep = lambda run: run) -> list[Run]:
    """The runs of all commands that used `folder`, failed ones included.

    If two configurations share a label, or two instances a name, only the latest is kept.
    A warning counts the omitted runs, and the planned runs that have not finished.
    """
    root = Path(folder)
    paths = [*sorted(root.glob("failed/*.json")), *sorted(root.glob("runs/*.json"))]
    stored = {run.key: keep(run) for path in paths if (run := _read_run(path))}
    if not stored:
        raise InputError(f"{folder}: holds no runs; `paintsched bench --out` makes such a folder")
    rosters = _newest_rosters_first(root)
    planned = {name.key for roster in rosters for name in roster.runs}
    if unfinished := planned - stored.keys():
        _log.warning("warning: %d planned runs have not finished", len(unfinished))
    batches = [roster.named(stored) for roster in rosters]
    return _current_runs([*batches, [run for key, run in stored.items() if key not in planned]])


def read_front(folder: Path, key: str) -> list[Schedule]:
    """The checked schedules of a run's front. A failed run has the front that it had reached."""
    paths = (folder / kind / f"{key}.json" for kind in ("runs", "failed"))
    if not (run := next(filter(None, map(_read_run, paths)), None)):
        raise InputError(f"{folder}: holds no run with the key {key!r:.60}")
    instance = read_instance(folder / "instances" / f"{run.instance_digest}.json")
    if fault := next(run_faults(run, instance), None):
        raise InputError(f"{folder}: the run {key} is wrong: {fault}")
    return [unpacked(instance, point.schedule) for point in run.front]


def finished_runs(
    folder: Path, specs: Iterable[RunSpec], keep: Keep = lambda run: run
) -> dict[str, Run]:
    """The stored runs of `specs`, by key. Not those that failed, or whose code has changed."""
    runs = [
        keep(run)
        for key, setup in {spec.key: spec.setup for spec in specs}.items()
        if (run := _read_run(folder / "runs" / f"{key}.json")) and _has_defaults_of(setup, run)
    ]
    edited = outdated(item for run in runs for item in run.loaded_files.items())
    replaced = replaced_versions(item for run in runs for item in run.used_solvers.items())
    return {
        run.key: run
        for run in runs
        if edited.isdisjoint(run.loaded_files.items())
        and replaced.isdisjoint(run.used_solvers.items())
    }


def write_run(folder: Path, run: Run) -> None:
    """Store a run under its key."""
    failed = folder / "failed" / f"{run.key}.json"
    left_out = set(COST_FIELDS) if run.file_version == 1 else None
    content = RUN_ADAPTER.dump_python(run, mode="json", exclude=left_out)
    if run.status == "error":
        _write(failed, RUN_FORMAT, content, run.file_version)
    else:
        _write(folder / "runs" / failed.name, RUN_FORMAT, content, run.file_version)
        failed.unlink(missing_ok=True)


def write_roster(folder: Path, specs: Sequence[RunSpec]) -> None:
    """Record what a command is about to run, and on which instances."""
    instances = {spec.instance.name: spec.instance for spec in specs}
    roster = _Roster(
        datetime.now(UTC),
        [
            _RunName(spec.key, spec.instance.name, spec.setup.label, spec.setup.grid)
            for spec in specs
        ],
        {name: tags for name, instance in instances.items() if (tags := tags_of(instance))},
    )
    content = _ROSTER.dump_python(roster, mode="json")
    _write(folder / "rosters" / f"{digest(content['runs'])}.json", ROSTER_FORMAT, content)
    for instance in instances.values():
        store_instance(folder, instance)


def store_instance(folder: Path, instance: Instance) -> Path:
    path = folder / "instances" / f"{instance_digest(instance)}.json"
    write_instance(instance, path)
    return path


def store_in(folder: Path) -> Path:
    """The run store that `folder` is, or that `reproduce` made inside it."""
    inner = folder / STORE_FOLDER
    return inner if (inner / "rosters").is_dir() and not (folder / "rosters").is_dir() else folder


def _has_defaults_of(setup: Setup, run: Run) -> bool:
    """The key leaves out some parameters that are at their default, which may have changed."""
    values = setup.parameters
    keyed = keyed_parameters(setup.solver, setup.solver_version, values, setup.default_parameters)
    return all(run.parameters.get(k, values[k]) == values[k] for k in values.keys() - keyed.keys())


def _current_runs(batches: Iterable[Sequence[Run]]) -> list[Run]:
    """The runs of `batches`, newest batch first, that no newer batch repeats or contradicts."""
    identities: dict[str, set[str]] = {}
    current: dict[tuple[str, str, int], Run] = {}
    stale: defaultdict[str, set[str]] = defaultdict(set)
    for batch in batches:
        accepted: defaultdict[str, set[str]] = defaultdict(set)
        for run in batch:
            own = _identities(run)
            changed = [name for name, now in own.items() if now not in identities.get(name, {now})]
            if changed:
                stale[changed[0]].add(run.key)
                continue
            current.setdefault((run.instance, run.label, run.seed), run)
            for name, meaning in own.items():
                accepted[name].add(meaning)
        identities = accepted | identities
    in_use = {run.key for run in current.values()}
    for name, keys in stale.items():
        if count := len(keys - in_use):
            _log.warning("warning: left out %d older runs, as %s has changed since", count, name)
    return list(current.values())


def _identities(run: Run) -> dict[str, str]:
    """The content behind the run's instance name, and the configuration behind its label."""
    solver = run.solver, run.solver_version
    parameters = keyed_parameters(*solver, run.parameters, run.default_parameters)
    setup = solver, parameters, run.time_limit, run.threads, run.max_evaluations
    return {
        f"instance {run.instance!r}": run.instance_digest,
        f"the version, a parameter or a limit of {run.label!r}": digest(setup),
        **{f"the {name} that {run.label!r} uses": used for name, used in run.used_solvers.items()},
        **{f"the file {path}": content for path, content in run.loaded_files.items()},
        # A renamed instance would otherwise count twice in the statistics.
        f"the name of instance {run.instance_digest}": run.instance,
    }


def _newest_rosters_first(folder: Path) -> list[_Roster]:
    rosters = (_read(path, ROSTER_FORMAT, _ROSTER) for path in folder.glob("rosters/*.json"))
    return sorted(filter(None, rosters), key=lambda roster: roster.written, reverse=True)


def _write(path: Path, kind: str, content: Mapping[str, object], version: int = 1) -> None:
    write_atomically(path, json.dumps({"format": kind, "version": version, **content}) + "\n")


def _read_run(path: Path) -> Run | None:
    run = _read(path, RUN_FORMAT, RUN_ADAPTER)
    # Up to release 0.2.0, only this note told that a heuristic had left its run to cp-sat.
    if run and not run.used_solvers and str(run.details.get("note")).endswith("; used cp-sat"):
        return replace(run, used_solvers={"cp-sat": "2"})
    return run


def _read(path: Path, kind: str, adapter: TypeAdapter[T]) -> T | None:
    """None if the file is missing or damaged. Another format version is an error."""
    try:
        data = json.loads(path.read_bytes())
        return adapter.validate_python(
            without_header(data, kind, _NEWEST_VERSIONS[kind], str(path))
        )
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except (json.JSONDecodeError, UnicodeDecodeError, ValidationError):
        _log.warning("warning: %s is damaged, and counts as missing", path)
        return None
