"""What every heuristic does around its own loop: set-up, threads, limits and reporting."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from typing import TypeVar

import numpy as np

from paintsched import RunContext, Schedule
from paintsched.indexed import IndexedInstance
from paintsched.jit.arrays import NEVER
from paintsched.jit.budget import Budget
from paintsched.jit.rng import Rng
from paintsched.validation.feasibility import SerialOrder, has_instant_tasks, serial_order

from .cp_sat import hand_over
from .decoding.problem import problem_of
from .decoding.repair import TIE_BREAK, repair, schedule_of
from .decoding.solution import Solution, new_solution

_POLL_SECONDS = 0.01
# With more pairs of a task and a worker, one repair can take seconds.
_MOST_CHOICES_TO_REPAIR_LATE = 1_000_000

T = TypeVar("T")
# A piece of work with random numbers of its own, so that threads cannot change its result.
Job = Callable[[Rng, Budget], T]


def solution_of(indexed: IndexedInstance, schedule: Schedule) -> Solution:
    """The order and workers of a schedule. It has yet to be repaired, which also gives its cost."""
    workers, starts, mixes = indexed.decisions(schedule)
    order = sorted(indexed.work, key=lambda task: (starts[task], not mixes[task]))
    return new_solution(order, workers)


class Search:
    """One run, with its data as compiled code takes it.

    fallback: a solution that is known to be feasible.
    halt: its one element turns 1 when the run must end. Long compiled loops watch it.
    """

    def __init__(self, context: RunContext, serial: SerialOrder) -> None:
        self.context = context
        self.problem = problem_of(context.indexed)
        self.halt = np.zeros(1, np.int64)
        self.fallback = new_solution(*serial)
        self._seeds = np.random.default_rng(context.seed)
        self._pool = ThreadPoolExecutor(context.threads)

    @property
    def halted(self) -> bool:
        return bool(self.halt[0]) or self.context.should_stop()

    def repaired(self, solution: Solution, fit: float = TIE_BREAK) -> Solution:
        if self.problem.minutes.size > _MOST_CHOICES_TO_REPAIR_LATE and self.halted:
            self._make_serial(solution)
        repair(self.problem, solution, self.fallback, fit)
        return solution

    def _make_serial(self, solution: Solution) -> None:
        """The fallback's order, which needs little repair, with the workers in rotation."""
        work, (offsets, eligible) = self.problem.work, self.problem.eligible
        solution.order[:], solution.workers[:] = self.fallback.order, self.fallback.workers
        turn = work % (offsets[work + 1] - offsets[work])
        solution.workers[work] = eligible[offsets[work] + turn]

    def given_solutions(self) -> list[Solution]:
        """The user's start schedule, if there is one."""
        start = self.context.start
        return [] if start is None else [self.repaired(solution_of(self.context.indexed, start))]

    def report(self, solution: Solution) -> None:
        if self.context.improves(int(solution.cost[0])):
            self.context.report_schedule(schedule_of(self.context.indexed, self.problem, solution))

    def run(self, main: Callable[[], None]) -> None:
        """Run `main` in a thread. This one only polls, since compiled code ignores Ctrl-C."""
        with self._pool, ThreadPoolExecutor(1) as thread:
            future = thread.submit(main)
            try:
                while not (self.context.should_stop() or wait([future], _POLL_SECONDS).done):
                    self.context.count_evaluations(0)  # A long job counts only when it ends.
            finally:
                self.halt[0] = 1
            future.result()

    def run_in_parallel(self, functions: Iterable[Callable[[], None]]) -> None:
        """Give each function a thread, and raise the first exception."""
        for future in as_completed(map(self._pool.submit, functions)):
            future.result()

    def results(self, jobs: Sequence[Job[T]]) -> Iterator[T]:
        """The results of independent jobs, in order. They are the same on any number of threads.

        Jobs that have not begun when the run must end are dropped, except the run's first. Under a
        budget of evaluations they run one at a time, as threads would divide it by chance.
        """
        rngs = self._seeds.integers(2**64, size=(len(jobs), 1), dtype=np.uint64)
        serial = self.context.threads == 1 or self.context.remaining_evaluations() < NEVER
        results = (map if serial else self._pool.map)(self._carry_out, jobs, rngs)
        return (result for result in results if result is not None)

    def _carry_out(self, job: Job[T], rng: Rng) -> T | None:
        if self.halted and self.context.evaluations:
            return None
        allowed = int(min(max(self.context.remaining_evaluations(), 1), NEVER))
        budget = Budget(self.halt, np.full(1, allowed))
        result = job(rng, budget)
        self.context.count_evaluations(allowed - int(budget.left[0]))
        return result


def begin_search(context: RunContext) -> Search | None:
    """None if no task sequence is feasible. The context then holds the outcome."""
    context.count_evaluations(0)
    if (serial := serial_order(context.indexed, context.should_stop)) is not None:
        return Search(context, serial)
    if context.should_stop():
        return None
    if has_instant_tasks(context.indexed):
        hand_over(context, "only tasks of no length can break the deadlock")
    else:
        context.report_infeasible("in every order, open pumps hold workers whom a task needs")
    return None
