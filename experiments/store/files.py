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
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AwareDatetime, Field, TypeAdapter, ValidationError

from paintsched import InputError, write_instance
from paintsched.formats import FilePath
from paintsched.formats.disk import write_atomically
from paintsched.validation.documents import without_header

from ..spec.run_specs import RunSpec
from ..staleness import current_runs
from .digests import digest
from .run import Run

RUN_FORMAT, ROSTER_FORMAT, STORE_VERSION = "paintsched-run", "paintsched-roster", 1

_log = logging.getLogger(__name__)
T = TypeVar("T")


@dataclass(frozen=True)
class Naming:
    """What one command calls a run. Another may call the same run something else."""

    key: Annotated[str, Field(pattern="^[0-9a-f]+$")]
    instance: str
    label: str
    grid: Mapping[str, Any]

    @classmethod
    def of(cls, plan: RunSpec) -> "Naming":
        return cls(plan.key, plan.instance.name, plan.setup.label, plan.setup.grid)

    def apply(self, run: Run) -> Run:
        return replace(run, instance=self.instance, label=self.label, grid=self.grid)


@dataclass(frozen=True)
class _Roster:
    written: AwareDatetime
    runs: list[Naming]


_RUN, _ROSTER = TypeAdapter(Run), TypeAdapter(_Roster)


def read_runs(folder: FilePath) -> list[Run]:
    """The runs of all commands that used `folder`, failed ones included.

    Where a later command gave a label or an instance name another meaning, the earlier runs under
    that name are left out. A warning tells of those, and of planned runs that have not finished.
    """
    root = Path(folder)
    paths = [*sorted(root.glob("failed/*.json")), *sorted(root.glob("runs/*.json"))]
    stored = {run.key: run for path in paths if (run := _read(path, RUN_FORMAT, _RUN))}
    if not stored:
        raise InputError(f"{folder}: holds no runs; `paintsched bench --out` makes such a folder")
    rosters = _newest_rosters_first(root)
    planned = {naming.key for roster in rosters for naming in roster.runs}
    if unfinished := planned - stored.keys():
        _log.warning("warning: %d planned runs have not finished", len(unfinished))
    batches = [[n.apply(stored[n.key]) for n in r.runs if n.key in stored] for r in rosters]
    return current_runs([*batches, [run for key, run in stored.items() if key not in planned]])


def finished_runs(folder: Path, plans: Iterable[RunSpec]) -> dict[str, Run]:
    """The stored runs, by key, that make any of `plans` needless. Failures do not."""
    paths = (folder / "runs" / f"{key}.json" for key in {plan.key for plan in plans})
    return {run.key: run for path in paths if (run := _read(path, RUN_FORMAT, _RUN))}


def write_run(folder: Path, run: Run) -> None:
    """Store a run under its key."""
    failed = folder / "failed" / f"{run.key}.json"
    if run.status == "error":
        _write(failed, RUN_FORMAT, _RUN.dump_python(run, mode="json"))
    else:
        _write(folder / "runs" / failed.name, RUN_FORMAT, _RUN.dump_python(run, mode="json"))
        failed.unlink(missing_ok=True)


def write_roster(folder: Path, plans: Sequence[RunSpec]) -> None:
    """Record what a command is about to run, and on which instances."""
    roster = _Roster(datetime.now(UTC), [Naming.of(plan) for plan in plans])
    content = _ROSTER.dump_python(roster, mode="json")
    _write(folder / "rosters" / f"{digest(content['runs'])}.json", ROSTER_FORMAT, content)
    for name, instance in {plan.instance_digest: plan.instance for plan in plans}.items():
        write_instance(instance, folder / "instances" / f"{name}.json")


def _newest_rosters_first(folder: Path) -> list[_Roster]:
    rosters = (_read(path, ROSTER_FORMAT, _ROSTER) for path in folder.glob("rosters/*.json"))
    return sorted(filter(None, rosters), key=lambda roster: roster.written, reverse=True)


def _write(path: Path, kind: str, content: Mapping[str, object]) -> None:
    write_atomically(path, json.dumps({"format": kind, "version": STORE_VERSION, **content}) + "\n")


def _read(path: Path, kind: str, adapter: TypeAdapter[T]) -> T | None:
    """None if the file is missing or damaged. Another format version is an error."""
    try:
        content = without_header(json.loads(path.read_bytes()), kind, STORE_VERSION, str(path))
        return adapter.validate_python(content)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except (json.JSONDecodeError, UnicodeDecodeError, ValidationError):
        _log.warning("warning: %s is damaged, and counts as missing", path)
        return None
