"""Runs cut down to what a report shows, so that a large experiment fits in memory."""

import pickle
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from paintsched.result import IterationPoint, TracePoint

from ..store.run import FrontPoint, Run

_NAMES = "instance", "instance_digest", "solver", "solver_version", "label", "message", "status"
_MAPPINGS = "parameters", "default_parameters", "grid", "loaded_files", "used_solvers", "tags"
_DETAILS_SHOWN = "model_bound", "static_bound", "static_cost_bound"


class _PackedPoints(Sequence[Any]):
    """Points as bytes, which take an eighth of the memory that their tuples do."""

    __slots__ = ("_bytes", "_kind")

    def __init__(self, points: Sequence[TracePoint | IterationPoint | FrontPoint]) -> None:
        self._kind, self._bytes = type(points[0]), pickle.dumps([*zip(*points, strict=True)])

    def __iter__(self) -> Iterator[Any]:
        return map(self._kind, *pickle.loads(self._bytes))

    def __len__(self) -> int:
        return len(pickle.loads(self._bytes)[0])

    def __getitem__(self, index: Any) -> Any:
        values = (column[index] for column in pickle.loads(self._bytes))
        return (*map(self._kind, *values),) if isinstance(index, slice) else self._kind(*values)


class Compactor:
    """Drops a run's schedules, packs its traces, and lets runs share their equal parts."""

    def __init__(self) -> None:
        self._mappings: dict[str, Mapping[str, Any]] = {}

    def __call__(self, run: Run) -> Run:
        mappings = {name: getattr(run, name) for name in (*_MAPPINGS, "features")} | {
            "provenance": {k: value for k, value in run.provenance.items() if k != "finished"},
            "details": {k: run.details[k] for k in _DETAILS_SHOWN if k in run.details},
        }
        # An iteration may lower the cost and leave the makespan as it was.
        iterations = run.iterations if run.objective == "cost" else _without_stalls(run.iterations)
        front = [point._replace(schedule="") for point in run.front]
        points: dict[str, Any] = {"trace": run.trace, "iterations": iterations, "front": front}
        changes: dict[str, Any] = {
            **{name: sys.intern(getattr(run, name)) for name in _NAMES},
            **{name: self._mappings.setdefault(repr(own), own) for name, own in mappings.items()},
            **{name: _PackedPoints(own) for name, own in points.items() if own},
        }
        return replace(run, schedule=None, output="", **changes)


def _without_stalls(points: Sequence[IterationPoint]) -> list[IterationPoint]:
    """The first, the last, and those that improved."""
    return [
        point
        for index, point in enumerate(points)
        if index in (0, len(points) - 1) or point.makespan != points[index - 1].makespan
    ]
