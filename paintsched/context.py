"""The context of a run: its clock and limits, and the schedules and bounds reported so far."""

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
    """The clock, the limits and the best results of one run. Safe to share between threads.

    `solve` makes one for its solver. The clock starts here, so that all set-up counts.

    Parameters
    ----------
    instance : Instance
        The problem.
    time_limit : float, optional
        In seconds.
    seed : int
        The seed of all the solver's random choices.
    threads : int
        How many the solver may use.
    start : Schedule, optional
        A feasible schedule to improve on.
    on_progress : callable, optional
        ``on_progress(point, schedule)`` is called for each better schedule or bound.

    Attributes
    ----------
    time_limit, seed, threads, start
        As given.
    indexed : IndexedInstance
        The instance, with numbers for its tasks and workers.
    best : Schedule or None
        The best schedule so far.
    makespan : int or None
        Its makespan.
    lower_bound : int
        The best proved bound so far.
    details : dict
        For the solver's own figures, which become those of the `Result`.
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
        """Return the seconds since the run began."""
        return time.perf_counter() - self._began

    def remaining(self) -> float:
        """Return the seconds until the time limit; infinite without one."""
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.elapsed())

    def stop(self) -> None:
        """Ask the solver to return soon."""
        self._stopped = True

    def should_stop(self) -> bool:
        """Return True at the time limit, after Ctrl-C, or once the instance is solved."""
        return (
            self._stopped
            or self.remaining() == 0
            or self.makespan == self.lower_bound
            or self.infeasible_because is not None
            or (self._parent is not None and self._parent.should_stop())
        )

    def improves(self, makespan: int) -> bool:
        """Tell whether a schedule would be the best so far, which is cheaper than reporting it.

        Parameters
        ----------
        makespan : int
            That of the schedule.

        Returns
        -------
        bool
        """
        return self.makespan is None or makespan < self.makespan

    def report_schedule(self, schedule: Schedule) -> None:
        """Check a schedule, and keep it if it is the best so far.

        Parameters
        ----------
        schedule : Schedule
            A schedule of all tasks.

        Raises
        ------
        SolverError
            If the schedule is infeasible, or shorter than a reported bound.
        """
        if violations := check(self.indexed.instance, schedule):
            raise InfeasibleScheduleError(listing("infeasible schedule", map(str, violations)))
        self._keep(schedule)

    def report_bound(self, bound: int) -> None:
        """Record a proved lower bound.

        Parameters
        ----------
        bound : int
            No schedule has a smaller makespan.

        Raises
        ------
        SolverError
            If a shorter schedule has been reported.
        """
        with self._lock:
            if bound > self.lower_bound:
                self._check_bound(self.makespan, bound)
                self.lower_bound = int(bound)
                self._record_progress()
                if self._parent:
                    self._parent.report_bound(bound)

    def report_infeasible(self, reason: str) -> None:
        """Record a proof that no schedule exists. Running out of time is no such proof.

        Parameters
        ----------
        reason : str
            Becomes the result's message.

        Raises
        ------
        SolverError
            If a schedule has been reported.
        """
        if self._parent:
            self._parent.report_infeasible(reason)
        if self.best is not None:
            raise SolverError(f"a schedule is known, yet infeasibility was claimed: {reason}")
        self.infeasible_because = reason

    def report_iteration(self, iteration: int) -> None:
        """Mark the end of an iteration, for convergence plots.

        Parameters
        ----------
        iteration : int
            Its number; 0 for the first population.
        """
        if self.makespan is not None:
            self.iterations.append(IterationPoint(iteration, self.elapsed(), self.makespan))

    def child(self, *, time_limit: float | None = None, threads: int | None = None) -> RunContext:
        """Make a context for a solver that this one calls.

        Parameters
        ----------
        time_limit : float, optional
            In seconds. It is at most the time that remains.
        threads : int, optional
            By default, as many as this context has.

        Returns
        -------
        RunContext
            It starts from the best schedule so far, passes on all that it finds, and stops when
            this one does.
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
                self._check_bound(makespan, self.lower_bound)
                self._record_progress()
                if self._parent:
                    self._parent._keep(schedule)

    def _record_progress(self) -> None:
        self.trace.append(TracePoint(self.elapsed(), self.makespan, self.lower_bound))
        if self._on_progress:
            self._on_progress(self.trace[-1], self.best)

    @staticmethod
    def _check_bound(makespan: int | None, bound: int) -> None:
        if makespan is not None and bound > makespan:
            raise SolverError(f"the bound {bound} is wrong: a schedule of {makespan} exists")
