"""What was run, and where."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from ...store.run import Run
from ..render import Cell, Column, ReportTable

# These differ from run to run, and say nothing about its conditions.
_OMITTED = ("finished",)


def setup_table(runs: Iterable[Run]) -> ReportTable:
    columns = [
        *(Column("Label"), Column("Solver"), Column("Version"), Column("Time limit (s)")),
        *(Column("Max evaluations", 0), Column("Threads", 0), Column("Parameters")),
    ]
    rows: list[list[Cell]] = [
        [
            *(
                label,
                run.solver,
                run.solver_version,
                run.time_limit,
                run.max_evaluations,
                run.threads,
            ),
            ", ".join(f"{name}={_text(value)}" for name, value in run.parameters.items()),
        ]
        for label, run in {run.label: run for run in runs}.items()
    ]
    return ReportTable("setups", "The configuration of each label", columns, rows)


def provenance_table(runs: Collection[Run]) -> ReportTable:
    """Versions and hardware. Where runs differ, each value is given with its number of runs."""
    found: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for run in runs:
        for name, value in run.provenance.items():
            found[name]["unknown" if value is None else _text(value)] += 1
    rows = [
        [name, _with_counts(counts, len(runs))]
        for name, counts in found.items()
        if name not in _OMITTED
    ]
    columns = [Column("Item"), Column("Value")]
    return ReportTable("provenance", "Software and hardware", columns, rows)


def _with_counts(counts: Counter[str], runs: int) -> str:
    if list(counts.values()) == [runs]:
        return next(iter(counts))
    commonest = [f"{value} ({count} runs)" for value, count in counts.most_common(5)]
    return "; ".join(commonest) + (f"; and {len(counts) - 5} more" if len(counts) > 5 else "")


def _text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
