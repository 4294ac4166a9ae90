"""Section 4.1, Table 1: ISS against the time-indexed MIP and the proved optima."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from ...reporting.analysis.bounds import gap_left, is_proved, proof_seconds
from ...reporting.analysis.comparison import Comparison, Sample, mean
from ...reporting.analysis.statistics import Interval, mean_interval, share_interval
from ...reporting.render import Cell, Column, Item, Marked, ReportTable, mark_unscored
from ..part_runs import ISS, PartRuns
from .exact import STATIC_BOUND_NOTE, final_bound, outcomes

# The paper's GAP of ISS, in percent: the mean, and what it is "generally" below.
_PAPER_MEAN_GAP, _PAPER_USUAL_GAP = 0.6, 1.9
_BACKENDS = {"highs": "HiGHS", "cp-sat": "CP-SAT", "gurobi": "Gurobi"}
_NO_PROOF, _NO_OPTIMUM = "¶", "‡"


def results(part: PartRuns) -> list[Item]:
    mips = {
        run.label: f"MIP ({_BACKENDS[run.parameters['backend']]})"
        for run in part.runs
        if run.solver == "mip"
    }
    return [_paper_table(part.comparison, mips), _wide_table(part.comparison, mips)]


def _seconds(sample: Sample) -> float:
    return proof_seconds(sample) if is_proved(sample) else sample.seconds


def _paper_table(comparison: Comparison, mips: dict[str, str]) -> ReportTable:
    names = comparison.instances
    columns: dict[Column, Sequence[Cell]] = {
        Column("Instance"): [*names, "Mean", "Paper"],
        Column("n×m"): [*map(comparison.size, names), "", ""],
    }
    for label, group in (mips | {ISS: "ISS"}).items():
        samples, is_mip = comparison.samples(label), label in mips
        makespans = (
            Marked(each.mean, _NO_PROOF if is_mip and each.scored and not is_proved(each) else "")
            for each in samples
        )
        seconds = [_seconds(each) if is_mip else each.seconds for each in samples]
        gaps = [Marked(each.gap, "" if each.reference.proved else _NO_OPTIMUM) for each in samples]
        average = mark_unscored(comparison.mean_gap(label), comparison.unscored(label))
        columns |= {
            Column("U", 0 if is_mip else 1, group): [*makespans, "", ""],
            Column("t", 1, group): [*seconds, mean(seconds), ""],
            Column("GAP", 1, group): [*gaps, average, "" if is_mip else _PAPER_MEAN_GAP],
        }
    limit = comparison.samples(next(iter(mips)))[0].runs[0].time_limit
    note = (
        "U in minutes, t in seconds, GAP in % above the optimum. The MIP has no warm start, and "
        f"{limit:g} s. {_NO_PROOF} marks a run without a proof, and a dash one without a schedule. "
        f"The values of ISS are means (seeds: {comparison.seeds})."
    )
    if not all(comparison.references[name].proved for name in names):
        note += f" {_NO_OPTIMUM} Above the best known schedule."
    caption = "Table 1. ISS and the MIP on the small named instances"
    return ReportTable.from_columns("table1", caption, columns, [note, *comparison.machine_notes])


def _wide_table(comparison: Comparison, mips: dict[str, str]) -> ReportTable:
    names, iss = comparison.instances, comparison.samples(ISS)
    columns: dict[Column, Sequence[Cell]] = {
        Column("Instance"): names,
        Column("Best known", 0): [each.reference.makespan for each in iss],
        Column("Bound", 0): [each.reference.lower_bound for each in iss],
    }
    for label, group in mips.items():
        samples = comparison.samples(label)
        columns |= {
            Column("status", None, group): [*map(outcomes, samples)],
            Column("bound", 0, group): [*map(final_bound, samples)],
            Column("gap left %", 1, group): [*map(gap_left, samples)],
        }
    columns |= {
        Column("best", 0, "ISS"): [each.best for each in iss],
        Column("worst", 0, "ISS"): [max(each.makespans, default=math.nan) for each in iss],
    }
    notes = [f"The gap left is (makespan - bound) / makespan. {STATIC_BOUND_NOTE}"]
    return ReportTable.from_columns("table1-wide", "More on Table 1", columns, notes)


def _either_way(part: PartRuns, measure: Callable[[list[Sample]], Interval]) -> list[Interval]:
    """An interval that holds whether an unproved optimum is the best known or the bound."""
    samples = part.comparison.samples(ISS)
    at_bounds = [
        Sample(each.runs, replace(each.reference, best=each.reference.lower_bound or 0))
        for each in samples
    ]
    best, bound = measure(samples), measure(at_bounds)
    return [Interval(best.mean, min(best.low, bound.low), max(best.high, bound.high))]


def _share(samples: Iterable[Sample], counts: Callable[[float], bool]) -> Interval:
    return share_interval(
        [(sum(counts(s.gap_of(each)) for each in s.makespans), len(s.runs)) for s in samples]
    )


def optimal(part: PartRuns) -> list[Interval]:
    return _either_way(part, lambda samples: _share(samples, lambda gap: gap == 0))


def close(part: PartRuns) -> list[Interval]:
    return _either_way(part, lambda samples: _share(samples, lambda gap: gap < _PAPER_USUAL_GAP))


def mean_gap(part: PartRuns) -> list[Interval]:
    return _either_way(part, lambda samples: mean_interval([s.gap for s in samples], least=0))
