"""The paper's claims with their verdicts. Each part states its own claims and rules."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..reporting.analysis.statistics import MIN_SAMPLE, Interval
from ..reporting.render import Column, ReportTable
from .part_runs import INSTANCES_NOTE, TIMES_NOTE

VERDICTS = {True: "reproduced", False: "not reproduced", None: "not testable"}
TIMES_NOT_TESTABLE = "Never testable: seconds depend on the machine and the language."


@dataclass(frozen=True)
class Claim:
    """A claim of the paper, with the paper's value and ours.

    holds: None if the runs cannot tell. rule: when the claim counts as reproduced.
    where: its place in the paper, which is that of its part.
    """

    statement: str
    paper: str
    ours: str
    holds: bool | None
    rule: str
    where: str = ""


def verdict(holds: bool, *intervals: Interval) -> bool | None:
    """`holds`, or None if there was too little data for one of the intervals behind it."""
    return None if any(math.isnan(each.low) for each in intervals) else holds


def tally(claims: Sequence[Claim]) -> str:
    counts = Counter(claim.holds for claim in claims)
    return ", ".join(f"{counts[holds]} {verdict}" for holds, verdict in VERDICTS.items())


def scorecard_table(claims: Sequence[Claim]) -> ReportTable:
    columns = [*map(Column, ("Where", "Claim", "Paper", "Ours [95% interval]", "Verdict"))]
    rows = [[c.where, c.statement, c.paper, c.ours, VERDICTS[c.holds]] for c in claims]
    notes = [
        f"{INSTANCES_NOTE} {TIMES_NOTE} A claim that is not reproduced here may still hold for "
        "the authors' code and data.",
        "Intervals are over instances; for the claims about sp205 alone, over seeds.",
    ]
    return ReportTable("scorecard", f"The paper's claims: {tally(claims)}", columns, rows, notes)


def rule_table(claims: Sequence[Claim]) -> ReportTable:
    rows = [[claim.where, claim.statement, claim.rule] for claim in claims]
    note = (
        f"A claim is not testable with fewer than {MIN_SAMPLE} instances (or seeds, on sp205), "
        "in a quick run, or when a run of its part failed."
    )
    columns = [Column("Where"), Column("Claim"), Column("Reproduced if")]
    return ReportTable("rules", "The rule behind each verdict", columns, rows, [note])
