"""The `reproduce` command."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ..options import DryRunOption, JobsOption, SchedulerOption

_PARTS_HELP = (
    "table1, table2, convergence, case, grid, operators, weights, fresh-small, fresh-large, "
    "best-known, readings, sensitivity, equal-time, effort, ablation or exact. Default: all."
)


def reproduce(
    parts: Annotated[
        list[str] | None, typer.Argument(metavar="[PART]...", help=_PARTS_HELP)
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Fewer parts, instances, seeds and seconds.")
    ] = False,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="For the results. Runs found there are kept.")
    ] = Path("out/reproduction"),
    paper_limits: Annotated[
        bool, typer.Option("--paper-limits", help="Give Table 1's MIPs the paper's 7,200 s.")
    ] = False,
    backend: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Table 1's only MIP: highs, gurobi or cp-sat."),
    ] = None,
    profile: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw all instances from this profile.")
    ] = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    dry_run: DryRunOption = False,
    from_published: Annotated[
        bool,
        typer.Option("--from-published", help="Solve nothing, and use the published runs instead."),
    ] = False,
    complete_published: Annotated[
        bool,
        typer.Option("--complete-published", help="Make only the runs that are not published."),
    ] = False,
) -> None:
    """Run the paper's experiments, and judge its claims."""
    from ..execution.runner import describe_failures, describe_specs, execute
    from ..store.files import STORE_FOLDER
    from .part_runs import is_too_large
    from .report import check_target, write_reproduction
    from .selection import (
        ReproduceOptions,
        distinct,
        missing_runs,
        name_of,
        published_runs,
        select_runs,
    )

    options = ReproduceOptions(
        parts or (), quick, paper_limits, backend, profile, from_published, complete_published
    )
    selected = select_runs(options)
    if not dry_run:
        check_target(out)
    uses_published = from_published or complete_published
    runs = published_runs(selected, same_setup=complete_published) if uses_published else {}
    to_run = distinct(missing_runs(selected, runs))
    if dry_run and from_published:
        print(f"{len(runs):,} published runs, and none to run; {len(to_run):,} are missing")
        return
    if dry_run:
        print(describe_specs(to_run, out / STORE_FOLDER, jobs, scheduler))
        return
    if not from_published:
        made = execute(to_run, out / STORE_FOLDER, jobs, scheduler)
        runs |= zip(map(name_of, to_run), made, strict=True)
    print(write_reproduction(options, selected, runs, out))
    print(f"\nreport: {out / 'report.html'}, with README.md, runs.csv, tables/ and figures/")
    if failures := describe_failures([run for run in runs.values() if not is_too_large(run)]):
        print(failures, file=sys.stderr)
        raise typer.Exit(1)
