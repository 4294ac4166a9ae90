"""The reproduction's page, its files and its printed summary."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from paintsched import InputError
from paintsched.formats.disk import check_writable, read_bytes, write_atomically

from ..reporting.analysis.conditions import result_only_notes, unfair_runs
from ..reporting.analysis.references import Reference, find_references
from ..reporting.frame import write_runs_csv
from ..reporting.render import Finding, Item, ReportTable
from ..reporting.render.markup import as_text, wrapped
from ..reporting.render.page import ReportPage, Section, page_markdown, write_page
from ..reporting.tables.gaps import unscored_table
from ..reporting.tables.setups import provenance_table
from ..store.run import Run
from .findings import findings_and_groups
from .part_runs import ISS_PLUS, PartRuns, failed_unexpectedly
from .parts import PARTS
from .scorecard import Claim, rule_table, scorecard_table, tally
from .selection import ReproduceOptions, Selection, left_out

_TITLE = "Reproduction of Jiao et al. (2024)"
_SOURCE = (
    "The paper: Jiao, Jiang, Niu and Yu, Improved Scatter Search Algorithm for Multi-skilled "
    "Personnel Scheduling of Ship Block Painting, doi 10.11916/j.issn.1005-9113.23006. It used "
    "Matlab and Gurobi on an Intel Core i9-9940X, so its times do not compare with these."
)
_QUICK = "This is a quick run, which has too little data for any verdict."


def check_target(folder: Path) -> None:
    """Raise now what would stop the writing later, and keep other people's README.md safe."""
    readme = folder / "README.md"
    check_writable(readme)
    if readme.exists() and not read_bytes(readme).startswith(f"# {_TITLE}".encode()):
        raise InputError(f"{readme}: is not a reproduction's page; choose another folder for --out")


def write_reproduction(
    options: ReproduceOptions,
    selected: Selection,
    runs: Sequence[Run],
    folder: Path,
) -> str:
    """Write README.md, report.html, runs.csv, tables/ and figures/. Returns what to print."""
    references = find_references(runs)
    write_runs_csv(runs, references, folder)
    by_part = _runs_by_part(selected, runs, references)
    claims_by_part = {name: _claims(name, own, options) for name, own in by_part.items()}
    claims = [claim for own in claims_by_part.values() for claim in own]
    sound = {
        name: own
        for name, own in by_part.items()
        if not (options.quick or own.has_failures or _is_blank(name, own))
    }
    findings, groups = findings_and_groups(sound, claims_by_part)
    parts = [Section(PARTS[name].title, _results(name, own)) for name, own in by_part.items()]
    sections = [
        Section("Findings", findings),
        Section("Scorecard", [scorecard_table(groups)] if claims else []),
        *parts,
        _appendix(options, runs, claims),
    ]
    omissions = left_out(options, selected)
    notices = _notices(by_part, runs)
    introduction = [*_introduction(options, omissions), *notices]
    page = ReportPage(_TITLE, introduction, [section for section in sections if section.items])
    write_page(page, folder)
    write_atomically(folder / "README.md", page_markdown(page))
    text = _printout(parts, findings, claims, omissions, options.quick)
    return "\n\n".join([text, *map(wrapped, notices)])


def _runs_by_part(
    selected: Selection, runs: Sequence[Run], references: Mapping[str, Reference]
) -> dict[str, PartRuns]:
    found = {(run.instance, run.label, run.seed): run for run in runs}
    return {
        name: PartRuns(
            [found[spec.instance.name, spec.setup.label, spec.seed] for spec in specs],
            references,
            {spec.instance.name: spec.instance for spec in specs},
        )
        for name, specs in selected.items()
    }


def _is_blank(name: str, part: PartRuns) -> bool:
    return PARTS[name].needs_traces and part.lacks_traces


def _results(name: str, part: PartRuns) -> list[Item]:
    if _is_blank(name, part):
        return [f"Not shown, since the published runs have no traces: {PARTS[name].from_traces}."]
    return PARTS[name].results(part)


def _notices(by_part: Mapping[str, PartRuns], runs: Sequence[Run]) -> list[str]:
    lacking = (PARTS[name].from_traces for name, own in by_part.items() if own.lacks_traces)
    missing = "; ".join(filter(None, lacking))
    return [
        *result_only_notes(runs),
        *([f"Without them, these cannot be rebuilt: {missing}."] if missing else []),
        *(f"Warning: {warning}." for warning in unfair_runs(runs)),
    ]


def _claims(name: str, part: PartRuns, options: ReproduceOptions) -> list[Claim]:
    claims = [replace(claim, where=PARTS[name].where) for claim in PARTS[name].claims(part)]
    if _is_blank(name, part):
        return [replace(claim, ours="needs the runs' traces", holds=None) for claim in claims]
    if any(failed_unexpectedly(run) for run in part.runs if run.solver != ISS_PLUS):
        return [replace(claim, ours=f"{claim.ours} (runs failed)", holds=None) for claim in claims]
    return [replace(claim, holds=None) for claim in claims] if options.quick else claims


def _introduction(options: ReproduceOptions, omitted: list[str]) -> list[str]:
    origin = f"the profile {options.profile.name}" if options.profile else "assumed distributions"
    paragraphs = [
        "The paper's instances and code are not public. Here the instances are regenerated from "
        f"{origin}, ISS follows the paper's text, and the baselines H-SS and S-GA are rebuilt from "
        "their sources' abstracts. A claim that fails here may still hold for the authors' own.",
        "Our own solvers stand beside them: ISS-plus is ISS with two changes, hybrid is chiefly "
        "simulated annealing, and cp-sat, mip (the paper's model) and mip-disjunctive are exact.",
    ]
    if omitted:
        paragraphs.append(f"{_QUICK * options.quick} Left out: {'; '.join(omitted)}.".strip())
    return paragraphs


def _appendix(options: ReproduceOptions, runs: Sequence[Run], claims: Sequence[Claim]) -> Section:
    def provenance(key: str) -> str:
        values = {str(run.provenance[key]) for run in runs if run.provenance.get(key)}
        return " and ".join(sorted(values)) or "unknown"

    # A run that two parts share under different labels was made once.
    made = {run.key: run for run in runs}.values()
    origin = (
        f"Command: {options.command}. Commit: {provenance('commit')}. Hardware: "
        f"{provenance('cpu')}, {provenance('cores')} cores. Runs: {len(made):,}, of which "
        f"{sum(map(failed_unexpectedly, made))} failed. Their times add up to "
        f"{sum(run.seconds for run in made) / 60:,.0f} minutes. runs.csv lists a run once for each "
        "label that the parts give it."
    )
    tables = rule_table(claims), unscored_table(runs), provenance_table(made)
    return Section("Appendix", [_SOURCE, origin, *(table for table in tables if table.rows)])


def _printout(
    parts: Sequence[Section],
    findings: Sequence[Finding],
    claims: Sequence[Claim],
    omissions: Sequence[str],
    quick: bool,
) -> str:
    blocks = []
    for item in (item for part in parts for item in part.items):
        if isinstance(item, str):
            blocks.append(wrapped(item))
        # The tests and the lists of workers and tasks are only for the page.
        elif isinstance(item, ReportTable) and not item.name.endswith(
            ("-tests", "table3", "table4")
        ):
            blocks.append(as_text(item).rstrip())
    blocks += [wrapped(f"{finding.headline} {finding.text}") for finding in findings]
    if claims:
        blocks.append(_QUICK if quick else f"The paper's claims: {tally(claims)}.")
    if omissions:
        blocks.append("\n".join(["Left out:", *(wrapped(f"  {line}") for line in omissions)]))
    return "\n\n".join(blocks)
