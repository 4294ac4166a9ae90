"""A running solver's link to its caller: limits come in, schedules and bounds go out."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from typing import Any

from .checker import check
from .errors import listing
from .indexed import IndexedInstance
from .instance import Instance
from .result import IterationPoint, TracePoint
from .schedule import Schedule

Listener = Callable[[TracePoint, Schedule | None], None]


class SolverError(Exception):
    """A solver failed, or claimed something that is not true."""


class InfeasibleScheduleError(SolverError):
    """A solver reported a schedule that the checker rejects."""


class RunContext:
    """The clock, the settings and the best results of one run. Safe to share between threads.

    The clock starts here, so that all set-up counts. `details` is the solver's to fill.
    """

    def __init__(
        self,
        instance: Instance,
        *,
        time_limit: float | None = None,
        seed: int = 0,
        threads: int = 1,
        start: Schedule | None = None,
        on_progress: Listener | None = None,
        _parent: RunContext | None = None,
    ) -> None:
        self._began = time.perf_counter()
        self._on_progress = on_progress
        self._parent = _parent
        self._stopped = False
        self._lock: threading.RLock = _parent._lock if _parent else threading.RLock()
        self.indexed: IndexedInstance = _parent.indexed if _parent else IndexedInstance(instance)
        self.time_limit = time_limit
        self.seed = seed
        self.threads = threads
        self.start = start
        self.best: Schedule | None = None
        self.makespan: int | None = None
        self.lower_bound: int = _parent.lower_bound if _parent else 0
        self.infeasible_because: str | None = None
        self.trace: list[TracePoint] = []
        self.iterations: list[IterationPoint] = []
        self.details: dict[str, Any] = {}

    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def remaining(self) -> float:
        """Seconds until the time limit; infinite without one."""
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.elapsed())

    def stop(self) -> None:
        """Ask the solver to return soon."""
        self._stopped = True

    def should_stop(self) -> bool:
        """True once time is up, the user has pressed Ctrl-C, or nothing is left to prove."""
        return (
            self._stopped
            or self.remaining() == 0
            or self.makespan == self.lower_bound
            or self.infeasible_because is not None
            or (self._parent is not None and self._parent.should_stop())
        )

    def improves(self, makespan: int) -> bool:
        """Whether a schedule of this length would be the best so far."""
        return self.makespan is None or makespan < self.makespan

    def report_schedule(self, schedule: Schedule) -> None:
        """Check a schedule, and keep it if it is the best so far."""
        if violations := check(self.indexed.instance, schedule):
            raise InfeasibleScheduleError(listing("infeasible schedule", map(str, violations)))
        self._keep(schedule)

    def report_bound(self, bound: int) -> None:
        """Record a proof that no schedule is shorter than `bound`."""
        with self._lock:
            if bound > self.lower_bound:
                self._must_agree(self.makespan, bound)
                self.lower_bound = int(bound)
                self._note_progress()
                if self._parent:
                    self._parent.report_bound(bound)

    def report_infeasible(self, reason: str) -> None:
        """Record a proof that no schedule exists. Running out of time is no such proof."""
        if self._parent:
            self._parent.report_infeasible(reason)
        if self.best is not None:
            raise SolverError(f"a schedule is known, yet infeasibility was claimed: {reason}")
        self.infeasible_because = reason

    def report_iteration(self, iteration: int) -> None:
        """Mark the end of an iteration, for convergence plots."""
        if self.makespan is not None:
            self.iterations.append(IterationPoint(iteration, self.elapsed(), self.makespan))

    def child(self, *, time_limit: float | None = None, threads: int | None = None) -> RunContext:
        """A context for a solver that helps this one.

        It starts from the best schedule so far, passes on all that it finds, and stops when this
        one does.
        """
        limit = min(self.remaining(), math.inf if time_limit is None else time_limit)
        with self._lock:
            child = RunContext(
                self.indexed.instance,
                time_limit=limit if math.isfinite(limit) else None,
                seed=self.seed,
                threads=threads or self.threads,
                start=self.best,
                _parent=self,
            )
            child.best, child.makespan = self.best, self.makespan
        return child

    def _keep(self, schedule: Schedule) -> None:
        with self._lock:
            if self.improves(makespan := int(schedule.makespan)):
                self.best, self.makespan = schedule, makespan
                self._must_agree(makespan, self.lower_bound)
                self._note_progress()
                if self._parent:
                    self._parent._keep(schedule)

    def _note_progress(self) -> None:
        self.trace.append(TracePoint(self.elapsed(), self.makespan, self.lower_bound))
        if self._on_progress:
            self._on_progress(self.trace[-1], self.best)

    @staticmethod
    def _must_agree(makespan: int | None, bound: int) -> None:
        if makespan is not None and bound > makespan:
            raise SolverError(f"the bound {bound} is wrong: a schedule of {makespan} exists")
