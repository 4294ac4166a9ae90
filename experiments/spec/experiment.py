"""An experiment: which solvers run on which instances, with which seeds and limits."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from paintsched import InputError, Instance, Solver
from paintsched.formats import FilePath
from paintsched.formats.syntax import read_toml
from paintsched.solving import Seed, Threads, TimeLimit
from paintsched.validation.documents import Document, Name, Number, validate, without_header

from .instances import gather_instances

EXPERIMENT_FORMAT, EXPERIMENT_VERSION = "paintsched-experiment", 1
MAX_RUNS = 1_000_000


def _count_to_seeds(seeds: object) -> object:
    if isinstance(seeds, bool) or not isinstance(seeds, int):
        return seeds
    if not 1 <= seeds <= MAX_RUNS:
        raise ValueError(f"should be a list of seeds, or their number from 1 to {MAX_RUNS}")
    return range(seeds)


def _distinct(seeds: tuple[int, ...]) -> tuple[int, ...]:
    if not seeds or len(set(seeds)) < len(seeds):
        raise ValueError("should list at least one seed, and none twice")
    return seeds


def _names_to_entries(solver: object) -> object:
    if callable(solver) or isinstance(solver, Solver):
        raise ValueError("should be a name or 'path/to/file.py:name', which workers can load")
    return {"solver": solver} if isinstance(solver, str) else solver


Seeds = Annotated[tuple[Seed, ...], BeforeValidator(_count_to_seeds), AfterValidator(_distinct)]


class RunSettings(Document):
    """What an experiment sets for all solvers, and a solver entry may set for itself.

    seeds: a list, or a number n for the seeds 0 to n - 1.
    time_limit: the seconds that the solver is told it has.
    hard_time_limit: the seconds after which it is killed.
    memory_limit: the megabytes above which it is killed.
    """

    seeds: Seeds = (0,)
    time_limit: TimeLimit | None = None
    threads: Threads = 1
    hard_time_limit: TimeLimit | None = None
    memory_limit: Annotated[Number, Field(gt=0)] | None = None


class SolverEntry(RunSettings):
    """A solver with fixed `parameters`, run once for each combination of the values in `grid`.

    The label defaults to the solver's name. A grid appends its values: `iss d1=25 d2=10`.
    """

    solver: str
    label: Name | None = None
    parameters: Mapping[str, Any] = {}
    grid: Mapping[str, Annotated[tuple[Any, ...], Field(min_length=1)]] = {}


class Experiment(RunSettings):
    """A validated experiment. `run_specs` checks its parameters and lists its runs.

    Vary one with `model_copy(update=...)`. Solver files are looked for from `folder`, and
    messages name `source`.
    """

    title: str | None = None
    instances: tuple[Instance, ...] = Field(min_length=1)
    solvers: tuple[Annotated[SolverEntry, BeforeValidator(_names_to_entries)], ...]
    folder: Path = Path()
    source: str = "experiment"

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
    """An experiment from instances and solvers, or from the one TOML file among `sources`."""
    items = list(sources)
    files = [Path(item) for item in items if isinstance(item, str | PathLike)]
    if file := next((file for file in files if file.suffix.lower() == ".toml"), None):
        if len(items) > 1 or solvers is not None:
            raise InputError(f"{file}: lists its own instances and solvers; give no others with it")
        return read_experiment(file, **settings)
    if solvers is None:
        raise InputError("no solver is named; `paintsched solvers` lists them")
    return build_experiment({**settings, "instances": items, "solvers": solvers})


def read_experiment(file: FilePath, /, **overrides: object) -> Experiment:
    """Read a TOML file. `overrides` replace its top-level keys, `instances` included."""
    path = Path(file)
    content = without_header(read_toml(path), EXPERIMENT_FORMAT, EXPERIMENT_VERSION, str(path))
    return build_experiment(content | overrides, str(path), path.parent)


def build_experiment(
    content: Mapping[str, object], source: str = "experiment", folder: Path = Path()
) -> Experiment:
    """An experiment from the keys of its file. `instances` may also hold `Instance` objects."""
    origin = {"folder": folder, "source": source}
    if taken := origin.keys() & content.keys():
        raise InputError(f"{source}: {min(taken)}: unknown key")
    resolved = {**content, **origin}
    if "instances" in content:
        resolved["instances"] = gather_instances(content["instances"], source, folder)
    return validate(Experiment, resolved, source)
