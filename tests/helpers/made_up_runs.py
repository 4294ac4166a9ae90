"""Runs with chosen makespans, for tests of what is computed from runs."""

import csv
from functools import cache

from paintsched.experiments.paper.part_runs import PartRuns
from paintsched.experiments.paper.selection import ReproduceOptions, select_runs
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


@cache
def _specs_of(part):
    return select_runs(ReproduceOptions([part]))[part]


def runs_of(part, outcome):
    """The runs of a part of `reproduce`, with the fields of `outcome(spec, instance number)`."""
    instances = {spec.instance.name: spec.instance for spec in _specs_of(part)}
    runs = []
    for spec in _specs_of(part):
        setup, name = spec.setup, spec.instance.name
        keys = "solver", "parameters", "default_parameters", "grid", "time_limit"
        fields = {key: getattr(setup, key) for key in keys}
        fields |= {"workers": len(spec.instance.workers), "tasks": len(spec.instance.tasks)}
        fields |= outcome(spec, list(instances).index(name))
        runs.append(made_up(name, setup.label, seed=spec.seed, **fields))
    return PartRuns(runs, find_references(runs), instances)
