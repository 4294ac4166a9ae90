"""Beyond the paper: what ISS loses without each of its parts."""

from dataclasses import replace

from ..reporting.gap_tables import summary_table
from ..reporting.page import Item
from ..reporting.significance import pair_table
from .evidence import ISS, REGENERATED, Evidence


def present(evidence: Evidence) -> list[Item]:
    comparison = evidence.comparison
    summary = summary_table(comparison)
    note = (
        "Each variant runs under ISS's own stop rule, so read its GAP together with its seconds. "
        + REGENERATED
    )
    caption, notes = "ISS without each of its parts", [*summary.notes, note]
    pairs = [(label, ISS) for label in comparison.labels if label != ISS]
    return [
        replace(summary, name="ablation", caption=caption, notes=notes),
        pair_table(comparison, pairs, "ablation-tests", "Each variant against the whole ISS"),
    ]
