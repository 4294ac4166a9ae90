"""The `report` command."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from paintsched.cli.options import EncodingOption

from ..options import KnownOption

_log = logging.getLogger(__name__)


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of stored runs.")],
    known: KnownOption = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For the report. Default: beside the runs.")
    ] = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The page's heading.")] = None,
    encoding: EncodingOption = None,
) -> None:
    """Write tables, statistics, figures and report.html from stored runs."""
    from ..store.files import read_runs, store_in
    from . import read_known_values, write_report

    known_values = None if known is None else read_known_values(known, encoding=encoding)
    folder = store_in(folder)
    print(write_report(read_runs(folder), out or folder, known_values, title), end="")
    _log.info("wrote %s", (out or folder) / "report.html")
