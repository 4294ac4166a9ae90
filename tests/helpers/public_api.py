"""The public interface of the installed paintsched.

`python tests/helpers/public_api.py tests/released/COMMIT` records it for a release.
"""

import inspect
import io
import json
import re
import sys
from contextlib import redirect_stdout, suppress
from functools import cached_property
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path

from paintsched.cli import main

PACKAGES = ["paintsched", "paintsched.heuristics", "paintsched.mip", "paintsched.experiments"]


def public_objects():
    """Everything in an `__all__`, by its full name."""
    return {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in map(import_module, PACKAGES)
        for name in getattr(module, "__all__", ())
    }


def public_members(value):
    """The methods and properties of a class, except those that it inherits from a library."""
    bases = [b for b in getattr(value, "__mro__", ()) if b.__module__.startswith("paintsched")]
    return {
        name: getattr(value, name)
        for base in bases
        for name, member in vars(base).items()
        if not name.startswith(("_", "model_"))
        and name != "copy"  # pydantic's old name for `model_copy`.
        and (callable(member) or isinstance(member, property | cached_property | classmethod))
    }


def public_objects_and_members():
    found = {}
    for name, value in public_objects().items():
        found[name] = value
        found |= {f"{name}.{key}": member for key, member in public_members(value).items()}
    return found


def arguments(value):
    """The parameters of a function or a constructor; none for anything else."""
    try:
        return list(inspect.signature(value).parameters.values())
    except (TypeError, ValueError):
        return []


def is_optional(argument):
    variadic = argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD)
    return variadic or argument.default is not argument.empty


def surface():
    """A line for each name, keyword, position and command-line flag."""
    for name, value in public_objects_and_members().items():
        yield name
        for position, argument in enumerate(arguments(value)):
            if argument.kind != argument.POSITIONAL_ONLY:
                yield f"{name}({argument.name})"
            if argument.kind <= argument.POSITIONAL_OR_KEYWORD:
                yield f"{name}({argument.name} at {position})"
    for command in re.findall(r"^  (\w\S*)", _help().partition("Commands:")[2], re.M):
        # Flags are in the first column; the second may mention flags that no longer exist.
        column = " ".join(re.findall(r"^  (-.*?)(?:  |$)", _help(command), re.M))
        yield from (f"{command} {flag}" for flag in sorted(re.findall(r"--[\w-]+", column)))


def defaults():
    """A line for each optional argument, and another for its default if that is a plain value."""
    for name, value in public_objects_and_members().items():
        for argument in filter(is_optional, arguments(value)):
            yield f"{name}({argument.name}) is optional"
            if isinstance(argument.default, str | int | float):
                yield f"{name}({argument.name}) = {argument.default!r}"


def entry_points():
    return distribution("paintsched").entry_points


def installed_solvers():
    return {p.name: p.load() for p in entry_points().select(group="paintsched.solvers")}


def _help(*command):
    with redirect_stdout(io.StringIO()) as text, suppress(SystemExit):
        main([*command, "--help"])
    return text.getvalue()


def _record(folder):
    modules = {name: f"{v.__module__}:{v.__name__}" for name, v in public_objects().items()}
    modules |= {f"{point.group} {point.name}": point.value for point in entry_points()}
    solvers = installed_solvers()
    documents = {
        "modules": modules,
        "parameters": {name: s.parameters().model_dump(mode="json") for name, s in solvers.items()},
        "versions": {name: solver.version for name, solver in solvers.items()},
    }
    folder.mkdir(exist_ok=True)
    for name, document in documents.items():
        (folder / f"{name}.json").write_text(json.dumps(document, indent=1) + "\n", "utf-8")
    for name, lines in {"surface": surface(), "defaults": defaults()}.items():
        (folder / f"{name}.txt").write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    _record(Path(sys.argv[1]))
