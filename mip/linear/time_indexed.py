"""The paper's model, Eqs. (2)-(15), with a variable for every minute.

The variables are steps ("has begun by this minute"). Their differences are the paper's v, and they
keep the rows short however long the tasks are.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import ClassVar

from ..problem import Mode
from .model import Constraints, Expression, Model, Values, total
from .shared import assignment, clique_lengths, pump_workers, worker_loads
from .steps import Steps, new_steps


def latest_end(model: "TimeIndexed") -> Constraints:
    """Eqs. (2) and (14): the makespan counts the minutes until the day is over."""
    yield model.makespan == model.problem.horizon - total(model.over.variables)
    yield from model.over.rising()
    for task in model.problem.last_tasks():
        for minute in model.over.minutes:
            yield model.over(minute) <= model.ended[task](minute)


def durations(model: "TimeIndexed") -> Constraints:
    """Eqs. (5)-(7): a task begins once, and ends when its mode's minutes have passed."""
    for task, by_mode in model.begun_in.items():
        for steps in by_mode.values():
            yield from steps.rising()
        for minute in model.begun[task].minutes:
            yield model.begun[task](minute) == total(steps(minute) for steps in by_mode.values())
        for minute in model.ended[task].minutes:
            ended = (steps(minute - mode.minutes) for mode, steps in by_mode.items())
            yield model.ended[task](minute) == total(ended)


def priorities(model: "TimeIndexed") -> Constraints:
    """Eq. (8): a task has begun only if those before it have ended."""
    problem = model.problem
    for task in problem.work:
        for earlier in problem.indexed.predecessors[task]:
            for minute in range(problem.head[task], problem.deadline(earlier)):
                yield model.begun[task](minute) <= model.ended[earlier](minute)


def paint(model: "TimeIndexed") -> Constraints:
    """Eq. (9): a task that does not mix needs a pot begun early enough, but not too early."""
    problem = model.problem
    delay, life = problem.parameters.share_delay_minutes, problem.parameters.pot_life_minutes
    for number, pots in model.pots.items():
        tasks = problem.network.paint_tasks[number]
        for minute in pots.minutes:
            yield pots(minute) == total(model.has_mixed(task, minute) for task in tasks)
        for task in filter(problem.shares, tasks):
            sharing = {mode: s for mode, s in model.begun_in[task].items() if not mode.mixes}
            for minute in range(problem.head[task], problem.latest_start(task) + 1):
                others = pots(minute - delay) - model.has_mixed(task, minute - delay)
                yield total(steps(minute) for steps in sharing.values()) <= others
            for mode, steps in sharing.items():
                for minute in range(steps.minutes.start, steps.minutes.stop + 1):
                    if (stale := minute + mode.minutes - life - 1) >= pots.minutes.start:
                        begins_now = steps(minute) - steps(minute - 1)
                        yield begins_now <= pots(minute - delay) - pots(stale)


def pump_cover(model: "TimeIndexed") -> Constraints:
    """Eqs. (10)-(11): a pump holds its worker from its first task's start to its last one's end."""
    for pump, tasks in model.problem.pumps.items():
        begun, ended = model.begun[pump], model.ended[pump]
        for minute in model.window(pump):
            for task in tasks:
                yield begun(minute) >= model.begun[task](minute)
                yield ended(minute) <= model.ended[task](minute)
            yield model.running(pump, minute) >= begun(minute) - ended(minute)
            for worker, runs in model.runs[pump].items():
                yield runs(minute) <= model.holds[pump][worker]


def one_at_a_time(model: "TimeIndexed") -> Constraints:
    """Eqs. (12)-(13): a worker does one task in a minute, and none when the day is nearly over."""
    problem = model.problem
    busy: dict[int, dict[int, list[Expression]]] = defaultdict(lambda: defaultdict(list))
    for task in problem.tasks:
        for minute in model.window(task):
            for worker, term in model.doing(task, minute):
                busy[worker][minute].append(term)
    for worker, by_minute in busy.items():
        tail = min(problem.tail[task] for task in problem.tasks if worker in model.holds[task])
        for minute, terms in by_minute.items():
            yield total(terms) + model.over(minute + tail) <= 1


def neighbors(model: "TimeIndexed") -> Constraints:
    """Eq. (15), a clique at a time."""
    for clique in model.problem.neighbor_cliques():
        tail = min(model.problem.tail[task] for task in clique)
        for minute in range(model.problem.horizon - tail):
            running = total(model.running(task, minute) for task in clique)
            yield running + model.over(minute + tail) <= 1


class TimeIndexed(Model):
    """Binary steps tell when each task has begun in each mode, and when the day is `over`.

    The rest follow from these, and so are continuous: whether a task has `begun` and `ended` in
    any mode, how many `pots` of a paint have been begun, and whether a worker `runs` a pump.
    """

    families = (
        latest_end,
        assignment,
        durations,
        priorities,
        paint,
        pump_cover,
        pump_workers,
        one_at_a_time,
        neighbors,
        worker_loads,
        clique_lengths,
    )
    # Long chains of steps stall the simplex method at the root, and two rules of presolve:
    # probing (15) and enumeration (16).
    highs_options: ClassVar = {"mip_lp_solver": "ipm", "presolve_rule_off": 2**15 + 2**16}

    def add_variables(self) -> None:
        problem = self.problem
        unsure = range(problem.network.critical_path(), problem.horizon)
        self.over = new_steps(self.binary, "over", (), unsure, self.start_makespan)
        self.begun_in = {task: self._begun_by_mode(task) for task in problem.work}
        self.begun, self.ended = {}, {}
        for task in problem.tasks:
            placed = self.placed[task]
            starts = range(problem.head[task], problem.latest_start(task))
            ends = range(problem.earliest_end(task), problem.deadline(task))
            self.begun[task] = new_steps(self.continuous, "begun", (task,), starts, placed.start)
            self.ended[task] = new_steps(self.continuous, "ended", (task,), ends, placed.end)
        self.runs = {
            pump: {worker: self._runs(pump, worker) for worker in self.holds[pump]}
            for pump in problem.pumps
        }
        self.pots = {
            number: self._pots(number, tasks)
            for number, tasks in problem.network.paint_tasks.items()
            if any(map(problem.shares, tasks))
        }

    def span(self, task: int) -> Expression:
        start = self.problem.latest_start(task) - total(self.begun[task].variables)
        return self.problem.deadline(task) - total(self.ended[task].variables) - start

    def read_start(self, task: int, mode: Mode, values: Values) -> int:
        steps = self.begun_in[task][mode]
        return steps.minutes.start + sum(values(begun) < 0.5 for begun in steps.variables)

    def window(self, task: int) -> range:
        return range(self.problem.head[task], self.problem.deadline(task))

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
        problem, placed, by_mode = self.problem, self.placed[task], {}
        for mode, chosen in self.modes[task].items():
            starts = range(problem.head[task], problem.deadline(task) - mode.minutes)
            rises_at = placed.start if mode == placed.mode else problem.horizon
            index = task, mode.worker, int(mode.mixes)
            by_mode[mode] = new_steps(self.binary, "begun_in", index, starts, rises_at, chosen)
        return by_mode

    def _runs(self, pump: int, worker: int) -> Steps:
        placed, minutes = self.placed[pump], self.window(pump)
        held = range(placed.start, placed.end) if worker == placed.mode.worker else ()
        runs = [self.continuous("runs", (pump, worker, now), now in held) for now in minutes]
        return Steps(minutes, runs, 0)

    def _pots(self, number: int, tasks: list[int]) -> Steps:
        first = min(self.problem.head[task] for task in tasks)
        minutes = range(first, max(map(self.problem.latest_start, tasks)) + 1)
        mixed_at = [self.placed[task].start for task in tasks if self.placed[task].mode.mixes]
        pots = [
            self.continuous("pots", (number, now), sum(at <= now for at in mixed_at), 0, len(tasks))
            for now in minutes
        ]
        return Steps(minutes, pots, pots[-1])
