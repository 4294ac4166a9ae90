"""Pyomo's LP and MPS writers, with names that say what each row and column is."""

from pathlib import Path

import pyomo.environ  # noqa: F401  (registers the writers)

from .model import Model

FORMATS = (".lp", ".mps")


def write_model(model: Model, path: Path) -> None:
    options = {"symbolic_solver_labels": True}
    if path.suffix == ".mps":
        options["skip_objective_sense"] = True  # Not all readers know that section.
    model.pyomo.write(str(path), io_options=options)
