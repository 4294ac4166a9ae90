"""The paper's model, Eqs. (2)-(15), with a variable for every minute.

The variables are steps ("has begun by this minute"). Their differences are the paper's v, and they
keep the rows short however long the tasks are.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import ClassVar, NamedTuple

from ..windows import Mode
from .formulation import Constraints, Expression, Formulation, Values, Variable, total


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
        return (earlier <= later for earlier, later in pairwise([*self.variables, self.final]))


def new_steps(
    new_variable: Callable[[str, tuple[int, ...], bool], Variable],
    name: str,
    index: tuple[int, ...],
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

    # Long chains of steps stall the simplex method at the root, and two rules of presolve:
    # probing (15) and enumeration (16).
    highs_options: ClassVar = {"mip_lp_solver": "ipm", "presolve_rule_off": 2**15 + 2**16}

    def add_variables(self) -> None:
        windows = self.windows
        unsure = range(windows.network.critical_path(), windows.horizon)
        self.over = new_steps(self.binary, "over", (), unsure, self.start_makespan)
        self.begun_in = {task: self._begun_by_mode(task) for task in windows.work}
        self.begun, self.ended = {}, {}
        for task in windows.tasks:
            initial = self.initial[task]
            starts = range(windows.head[task], windows.latest_start(task))
            ends = range(windows.earliest_end(task), windows.deadline(task))
            self.begun[task] = new_steps(self.continuous, "begun", (task,), starts, initial.start)
            self.ended[task] = new_steps(self.continuous, "ended", (task,), ends, initial.end)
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
        """Eqs. (2) and (14): the makespan counts the minutes until all work is over."""
        yield self.makespan == self.windows.horizon - total(self.over.variables)
        yield from self.over.rising()
        for task in self.windows.last_tasks():
            for minute in self.over.minutes:
                yield self.over(minute) <= self.ended[task](minute)

    def durations(self) -> Constraints:
        """Eqs. (5)-(7): a task begins once, and ends when its mode's minutes have passed."""
        for task, by_mode in self.begun_in.items():
            for steps in by_mode.values():
                yield from steps.rising()
            for minute in self.begun[task].minutes:
                yield self.begun[task](minute) == total(steps(minute) for steps in by_mode.values())
            for minute in self.ended[task].minutes:
                ended = (steps(minute - mode.minutes) for mode, steps in by_mode.items())
                yield self.ended[task](minute) == total(ended)

    def priorities(self) -> Constraints:
        """Eq. (8): a task has begun only if those before it have ended."""
        windows = self.windows
        for task in windows.work:
            for earlier in windows.indexed.predecessors[task]:
                for minute in range(windows.head[task], windows.deadline(earlier)):
                    yield self.begun[task](minute) <= self.ended[earlier](minute)

    def paint(self) -> Constraints:
        """Eq. (9): a task that does not mix needs a pot begun early enough, but not too early."""
        windows = self.windows
        delay, life = windows.parameters.share_delay_minutes, windows.parameters.pot_life_minutes
        for number, pots in self.pots.items():
            tasks = windows.network.paint_tasks[number]
            for minute in pots.minutes:
                yield pots(minute) == total(self.has_mixed(task, minute) for task in tasks)
            for task in filter(windows.shares, tasks):
                sharing = {mode: s for mode, s in self.begun_in[task].items() if not mode.mixes}
                for minute in range(windows.head[task], windows.latest_start(task) + 1):
                    others = pots(minute - delay) - self.has_mixed(task, minute - delay)
                    yield total(steps(minute) for steps in sharing.values()) <= others
                for mode, steps in sharing.items():
                    for minute in range(steps.minutes.start, steps.minutes.stop + 1):
                        if (expired := minute + mode.minutes - life - 1) >= pots.minutes.start:
                            begins_now = steps(minute) - steps(minute - 1)
                            yield begins_now <= pots(minute - delay) - pots(expired)

    def pump_cover(self) -> Constraints:
        """Eqs. (10)-(11): a pump runs from before its first task until after its last."""
        for pump, tasks in self.windows.pumps.items():
            begun, ended = self.begun[pump], self.ended[pump]
            for minute in self.window(pump):
                for task in tasks:
                    yield begun(minute) >= self.begun[task](minute)
                    yield ended(minute) <= self.ended[task](minute)
                yield self.running(pump, minute) >= begun(minute) - ended(minute)
                for worker, runs in self.runs[pump].items():
                    yield runs(minute) <= self.occupies[pump][worker]

    def one_at_a_time(self) -> Constraints:
        """Eqs. (12)-(13): a worker does one task a minute, and none too near the makespan."""
        windows = self.windows
        busy: dict[int, dict[int, list[Expression]]] = defaultdict(lambda: defaultdict(list))
        for task in windows.tasks:
            for minute in self.window(task):
                for worker, term in self.doing(task, minute):
                    busy[worker][minute].append(term)
        for worker, by_minute in busy.items():
            tail = min(
                windows.tail[task] for task in windows.tasks if worker in self.occupies[task]
            )
            for minute, terms in by_minute.items():
                yield total(terms) + self.over(minute + tail) <= 1

    def neighbors(self) -> Constraints:
        """Eq. (15), a clique at a time."""
        for clique in self.windows.neighbor_cliques():
            tail = min(self.windows.tail[task] for task in clique)
            for minute in range(self.windows.horizon - tail):
                running = total(self.running(task, minute) for task in clique)
                yield running + self.over(minute + tail) <= 1

    def span(self, task: int) -> Expression:
        start = self.windows.latest_start(task) - total(self.begun[task].variables)
        return self.windows.deadline(task) - total(self.ended[task].variables) - start

    def read_start(self, task: int, mode: Mode, values: Values) -> int:
        steps = self.begun_in[task][mode]
        return steps.minutes.start + sum(values(begun) < 0.5 for begun in steps.variables)

    def window(self, task: int) -> range:
        return range(self.windows.head[task], self.windows.deadline(task))

    def doing(self, task: int, minute: int) -> Iterable[tuple[int, Expression]]:
        """Eq. (12): the terms of v for the task in this minute, each with its worker."""
        if task in self.runs:
            return ((worker, runs(minute)) for worker, runs in self.runs[task].items())
        return (
            (mode.worker, steps(minute) - steps(minute - mode.minutes))
            for mode, steps in self.begun_in[task].items()
            if mode.minutes
        )

    def running(self, task: int, minute: int) -> Expression:
        if task in self.runs:
            return total(runs(minute) for runs in self.runs[task].values())
        return self.begun[task](minute) - self.ended[task](minute)

    def has_mixed(self, task: int, minute: int) -> Expression:
        return total(steps(minute) for mode, steps in self.begun_in[task].items() if mode.mixes)

    def _begun_by_mode(self, task: int) -> dict[Mode, Steps]:
        windows, initial, by_mode = self.windows, self.initial[task], {}
        for mode, chosen in self.modes[task].items():
            starts = range(windows.head[task], windows.deadline(task) - mode.minutes)
            rises_at = initial.start if mode == initial.mode else windows.horizon
            index = task, mode.worker, int(mode.mixes)
            by_mode[mode] = new_steps(self.binary, "begun_in", index, starts, rises_at, chosen)
        return by_mode

    def _runs(self, pump: int, worker: int) -> Steps:
        initial, minutes = self.initial[pump], self.window(pump)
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
