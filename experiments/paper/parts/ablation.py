"""Beyond the paper: what ISS loses without each of its parts."""

from dataclasses import replace

from ...reporting.render import Item
from ...reporting.render.prose import signed_text
from ...reporting.tables.gaps import summary_table
from ...reporting.tables.significance import pair_table
from ..part_runs import INSTANCES_NOTE, ISS, PartRuns


def results(part: PartRuns) -> list[Item]:
    comparison = part.comparison
    table = summary_table(comparison)
    note = (
        "Each variant runs under ISS's own stop rule, so read its GAP together with its seconds. "
        + INSTANCES_NOTE
    )
    caption, notes = "ISS without each of its parts", [*table.notes, note]
    pairs = [(label, ISS) for label in comparison.labels if label != ISS]
    return [
        replace(table, name="ablation", caption=caption, notes=notes),
        pair_table(comparison, pairs, "ablation-tests", "Each variant against the whole ISS"),
    ]


def summary(part: PartRuns) -> str:
    comparison = part.comparison
    worst = max((label for label in comparison.labels if label != ISS), key=comparison.mean_gap)
    loss = signed_text(comparison.mean_gap(worst) - comparison.mean_gap(ISS), " points of GAP", 1)
    return f"Against the whole algorithm, ISS does worst {worst.removeprefix(f'{ISS} ')}: {loss}."
