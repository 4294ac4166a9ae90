"""The first solution of `dispatch` and `hybrid`, by the dispatching rule.

The most urgent task is the one with the longest chain of successors.
"""

import math

from paintsched.indexed import IndexedInstance
from paintsched.jit.arrays import NEVER

from .decoding.availability import in_clock_minutes, in_working_minutes
from .decoding.dispatching import dispatch
from .decoding.problem import numbers
from .decoding.solution import Solution, new_solution
from .graph.nodes import graph_of
from .graph.state import state_of
from .graph.timing import new_timing_memory, new_weights, time_state
from .search import Search


def dispatched(search: Search) -> Solution:
    indexed = search.context.indexed
    chain = _chain_minutes(indexed)
    priorities = sorted(indexed.work, key=lambda task: -chain[task])
    wanted = new_solution(priorities, numbers(indexed.earlier_worker).tolist())
    solution = dispatch(search.problem, in_working_minutes(indexed), wanted, search.halt)
    search.repaired(solution)
    search.context.count_evaluations()
    return solution


def report(search: Search, solution: Solution) -> bool:
    """The shared decoder knows no calendar, so the graph times an instance that has one.

    False if there is nothing to report, because a running pump goes on into an absence.
    """
    indexed = search.context.indexed
    if (day := in_clock_minutes(indexed)) is None:
        search.report(solution)
        return True
    graph = graph_of(indexed, search.problem)
    state = state_of(search.problem, graph, solution)
    if time_state(
        graph, day, state, new_weights(math.inf), new_timing_memory(graph, NEVER)
    ).overdue:
        return False
    search.context.report_schedule(state.schedule(indexed))
    return True


def _chain_minutes(indexed: IndexedInstance) -> dict[int, int]:
    """The longest chain of priorities from each task on, at the fastest workers' pace."""
    chain: dict[int, int] = {}
    for task in reversed(indexed.work):
        longest = max((chain[later] for later in indexed.successors[task]), default=0)
        chain[task] = indexed.fastest[task] + longest
    return chain
