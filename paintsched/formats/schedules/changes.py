"""What a replan changed, for the summary and for the workbook."""

from collections.abc import Iterable

from ...schedule import Change


def changes_by_kind(changes: Iterable[Change]) -> dict[str, list[Change]]:
    """`moved` is to another worker, and `retimed` is any other change of a row."""
    kinds: dict[str, list[Change]] = {"moved": [], "added": [], "removed": [], "retimed": []}
    for change in changes:
        if change.before is None or change.after is None:
            kind = "removed" if change.before else "added"
        else:
            kind = "retimed" if change.before.worker == change.after.worker else "moved"
        kinds[kind].append(change)
    return kinds
