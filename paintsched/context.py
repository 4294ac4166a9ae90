"""The context of a run: its clock and limits, and the schedules and bounds reported so far."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import replace
from fractions import Fraction
from typing import Any

from .day.clock import parse_day_start, time_text
from .day.replan import Replan
from .errors import listing
from .formats import InstanceSource, as_instance
from .indexed import IndexedInstance
from .result import IterationPoint, TracePoint
from .runtime.clocks import Clock
from .schedule import Schedule
from .score import Front, Score, Scored, entered, money, would_enter
from .validation.values import plain

Listener = Callable[[TracePoint, Schedule | None], None]

# A solver that does not count would never spend a budget of evaluations, and so never stop.
_SECONDS_TO_FIRST_COUNT = 5.0
_SECONDS_BETWEEN_COUNTS = 60.0

_NO_COST = Fraction()

_innermost: ContextVar[RunContext | None] = ContextVar("paintsched_run", default=None)
# Each run that is no part of another, with the threads that its solver cannot have started.
_outermost: dict[RunContext, list[threading.Thread] | None] = {}


class SolverError(Exception):
    """A solver failed, or claimed something that is not true."""


class InfeasibleScheduleError(SolverError):
    """A solver reported a schedule that the checker rejects."""


class RunContext:
    """The clock, the limits and the best results of one run. Safe to share between threads.

    `solve` makes one for its solver. The clock starts here, so that all set-up counts.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from.
    time_limit : float, optional
        In seconds.
    max_evaluations : int, optional
        The budget of evaluations.
    seed : int
        The seed of all the solver's random choices.
    threads : int
        How many the solver may use.
    start : Schedule, optional
        A schedule to improve on. It is feasible, except that it may miss the deadline.
    on_progress : callable, optional
        ``on_progress(point, schedule)`` is called for each better schedule or bound.
    replan : Replan, optional
        The record that every schedule must keep. `solve` makes it from `start` and `now`.

    Attributes
    ----------
    time_limit, max_evaluations, seed, threads, start
        As given.
    indexed : IndexedInstance
        The instance, with numbers for its tasks and workers.
    front : tuple of (Score, Schedule)
        The best schedule so far, or with the objective ``both`` all that no other beats, by rising
        makespan. A score has `makespan`, `cost` and `reassignments`.
    best : Schedule or None
        The first of those.
    makespan : int or None
        Its makespan.
    cost : Fraction or None
        Its cost.
    reassignments : int
        In a replan, how many of its tasks have gone to another worker. Fewer break a tie.
    lower_bound : int
        The best proved bound on the makespan so far.
    cost_bound : Fraction
        That on the cost.
    evaluations : int or None
        Those counted so far; None until `count_evaluations` is first called.
    details : dict
        For the solver's own figures, which become those of the `Result`.
    """

    def __init__(
        self,
        instance: InstanceSource,
        *,
        time_limit: float | None = None,
        max_evaluations: int | None = None,
        seed: int = 0,
        threads: int = 1,
        start: Schedule | None = None,
        on_progress: Listener | None = None,
        replan: Replan | None = None,
        _parent: RunContext | None = None,
        _caller: RunContext | None = None,
    ) -> None:
        instance = as_instance(instance)
        self.clock: Clock = _parent.clock if _parent else Clock()
        self._began = self.clock.now()
        self._last_count = math.inf  # Nothing is to be counted before the solver is called.
        self._process = os.getpid()
        self._on_progress = on_progress
        # A parent shares its instance and results. A caller of `solve` shares only its limits.
        self._parent, self._caller = _parent, _parent or _caller
        if _caller:
            _caller.clock.pause_with(self.clock)
        self._stopped = False
        self._lock: threading.RLock = _parent._lock if _parent else threading.RLock()
        self.indexed: IndexedInstance = (
            _parent.indexed if _parent else IndexedInstance(instance, replan)
        )
        self.time_limit: float | None = plain(time_limit)
        self.max_evaluations: int | None = plain(max_evaluations)
        self.seed: int = plain(seed)
        self.threads: int = plain(threads)
        self.start = start
        self.best: Schedule | None = None
        self.makespan: int | None = None
        self.cost: Fraction | None = None
        self.reassignments = 0
        self.front: Front = ()
        self.front_is_complete = False
        self.cost_bound: Fraction = _parent.cost_bound if _parent else Fraction()
        self.fewest_reassignments: int = _parent.fewest_reassignments if _parent else 0
        self.lower_bound: int = _parent.lower_bound if _parent else 0
        self.infeasible_because: str | None = None
        self.evaluations: int | None = None
        self.stopped_for_not_counting = False
        self.trace: list[TracePoint] = []
        self.trace_evaluations: list[int] = []
        self.trace_costs: list[float | None] = []
        self.iterations: list[IterationPoint] = []
        self.details: dict[str, Any] = {}
        # The name and version of each solver that has run as a part of the outermost run.
        outer = self._caller or calling_context()
        self.solvers_used: set[tuple[str, str]] = outer.solvers_used if outer else set()

    def elapsed(self) -> float:
        """Read the run's clock.

        Returns
        -------
        float
            Seconds since the run began, without its untimed parts.
        """
        return self.clock.now() - self._began

    def remaining(self) -> float:
        """Tell how much time is left.

        Returns
        -------
        float
            Seconds until the time limit; infinite without one.
        """
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.elapsed())

    def untimed(self) -> AbstractContextManager[None]:
        """Stop the run's clocks for the length of a ``with`` block that only compiles or imports.

        Returns
        -------
        context manager
        """
        return self.clock.paused()

    def count_evaluations(self, n: int = 1) -> None:
        """Count schedules whose makespan the solver has computed. A `Decoder` counts its own.

        Under a budget, a solver is stopped and refused unless it calls this within 5 seconds, and,
        if it has no time limit, once a minute from then on. A slow one can count 0.

        Parameters
        ----------
        n : int
            How many since the last call.

        Raises
        ------
        ValueError
            If `n` is negative.
        """
        if n < 0:
            raise ValueError(f"the number of evaluations must not be negative: {n}")
        with self._lock:
            self.evaluations = (self.evaluations or 0) + int(n)
            self._last_count = self.clock.now()
            if self._caller:
                self._caller.count_evaluations(n)

    def remaining_evaluations(self) -> float:
        """Tell how much of the budget of evaluations is left.

        Returns
        -------
        int or float
            Infinite without a budget.
        """
        inherited = self._caller.remaining_evaluations() if self._caller else math.inf
        if self.max_evaluations is None:
            return inherited
        silence = self.clock.now() - self._last_count
        if (self.evaluations is None and silence > _SECONDS_TO_FIRST_COUNT) or (
            self.time_limit is None
            and silence > _SECONDS_BETWEEN_COUNTS
            and (self.evaluations or 0) < self.max_evaluations
        ):
            self.stopped_for_not_counting = True
        if self.stopped_for_not_counting:
            return 0
        return min(inherited, max(0, self.max_evaluations - (self.evaluations or 0)))

    def stop(self) -> None:
        """Ask the solver to return soon."""
        self._stopped = True

    def must_stop(self) -> bool:
        """Tell whether a limit has been reached.

        Returns
        -------
        bool
            True once the time or the evaluations are spent, or the run is interrupted.
        """
        return (
            self._stopped
            or self.remaining() == 0
            or self.remaining_evaluations() == 0
            or (self._caller is not None and self._caller.must_stop())
        )

    def should_stop(self) -> bool:
        """Tell whether the solver should return. Call it often.

        Returns
        -------
        bool
            True if `must_stop` is, or once optimality or infeasibility is proved. In a replan,
            optimality includes the fewest reassignments.
        """
        return self._is_solved() or self.must_stop()

    def improves(
        self, makespan: int, reassignments: int | None = None, cost: Fraction | float | None = None
    ) -> bool:
        """Tell whether a schedule would be kept, which is cheaper than reporting it.

        Parameters
        ----------
        makespan : int
            That of the schedule.
        reassignments : int, optional
            In a replan, its tasks that have left their worker, in case of a tie.
        cost : float, optional
            Its cost, if the objective needs that. Without it, the schedule may be the cheapest.

        Returns
        -------
        bool
        """
        indexed = self.indexed
        if indexed.deadline is not None and makespan > indexed.deadline:
            return False
        if reassignments is None:
            reassignments = indexed.task_count if indexed.replan else 0
        score = Score(makespan, _NO_COST if cost is None else Fraction(plain(cost)), reassignments)
        return would_enter(self.front, score, indexed.objective)

    def report_schedule(self, schedule: Schedule) -> None:
        """Check a schedule, and keep it unless one so far is as good, or it misses the deadline.

        Parameters
        ----------
        schedule : Schedule
            A schedule of all tasks.

        Raises
        ------
        SolverError
            If the schedule breaks any other rule, or beats a reported bound.
        """
        if not isinstance(schedule, Schedule):
            raise SolverError(f"the solver gave {schedule!r:.60}, which is not a Schedule")
        indexed = self.indexed
        if schedule.now != indexed.now:  # Or a solver could pass off any row as a record.
            schedule = replace(schedule, now=indexed.now)
        if faults := indexed.faults(schedule):
            raise InfeasibleScheduleError(listing("infeasible schedule", faults))
        self._keep(Scored(indexed.score(schedule), schedule))

    def report_bound(self, bound: int) -> None:
        """Record a proved lower bound on the makespan. One past the deadline proves infeasibility.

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
                self._check_bounds(bound, self.cost_bound)
                self.lower_bound = int(bound)
                self._record_progress(self.best)
                if self._parent:
                    self._parent.report_bound(bound)
                if (deadline := self.indexed.deadline) is not None and bound > deadline:
                    start = parse_day_start(self.indexed.instance.day_start)
                    self.report_infeasible(
                        f"no schedule ends by the deadline of {time_text(deadline, start)}"
                    )

    def report_cost_bound(self, bound: Fraction | float) -> None:
        """Record a proved lower bound on the cost.

        Parameters
        ----------
        bound : Fraction or float
            No schedule within the deadline costs less. Only a Fraction is sure to meet the cost.

        Raises
        ------
        SolverError
            If a cheaper schedule has been reported.
        """
        # A float that stands for a cost may lie just above it.
        bound = Fraction(math.nextafter(bound, 0) if isinstance(bound, float) else plain(bound))
        with self._lock:
            if bound > self.cost_bound:
                self._check_bounds(self.lower_bound, bound)
                self.cost_bound = bound
                self._record_progress(self.best)
                if self._parent:
                    self._parent.report_cost_bound(bound)

    def report_complete_front(self) -> None:
        """Record a proof that every schedule is matched or beaten by one that has been reported."""
        with self._lock:
            self.front_is_complete = True
            if self._parent:
                self._parent.report_complete_front()

    def report_fewest_reassignments(self, bound: int) -> None:
        """Record a proved bound on the reassignments of a replan.

        Parameters
        ----------
        bound : int
            No optimal schedule has fewer.
        """
        with self._lock:
            self.fewest_reassignments = max(self.fewest_reassignments, int(bound))
            if self._parent:
                self._parent.report_fewest_reassignments(bound)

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
            self.iterations.append(IterationPoint(int(iteration), self.elapsed(), self.makespan))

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
            It starts from the best schedule so far, passes on all that it finds and counts, and
            stops when this one does.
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
            child._set_front(self.front)
        return child

    @property
    def is_optimal(self) -> bool:
        """Whether the objective meets its bound, or the front is complete."""
        if not (front := self.front):
            return False
        score, objective = front[0].score, self.indexed.objective
        return (objective == "both" and self.front_is_complete) or (
            (objective == "cost" or score.makespan == self.lower_bound)
            and (objective == "makespan" or score.cost == self.cost_bound)
        )

    def _has_fewest_reassignments(self) -> bool:
        return self.front_is_complete or self.reassignments <= self.fewest_reassignments

    def _is_solved(self) -> bool:
        return (
            (self.is_optimal and self._has_fewest_reassignments())
            or self.infeasible_because is not None
            or (self._parent is not None and self._parent._is_solved())
        )

    def _keep(self, new: Scored) -> None:
        with self._lock:
            makespan, cost, reassignments = new.score
            if self.improves(makespan, reassignments, cost):
                self._set_front(entered(self.front, new, self.indexed.objective))
                self._check_bounds(self.lower_bound, self.cost_bound)
                self._record_progress(new.schedule)
                if self._parent:
                    self._parent._keep(new)

    def _set_front(self, front: Front) -> None:
        if front:
            (self.makespan, self.cost, self.reassignments), self.best = front[0]
        self.front = front  # Last, since threads that poll `should_stop` read it first.

    def _record_progress(self, schedule: Schedule | None) -> None:
        self.trace.append(TracePoint(self.elapsed(), self.makespan, self.lower_bound))
        self.trace_evaluations.append(self.evaluations or 0)
        self.trace_costs.append(float(self.front[-1].score.cost) if self.front else None)
        if self._on_progress:
            self._on_progress(self.trace[-1], schedule)

    def _check_bounds(self, bound: int, cost_bound: Fraction) -> None:
        if not self.front:
            return
        makespan, cost = self.front[0].score.makespan, self.front[-1].score.cost
        if bound > makespan:
            raise SolverError(f"the bound {bound} is wrong: a schedule of {makespan} exists")
        if cost_bound > cost:
            wrong = f"the bound {money(cost_bound)} on the cost is wrong"
            raise SolverError(f"{wrong}: a schedule of {money(cost)} exists")


@contextmanager
def running(context: RunContext) -> Iterator[None]:
    """Make `context` the `running_context` for the length of a solver's call."""
    is_outermost = context._caller is None and _innermost.get() is None
    token = _innermost.set(context)
    context._last_count = min(context._last_count, context.clock.now())
    if is_outermost:
        # While the main thread is free, it may start threads for other runs at any time.
        in_main_thread = threading.current_thread() is threading.main_thread()
        _outermost[context] = threading.enumerate() if in_main_thread else None
    try:
        yield
    finally:
        _innermost.reset(token)
        if is_outermost:
            _outermost.pop(context, None)


def running_context() -> RunContext | None:
    """The context of the solver that the caller is a part of, or None.

    A thread that a solver starts inherits nothing, so it gets the process's run if there is only
    one. A forked process gets None, since what it did to its copy would be lost.
    """
    runs = list(_outermost)
    context = _innermost.get() or (runs[0] if len(runs) == 1 else None)
    return context if context and context._process == os.getpid() else None


def calling_context() -> RunContext | None:
    """The context of the solver that has called `solve`, or None if the run stands by itself.

    Unlike `running_context`, this never takes a program's independent threads for a solver's.
    """
    context, thread = _innermost.get(), threading.current_thread()
    for run, earlier_threads in _outermost.copy().items():
        if context is None and earlier_threads and thread not in earlier_threads:
            context = run
    return context if context and context._process == os.getpid() else None
