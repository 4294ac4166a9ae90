"""best.toml: an experiment file that compares the best setting of a search with the default."""

import logging
import os
import textwrap
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

from paintsched import InputError, Instance, bundled_names, read_instance
from paintsched.formats.disk import write_atomically
from paintsched.registry import load_solver
from paintsched.solver import as_solver

from ..programs.command import Command
from ..programs.program import ProgramSource
from ..spec.experiment import EXPERIMENT_FORMAT, FILE_VERSION, Definition, Experiment, RunSettings
from ..spec.parameters import stored_parameters, with_nones, without_nones
from ..spec.run_specs import RunSpec, Setup
from ..spec.solver_objects import PickledSolver
from ..store.files import store_instance
from ..store.run import Run

BEST_FILE = "best.toml"

_log = logging.getLogger(__name__)


class NamedSetting(NamedTuple):
    """solver: as the user gave it. settings: those of its entry that replace the experiment's."""

    label: str
    setup: Setup
    solver: object
    settings: RunSettings = RunSettings()


def chosen_parameters(setup: Setup) -> dict[str, Any]:
    """Those that were searched or fixed, and all of a command's, which has no defaults."""
    names = (
        setup.parameters
        if isinstance(setup.source, ProgramSource)
        else {**setup.grid, **setup.given}
    )
    return {name: setup.parameters[name] for name in names}


def write_best_file(
    folder: Path,
    definition: Definition,
    instances: Sequence[Instance],
    named_settings: Iterable[NamedSetting],
) -> None:
    content = {
        "format": EXPERIMENT_FORMAT,
        "version": FILE_VERSION,
        "instances": [_instance_source(instance, folder) for instance in instances],
        **_settings(definition),
    }
    text = "# The best setting that was found, and the default.\n" + tomli_w.dumps(content)
    for setting in named_settings:
        text += "\n" + _entry(setting, definition.folder, folder)
    write_atomically(folder / BEST_FILE, text)


def write_best_of_grids(
    folder: Path, experiment: Experiment, specs: Sequence[RunSpec], runs: Sequence[Run], known: Any
) -> bool:
    """Write the setting of each grid that the report ranks first. False if it ranks none."""
    from ..reporting.analysis.comparison import Comparison
    from ..reporting.analysis.grids import find_grids, rank_settings
    from ..reporting.analysis.references import find_references

    runs = [run for run in runs if not run.bound_only]
    comparison, labels = Comparison(runs, find_references(runs, known)), {}
    for grid in find_grids(runs):
        if ranking := rank_settings(comparison, grid):
            labels[f"{grid.title} tuned"] = ranking.labels[0]
            labels |= {f"{grid.title} default": grid.default} if grid.default else {}
    setups = {spec.setup.label: spec.setup for spec in specs}
    named_settings = [
        NamedSetting(new, setups[old], entry.solver, entry)
        for new, old in labels.items()
        for entry in [experiment.solvers[setups[old].entry]]
    ]
    if named_settings:
        write_best_file(folder, experiment, experiment.instances, named_settings)
    return bool(named_settings)


def _entry(setting: NamedSetting, start: Path, folder: Path) -> str:
    """Paths that were given from `start` are written from `folder`."""
    label, setup, solver, settings = setting

    def moved(path: str) -> str:
        return os.path.relpath((start / path).resolve(), folder.resolve())

    comment, keys = "", dict[str, Any](solver=setup.solver)
    if isinstance(solver, Command):
        keys = solver.model_dump(include={*Command.model_fields}, exclude_defaults=True)
        keys["directory"] = moved(solver.directory)
    elif isinstance(setup.source, str):
        keys["solver"] = setup.source
    elif isinstance(solver, str):
        file, _, attribute = solver.rpartition(":")
        keys["solver"] = f"{moved(file)}:{attribute}"
    else:
        comment = "# The solver was given as a Python object: name it here as file.py:name.\n"
    values = without_nones(chosen_parameters(setup))
    text = f"[[solvers]]\n{tomli_w.dumps(keys | {'label': label} | _settings(settings))}\n"
    text += tomli_w.dumps({"solvers": {"parameters": values}})
    if not _reads_back(values, setup, solver):
        fault = f"TOML cannot hold the parameters of {setup.label!r}"
        _log.warning(f"warning: {fault}, so {BEST_FILE} has them only as a comment")
        return f"# {fault}.\n{textwrap.indent(text, '# ')}"
    return comment + text


def _reads_back(values: dict[str, Any], setup: Setup, given: object) -> bool:
    with suppress(InputError):
        # Loading a solver object would put copies of its definitions into `__main__`.
        is_object = isinstance(setup.source, PickledSolver)
        solver = as_solver(given) if is_object else load_solver(setup.source)
        parsed = solver.parse_parameters(with_nones(values, solver))
        return stored_parameters(parsed, solver) == setup.parameters
    return False


def _settings(settings: RunSettings) -> dict[str, Any]:
    names = settings.model_fields_set & RunSettings.model_fields.keys()
    return settings.model_dump(mode="json", include=names, exclude_none=True)


def _instance_source(instance: Instance, folder: Path) -> str:
    if instance.name in bundled_names() and read_instance(instance.name) == instance:
        return instance.name
    return store_instance(folder, instance).relative_to(folder).as_posix()
