"""The best plan of a run, which its threads share."""

import threading

from ..arrays import NEVER
from ..search import Search
from .graph import Graph
from .plan import Plan, blank_plan

# Records fall quickly at first, and checking each would starve the search.
_REPORTING_SHARE = 0.03


class Elite:
    def __init__(self, search: Search, graph: Graph) -> None:
        self._search = search
        self._tasks = graph.tasks
        self._plan = blank_plan(graph)
        self._lock = threading.Lock()
        self._next_report = 0.0
        self.makespan = NEVER

    def offer(self, plan: Plan, makespan: int) -> None:
        with self._lock:
            if makespan < self.makespan:
                self.makespan = makespan
                self._plan.take(plan)
        context = self._search.context
        if context.elapsed() >= self._next_report or self.makespan <= context.lower_bound:
            self.report()

    def copy_to(self, plan: Plan) -> None:
        with self._lock:
            plan.take(self._plan)

    def report(self) -> None:
        context, plan, tasks = self._search.context, self._plan, self._tasks
        with self._lock:
            if self.makespan != NEVER and context.improves(self.makespan):
                began = context.elapsed()
                decisions = plan.worker[:tasks], plan.start[:tasks], plan.mixes[:tasks]
                context.report_schedule(self._search.schedule_from(*decisions))
                self._next_report = began + (context.elapsed() - began) / _REPORTING_SHARE
