"""The solver `mip`: the paper's Eqs. (2)-(15), with a variable for every minute.

The variables are steps ("has begun by this minute"). Their differences are the paper's v, and they
keep the rows short however long the tasks are.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

from ..windows import Mode
from .formulation import Constraints, Expression, Formulation, Index, Variable, total


class Steps(NamedTuple):
    """A function of the minute: 0 before `minutes`, a variable during them, and then `final`."""

    minutes: range
    variables: list[Variable]
    final: Expression

    def __call__(self, minute: int) -> Expression:
        if minute in self.minutes:
            return self.variables[minute - self.minutes.start]
        return 0 if minute < self.minutes.start else self.final

    def rising(self) -> Constraints:
        for earlier, later in pairwise([*self.variables, self.final]):
            yield (), earlier <= later

    def time(self) -> Expression:
        """The minute at which the steps rise from 0 to 1."""
        return self.minutes.stop - total(self.variables)


def _new_steps(
    new_variable: Callable[[str, Index, bool], Variable],
    name: str,
    index: Index,
    minutes: range,
    rises_at: int,
    final: Expression = 1,
) -> Steps:
    """Steps that, in the start schedule, go from 0 to 1 at `rises_at`."""
    variables = [new_variable(name, (*index, minute), minute >= rises_at) for minute in minutes]
    return Steps(minutes, variables, final)


class TimeIndexed(Formulation):
    """Binary steps tell when each task has begun in each mode, and when all work is `over`.

    The rest follow from these, and so are continuous: whether a task has `begun` and `ended` in
    any mode, how many `pots` of a paint have been begun, and whether a worker `runs` a pump.
    """

    is_time_indexed = True

    def add_variables(self) -> None:
        windows = self.windows
        makespans = range(windows.least_makespan(), windows.horizon)
        self.over = _new_steps(self.binary, "over", (), makespans, self.initial_makespan)
        self.begun_in = {task: self._begun_by_mode(task) for task in windows.work}
        self.begun, self.ended = {}, {}
        for task in windows.tasks:
            initial = self.initial[task]
            starts = range(windows.head[task], windows.latest_start(task))
            ends = range(windows.earliest_end(task), windows.deadline(task))
            self.begun[task] = _new_steps(self.continuous, "begun", (task,), starts, initial.start)
            self.ended[task] = _new_steps(self.continuous, "ended", (task,), ends, initial.end)
        self.runs = {
            pump: {worker: self._runs(pump, worker) for worker in self.occupies[pump]}
            for pump in windows.pumps
        }
        self.pots = {
            number: self._pots(number, tasks)
            for number, tasks in windows.network.paint_tasks.items()
            if any(map(windows.shares, tasks))
        }

    def latest_end(self) -> Constraints:
        """Eqs. (2) and (14): the makespan is at least every end."""
        yield from super().latest_end()
        yield from self.over.rising()
        yield (), self.makespan == self.over.time()
        for task in self.windows.last_tasks():
            for minute in self.over.minutes:
                yield (task,), self.over(minute) <= self.ended[task](minute)

    def durations(self) -> Constraints:
        """Eqs. (5)-(7): a task begins in its mode, and ends when the mode's minutes have passed."""
        for task, by_mode in self.begun_in.items():
            for minute in self.begun[task].minutes:
                begun = total(steps(minute) for steps in by_mode.values())
                yield (task,), self.begun[task](minute) == begun
            for minute in self.ended[task].minutes:
                ended = total(steps(minute - mode.minutes) for mode, steps in by_mode.items())
                yield (task,), self.ended[task](minute) == ended

    def priorities(self) -> Constraints:
        """Eq. (8): a task has begun only if those before it have ended."""
        windows = self.windows
        for task in windows.work:
            for earlier in windows.indexed.predecessors[task]:
                for minute in range(windows.head[task], windows.deadline(earlier)):
                    yield (earlier, task), self.begun[task](minute) <= self.ended[earlier](minute)

    def paint(self) -> Constraints:
        """Eq. (9): a task that does not mix needs a pot begun early enough, but not too early."""
        windows = self.windows
        delay, life = windows.parameters.share_delay_minutes, windows.parameters.pot_life_minutes
        for number, pots in self.pots.items():
            for task in filter(windows.shares, windows.network.paint_tasks[number]):
                sharing = {mode: s for mode, s in self.begun_in[task].items() if not mode.mixes}
                for minute in range(windows.head[task], windows.latest_start(task) + 1):
                    others = pots(minute - delay) - self._has_mixed(task, minute - delay)
                    yield (task,), total(steps(minute) for steps in sharing.values()) <= others
                for mode, steps in sharing.items():
                    for minute in range(steps.minutes.start, steps.minutes.stop + 1):
                        if (expired := minute + mode.minutes - life - 1) >= pots.minutes.start:
                            begins_now = steps(minute) - steps(minute - 1)
                            yield (task,), begins_now <= pots(minute - delay) - pots(expired)

    def pump_cover(self) -> Constraints:
        """Eqs. (10)-(11): a pump runs from before its first task until after its last."""
        for pump, tasks in self.windows.pumps.items():
            for task in tasks:
                for minute in self._window(pump):
                    yield (pump, task), self.begun[pump](minute) >= self.begun[task](minute)
                    yield (pump, task), self.ended[pump](minute) <= self.ended[task](minute)

    def one_at_a_time(self) -> Constraints:
        """Eq. (13): a worker does one task a minute, and none too near the makespan."""
        windows = self.windows
        busy: dict[int, dict[int, list[Expression]]] = defaultdict(lambda: defaultdict(list))
        for task in windows.tasks:
            for minute in self._window(task):
                for worker, term in self._doing(task, minute):
                    busy[worker][minute].append(term)
        for worker, by_minute in busy.items():
            tail = min(windows.tail[t] for t in windows.tasks if worker in self.occupies[t])
            for minute, terms in by_minute.items():
                yield (worker,), total(terms) + self.over(minute + tail) <= 1

    def neighbors(self) -> Constraints:
        """Eq. (15): at most one task of a clique of neighbours runs in a minute."""
        for clique in self.windows.neighbor_cliques():
            tail = min(self.windows.tail[task] for task in clique)
            for minute in range(self.windows.horizon - tail):
                running = total(self.begun[t](minute) - self.ended[t](minute) for t in clique)
                yield (clique[0], clique[1]), running + self.over(minute + tail) <= 1

    def definitions(self) -> Constraints:
        """Eq. (12): steps rise once, at a task's start and end, and a pump occupies its worker."""
        windows = self.windows
        for task in windows.tasks:
            yield (), self.start[task] == self.begun[task].time()
            yield (), self.end[task] == self.ended[task].time()
        for by_mode in self.begun_in.values():
            for steps in by_mode.values():
                yield from steps.rising()
        for number, pots in self.pots.items():
            tasks = windows.network.paint_tasks[number]
            for minute in pots.minutes:
                yield (), pots(minute) == total(self._has_mixed(task, minute) for task in tasks)
        for pump, by_worker in self.runs.items():
            for minute in self._window(pump):
                running = self.begun[pump](minute) - self.ended[pump](minute)
                runs = {worker: steps(minute) for worker, steps in by_worker.items()}
                yield (), total(runs.values()) >= running
                yield from (((), runs[worker] <= self.occupies[pump][worker]) for worker in runs)

    def _window(self, task: int) -> range:
        return range(self.windows.head[task], self.windows.deadline(task))

    def _doing(self, task: int, minute: int) -> Iterable[tuple[int, Expression]]:
        """Eq. (12): the terms of v for the task in this minute, each with its worker."""
        if task in self.runs:
            return ((worker, runs(minute)) for worker, runs in self.runs[task].items())
        return (
            (mode.worker, steps(minute) - steps(minute - mode.minutes))
            for mode, steps in self.begun_in[task].items()
            if mode.minutes
        )

    def _has_mixed(self, task: int, minute: int) -> Expression:
        return total(steps(minute) for mode, steps in self.begun_in[task].items() if mode.mixes)

    def _begun_by_mode(self, task: int) -> dict[Mode, Steps]:
        windows, initial, by_mode = self.windows, self.initial[task], {}
        for mode, chosen in self.modes[task].items():
            starts = range(windows.head[task], windows.deadline(task) - mode.minutes)
            rises_at = initial.start if mode == initial.mode else windows.horizon
            index = task, mode.worker, int(mode.mixes)
            by_mode[mode] = _new_steps(self.binary, "begun_in", index, starts, rises_at, chosen)
        return by_mode

    def _runs(self, pump: int, worker: int) -> Steps:
        initial, minutes = self.initial[pump], self._window(pump)
        held = range(initial.start, initial.end) if worker == initial.mode.worker else ()
        runs = [self.continuous("runs", (pump, worker, now), now in held) for now in minutes]
        return Steps(minutes, runs, 0)

    def _pots(self, number: int, tasks: list[int]) -> Steps:
        first = min(self.windows.head[task] for task in tasks)
        minutes = range(first, max(map(self.windows.latest_start, tasks)) + 1)
        mixed_at = [self.initial[task].start for task in tasks if self.initial[task].mode.mixes]
        pots = [
            self.continuous("pots", (number, now), sum(at <= now for at in mixed_at), 0, len(tasks))
            for now in minutes
        ]
        return Steps(minutes, pots, pots[-1])
