"""Section 4.1, Table 1: ISS against the time-indexed MIP and the proved optima."""

import math
from collections import Counter
from collections.abc import Iterator
from statistics import median

from ...reporting.analysis.bounds import gap_left, proof_seconds
from ...reporting.analysis.comparison import Comparison, Sample, mean
from ...reporting.analysis.statistics import Interval, mean_interval, share_interval
from ...reporting.known import BUNDLED
from ...reporting.render import Cell, Column, Item, Marked, ReportTable, mark_best, mark_unscored
from ...reporting.render.prose import interval_text, number_text
from ...reporting.tables.gaps import outcome
from ...store.run import Run
from ..part_runs import COLD_MIP, INSTANCES_NOTE, ISS, PAPER_SECONDS, TIMES_NOTE, WARM_MIP, PartRuns
from ..scorecard import TIMES_NOT_TESTABLE, Claim, verdict
from .exact import STATIC_BOUND_NOTE, final_bound, outcomes

# The paper's GAP of ISS, in percent: the mean, and what an instance is "generally" under.
_PAPER_MEAN_GAP, _PAPER_MAX_GAP = 0.6, 1.9
_UNPROVED, _START_KEPT = "‡", "¶"
_MIPS = {COLD_MIP: "Cold MIP", WARM_MIP: "Warm MIP"}
_SOURCES = {BUNDLED: f"earlier runs ({BUNDLED})"}
_MIP_COLUMNS = ("makespan", 0), ("bound", 0), ("gap %", 1), ("seconds", 1)
_ISS_COLUMNS = ("best", 0), ("mean", 1), ("seconds", 1), ("GAP %", 2)


def results(part: PartRuns) -> list[Item]:
    comparison, proved = part.comparison, _proved_samples(part)
    columns = [
        *(Column("Instance"), Column("Size"), Column("Optimum", 0)),
        *(Column(*each, group) for group in _MIPS.values() for each in _MIP_COLUMNS),
        *(Column(*each, "ISS") for each in _ISS_COLUMNS),
    ]
    rows = [_row(comparison, name) for name in comparison.instances]
    means = mean(sample.seconds for sample in proved), _mean_gap(proved)
    rows.append(["Mean", *[""] * (len(columns) - 3), *means])
    caption = "Table 1. ISS and the time-indexed MIP on the small instances"
    return [ReportTable("table1", caption, columns, rows, list(_notes(comparison)))]


def _row(comparison: Comparison, name: str) -> list[Cell]:
    cold, warm, iss = (comparison.sample(name, label) for label in (*_MIPS, ISS))
    reference = iss.reference
    mark = "" if reference.proved else _UNPROVED
    cold_makespan, warm_makespan, best = mark_best([_makespan(cold), _makespan(warm), iss.best])
    return [
        *(name, comparison.size(name)),
        None if reference.makespan is None else Marked(reference.makespan, mark),
        *(cold_makespan, *_bound_gap_and_seconds(cold)),
        *(warm_makespan, *_bound_gap_and_seconds(warm)),
        *(best, iss.mean, iss.seconds, mark_unscored(iss.gap, iss.unscored, mark)),
    ]


def _makespan(mip: Sample) -> Marked:
    if not mip.scored:
        return Marked(math.nan)
    kept = all(run.details.get("improved_on_start") is False for run in mip.scored)
    return mark_unscored(mip.mean, mip.unscored, _START_KEPT if kept else "")


def _bound_gap_and_seconds(mip: Sample) -> list[Cell]:
    seconds = proof_seconds(mip)
    return [final_bound(mip), gap_left(mip), mip.seconds if math.isnan(seconds) else seconds]


def _notes(comparison: Comparison) -> Iterator[str]:
    cold, warm, iss = (comparison.samples(label)[0].runs for label in (*_MIPS, ISS))
    yield (
        f"Makespans are in minutes. The MIP is the time-indexed model, with "
        f"{cold[0].parameters['backend']} on one thread: cold, as in the paper, with no start "
        f"schedule and {cold[0].time_limit:g} s; warm, from a short heuristic run, with "
        f"{warm[0].time_limit:g} s. Its figures are means, seeds: {len(cold)}. Its gap is "
        "(makespan - bound) / makespan, and a dash means no schedule. ISS runs under its own stop "
        f"rule, seeds: {len(iss)}. Its GAP is that of its mean makespan over the optimum."
    )
    yield f"{STATIC_BOUND_NOTE} {_START_KEPT} The start schedule; the model found no better one."
    for label, group in _MIPS.items():
        failed = [each for each in comparison.samples(label) if any(r.failure for r in each.runs)]
        if listed := ", ".join(f"{s.runs[0].instance} ({outcomes(s)})" for s in failed):
            yield f"{group} failed on {listed}."
    references = {name: comparison.references[name] for name in comparison.instances}
    sources = Counter(who for each in references.values() if each.proved for who in each.bound_from)
    if sources:
        proofs = ", ".join(f"{_SOURCES.get(who, who)} on {n}" for who, n in sources.most_common())
        yield f"Optima proved by: {proofs}."
    if unproved := [(name, each) for name, each in references.items() if not each.proved]:
        bounds = ", ".join(f"{name} at least {each.lower_bound or 0}" for name, each in unproved)
        yield f"{_UNPROVED} The best known schedule, with no proof ({bounds}); not in the mean."
    yield f"{INSTANCES_NOTE} {TIMES_NOTE}"


def _mean_gap(samples: list[Sample]) -> Marked:
    return mark_unscored(mean(each.gap for each in samples), sum(each.unscored for each in samples))


def _largest_mip_run(comparison: Comparison) -> Run:
    """One with a proof, if any seed has one."""
    return max(comparison.samples(COLD_MIP)[-1].runs, key=lambda run: run.status == "optimal")


def _proved_samples(part: PartRuns) -> list[Sample]:
    return [sample for sample in part.comparison.samples(ISS) if sample.reference.proved]


def _gap_and_hits(proved: list[Sample]) -> tuple[Interval, Interval]:
    """ISS's GAP to the optimum, and the percentage of its runs that reach it."""
    hits = [(sum(s.gap_of(each) == 0 for each in s.makespans), len(s.scored)) for s in proved]
    gap = mean_interval([sample.gap for sample in proved], least=0)
    return gap, share_interval(hits)


def summary(part: PartRuns) -> str:
    proved = _proved_samples(part)
    gap, hits = _gap_and_hits(proved)
    gaps = [sample.gap for sample in proved]
    return (
        f"It ends {gap.mean:.2f}% above the proved optimum on average, where the paper has "
        f"{_PAPER_MEAN_GAP}%, and reaches it in {hits.mean:.0f}% of the runs. It is within the "
        f"paper's {_PAPER_MAX_GAP}% on {sum(each < _PAPER_MAX_GAP for each in gaps)} of "
        f"{len(gaps)} instances; the worst is at {max(gaps):.1f}%."
    )


def claims(part: PartRuns) -> list[Claim]:
    samples, proved = part.comparison.samples(ISS), _proved_samples(part)
    gap, hits = _gap_and_hits(proved)
    gaps = [sample.gap for sample in proved] or [math.nan]
    middle, worst = median(gaps), max(gaps)
    slowest = max(run.seconds for sample in samples for run in sample.runs)
    return [
        Claim(
            "ISS mostly finds the optimum",
            "most gaps are 0",
            f"{interval_text(hits, '%', 0)} of runs, on {len(proved)} instances with a proved "
            "optimum",
            verdict(hits.mean > 50, hits),
            "More than half of the runs on instances with a proved optimum reach it.",
        ),
        Claim(
            "ISS's mean GAP to the optimum is small",
            f"{_PAPER_MEAN_GAP}%",
            f"{interval_text(gap, '%', 2)}; median {number_text(middle, '%', 2)}",
            verdict(gap.low <= _PAPER_MEAN_GAP and gap.mean <= 2 * _PAPER_MEAN_GAP, gap),
            f"The interval reaches down to {_PAPER_MEAN_GAP}%, and the mean is at most twice that.",
        ),
        Claim(
            "ISS's GAP is small on every instance",
            f"generally under {_PAPER_MAX_GAP}%",
            f"at most {number_text(worst, '%', 2)}",
            verdict(worst < _PAPER_MAX_GAP, gap),
            f"The mean GAP is under {_PAPER_MAX_GAP}% on every instance with a proved optimum.",
        ),
        Claim(
            "ISS is quick",
            "at most 39.5 s",
            f"at most {slowest:.1f} s",
            None,
            TIMES_NOT_TESTABLE,
        ),
        _mip_claim(_largest_mip_run(part.comparison)),
    ]


def _mip_claim(run: Run) -> Claim:
    backend = run.parameters["backend"]
    as_in_paper = backend == "gurobi" and run.time_limit == PAPER_SECONDS and not run.failure
    return Claim(
        "The MIP proves no optimum at 12×35",
        "Gurobi, 7,200 s",
        f"{outcome(run)} at {run.workers}×{run.tasks} with {backend}, {run.time_limit:,g} s",
        False if run.status == "optimal" else as_in_paper or None,
        "Gurobi runs for 7,200 s without a proof. A proof by any backend refutes the claim; "
        "anything else leaves it not testable.",
    )
