"""A command in an experiment file: its arguments, and the parameters that they stand for."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from paintsched import InputError
from paintsched.errors import did_you_mean
from paintsched.validation.documents import Document, validate
from paintsched.validation.values import plain

LIMITS = "time_limit", "max_evaluations"
RUN_PLACEHOLDERS = "instance", "instance_json", "seed", "threads", *LIMITS
_PLACEHOLDER = re.compile(r"\{(\{[A-Za-z]\w*\})\}|\{([A-Za-z]\w*)\}")
_KEYS = "command", "directory", "files", "rules"

Argument = Annotated[str, BeforeValidator(plain), Field(pattern=r"^[^\x00]*$")]


class Command(Document):
    """The keys that name a program in place of a solver.

    command: the program and its arguments, with placeholders such as `{seed}`.
    directory: where it runs, and where its paths start.
    files: patterns for further files that are part of its runs' keys.
    rules: those beyond the paper's that it obeys.
    """

    command: tuple[Argument, ...] = Field(min_length=1)
    directory: Argument = "."
    files: tuple[Argument, ...] = ()
    rules: tuple[str, ...] = ()

    @property
    def placeholders(self) -> list[str]:
        found = (match[2] for each in self.command for match in _PLACEHOLDER.finditer(each))
        return list(dict.fromkeys(filter(None, found)))

    @property
    def parameter_names(self) -> list[str]:
        return [name for name in self.placeholders if name not in RUN_PLACEHOLDERS]

    def arguments(self, values: Mapping[str, object]) -> list[str]:
        """The command with its placeholders filled in. `{{name}}` becomes the text `{name}`."""

        def fill(match: re.Match[str]) -> str:
            value = match[1] or values[match[2]]
            return str(value).lower() if isinstance(value, bool) else str(value)

        return [_PLACEHOLDER.sub(fill, argument) for argument in self.command]


class ParameterizedCommand(Command):
    """A command with what its entry tells of its parameters, which a program cannot declare.

    defaults: the entry's `parameters`. ranges: those of a search, which decide the types.
    """

    defaults: Mapping[str, Any] = {}
    ranges: Mapping[str, Any] = {}


def command_as_solver(entry: Any) -> Any:
    """The keys of a solver entry or a tuning file, with any command as their `solver`."""
    if not isinstance(entry, Mapping):
        return entry
    keys = dict(entry)
    if isinstance(keys.get("solver"), Mapping):  # As from `grid` and `tune` in Python.
        keys |= keys.pop("solver")
    if "command" not in keys:
        return keys
    if "solver" in keys:
        raise ValueError("give a solver or a command, not both")
    command = validate(Command, {key: keys.pop(key) for key in _KEYS if key in keys}, "command")
    fixed, grid, ranges = (_table(keys, name) for name in ("parameters", "grid", "ranges"))
    _check_names(command, {**fixed, **grid, **ranges})
    if fixed:  # The value of a parameter that is also searched is its default.
        keys["parameters"] = {k: v for k, v in fixed.items() if k not in grid and k not in ranges}
    return keys | {"solver": ParameterizedCommand(**dict(command), defaults=fixed, ranges=ranges)}


def as_argument(value: object) -> object:
    """A parameter's value. A flag's `3` is a file's 3, but `03` stays as it was typed."""
    if not isinstance(value := plain(value), str | int | float) or "\0" in str(value):
        raise ValueError("should be a number, text, true or false")
    for kind in int, float:
        with suppress(ValueError):
            if isinstance(value, str) and value[-1:].isdigit() and str(kind(value)) == value:
                return kind(value)
    return value


def _table(keys: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    """Empty for what is no table, which the validation of its entry then reports."""
    return table if isinstance(table := keys.get(name), Mapping) else {}


def _check_names(command: Command, given: Iterable[str]) -> None:
    names = command.parameter_names
    for name in names:
        if name not in given:
            raise InputError(
                f"command: {{{name}}} has no value{did_you_mean(name, [*RUN_PLACEHOLDERS, *given])}"
                f"; make it a parameter, or write {{{{{name}}}}} for that text itself"
            )
    for name in given:
        if name in RUN_PLACEHOLDERS:
            raise InputError(f"command: the parameter name {name!r} is reserved")
        if name not in names:
            raise InputError(f"command: has no {{{name}}}, so that parameter would have no effect")
