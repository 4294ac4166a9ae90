"""Lower bounds on the makespan."""

from .indexed import IndexedInstance


def lower_bound(indexed: IndexedInstance) -> int:
    """The longest chain of priorities, each task done by its fastest worker."""
    ends: dict[int, int] = {}
    for task in indexed.work:
        start = max((ends[earlier] for earlier in indexed.predecessors[task]), default=0)
        ends[task] = start + min(indexed.minutes[task].values())
    return max(ends.values(), default=0)
