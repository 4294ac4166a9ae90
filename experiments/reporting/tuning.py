"""The report on a parameter search, and on the test of its winner against the default."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from paintsched import InputError
from paintsched.formats import FilePath

from ..store.run import Run
from .analysis.comparison import Comparison
from .analysis.conditions import unfair_runs
from .analysis.references import find_references
from .analysis.statistics import MIN_SAMPLE, paired_test
from .figures.trials import trials_figure
from .frame import write_runs_csv
from .known import KnownValues
from .render import Item
from .render.markup import printout
from .render.page import ReportPage, Section, write_page
from .render.prose import interval_text, number_text
from .tables.gaps import gap_table, reference_table, summary_table, unscored_table
from .tables.setups import provenance_table, setup_table
from .tables.significance import finding, pair_table


def write_tuning_report(
    trials: Iterable[Run],
    confirmation: Iterable[Run],
    folder: FilePath,
    *,
    best: str,
    default: str,
    known_values: KnownValues | FilePath | None = None,
    title: str | None = None,
) -> str:
    """Write runs.csv, report.html, tables/ and figures/ for a parameter search.

    Parameters
    ----------
    trials
        The runs of the search in their order, with a label for each setting.
    confirmation
        The runs of the winner and the default on other instances. There may be none.
    folder
        Where the files go.
    best, default
        The labels of the winner and of the default setting, which may be the same.
    known_values
        A CSV file of optima or bounds, or what `read_known_values` made of one.
    title
        The page's heading.

    Returns
    -------
    str
        The winner and how it compares with the default, for a terminal.

    Raises
    ------
    InputError
        If the winner has no trial, or a file cannot be read or written.
    """
    trials, confirmation = list(trials), list(confirmation)
    runs = [*trials, *confirmation]
    references = find_references(runs, known_values)
    search, held_out = Comparison(trials, references), Comparison(confirmation, references)
    if best not in search.labels:
        raise InputError(f"best: there is no trial of {best!r}")
    write_runs_csv(runs, references, Path(folder))
    answer = [_winner(search, best, default), _verdict(held_out, best, default)]
    answer += [f"Warning: {warning}." for warning in unfair_runs(runs)]
    confirming = _confirmation_items(held_out, best, default) if confirmation else []
    appendix = reference_table(Comparison(runs, references)), unscored_table(runs)
    sections = [
        Section("Confirmation", confirming),
        Section("Trials", _trial_items(search, best)),
        Section("Appendix", [table for table in appendix if table.rows]),
        Section("Setup", [setup_table(runs), provenance_table(runs)]),
    ]
    page = ReportPage(title or "paintsched tuning", answer, [s for s in sections if s.items])
    write_page(page, Path(folder))
    return printout([summary_table(held_out), *answer] if confirmation else answer)


def _winner(search: Comparison, best: str, default: str) -> str:
    text = (
        f"Best of {len(search.labels)} settings: {best}, with a mean GAP of "
        f"{number_text(search.mean_gap(best), '%', 2)} in the search"
    )
    if default != best and default in search.labels:
        text += f", where the default has {number_text(search.mean_gap(default), '%', 2)}"
    return f"{text}."


def _verdict(held_out: Comparison, best: str, default: str) -> str:
    if best == default:
        return "The default is the best setting found, so there is nothing to confirm."
    test = paired_test(held_out.scores(best), held_out.scores(default))
    instances = test.wins + test.ties + test.losses
    if not instances:
        return (
            "Not confirmed on other instances. The search overstates the lead of its best setting."
        )
    p = (
        f"a test needs {MIN_SAMPLE} instances"
        if math.isnan(test.p)
        else f"sign-flip test, p = {test.p:.2g}"
    )
    return (
        f"On {instances} other instance{'s' * (instances > 1)}, it wins {test.wins}, ties "
        f"{test.ties} and loses {test.losses} against the default. Its GAP minus the default's is "
        f"{interval_text(test.difference, ' points', 2)}. "
        f"Finding: {finding(('the tuned setting', 'the default'), test, test.p, 1)} ({p})."
    )


def _confirmation_items(held_out: Comparison, best: str, default: str) -> Sequence[Item]:
    tests = [pair_table(held_out, [(best, default)])] if best != default else []
    return [summary_table(held_out), *tests, gap_table(held_out)]


def _trial_items(search: Comparison, best: str) -> Sequence[Item]:
    # A mean that leaves out failed runs would look better than it is.
    gaps = {
        each: math.nan if search.unscored(each) else search.mean_gap(each) for each in search.labels
    }
    table = summary_table(search)
    return [
        trials_figure(gaps, {run.label: run.grid for run in search.runs}, best),
        replace(table, name="trials", caption=f"{table.caption}, in the search"),
    ]
