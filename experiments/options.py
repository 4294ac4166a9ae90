"""Options of the commands that run experiments."""

from pathlib import Path
from typing import Annotated

import typer

JobsOption = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Runs at a time. Default: as many as fit the cores."),
]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
]
DryRunOption = Annotated[
    bool, typer.Option("--dry-run", help="Only count the runs and the longest they can take.")
]
OutOption = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="For the runs and the report. Runs found there are kept."),
]
SeedsOption = Annotated[
    int | None, typer.Option(metavar="N", help="Run with the seeds 0 to N-1. Default: 1.")
]
ThreadsOption = Annotated[
    int | None, typer.Option(metavar="N", help="Threads for each run. Default: 1.")
]
HardTimeLimitOption = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS",
        help="Kill a run after this time. Default: its time limit plus 25% and 10 s, or 2 hours.",
    ),
]
MemoryLimitOption = Annotated[
    float | None,
    typer.Option(
        metavar="MB", help="Kill a run above this memory. Default: its share of the machine's."
    ),
]
KnownOption = Annotated[
    Path | None, typer.Option(metavar="CSV", help="Known optima or bounds to measure gaps against.")
]
