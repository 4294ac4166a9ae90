"""The reproduction's page, and the files and the printout that it becomes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from paintsched import InputError
from paintsched.formats.disk import check_writable, read_bytes, write_atomically

from ..reporting.frame import write_runs_csv
from ..reporting.gap_tables import unscored_table
from ..reporting.markup import as_text, wrapped
from ..reporting.page import Page, Section, page_markdown, write_page
from ..reporting.references import find_references
from ..reporting.setups import provenance_table
from ..reporting.table import Table
from ..spec.run_specs import RunSpec
from ..store.run import Run
from .evidence import Evidence, is_fault
from .parts import PARTS
from .planning import Request, left_out
from .scorecard import Claim, rule_table, scorecard_table, tally

_TITLE = "Reproduction of Jiao et al. (2024)"
_SOURCE = (
    "The paper: Jiao, Jiang, Niu and Yu, Improved Scatter Search Algorithm for Multi-skilled "
    "Personnel Scheduling of Ship Block Painting, doi 10.11916/j.issn.1005-9113.23006."
)
_QUICK = "This is a quick run, which has too little data for any verdict."


def check_target(folder: Path) -> None:
    """Raise now what would stop the writing later, and keep other people's README.md safe."""
    readme = folder / "README.md"
    check_writable(readme)
    if readme.exists() and not read_bytes(readme).startswith(f"# {_TITLE}".encode()):
        raise InputError(f"{readme}: is not a reproduction's page; choose another folder for --out")


def publish(
    request: Request, planned: Mapping[str, Sequence[RunSpec]], runs: Sequence[Run], folder: Path
) -> str:
    """Write README.md, report.html, runs.csv, tables/ and figures/. Returns what to print."""
    write_runs_csv(runs, folder)
    evidence = _evidence(planned, runs)
    claims = [claim for name, own in evidence.items() for claim in _claims(name, own, request)]
    parts = [Section(PARTS[name].title, PARTS[name].present(own)) for name, own in evidence.items()]
    omissions = left_out(request, planned)
    opening = _opening(request, runs, omissions)
    scorecard = [Section("Scorecard", [scorecard_table(claims)])] if claims else []
    page = Page(_TITLE, opening, [*scorecard, *parts, _record(runs, claims)])
    write_page(page, folder)
    write_atomically(folder / "README.md", page_markdown(page))
    return _printout(parts, claims, omissions, request.quick)


def _evidence(planned: Mapping[str, Sequence[RunSpec]], runs: Sequence[Run]) -> dict[str, Evidence]:
    references = find_references(runs)
    found = {(run.instance, run.label, run.seed): run for run in runs}
    return {
        name: Evidence(
            [found[plan.instance.name, plan.setup.label, plan.seed] for plan in plans],
            references,
            {plan.instance.name: plan.instance for plan in plans},
        )
        for name, plans in planned.items()
    }


def _claims(name: str, evidence: Evidence, request: Request) -> list[Claim]:
    claims = PARTS[name].judge(evidence)
    if any(map(is_fault, evidence.runs)):
        return [replace(claim, ours=f"{claim.ours} (runs failed)", holds=None) for claim in claims]
    return [replace(claim, holds=None) for claim in claims] if request.quick else claims


def _opening(request: Request, runs: Sequence[Run], omissions: Sequence[str]) -> list[str]:
    def stated(fact: str) -> str:
        values = {str(run.provenance[fact]) for run in runs if run.provenance.get(fact)}
        return " and ".join(sorted(values)) or "unknown"

    origin = f"the profile {request.profile.name}" if request.profile else "assumed distributions"
    paragraphs = [
        f"{_SOURCE} Its instances and code are not public. The instances here are regenerated from "
        f"{origin}, and the algorithms follow its text. It used Matlab and Gurobi on an Intel Core "
        "i9-9940X, so its times do not compare with these.",
        f"Command: {request.command}. Commit: {stated('commit')}. Hardware: {stated('cpu')}, "
        f"{stated('cores')} cores. Runs: {len(runs):,}, of which {sum(map(is_fault, runs))} "
        "failed; each is a row of runs.csv.",
    ]
    if omissions:
        paragraphs.append(f"{_QUICK * request.quick} Left out: {'; '.join(omissions)}.".strip())
    return paragraphs


def _record(runs: Sequence[Run], claims: Sequence[Claim]) -> Section:
    tables = rule_table(claims), unscored_table(runs), provenance_table(runs)
    return Section("For the record", [table for table in tables if table.rows])


def _printout(
    parts: Sequence[Section], claims: Sequence[Claim], omissions: Sequence[str], quick: bool
) -> str:
    tables = [item for part in parts for item in part.items if isinstance(item, Table)]
    # The tests and the lists of workers and tasks are for the page.
    brief = [t for t in tables if not t.name.endswith(("-tests", "table3", "table4"))]
    blocks = [as_text(table).rstrip() for table in brief]
    if claims:
        blocks.append(_QUICK if quick else f"The paper's claims: {tally(claims)}.")
    if omissions:
        blocks.append("\n".join(["Left out:", *(wrapped(f"  {line}") for line in omissions)]))
    return "\n\n".join(blocks)
