"""Beyond the paper: whether the ranking of Table 2 survives other assumptions."""

from paintsched import Instance, Profile
from paintsched.generator import regenerate

from ...reporting.analysis.comparison import Comparison, mean
from ...reporting.analysis.statistics import LEVEL, friedman
from ...reporting.render import Cell, Column, Item, ReportTable, mark_best, mark_unscored
from ..part_runs import INSTANCES_NOTE, ISS, PAPER_NAMES, PartRuns
from .table2 import paper_gaps

_BASELINE = "as assumed"
_SKILL_SHIFTS = {"narrower skills": -2, "broader skills": 2}
_SHARE_DELAY = 10


def with_variants(instance: Instance, profile: Profile) -> list[Instance]:
    """The instance, and the same tasks with other crews and with a wait for shared paint."""
    changes: dict[str, dict[str, object]] = {
        variant: {"workers": regenerate(instance, _shift_skills(profile, shift)).workers}
        for variant, shift in _SKILL_SHIFTS.items()
    }
    delayed = instance.parameters.model_copy(update={"share_delay_minutes": _SHARE_DELAY})
    changes[f"share delay {_SHARE_DELAY}"] = {"parameters": delayed}
    variants = (
        Instance.model_validate(dict(instance) | change | {"name": f"{instance.name} {variant}"})
        for variant, change in changes.items()
    )
    return [instance, *variants]


def variant_of(name: str) -> str:
    """The variant that `with_variants` gave this name."""
    return name.partition(" ")[2] or _BASELINE


def _shift_skills(profile: Profile, shift: int) -> Profile:
    most = len(profile.types) + 1  # The pump is a skill too.
    skills = tuple(min(most, max(1, count + shift)) for count in profile.crew.skills)
    return profile.model_copy(update={"crew": profile.crew.model_copy(update={"skills": skills})})


def results(part: PartRuns) -> list[Item]:
    comparisons = _by_variant(part)
    columns = [
        *(Column("Variant"), Column("Instances", 0), Column("Mean makespan", 1)),
        *(Column(name, 2, "GAP %") for name in PAPER_NAMES.values()),
        *(Column("Order"), Column("Same order"), Column("Friedman's p")),
    ]
    baseline = _order(comparisons[_BASELINE])
    rows = [[variant, *_row(each, baseline)] for variant, each in comparisons.items()]
    notes = [
        "Every variant keeps the tasks. Narrower and broader crews have two skills fewer or more "
        "per worker. With the share delay, a pot can be shared only once it is mixed.",
        "GAP is against the least of the three mean makespans, as in Table 2. The order is by mean "
        f"GAP, best first, and may be chance where p is {LEVEL} or more. "
        f"Seeds: {part.comparison.seeds}. {INSTANCES_NOTE}",
    ]
    return [ReportTable("sensitivity", "The ranking under other assumptions", columns, rows, notes)]


def summary(part: PartRuns) -> str:
    variants = _by_variant(part)
    baseline = _order(variants.pop(_BASELINE))
    orders = [_order(each) for each in variants.values()]
    changes = sum(order != baseline for order in orders)
    leads = sum(order[0] == ISS for order in orders)
    by_chance = sum(_p_value(each) >= LEVEL for each in variants.values())
    doubt = f" Of these rankings, {by_chance} may be chance." if by_chance else ""
    return (
        "With other crews or a wait for shared paint, the ranking is different in "
        f"{changes or 'none'} of {len(orders)} variants, and ISS leads in {leads or 'none'}.{doubt}"
    )


def _by_variant(part: PartRuns) -> dict[str, Comparison]:
    variants = dict.fromkeys(variant_of(run.instance) for run in part.runs)
    return {variant: _of_variant(part, variant) for variant in variants}


def _of_variant(part: PartRuns, variant: str) -> Comparison:
    return part.by_solver(lambda run: variant_of(run.instance) == variant)


def _mean_gaps(comparison: Comparison) -> dict[str, float]:
    return {label: mean(paper_gaps(comparison, label)) for label in PAPER_NAMES}


def _order(comparison: Comparison) -> list[str]:
    """The labels, best first."""
    gaps = _mean_gaps(comparison)
    return sorted(gaps, key=gaps.__getitem__)


def _p_value(comparison: Comparison) -> float:
    return friedman([comparison.scores(label) for label in PAPER_NAMES]).p


def _row(comparison: Comparison, baseline: list[str]) -> list[Cell]:
    samples = [sample for label in PAPER_NAMES for sample in comparison.samples(label)]
    gaps, order = _mean_gaps(comparison).values(), _order(comparison)
    return [
        *(len(comparison.instances), mean(sample.mean for sample in samples)),
        *mark_best(map(mark_unscored, gaps, map(comparison.unscored, PAPER_NAMES))),
        ", ".join(PAPER_NAMES[label] for label in order),
        "yes" if order == baseline else "no",
        _p_value(comparison),
    ]
