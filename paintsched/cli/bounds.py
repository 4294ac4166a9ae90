"""The command `bound`, and what `check` does with a certificate."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ..bounds.certificate import read_certificate, write_certificate
from ..bounds.solver import LAGRANGIAN, lower_bound
from ..bounds.verification import proved_bound
from ..errors import InputError
from ..formats import read_instance
from ..formats.disk import check_writable
from ..instance import Instance
from .options import (
    DayStartOption,
    EncodingOption,
    FormatOption,
    InstanceArgument,
    ParamOption,
    key_values,
    refuse_overwrite,
)
from .summary import ProgressPrinter


def bound(
    source: InstanceArgument,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="The time limit. Default: 60.")
    ] = None,
    threads: Annotated[
        int | None, typer.Option(help="The number of threads. Default: one per core, at most 8.")
    ] = None,
    param: ParamOption = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the certificate: .json or .json.gz.")
    ] = None,
    day_start: DayStartOption = None,
    encoding: EncodingOption = None,
    format: FormatOption = None,
) -> None:
    """Prove a lower bound on the makespan. Ctrl-C or SIGTERM stops with the best bound so far."""
    instance = read_instance(source, encoding=encoding, format=format, day_start=day_start)
    if out:
        refuse_overwrite([source], [out])
        check_writable(out)
    parameters = LAGRANGIAN.parse_parameters(key_values(param)).model_dump()
    found = lower_bound(
        instance,
        time_limit=time_limit,
        threads=threads,
        on_progress=ProgressPrinter(),
        **parameters,
    )
    try:
        if out and found.certificate:
            write_certificate(found.certificate, out)
            print(f"wrote {out}", file=sys.stderr)
    finally:
        print(f"lower bound {found.value}, in {found.seconds:.2f} s", flush=True)
    if found.message:
        print(f"{source}: {found.message}", file=sys.stderr)
    if out and not found.certificate:
        print(f"{out} is not written, as there is no certificate", file=sys.stderr)


def check_certificate(instance: Instance, path: Path) -> None:
    """Exit with 1 if it proves less than it claims."""
    certificate = read_certificate(path)
    try:
        proved = proved_bound(instance, certificate)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if proved < certificate.bound:
        found = f"only {proved}" if proved else "nothing"
        print(f"not proved: the certificate claims {certificate.bound}, but proves {found} here")
        raise typer.Exit(1)
    print(f"proved, lower bound {proved}")
