"""Section 4.1, Table 1: ISS against the time-indexed MIP and the proved optima."""

import math

from ...reporting.analysis.comparison import Comparison, Sample, mean
from ...reporting.analysis.statistics import mean_interval
from ...reporting.render import Cell, Column, Item, Marked, ReportTable, mark_unscored
from ...reporting.tables.gaps import outcome
from ...store.run import Run
from ..part_runs import COLD_MIP, INSTANCES_NOTE, ISS, PAPER_SECONDS, TIMES_NOTE, PartRuns
from ..scorecard import TIMES_NOT_TESTABLE, Claim, interval, number, verdict

_UNPROVED = "‡"


def results(part: PartRuns) -> list[Item]:
    comparison = part.comparison
    samples = comparison.samples(ISS)
    proved = [sample for sample in samples if sample.reference.proved]
    columns = [
        *(Column("Instance"), Column("Size")),
        *(Column(name, 0, "Cold MIP") for name in ("makespan", "bound")),
        *(Column("status", None, "Cold MIP"), Column("seconds", 1, "Cold MIP")),
        *(Column("makespan", 0, "Optimum"), Column("proved by", None, "Optimum")),
        *(
            Column(*each, "ISS")
            for each in (("best", 0), ("mean", 1), ("seconds", 1), ("GAP %", 2))
        ),
    ]
    rows = [_row(comparison, name) for name in comparison.instances]
    rows.append(["Mean of proved", *[""] * 9, mean(s.seconds for s in proved), _mean_gap(proved)])
    mip = _largest_mip_run(comparison)
    notes = [
        f"Makespans are in minutes. ISS: {len(samples[0].runs)} seeds under its own stop rule; GAP "
        "is their mean makespan over the optimum. Cold MIP: the time-indexed model with no start "
        f"schedule, {mip.parameters['backend']}, {mip.time_limit:g} s, one thread. Its bound is "
        "the model's own. 'unknown' means no schedule in that time, and 'refused' a model too "
        "large to try.",
        f"{INSTANCES_NOTE} {TIMES_NOTE}",
    ]
    if len(proved) < len(samples):
        notes.append(f"{_UNPROVED} Against the best known schedule, not a proved optimum.")
    caption = "Table 1. ISS and the time-indexed MIP on the small instances"
    return [ReportTable("table1", caption, columns, rows, notes)]


def _row(comparison: Comparison, name: str) -> list[Cell]:
    (mip,) = comparison.sample(name, COLD_MIP).runs
    iss = comparison.sample(name, ISS)
    reference = iss.reference
    mark = "" if reference.proved else _UNPROVED
    return [
        *(name, comparison.size(name)),
        *(mip.makespan, mip.details.get("model_bound"), outcome(mip), mip.seconds),
        None if reference.makespan is None else Marked(reference.makespan, mark),
        ", ".join(reference.bound_from) if reference.proved else _open(reference.lower_bound),
        *(iss.best, iss.mean, iss.seconds, mark_unscored(iss.gap, iss.unscored, mark)),
    ]


def _open(bound: int | None) -> str:
    return "open" if bound is None else f"open, at least {bound}"


def _mean_gap(samples: list[Sample]) -> Marked:
    return mark_unscored(mean(each.gap for each in samples), sum(each.unscored for each in samples))


def _largest_mip_run(comparison: Comparison) -> Run:
    return comparison.samples(COLD_MIP)[-1].runs[0]


def claims(part: PartRuns) -> list[Claim]:
    samples = part.comparison.samples(ISS)
    proved = [sample for sample in samples if sample.reference.proved]
    gap = mean_interval([sample.gap for sample in proved])
    hits = mean_interval([100 * mean(s.gap_of(each) == 0 for each in s.makespans) for s in proved])
    worst = max((sample.gap for sample in proved), default=math.nan)
    slowest = max(run.seconds for sample in samples for run in sample.runs)
    return [
        Claim(
            "ISS mostly finds the optimum",
            "most gaps are 0",
            f"{interval(hits, '%', 0)} of runs, on {len(proved)} instances with a proved optimum",
            verdict(hits.mean > 50, hits),
            "More than half of the runs on instances with a proved optimum reach it.",
        ),
        Claim(
            "ISS's mean GAP to the optimum is small",
            "0.6%",
            interval(gap, "%", 2),
            verdict(gap.low <= 0.6 and gap.mean <= 1.2, gap),
            "The interval reaches down to 0.6%, and the mean is at most twice that.",
        ),
        Claim(
            "ISS's GAP is small on every instance",
            "under 1.9%",
            f"at most {number(worst, '%', 2)}",
            verdict(worst < 1.9, gap),
            "The mean GAP is under 1.9% on every instance with a proved optimum.",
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
