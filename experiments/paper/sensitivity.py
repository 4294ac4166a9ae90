"""Beyond the paper: whether the ranking of Table 2 survives other assumptions."""

from ..reporting.comparison import Comparison, mean
from ..reporting.inference import LEVEL, friedman
from ..reporting.page import Item
from ..reporting.table import Cell, Column, Table, flagged
from .evidence import PAPER_NAMES, REGENERATED, Evidence
from .table2 import paper_gaps
from .variants import BASELINE, variant_of


def present(evidence: Evidence) -> list[Item]:
    variants = dict.fromkeys(variant_of(run.instance) for run in evidence.runs)
    comparisons = {variant: _of_variant(evidence, variant) for variant in variants}
    columns = [
        *(Column("Variant"), Column("Instances", 0), Column("Mean makespan", 1)),
        *(Column(name, 2, "GAP %") for name in PAPER_NAMES.values()),
        *(Column("Order"), Column("Same order"), Column("Friedman's p")),
    ]
    baseline = _order(comparisons[BASELINE])
    rows = [[variant, *_row(each, baseline)] for variant, each in comparisons.items()]
    notes = [
        "Every variant keeps the tasks. Narrower and broader crews have two skills fewer or more "
        "per worker. With the share delay, a pot can be shared only once it is mixed.",
        "GAP is against the least of the three mean makespans, as in Table 2. The order is by mean "
        f"GAP, best first, and may be chance where p is {LEVEL} or more. {REGENERATED}",
    ]
    return [Table("sensitivity", "The ranking under other assumptions", columns, rows, notes)]


def _of_variant(evidence: Evidence, variant: str) -> Comparison:
    return evidence.by_solver(lambda run: variant_of(run.instance) == variant)


def _mean_gaps(comparison: Comparison) -> dict[str, float]:
    return {label: mean(paper_gaps(comparison, label)) for label in PAPER_NAMES}


def _order(comparison: Comparison) -> str:
    gaps = _mean_gaps(comparison)
    return ", ".join(PAPER_NAMES[label] for label in sorted(gaps, key=gaps.__getitem__))


def _row(comparison: Comparison, baseline: str) -> list[Cell]:
    samples = [sample for label in PAPER_NAMES for sample in comparison.samples(label)]
    return [
        *(len(comparison.instances), mean(sample.mean for sample in samples)),
        *(
            flagged(gap, comparison.unscored(label))
            for label, gap in _mean_gaps(comparison).items()
        ),
        *(_order(comparison), "yes" if _order(comparison) == baseline else "no"),
        friedman([comparison.scores(label) for label in PAPER_NAMES]).p,
    ]
