"""The run table: a row per run."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from paintsched.formats import FilePath
from paintsched.formats.disk import write_atomically
from paintsched.formats.tables.csv_writer import csv_text

from ..store.run import Run
from .analysis.comparison import is_scored, percent_above
from .analysis.groups import instance_properties
from .analysis.measures import IGD_PLUS
from .analysis.references import Reference, find_references
from .archive import ARCHIVE, is_result_only
from .baseline import Baseline, runs_beside
from .known import KnownValues

if TYPE_CHECKING:
    import pandas as pd

_FIELDS = (
    *("instance", "solver", "seed", "status", "makespan", "lower_bound", "seconds", "label"),
    *("failure", "message", "workers", "tasks", "time_limit", "threads", "solver_version", "key"),
)
_COLUMNS = (*_FIELDS, "iterations", "parameters")
# These come after the grid's parameters, so that no column of an older runs.csv moves.
_LATER_COLUMNS = (
    *("gap", "reference", "evaluations", "cpu_seconds", "max_evaluations"),
    *("gap_to_bound", "best_bound", "bound_only", "machine_speed", "archive", "result_only"),
)
# Only a table with a run that has a deadline or a cost has these.
_COST_TYPES = {"objective": "object", "deadline": "Int64", "cost": "float64"} | {
    **{"cost_bound": "float64", "front_points": "Int64"},
    **dict.fromkeys(("hypervolume", "igd_plus"), "float64"),
}
_TYPES = dict.fromkeys(("gap", "gap_to_bound", "cpu_seconds", "machine_speed"), "float64") | {
    **dict.fromkeys(("makespan", "lower_bound", "reference", "best_bound"), "Int64"),
    **dict.fromkeys(("iterations", "evaluations", "max_evaluations"), "Int64"),
}


def runs_frame(
    runs: Iterable[Run],
    known_values: KnownValues | FilePath | None = None,
    *,
    default_runs: Iterable[Run] = (),
    against: Baseline | FilePath | None = None,
) -> pd.DataFrame:
    """Tabulate runs.

    Parameters
    ----------
    runs
        Finished runs, failed ones included.
    known_values
        A CSV file of optima or bounds, or what `read_known_values` made of one.
    default_runs
        Runs of a grid's default setting, which get no rows but may be the reference.
    against
        ``"published"`` or a folder of runs, whose runs on the same instances get rows too.

    Returns
    -------
    pandas.DataFrame
        A row per run, with a column for each parameter that a grid varied. `gap` is the percentage
        by which the makespan is above `reference`, the least that is known for the instance.
        It is NaN for a run that failed or found no schedule. `gap_to_bound` is the same for
        `best_bound`. All four speak of the cost if that is the objective. For a front, `gap` is the
        percentage by which `hypervolume` is below `reference`. The instances' features and tags
        are the last columns.

    Raises
    ------
    InputError
        If the file of known values or the other runs cannot be read.
    """
    import pandas as pd

    runs = list(runs)
    runs += runs_beside(runs, against)
    columns, rows = _table(runs, find_references([*runs, *default_runs], known_values))
    types = _TYPES | (_COST_TYPES if _have_costs(runs) else {})
    if any(run.objective != "makespan" for run in runs):
        types |= dict.fromkeys(("reference", "best_bound"), "float64")
    return pd.DataFrame(list(rows), columns=columns).astype(types)


def write_runs_csv(runs: Sequence[Run], references: Mapping[str, Reference], folder: Path) -> None:
    """Write runs.csv, and fronts.csv with a row for each point of a front."""
    columns, rows = _table(runs, references)
    cells = ([_cell(value) for value in row] for row in rows)
    write_atomically(folder / "runs.csv", csv_text(chain([columns], cells)))
    if any(run.objective == "both" for run in runs):
        header = ["instance", "label", "seed", "key", "makespan", "cost"]
        points = ([r.instance, r.label, r.seed, r.key, *p[:2]] for r in runs for p in r.front)
        write_atomically(folder / "fronts.csv", csv_text(chain([header], points)))


def _have_costs(runs: Iterable[Run]) -> bool:
    return any(run.file_version > 1 for run in runs)


def _table(
    runs: Sequence[Run], references: Mapping[str, Reference]
) -> tuple[list[str], Iterator[list[object]]]:
    varied = list(dict.fromkeys(name for run in runs for name in run.grid))
    described = dict.fromkeys(name for run in runs for name in instance_properties(run))
    properties = [name for name in described if name not in ("workers", "tasks")]
    with_costs = _have_costs(runs)
    later = (*_LATER_COLUMNS, *(_COST_TYPES if with_costs else ()))
    names = (f"grid.{name}" if name in _COLUMNS + later else name for name in varied)
    columns = [*_COLUMNS, *names, *later]
    columns += [f"instance.{name}" if name in columns else name for name in properties]
    return columns, (
        [
            *_row(run, varied, references[run.instance]),
            *(_cost_cells(run, references[run.instance]) if with_costs else ()),
            *map(instance_properties(run).get, properties),
        ]
        for run in runs
    )


def _row(run: Run, varied: Sequence[str], reference: Reference) -> list[object]:
    value, bound = reference.value_of(run) if is_scored(run) else math.nan, reference.lower_bound
    gap, to_bound = (
        reference.gap_of(value),
        math.nan if bound is None else percent_above(value, bound),
    )
    return [
        *(getattr(run, name) for name in _FIELDS),
        run.iterations[-1].iteration if run.iterations else None,
        dict(run.parameters),
        *(run.grid.get(name) for name in varied),
        *(gap, reference.best),
        *(run.evaluations, run.cpu_seconds, run.max_evaluations),
        *(to_bound, bound, run.bound_only, run.machine_speed),
        *(run.provenance.get(ARCHIVE), is_result_only(run)),
    ]


def _cost_cells(run: Run, reference: Reference) -> list[object]:
    cells: list[object] = [run.objective, run.deadline, run.cost, run.cost_bound]
    if not (run.front and is_scored(run)):
        return [*cells, len(run.front) if run.objective == "both" else None, None, None]
    indicators = (each.value_of(run) for each in (reference, reference.measured_by(IGD_PLUS)))
    return [*cells, len(run.front), *indicators]


def _cell(value: object) -> object:
    if isinstance(value, float) and math.isnan(value):
        return None
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value
