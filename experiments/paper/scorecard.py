"""The paper's claims with their verdicts. Each part states its own claims and rules."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..reporting.inference import FEWEST_UNITS, Estimate
from ..reporting.table import Column, Table
from .evidence import OTHER_MACHINE, REGENERATED

VERDICTS = {True: "reproduced", False: "not reproduced", None: "not testable"}
NEVER_TIMES = "Never testable: seconds depend on the machine and the language."


@dataclass(frozen=True)
class Claim:
    """rule: when the claim counts as reproduced. holds: None if the runs cannot tell."""

    where: str
    statement: str
    paper: str
    ours: str
    holds: bool | None
    rule: str


def judged(holds: bool, *grounds: Estimate) -> bool | None:
    """`holds`, unless one of its grounds had too little data for an interval."""
    return None if any(math.isnan(ground.low) for ground in grounds) else holds


def number(value: float, unit: str = "", digits: int = 1) -> str:
    return "no data" if math.isnan(value) else f"{value:z.{digits}f}{unit}"


def interval(value: Estimate, unit: str = "", digits: int = 1) -> str:
    """`1.2% [0.8, 1.7]`"""
    ends = "" if math.isnan(value.low) else f" [{value.low:z.{digits}f}, {value.high:z.{digits}f}]"
    return number(value.mean, unit, digits) + ends


def tally(claims: Sequence[Claim]) -> str:
    counts = Counter(claim.holds for claim in claims)
    return ", ".join(f"{counts[holds]} {verdict}" for holds, verdict in VERDICTS.items())


def scorecard_table(claims: Sequence[Claim]) -> Table:
    columns = [*map(Column, ("Where", "Claim", "Paper", "Ours [95% interval]", "Verdict"))]
    rows = [[c.where, c.statement, c.paper, c.ours, VERDICTS[c.holds]] for c in claims]
    notes = [
        f"{REGENERATED} {OTHER_MACHINE} A claim that is not reproduced here may still hold for "
        "the authors' code and data.",
        "Intervals are bootstrapped over instances; for the claims about sp205 alone, over seeds.",
    ]
    return Table("scorecard", f"The paper's claims: {tally(claims)}", columns, rows, notes)


def rule_table(claims: Sequence[Claim]) -> Table:
    rows = [[claim.where, claim.statement, claim.rule] for claim in claims]
    note = (
        f"A claim is not testable with fewer than {FEWEST_UNITS} instances (or seeds, on sp205), "
        "in a quick run, or when a run of its part failed."
    )
    columns = [Column("Where"), Column("Claim"), Column("Reproduced if")]
    return Table("rules", "The rule behind each verdict", columns, rows, [note])
