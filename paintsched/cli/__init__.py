"""The command line. Results go to standard output; progress and errors to standard error.

Exit codes: 0 done; 1 no schedule, a broken rule or failed runs; 2 bad input.
"""

import io
import logging
import sys
from collections.abc import Callable
from importlib.metadata import entry_points, version
from typing import Annotated

import typer

from ..errors import InputError
from . import bounds, fitting, instances, schedules
from .compile import compile_all

_OWN_COMMANDS: dict[str, Callable[..., None]] = {
    "solve": schedules.solve,
    "check": schedules.check,
    "bound": bounds.bound,
    "template": instances.template,
    "convert": instances.convert,
    "fit": fitting.fit,
    "generate": instances.generate,
    "solvers": schedules.solvers,
    "compile": compile_all,
}


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    notices = logging.StreamHandler(sys.stderr)
    log = logging.getLogger("paintsched")
    log.addHandler(notices)
    log.setLevel(logging.INFO)
    try:
        _application(arguments[0] if arguments else "")(arguments, prog_name="paintsched")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    finally:
        log.removeHandler(notices)


def _application(asked_for: str) -> typer.Typer:
    application = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    application.callback()(_top_level)
    for name, command in _OWN_COMMANDS.items():
        application.command(name)(command)
    # Other packages' commands are imported only if needed: the one asked for, or all for the help.
    points = entry_points(group="paintsched.commands")
    if asked_for not in (*_OWN_COMMANDS, "--version"):
        for point in points.select(name=asked_for) or points:
            try:
                application.command(point.name)(point.load())
            except ImportError as error:  # The other commands must still work.
                print(f"the command {point.name} cannot be loaded: {error}", file=sys.stderr)
    return application


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"paintsched {version('paintsched')}")
        raise typer.Exit


def _top_level(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Schedule multi-skilled workers in ship block painting, and compare the algorithms."""
