"""An experiment: which solvers run on which instances, with which seeds and limits."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from paintsched import InputError, Instance, Solver
from paintsched.formats import FilePath
from paintsched.formats.syntax import read_toml
from paintsched.solving import Budget, Threads, TimeLimit
from paintsched.validation.documents import Document, Name, Number, validate, without_header
from paintsched.validation.values import plain

from ..programs.command import Command, command_as_solver
from .families import Seeds
from .instances import ReadingOptions, gather_instances

EXPERIMENT_FORMAT, FILE_VERSION = "paintsched-experiment", 1
MAX_RUNS = 1_000_000


def _solver_or_name(solver: object) -> object:
    if not (isinstance(solver, str | PathLike | Solver | Command) or callable(solver)):
        raise ValueError("should be a name, 'path/to/file.py:name', a Solver or a function")
    return plain(solver)


def _as_entry(item: object) -> object:
    is_entry = isinstance(item, Mapping | SolverEntry)
    return command_as_solver(item) if is_entry else {"solver": item}


SolverOrName = Annotated[Any, AfterValidator(_solver_or_name)]


class RunSettings(Document):
    """What an experiment sets for all solvers, and a solver entry may set for itself.

    seeds: a list, or a number n for the seeds 0 to n - 1.
    time_limit: the seconds that the solver is told it has.
    max_evaluations: the schedules that it is told it may evaluate.
    hard_time_limit: the seconds after which it is killed.
    memory_limit: the megabytes above which it is killed.
    """

    seeds: Seeds = (0,)
    time_limit: TimeLimit | None = None
    max_evaluations: Budget | None = None
    threads: Threads = 1
    hard_time_limit: TimeLimit | None = None
    memory_limit: Annotated[Number, Field(gt=0)] | None = None


class SolverEntry(RunSettings):
    """A solver with fixed `parameters`, run once for each combination of the values in `grid`.

    The label defaults to the solver's name. A grid appends its values: `iss d1=25 d2=10`.
    """

    solver: SolverOrName
    label: Name | None = None
    parameters: Mapping[str, Any] = {}
    grid: Mapping[str, Annotated[tuple[Any, ...], BeforeValidator(plain), Field(min_length=1)]] = {}


class Definition(RunSettings):
    """What experiment files and tuning files share.

    Solver files are looked for from `folder`, and messages name `source`.
    """

    title: str | None = None
    instances: tuple[Instance, ...] = Field(min_length=1)
    folder: Path = Path()
    source: str = "experiment"


class Experiment(Definition):
    """A validated experiment. `run_specs` checks its parameters and lists its runs."""

    solvers: tuple[Annotated[SolverEntry, BeforeValidator(_as_entry)], ...]

    def settings_of(self, entry: SolverEntry) -> RunSettings:
        """The entry's own settings, and the experiment's where it has none."""
        return RunSettings.model_construct(
            **{
                name: getattr(entry if name in entry.model_fields_set else self, name)
                for name in RunSettings.model_fields
            }
        )


def define_experiment(
    sources: Iterable[object], solvers: Iterable[object] | None, settings: Mapping[str, object]
) -> Experiment:
    """An experiment from instances and solvers, or from a TOML file among `sources`."""
    given = settings if solvers is None else {**settings, "solvers": solvers}
    return validate(Experiment, *gather_content(sources, given, EXPERIMENT_FORMAT))


def read_experiment(file: FilePath, /, **overrides: object) -> Experiment:
    """Read a TOML file. `overrides` replace its top-level keys, `instances` included."""
    return define_experiment([file], None, overrides)


def build_experiment(content: Mapping[str, object]) -> Experiment:
    """An experiment from the keys of its file. `instances` may also hold `Instance` objects."""
    return define_experiment([], None, content)


def gather_content(
    sources: Iterable[object],
    given: Mapping[str, object],
    file_format: str,
    instance_keys: Iterable[str] = ("instances",),
) -> tuple[dict[str, Any], str]:
    """The keys of a `Definition`, with its instances read, and its name for messages.

    `sources` are instances and at most one TOML file. They and `given` replace the file's keys.
    """
    items = list(sources)
    files = [item for item in items if isinstance(item, str | PathLike) and _is_toml(item)]
    # In a file, `format` is that of the file itself.
    given = {"instance_format" if key == "format" else key: value for key, value in given.items()}
    if instances := [item for item in items if not any(item is file for file in files)]:
        given["instances"] = instances
    names_solver = not given.keys().isdisjoint(("solver", "solvers", "command"))
    source, folder, content = file_format.removeprefix("paintsched-"), Path(), {}
    if files:
        source, folder = str(files[0]), Path(files[0]).parent
        if len(files) > 1 or names_solver:
            raise InputError(f"{source}: lists its own instances and solvers; give no more solvers")
        content = without_header(read_toml(Path(source)), file_format, FILE_VERSION, source)
    elif not names_solver:
        raise InputError("no solver is named; `paintsched solvers` lists them")
    content |= given
    if taken := {"folder", "source"} & content.keys():
        raise InputError(f"{source}: {min(taken)}: unknown key")
    keys = {key: content.pop(key) for key in ReadingOptions.model_fields if key in content}
    options = validate(ReadingOptions, keys, source)
    for key in instance_keys:
        if key in content:
            start = Path() if key in given else folder
            content[key] = gather_instances(content[key], f"{source}: {key}", start, options)
    return content | {"folder": folder, "source": source}, source


def _is_toml(path: FilePath) -> bool:
    return Path(path).suffix.lower() == ".toml"
