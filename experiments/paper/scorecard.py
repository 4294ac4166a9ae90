"""The paper's claims with their verdicts. Each part states its own claims and rules."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..reporting.analysis.statistics import MIN_SAMPLE, Interval
from ..reporting.render import Column, ReportTable

VERDICTS = {True: "reproduced", False: "not reproduced", None: "not testable"}
TOO_SMALL = "too small to tell"
NEVER_TESTABLE = "Never testable"
TIMES_NOT_TESTABLE = f"{NEVER_TESTABLE}: seconds depend on the machine and the language."


@dataclass(frozen=True)
class Claim:
    """A claim of the paper, with the paper's value and ours.

    holds: None if it cannot be tested. rule: when the claim counts as reproduced.
    least_effect: if the runs show no difference either way, the least that they could have shown.
    where: its place in the paper, which is that of its part.
    """

    statement: str
    paper: str
    ours: str
    holds: bool | None
    rule: str
    least_effect: str = ""
    where: str = ""

    @property
    def is_too_small_to_tell(self) -> bool:
        return self.holds is False and bool(self.least_effect)

    @property
    def is_never_testable(self) -> bool:
        return self.rule.startswith(NEVER_TESTABLE)


def verdict(holds: bool, *intervals: Interval) -> bool | None:
    """`holds`, or None if there was too little data for one of the intervals behind it."""
    return None if any(math.isnan(each.low) for each in intervals) else holds


def least_lead(lead: Interval, unit: str, digits: int) -> str:
    """`Claim.least_effect` for a rule that asks for an interval above 0."""
    undecided = lead.low <= 0 < lead.high
    return f"a lead of {lead.mean - lead.low:.{digits}f}{unit}" if undecided else ""


def tally(claims: Sequence[Claim]) -> str:
    counts = Counter(claim.holds for claim in claims)
    texts = {holds: f"{counts[holds]} {verdict}" for holds, verdict in VERDICTS.items()}
    if undecided := sum(claim.is_too_small_to_tell for claim in claims):
        texts[False] += f" ({undecided} of them {TOO_SMALL})"
    return ", ".join(texts.values())


def scorecard_table(groups: Mapping[str, Sequence[Claim]]) -> ReportTable:
    """The claims by group. A group is named in its first row."""
    titles = "Finding", "Where", "Claim", "Paper", "Ours [95% interval]", "Verdict"
    rows = [
        ["" if index else group, c.where, c.statement, c.paper, c.ours, _verdict_text(c)]
        for group, claims in groups.items()
        for index, c in enumerate(claims)
    ]
    note = (
        "The rule behind each verdict is in the appendix. Where the runs show no difference either "
        f"way, the experiment is marked as {TOO_SMALL}: the claim is neither confirmed nor "
        "refuted. Intervals are over instances; for the claims about sp205 alone, over seeds."
    )
    caption = f"The paper's claims: {tally([c for claims in groups.values() for c in claims])}"
    return ReportTable("scorecard", caption, [*map(Column, titles)], rows, [note])


def _verdict_text(claim: Claim) -> str:
    if claim.is_too_small_to_tell:
        return f"{VERDICTS[False]}, but {TOO_SMALL}: it could have shown {claim.least_effect}"
    return VERDICTS[claim.holds]


def rule_table(claims: Sequence[Claim]) -> ReportTable:
    rows = [[claim.where, claim.statement, claim.rule] for claim in claims]
    note = (
        f"A claim is not testable with fewer than {MIN_SAMPLE} instances (or seeds, on sp205), "
        "in a quick run, or when a run of its part failed."
    )
    columns = [Column("Where"), Column("Claim"), Column("Reproduced if")]
    return ReportTable("rules", "The rule behind each verdict", columns, rows, [note])
