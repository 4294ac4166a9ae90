"""The best state of a run, which its threads share."""

import threading

from ..decoding.solution import schedule_from
from ..jit.arrays import NEVER
from ..search import Search
from .graph import Graph
from .state import AnnealingState, empty_state

# Improvements are frequent at first, so checking them gets only this share of the time.
_REPORTING_SHARE = 0.03


class Elite:
    def __init__(self, search: Search, graph: Graph) -> None:
        self._search = search
        self._tasks = graph.tasks
        self._state = empty_state(graph)
        self._lock = threading.Lock()
        self._next_report = 0.0
        self.makespan = NEVER

    def offer(self, state: AnnealingState, makespan: int) -> None:
        with self._lock:
            if makespan < self.makespan:
                self.makespan = makespan
                self._state.copy_from(state)
        context = self._search.context
        if context.elapsed() >= self._next_report or self.makespan <= context.lower_bound:
            self.report()

    def copy_to(self, state: AnnealingState) -> None:
        with self._lock:
            state.copy_from(self._state)

    def report(self) -> None:
        context, state, tasks = self._search.context, self._state, self._tasks
        with self._lock:
            if self.makespan != NEVER and context.improves(self.makespan):
                began = context.elapsed()
                decisions = state.worker[:tasks], state.start[:tasks], state.mixes[:tasks]
                context.report_schedule(schedule_from(context.indexed, *decisions))
                self._next_report = began + (context.elapsed() - began) / _REPORTING_SHARE
