"""The commands `report` and `archive`."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from paintsched import InputError
from paintsched.cli.options import EncodingOption

from ..options import KnownOption

_SolverOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="LABEL",
        help="Select the runs with this label, solver or pattern of labels. Repeat for more.",
    ),
]
_InstanceOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="PATTERN",
        help="Select the runs on these instances, such as 'sp2*'. Repeat for more.",
    ),
]

_log = logging.getLogger(__name__)


def report(
    folder: Annotated[
        str, typer.Argument(metavar="DIR", help="A folder of runs, or 'published' for ours.")
    ],
    known: KnownOption = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The folder for the report. Default: that of the runs, or out/report for an "
            "archive.",
        ),
    ] = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The page's heading.")] = None,
    encoding: EncodingOption = None,
    solver: _SolverOption = None,
    instance: _InstanceOption = None,
    against: Annotated[
        str | None,
        typer.Option(metavar="DIR", help="Compare with other runs: 'published', or a folder."),
    ] = None,
    by: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FEATURE",
            help="Group the instances by a tag or feature. tasks=50,100 gives the ranges up to "
            "50, up to 100, and above.",
        ),
    ] = None,
) -> None:
    """Write tables, statistics, figures and report.html from stored runs."""
    from . import read_baseline, read_known_values, select_runs, write_report
    from .archive import is_archive
    from .baseline import select_from_both
    from .sources import folder_of

    known_values = None if known is None else read_known_values(known, encoding=encoding)
    runs = select_runs(folder, () if against else solver or (), instance or ())
    if baseline := read_baseline(against, {run.instance_digest for run in runs}):
        runs, baseline = select_from_both(runs, baseline, solver or ())
    source = folder_of(folder)
    out = out or (Path("out/report") if is_archive(source) else source)
    print(write_report(runs, out, known_values, title, against=baseline, by=by or ()), end="")
    _log.info("wrote %s", out / "report.html")


def archive(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of stored runs.")],
    to: Annotated[
        Path,
        typer.Option(metavar="ARCHIVE", help="The archive's folder, which is created if needed."),
    ],
    solver: _SolverOption = None,
    instance: _InstanceOption = None,
    replace: Annotated[
        bool,
        typer.Option(
            "--replace",
            help="Delete archived runs that have the same label but a different configuration.",
        ),
    ] = False,
) -> None:
    """Add stored runs to an archive, which others can compare against."""
    from ..store.files import read_runs, store_in
    from .archive import add_to_archive, is_archive
    from .sources import select_from, stored_instances

    if not is_archive(to) and (to / "rosters").is_dir():
        raise InputError(f"{to}: is a run store; give the archive a folder of its own")
    store = store_in(folder)
    runs = select_from(read_runs(store), solver or (), instance or (), folder)
    index = add_to_archive(to, runs, stored_instances(store), replace)
    size = sum(path.stat().st_size for path in to.glob("*.gz")) / 1e6
    print(
        f"{to} has these {len(runs):,} runs, and is at revision {index.revision} and {size:.1f} MB"
    )
