"""The `dispatch` solver: the most urgent task is the one with the longest chain of successors."""

import numpy as np

from paintsched import SolverParameters
from paintsched.indexed import IndexedInstance

from ..decoding.dispatching import dispatch
from ..decoding.solution import Solution
from ..search import Search


def run(search: Search, _: SolverParameters) -> None:
    search.report(dispatched(search))


def dispatched(search: Search) -> Solution:
    indexed = search.context.indexed
    chain = _chain_minutes(indexed)
    priorities = np.array(sorted(indexed.work, key=lambda task: -chain[task]), np.int64)
    solution = search.repaired(dispatch(search.problem, priorities, search.halt))
    search.context.count_evaluations()
    return solution


def _chain_minutes(indexed: IndexedInstance) -> dict[int, int]:
    """The longest chain of priorities from each task on, at the fastest workers' pace."""
    chain: dict[int, int] = {}
    for task in reversed(indexed.work):
        longest = max((chain[later] for later in indexed.successors[task]), default=0)
        chain[task] = indexed.fastest[task] + longest
    return chain
