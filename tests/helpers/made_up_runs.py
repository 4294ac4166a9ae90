"""Runs with chosen makespans, for tests of what is computed from runs."""

import csv

from paintsched.experiments.reporting.analysis.comparison import Comparison
from paintsched.experiments.reporting.analysis.references import find_references
from paintsched.experiments.store.run import Run
from paintsched.formats.tables.csv_writer import unprotect


def made_up(instance="day", label="a", makespan=100, seed=0, **fields):
    """A run that took a second. Give it a `failure` to make it a failed one."""
    status = "error" if "failure" in fields else "unknown" if makespan is None else "feasible"
    defaults = {
        "key": f"{instance} {label} {seed}",
        "instance_digest": instance,
        "workers": 3,
        "tasks": 6,
        "solver": label,
        "parameters": {},
        "time_limit": None,
        "threads": 1,
        "status": status,
        "lower_bound": None,
        "seconds": 1.0,
    }
    return Run(instance=instance, label=label, makespan=makespan, seed=seed, **defaults | fields)


def compared(runs):
    return Comparison(runs, find_references(runs))


def records(table):
    """A table's rows as it shows them, by column title."""
    titles = [column.title for column in table.columns]
    return [dict(zip(titles, row, strict=True)) for row in table.shown_rows()]


def csv_records(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [{key: unprotect(cell) for key, cell in row.items()} for row in csv.DictReader(file)]
