"""A command as a `Solver`, whose version is a digest of its arguments and its program's files."""

import glob
import logging
import os
import shutil
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, create_model

from paintsched import InputError, Solver, SolverParameters
from paintsched.day.rules import RULES_OF_THE_RUN
from paintsched.runtime.local_modules import LocalModules
from paintsched.runtime.user_code import file_digest

from ..store.digests import digest
from ..tuning.ranges import number_bounds
from .command import LIMITS, ParameterizedCommand, as_argument
from .process import run_program

# Other files among the arguments may be the program's own output, such as a log.
_CODE_SUFFIXES = ".class .dll .exe .jar .jl .js .lua .m .mjs .php .pl .py .pyz .r .rb .sh .ts .wasm"
_RUNNERS_OF_UNNAMED_CODE = "cargo", "dotnet", "go", "java", "matlab", "octave"
_RULES_OF_EVERY_COMMAND = {"pinned_to", *RULES_OF_THE_RUN}

_log = logging.getLogger(__name__)


class _NeedsALimit(SolverParameters):
    @property
    def stops_by_itself(self) -> bool:
        return False


@dataclass(frozen=True)
class ProgramSource:
    """A `SolverCode` that holds paths and no code, so each worker reads the files for itself."""

    command: ParameterizedCommand
    directory: Path
    modules = LocalModules(Path(os.devnull), ())  # It brings no Python modules.

    def load(self) -> Solver[Any]:
        command = self.command
        if (
            set(command.rules) - _RULES_OF_EVERY_COMMAND
            and "instance_json" not in command.placeholders
        ):
            raise InputError("command: only {instance_json} contains calendar constraints")
        program, scripts = self._program(), list(self._scripts())
        contents = [_digest(file) for file in (program, *scripts, *self._listed_files())]
        return Solver(
            (scripts or [program])[0].stem,
            partial(run_program, command, program, self.directory),
            self._parameters(),
            version=f"1+{digest([command.command, contents])[:16]}",
            rules={*_RULES_OF_EVERY_COMMAND, *command.rules},
        )

    def warn_of_unknown_code(self) -> None:
        runner = self._program().name
        if runner in _RUNNERS_OF_UNNAMED_CODE and not (self.command.files or any(self._scripts())):
            _log.warning(
                f"warning: the command does not name the files that {runner} runs; list them "
                "under `files`, or stored runs are reused after they have changed"
            )

    def _program(self) -> Path:
        if not self.directory.is_dir():
            raise InputError(f"command: directory: {self.directory} is no folder")
        name = self.command.command[0]
        if found := shutil.which(self.directory / name if "/" in name else name):
            return Path(found).absolute()
        if not (self.directory / name).is_file():
            hint = "; give each argument as an item of its own" if " " in name else ""
            raise InputError(f"command: there is no program {name!r}{hint}")
        cause = "is not executable" if "/" in name else f"is not on the PATH; write './{name}'"
        raise InputError(f"command: {name!r} {cause}")

    def _scripts(self) -> Iterator[Path]:
        """The arguments that are code, as in `python3 mine.py` or `java -jar mine.jar`."""
        for argument in self.command.command[1:]:
            file = self.directory / argument
            # Unlike `Path.is_file`, this is False for text that is too long for a path.
            if os.path.isfile(file) and (  # noqa: PTH113
                file.suffix.lower() in _CODE_SUFFIXES.split() or os.access(file, os.X_OK)
            ):
                yield file

    def _listed_files(self) -> Iterator[Path]:
        for pattern in self.command.files:
            names = glob.glob(pattern, root_dir=self.directory, recursive=True)  # noqa: PTH207
            paths = [self.directory / name for name in sorted(names or [pattern])]
            if not (files := list(filter(Path.is_file, paths))):
                raise InputError(f"command: files: {pattern} matches no file")
            yield from files

    def _parameters(self) -> type[SolverParameters]:
        command = self.command
        fields: dict[str, Any] = {
            name: _field(name, command.defaults, command.ranges) for name in command.parameter_names
        }
        base = SolverParameters if set(LIMITS).isdisjoint(command.placeholders) else _NeedsALimit
        if taken := [name for name in fields if hasattr(_NeedsALimit, name)]:
            raise InputError(f"command: the parameter name {taken[0]!r} is reserved")
        with warnings.catch_warnings(action="ignore"):  # pydantic warns of names like model_size.
            return create_model("CommandParameters", __base__=base, **fields)


def _field(name: str, defaults: Mapping[str, Any], ranges: Mapping[str, Any]) -> tuple[Any, Any]:
    """A type and a default. A search needs a default: the middle of a range, or a first choice."""
    kind: Any = Annotated[Any, BeforeValidator(as_argument)]
    default = defaults.get(name, ...)
    if bounds := number_bounds(ranges.get(name)):
        *ends, log = bounds
        kind = int if all(str(end).lstrip("+-").isdigit() for end in ends) else float
        low, high = map(float, ends)
        middle = abs(low * high) ** 0.5 if log else (low + high) / 2
        default = defaults.get(name, round(middle) if kind is int else float(f"{middle:.6g}"))
    elif name in ranges and name not in defaults:
        default = next(iter(ranges[name]), ...) if hasattr(ranges[name], "__iter__") else ...
    return kind, default if default is ... else Field(default, validate_default=True)


def _digest(file: Path) -> str:
    status = file.stat()
    if not (found := _digest_of_version(file, status.st_ctime_ns, status.st_size, status.st_ino)):
        raise InputError(f"command: {file} cannot be read")
    return found


@lru_cache(maxsize=1000)
def _digest_of_version(file: Path, *_: int) -> str | None:
    """Each run checks its program, which may be large."""
    return file_digest(file)
