"""What the reproduction shows, in a few sentences. Each verdict and number comes from the runs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..reporting.render import Finding
from ..reporting.render.prose import listed
from .part_runs import PartRuns, display_name
from .parts import ablation, convergence, effort, exact, sensitivity, table1, table2
from .parts.grids import DISTANCES, WEIGHTS
from .scorecard import NEVER_TESTABLE, TOO_SMALL, Claim

# By the names of the parts.
Parts = Mapping[str, PartRuns]


def _judged(statement: str, claims: Sequence[Claim]) -> str:
    """The paper's statement, after the verdicts of its testable claims in one."""
    tested = [claim for claim in claims if claim.holds is not None]
    if all(claim.holds for claim in tested):
        outcome = "holds"
    elif any(claim.holds for claim in tested):
        outcome = "holds in part"
    elif all(claim.is_too_small_to_tell for claim in tested):
        outcome = TOO_SMALL
    else:
        outcome = "does not hold"
    return f"{outcome.capitalize()}: {statement}."


def _small_instances(parts: Parts, claims: Sequence[Claim]) -> Finding:
    headline = _judged("ISS comes close to the optimum on small instances", claims)
    return Finding(headline, table1.summary(parts["table1"]), {"Table 1": "table-table1"})


def _ranking(parts: Parts, claims: Sequence[Claim]) -> Finding:
    headline = _judged("the claim that ISS beats both baselines on the larger instances", claims)
    return Finding(headline, table2.summary(parts["table2"]), {"Table 2": "table-table2"})


def _effort(parts: Parts, claims: Sequence[Claim]) -> Finding:
    headline, text = effort.summary(parts["effort"])
    links = {"quality against time": "figure-effort"}
    if "sensitivity" in parts:
        text += f" {sensitivity.summary(parts['sensitivity'])}"
        links["sensitivity"] = "table-sensitivity"
    return Finding(headline, text, links)


def _convergence(parts: Parts, claims: Sequence[Claim]) -> Finding:
    held = [f"“{claim.statement}”" for claim in claims if claim.holds]
    text = (
        f"{convergence.summary(parts['convergence'])} Of its {len(claims)} claims on this, "
        f"we reproduce {listed(held) if held else 'none'}."
    )
    links = {"Fig. 6": "figure-convergence", "Fig. 9": "figure-operators"}
    if "ablation" in parts:
        text += f" {ablation.summary(parts['ablation'])}"
        links["ablation"] = "table-ablation"
    return Finding(_judged("the paper's account of how ISS converges", claims), text, links)


def _parameters(parts: Parts, claims: Sequence[Claim]) -> Finding:
    searches = zip((DISTANCES, WEIGHTS), claims, strict=True)
    return Finding(
        _judged("the paper's parameter values are among the best", claims),
        " ".join(search.summary(parts[search.name], claim) for search, claim in searches),
        {"Fig. 8": "figure-grid", "the weights": "figure-weights"},
    )


def _methods(parts: Parts, claims: Sequence[Claim]) -> Finding:
    comparison = table2.at_equal_time(parts["table2"])
    tasks = sorted(tasks for _, tasks in comparison.sizes.values())
    gaps = (f"{comparison.mean_gap(s):.1f}% for {display_name(s)}" for s in comparison.ranking)
    advice = f"{display_name(comparison.ranking[0])} from {tasks[0]} to {tasks[-1]} tasks"
    text = (
        f"After {comparison.runs[0].time_limit:g} s on one thread, the larger instances' gap is "
        f"{listed(gaps)}. These gaps are to our own long runs; docs/hybrid.md has gaps to "
        "other people's results, on public job shops."
    )
    links = {"equal time": "table-table2-equal-time"}
    sizes = exact.proved_up_to(parts["exact"]) if "exact" in parts else {}
    if proving := [f"{solver} up to {size} tasks" for solver, size in sizes.items() if size]:
        advice = f"{proving[0]}, and {advice}"
        seconds = parts["exact"].runs[0].time_limit
        text = f"In {seconds:g} s, every optimum tried is proved by {listed(proving)}. {text}"
        links["exact methods"] = "figure-exact"
    return Finding(f"Use {advice}.", text, links)


class Topic(NamedTuple):
    """A finding, and the parts that it needs. title: that of its claims in the scorecard."""

    write: Callable[[Parts, Sequence[Claim]], Finding]
    parts: Sequence[str]
    title: str = ""


_TOPICS = (
    Topic(_small_instances, ["table1"], "Small instances"),
    Topic(_ranking, ["table2"], "Ranking"),
    Topic(_effort, ["effort"]),
    Topic(_convergence, ["convergence", "operators"], "Convergence"),
    Topic(_parameters, ["grid", "weights"], "Parameters"),
    Topic(_methods, ["table2"]),
)


def findings_and_groups(
    parts: Parts, claims: Mapping[str, Sequence[Claim]]
) -> tuple[list[Finding], dict[str, list[Claim]]]:
    """The numbered findings that `parts` allow, and all claims, grouped for the scorecard."""
    findings: list[Finding] = []
    groups = {}
    for topic in _TOPICS:
        title = topic.title
        own = [c for name in topic.parts for c in claims.get(name, ()) if not c.is_never_testable]
        has_verdicts = not title or any(claim.holds is not None for claim in own)
        if has_verdicts and all(name in parts for name in topic.parts):
            finding, number = topic.write(parts, own), len(findings) + 1
            findings.append(replace(finding, headline=f"{number}. {finding.headline}"))
            title = f"{number}. {title}"
        if topic.title:
            groups[title] = own
    groups[NEVER_TESTABLE] = [c for own in claims.values() for c in own if c.is_never_testable]
    return findings, groups
