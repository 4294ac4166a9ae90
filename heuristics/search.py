"""What every heuristic does around its own loop: set-up, the time limit and reporting."""

from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

import numpy as np

from paintsched import RunContext, Schedule
from paintsched.indexed import IndexedInstance
from paintsched.validation.feasibility import SerialOrder, has_instant_tasks, serial_order

from .cp_sat import run_cp_sat
from .decoding.problem import problem_of
from .decoding.repair import TIE_BREAK, repair
from .decoding.solution import Solution, new_solution, timeline_of
from .jit.arrays import Ints
from .jit.rng import new_rng

_POLL_SECONDS = 0.01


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
        self.rng = new_rng(context.seed)
        self.halt = np.zeros(1, np.int64)
        self.fallback = new_solution(*serial)

    @property
    def halted(self) -> bool:
        return bool(self.halt[0]) or self.context.should_stop()

    def repaired(self, solution: Solution, fit: float = TIE_BREAK) -> Solution:
        repair(self.problem, solution, self.fallback, fit)
        return solution

    def given_solutions(self) -> list[Solution]:
        """The user's start schedule, if there is one."""
        start = self.context.start
        return [] if start is None else [self.repaired(solution_of(self.context.indexed, start))]

    def report(self, solution: Solution) -> None:
        if self.context.improves(int(solution.cost[0])):
            self.context.report_schedule(self.schedule(solution))

    def schedule(self, solution: Solution) -> Schedule:
        timeline = timeline_of(self.problem, solution)
        return self.schedule_from(timeline.worker, timeline.start, timeline.mixes)

    def schedule_from(self, workers: Ints, starts: Ints, mixes: Ints) -> Schedule:
        """A pump with no tasks never opens, so anyone with the skill may be named for it."""
        indexed = self.context.indexed
        named = [
            worker if worker in eligible else min(eligible)
            for worker, eligible in zip(workers.tolist(), indexed.minutes, strict=True)
        ]
        return indexed.schedule(named, starts.tolist(), (mixes == 1).tolist())

    def run(self, *jobs: Callable[[], None]) -> None:
        """Run each job in a thread. This one only polls, since compiled code ignores Ctrl-C."""
        with ThreadPoolExecutor(len(jobs)) as pool:
            futures = [pool.submit(job) for job in jobs]
            try:
                while not self.context.should_stop():
                    done, running = wait(futures, _POLL_SECONDS, FIRST_EXCEPTION)
                    if not running or any(future.exception() for future in done):
                        break
            finally:
                self.halt[0] = 1
        for future in futures:
            future.result()


def begin_search(context: RunContext) -> Search | None:
    """None if no task sequence is feasible. The context then holds the outcome."""
    if (serial := serial_order(context.indexed, context.should_stop)) is not None:
        return Search(context, serial)
    if context.should_stop():
        return None
    if has_instant_tasks(context.indexed):
        context.details["note"] = "only tasks of no length can break the deadlock; used cp-sat"
        run_cp_sat(context.child())
    else:
        context.report_infeasible("in every order, open pumps hold workers whom a task needs")
    return None
