"""The paper's claims and their verdicts, by the rules of results/PLAN.md."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from ..reporting.analysis.statistics import MIN_SAMPLE, Interval
from ..reporting.render import Cell, Column, ReportTable
from ..reporting.render.prose import interval_text
from .part_runs import PartRuns
from .parts import convergence, operators, table1, table2
from .parts.grids import DISTANCES, WEIGHTS

REPRODUCED, CONTRADICTED, INCONCLUSIVE = "reproduced", "contradicted", "inconclusive"
NOT_TESTABLE = "not testable"
_ABOVE_ZERO = 1e-9, math.inf
# The part that gives a claim's verdict, and the one on named instances that is set beside it.
_SMALL, _LARGE = ("fresh-small", "table1"), ("fresh-large", "table2")
_FIG_6, _FIG_9 = ("fresh-large", "convergence"), ("fresh-large", "operators")


@dataclass(frozen=True)
class Claim:
    """A claim of the paper. One without a `measure` is not testable.

    paper: the paper's value. measure: our intervals, from the runs of one of `parts`.
    borne_out_by: the least and the greatest value that bear the claim out.
    """

    where: str
    statement: str
    paper: str
    measure: Callable[[PartRuns], Sequence[Interval]] | None = None
    borne_out_by: tuple[float, float] = _ABOVE_ZERO
    parts: Sequence[str] = ()
    unit: str = ""
    digits: int = 1

    def verdict(self, intervals: Sequence[Interval]) -> str:
        least, most = self.borne_out_by
        if any(math.isnan(each.low) for each in intervals):
            return f"no verdict: under {MIN_SAMPLE} instances"
        if any(each.high < least or each.low > most for each in intervals):
            return CONTRADICTED
        is_inside = all(least <= each.low and each.high <= most for each in intervals)
        return REPRODUCED if is_inside else INCONCLUSIVE

    def judge(self, part: PartRuns | None) -> tuple[str, str]:
        """Our values, and the verdict."""
        if self.measure is None:
            return "", NOT_TESTABLE
        if part is None or part.has_failures:
            return "", f"no verdict: runs {'missing' if part is None else 'failed'}"
        intervals = self.measure(part)
        texts = (interval_text(each, self.unit, self.digits) for each in intervals)
        return "; ".join(texts), self.verdict(intervals)


_share = partial(Claim, unit="%", digits=0)
_percent = partial(Claim, unit="%", digits=2)
_points = partial(Claim, borne_out_by=(-math.inf, 0.5), digits=2)
_fig_6 = partial(Claim, "Fig. 6", parts=_FIG_6)
_fig_9 = partial(Claim, "Fig. 9", parts=_FIG_9)

CLAIMS = (
    _share("Table 1", "ISS's runs are optimal", "most", table1.optimal, (50, 100), _SMALL),
    _percent("Table 1", "ISS's mean GAP", "0.6%", table1.mean_gap, (0, 1.2), _SMALL),
    _share("Table 1", "Its GAP is below 1.9%", "generally", table1.close, (75, 100), _SMALL),
    Claim("Table 1", "ISS is quicker than Gurobi", "39.5 s at most"),
    _share("Table 2", "ISS is best", "always", table2.best_share, (77, 100), _LARGE),
    _percent("Table 2", "Lead over H-SS", "1.5%", table2.over("h-ss"), (0.75, 3.0), _LARGE),
    _percent("Table 2", "Lead over S-GA", "3.1%", table2.over("s-ga"), (1.55, 6.2), _LARGE),
    _fig_6("Iterations saved over H-SS; S-GA", "15; 45", convergence.iterations_saved, digits=0),
    _fig_6(
        "Lead of the first population over H-SS; S-GA", "above 0", convergence.first_leads, unit="%"
    ),
    Claim("Fig. 6", "ISS converges soonest", "57.8 s"),
    Claim("Fig. 7", "ISS beats the yard", "10.61%"),
    _points("Fig. 8", "Extra GAP from the paper's d1, d2", "0", DISTANCES.loss, parts=["grid"]),
    _points(
        "Section 3.1", "Extra GAP from the paper's weights", "0", WEIGHTS.loss, parts=["weights"]
    ),
    _fig_9("Personnel search outlasts critical-path search", "above 0", operators.personnel_lasts),
    _fig_9("Relinking gains more early than late", "above 0", operators.relinking_is_early),
    _fig_9("Sequence combination outlasts relinking", "above 0", operators.combination_lasts),
)


def scorecard_table(parts: Mapping[str, PartRuns]) -> ReportTable:
    """`parts` has those whose runs are all there."""
    rows: list[list[Cell]] = []
    for claim in CLAIMS:
        first, named = (parts.get(name) for name in [*claim.parts, "", ""][:2])
        beside = claim.judge(named) if claim.parts[1:] else ("", "")
        rows.append(
            [f"{claim.where}: {claim.statement}", claim.paper, *claim.judge(first), *beside]
        )
    titles = "Claim", "Paper", "Fresh", "Verdict", "Named", "Verdict on named"
    note = (
        "Values are means with 95% intervals. A semicolon separates the two baselines, and the "
        "values of Fig. 9 count iterations or improvements. The rules for the verdicts were fixed "
        "in results/PLAN.md before any run on a fresh instance. The two parameter studies ran "
        "earlier, on ten instances of their own."
    )
    return ReportTable("scorecard", "The paper's claims", [*map(Column, titles)], rows, [note])
