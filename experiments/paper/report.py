"""The reproduction's page, its files and its printed summary."""

import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from paintsched import InputError
from paintsched.formats.disk import check_writable, read_bytes, read_text, write_atomically

from ..reporting.analysis.conditions import result_only_notes, unfair_runs
from ..reporting.analysis.references import find_references
from ..reporting.frame import write_runs_csv
from ..reporting.render import Finding, Item, ReportFigure, ReportTable
from ..reporting.render.markup import printout
from ..reporting.render.page import ReportPage, Section, page_markdown, write_page
from ..reporting.tables.gaps import unscored_table
from ..reporting.tables.setups import provenance_table
from ..store.run import Run
from .part_runs import PartRuns
from .parts import PARTS
from .scorecard import CLAIMS, scorecard_table
from .selection import ReproduceOptions, RunName, Selection, left_out, missing_runs, name_of

FINDINGS_FILE = Path(__file__).with_name("findings.toml")
_TITLE = "Reproduction of Jiao et al. (2024)"
_INTRODUCTION = (
    "The paper compares its improved scatter search, ISS, with a MIP and with two baselines, H-SS "
    "and S-GA. Its instances and code are not public. Our instances are drawn from {}, and the "
    "baselines are rebuilt from abstracts, so a claim that fails here may hold for the authors' "
    "own. We developed our ISS on 28 named instances (sp101 to sp214), and test the claims on 140 "
    "fresh ones. A GAP is the percentage by which a makespan exceeds a reference."
)
_QUICK = "This is a quick run, on a few instances with short searches, so it gives no verdicts."
# README.md has these, and details.md the rest.
_PAPERS_OWN = (
    *("table-table1", "table-table2"),
    *("figure-convergence", "figure-gantt", "figure-grid", "figure-operators"),
)
_NOT_PRINTED = "-tests", "table3", "table4"


def check_target(folder: Path) -> None:
    """Raise now what would stop the writing later, and keep other people's README.md safe."""
    readme = folder / "README.md"
    check_writable(readme)
    if readme.exists() and not read_bytes(readme).startswith(f"# {_TITLE}".encode()):
        raise InputError(f"{readme}: is not a reproduction's page; choose another folder for --out")


def write_reproduction(
    options: ReproduceOptions, selected: Selection, made: Mapping[RunName, Run], folder: Path
) -> str:
    """Write the pages, runs.csv, tables/ and figures/. Returns what to print.

    A part that lacks some of its runs is named, and nothing of it is shown.
    """
    missing = {name: len(own) for name, own in missing_runs(selected, made).items()}
    complete = {name: specs for name, specs in selected.items() if not missing[name]}
    runs = list({n: made[n] for specs in complete.values() for n in map(name_of, specs)}.values())
    references = find_references(runs)
    write_runs_csv(runs, references, folder)
    parts = {
        name: PartRuns(
            [made[name_of(spec)] for spec in specs],
            references,
            {spec.instance.name: spec.instance for spec in specs},
        )
        for name, specs in complete.items()
    }
    results = {name: PARTS[name].results(part) for name, part in parts.items()}
    details = [
        Section(PARTS[name].title, rest)
        for name, items in results.items()
        if (rest := [item for item in items if _anchor(item) not in _PAPERS_OWN])
    ]
    papers_own = [item for own in results.values() for item in own if _anchor(item) in _PAPERS_OWN]
    has_claims = any(name in selected for claim in CLAIMS for name in claim.parts)
    summary = [
        Section("Findings", _findings() if options.from_published and not options.parts else []),
        Section("Scorecard", [scorecard_table(parts)] if has_claims and not options.quick else []),
        Section("The paper's tables and figures", papers_own),
    ]
    notices = _notices(options, selected, missing, runs)
    origin = f"the profile {options.profile.name}" if options.profile else "assumed distributions"
    introduction = [_INTRODUCTION.format(origin), *notices]
    _write_pages(introduction, summary, [*details, _appendix(options, selected, runs)], folder)
    return _printout([*summary, *(details if options.parts else [])], notices)


def _anchor(item: Item) -> str:
    if isinstance(item, ReportTable | ReportFigure):
        return f"{'table' if isinstance(item, ReportTable) else 'figure'}-{item.name}"
    return ""


def _findings() -> list[Finding]:
    """They are written by hand about the published runs, and a test compares their numbers."""
    return [Finding(**each) for each in tomllib.loads(read_text(FINDINGS_FILE))["findings"]]


def _notices(
    options: ReproduceOptions, selected: Selection, missing: Mapping[str, int], runs: Sequence[Run]
) -> list[str]:
    notices = [_QUICK] if options.quick else []
    if lacking := [f"{name} ({n} of {len(selected[name])})" for name, n in missing.items() if n]:
        notices.append(f"Runs are missing, so these parts are not shown: {', '.join(lacking)}.")
    return notices + [f"Warning: {warning}." for warning in unfair_runs(runs)]


def _appendix(options: ReproduceOptions, selected: Selection, runs: Sequence[Run]) -> Section:
    # A run that two parts share under different labels counts once.
    made = {run.key: run for run in runs}.values()
    origin = (
        f"Command: {options.command}. Runs: {len(made):,}, whose times add up to "
        f"{sum(run.seconds for run in made) / 60:,.0f} minutes. runs.csv lists a run once for each "
        "label that the parts give it."
    )
    omissions = [f"Left out: {line}." for line in left_out(options, selected)]
    tables = [table for table in (unscored_table(runs), provenance_table(made)) if table.rows]
    return Section("The runs", [origin, *omissions, *result_only_notes(runs), *tables])


def _write_pages(
    introduction: Sequence[str], summary: list[Section], details: list[Section], folder: Path
) -> None:
    """report.html has all. For a git host, README.md has the summary, and links to details.md."""
    summary = [section for section in summary if section.items]
    write_page(ReportPage(_TITLE, introduction, [*summary, *details]), folder)
    write_atomically(folder / "details.md", page_markdown(ReportPage(_TITLE, [], details)))
    text = page_markdown(ReportPage(_TITLE, introduction, summary))
    for anchor in {_anchor(item) for section in details for item in section.items}:
        text = text.replace(f"](#{anchor})", f"](details.md#{anchor})")
    # A git host makes a heading's anchor of its words.
    links = (
        f"[{each.title}](details.md#{'-'.join(re.findall(r'[a-z0-9]+', each.title.lower()))})"
        for each in details
    )
    write_atomically(folder / "README.md", f"{text}\n## More\n\n{', '.join(links)}.\n")


def _printout(sections: Iterable[Section], notices: Sequence[str]) -> str:
    shown: list[str | ReportTable] = []
    for item in (item for section in sections for item in section.items):
        if isinstance(item, Finding):
            shown.append(f"{item.headline} {item.text}")
        elif isinstance(item, ReportTable) and not item.name.endswith(_NOT_PRINTED):
            shown.append(item)
    return printout([*shown, *notices]).rstrip()
