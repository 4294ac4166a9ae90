"""An instance under a horizon: the time windows and choices from which every model is built."""

from collections.abc import Collection, Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from paintsched import Schedule
from paintsched.bounds.network import members, network_of
from paintsched.bounds.sequencing import cliques, least_pump_minutes, least_span, neighbor_groups
from paintsched.day.calendar import Interval
from paintsched.indexed import IndexedInstance

# Sequencing all that precedes each task takes quadratic time, and pays only in small models.
_MAX_TASKS_TO_SEQUENCE = 40


class Mode(NamedTuple):
    """One way to do a task, by Eqs. (4), (5) and (7). For a pump, `minutes` is its least length.

    A mode of no minutes occupies no worker and overlaps nothing.
    """

    worker: int
    mixes: bool
    minutes: int


NO_WORKER = Mode(-1, False, 0)


class Placement(NamedTuple):
    """A task's mode and times in a schedule."""

    mode: Mode
    start: int
    end: int

    def minutes_of(self, worker: int) -> int:
        return self.end - self.start if worker == self.mode.worker else 0


def serial_horizon(indexed: IndexedInstance) -> int:
    """A makespan that can be met, if any can: each task in turn, with its slowest worker.

    The tasks begin after the last break, absence, release time and started task. Some cheapest
    schedule also ends by then, as docs/exact.md shows.
    """
    parameters = indexed.parameters
    pauses = (until for _, until in chain(indexed.calendar.breaks, *indexed.absent))
    ready = (pot + parameters.share_delay_minutes for pot in chain(*indexed.open_pots))
    begin = max([indexed.recorded_end, *indexed.release, *pauses, *ready])
    for_paint = max(parameters.mixing_minutes, parameters.share_delay_minutes)
    return begin + sum(
        max(indexed.minutes[task].values()) + (indexed.paint[task] is not None) * for_paint
        for task in indexed.work
    )


def longest_horizon(indexed: IndexedInstance) -> int:
    """A horizon that loses no optimum and no point of the front."""
    serial = serial_horizon(indexed)
    return serial if indexed.deadline is None else min(serial, indexed.deadline)


class TimeWindows:
    """The time window and modes of each task, in schedules that end by `horizon`.

    pumps: the tasks under each pump that has any. tasks: the work, then these pumps.
    head, tail, least: the least time before, after and within each task. Only the heads count
    the breaks.
    """

    # Whether every equation is taken for granted, and whether a user may add constraints.
    tight, for_user = True, False

    def __init__(self, indexed: IndexedInstance, horizon: int | None) -> None:
        self.indexed, self.parameters = indexed, indexed.parameters
        self.calendar = indexed.calendar
        self.horizon = longest_horizon(indexed) if horizon is None else horizon
        self.network = network = network_of(indexed)
        self.work = indexed.work
        self.pumps = {pump: tasks for pump, tasks in indexed.pump_tasks.items() if tasks}
        self.tasks = [*self.work, *self.pumps]
        self.head, self.tail = list(network.head), list(network.tail)
        self.least = list(network.least)
        if len(self.work) <= _MAX_TASKS_TO_SEQUENCE:
            self._sequence_neighbors()
        for task in self.work:
            on_the_clock = self.calendar.as_start if self.least[task] else self.calendar.as_end
            self.head[task] = max(indexed.release[task], on_the_clock(self.head[task]))
        for pump, minutes in least_pump_minutes(network).items():
            self.least[pump] = minutes
        for pump, tasks in self.pumps.items():
            first = self.calendar.last_start(min(self.head[task] for task in tasks))
            self.head[pump] = (
                indexed.now if pump in indexed.running_pumps else max(indexed.now, first)
            )
            self.tail[pump] = min(self.tail[task] for task in tasks)
        self._modes: dict[int, list[Mode]] = {}

    def least_makespan(self) -> int:
        """The shortest horizon for which no window is empty."""
        chains = (self.earliest_end(task) + self.tail[task] for task in self.tasks)
        path = self.calendar.as_end(self.network.critical_path())
        return max([path, self.indexed.recorded_end, *chains])

    def deadline(self, task: int) -> int:
        """The latest end."""
        return self.horizon - self.tail[task]

    def latest_start(self, task: int) -> int:
        return self.deadline(task) - self.least[task]

    def earliest_end(self, task: int) -> int:
        return self.head[task] + self.least[task]

    def width(self, task: int) -> int:
        return self.deadline(task) - self.head[task]

    def head_and_tail(self, tasks: Collection[int]) -> int:
        """The least head plus the least tail: minutes in which none of these tasks can run."""
        return min(self.head[task] for task in tasks) + min(self.tail[task] for task in tasks)

    def within_window(self, task: int, intervals: list[Interval]) -> list[Interval]:
        """The breaks or absences that the task could overlap."""
        head, deadline = self.head[task], self.deadline(task)
        return [(since, until) for since, until in intervals if since < deadline and head < until]

    def may_start_early(self, pump: int) -> bool:
        """Whether a task of no length may be in a break, in which its new pump cannot start."""
        has_instant_task = not all(self.least[task] for task in self.pumps[pump])
        is_new = pump not in self.indexed.running_pumps
        return is_new and has_instant_task and bool(self.calendar.breaks)

    def modes(self, task: int) -> list[Mode]:
        """The modes that fit the task's window."""
        if task not in self._modes:
            modes = self._pump_modes(task) if task in self.pumps else self._work_modes(task)
            self._modes[task] = [mode for mode in modes if mode.minutes <= self.width(task)]
        return self._modes[task]

    def may_take_time(self, task: int, mode: Mode) -> bool:
        return mode.minutes > 0

    def shares(self, task: int) -> bool:
        """Whether the task has a paint, and a mode in which it does not mix."""
        painted = self.indexed.paint[task] is not None
        return painted and not all(mode.mixes for mode in self.modes(task))

    def mixers(self, task: int) -> list[int]:
        """The tasks whose pot this one could share, as far as the windows show."""
        delay, life = self.parameters.share_delay_minutes, self.parameters.pot_life_minutes
        return [
            mixer
            for mixer in members(self.network.mixers[task])
            if self.head[mixer] + delay <= self.latest_start(task)
            and self.earliest_end(task) <= self.latest_start(mixer) + life
        ]

    def mixer_used(self, task: int, initial: Mapping[int, Placement]) -> int | None:
        """Whose pot the task shares in these placements; None if it mixes."""
        mixers = (mixer for mixer in self.mixers(task) if initial[mixer].mode.mixes)
        return next((m for m in mixers if self.can_use_pot(initial[task], initial[m].start)), None)

    def can_use_pot(self, placed: Placement, mixed_at: int) -> bool:
        """Whether a task that is placed so, and does not mix, lies within this pot's life."""
        ready = mixed_at + self.parameters.share_delay_minutes <= placed.start
        lasts = placed.end <= mixed_at + self.parameters.pot_life_minutes
        return ready and lasts and not placed.mode.mixes

    def neighbor_cliques(self) -> Iterator[list[int]]:
        """Sets of tasks that cannot overlap, which between them hold every pair of neighbours."""
        for group in neighbor_groups(self.network):
            yield from cliques(self.network, group, chains=False)

    def pump_cliques(self, pump: int) -> Iterator[list[int]]:
        """Sets of tasks under the pump that cannot overlap."""
        return cliques(self.network, self.pumps[pump], chains=True)

    def last_tasks(self) -> list[int]:
        """Tasks of which one has the latest end."""
        return [task for task in self.work if not self.indexed.successors[task]]

    def placements(self, schedule: Schedule | None) -> dict[int, Placement]:
        """A feasible schedule in the models' terms, with no task or pump longer than it must be.

        Without a schedule, placeholders: the initial values that follow from them go unused.
        """
        if schedule is None:
            return dict.fromkeys(self.tasks, Placement(NO_WORKER, 0, 0))
        workers, starts, mixes = self.indexed.decisions(schedule)
        initial = {}
        for task in self.work:
            mode = self._mode(task, workers[task], mixes[task] or self._mixes_for_free(task))
            initial[task] = Placement(
                mode, starts[task], self.calendar.end(starts[task], mode.minutes)
            )
        for pump, tasks in self.pumps.items():
            start, end = min(initial[t].start for t in tasks), max(initial[t].end for t in tasks)
            if pump in self.indexed.running_pumps:
                start = self.indexed.now
            elif start < end:
                start = self.calendar.last_start(start)
            mode = Mode(workers[pump], False, max(1, self.least[pump]))
            initial[pump] = Placement(mode if end > start else self._idle_mode(pump), start, end)
        return initial

    def schedule(self, modes: Mapping[int, Mode], starts: Mapping[int, int]) -> Schedule:
        """The schedule with these modes for all tasks, and these starts for the work."""
        numbers = range(self.indexed.task_count)
        chosen = [modes.get(task) or self._idle_mode(task) for task in numbers]
        return self.indexed.schedule(
            [mode.worker for mode in chosen],
            [starts.get(task, 0) for task in numbers],
            [mode.mixes for mode in chosen],
        )

    def _sequence_neighbors(self) -> None:
        """Neighbours that precede a task take turns, which delays it. Likewise for the tails."""
        network, zeros = self.network, [0] * self.indexed.task_count
        for task in self.work:
            span = least_span(network, [*members(network.before[task])], self.head, zeros)
            self.head[task] = max(self.head[task], span)
        for task in reversed(self.work):
            span = least_span(network, [*members(network.after[task])], zeros, self.tail)
            self.tail[task] = max(self.tail[task], span)

    def _mode(self, task: int, worker: int, mixes: bool) -> Mode:
        minutes = self.indexed.minutes[task][worker]
        return Mode(worker, mixes, minutes + mixes * self.parameters.mixing_minutes)

    def _mixes_for_free(self, task: int) -> bool:
        return self.indexed.paint[task] is not None and self.parameters.mixing_minutes == 0

    def _work_modes(self, task: int) -> Iterator[Mode]:
        painted = self.indexed.paint[task] is not None
        for worker, minutes in self.indexed.minutes[task].items():
            shares = self.network.may_share(task, minutes) and not self._mixes_for_free(task)
            if shares or not painted:
                yield self._mode(task, worker, mixes=False)
            if painted:
                yield self._mode(task, worker, mixes=True)

    def _pump_modes(self, pump: int) -> Iterator[Mode]:
        for worker in self.indexed.minutes[pump]:
            yield Mode(worker, False, max(1, self.least[pump]))
        if self.least[pump] == 0:
            yield self._idle_mode(pump)

    def _idle_mode(self, pump: int) -> Mode:
        earlier = self.indexed.earlier_worker[pump]
        return Mode(min(self.indexed.minutes[pump]) if earlier is None else earlier, False, 0)


class AssignedWindows(TimeWindows):
    """The windows once each task has its worker, by task number. Only the times are left."""

    def __init__(self, indexed: IndexedInstance, horizon: int, workers: Mapping[int, int]) -> None:
        super().__init__(indexed, horizon)
        self._workers = workers

    def _work_modes(self, task: int) -> Iterator[Mode]:
        return (mode for mode in super()._work_modes(task) if mode.worker == self._workers[task])


class UserWindows(TimeWindows):
    """Windows that hold whatever a user adds to the equations.

    They keep choices that cannot shorten the makespan, such as a pump that runs longer.
    """

    for_user = True

    def __init__(self, indexed: IndexedInstance, horizon: int) -> None:
        super().__init__(indexed, horizon)
        self.pumps = indexed.pump_tasks
        self.tasks = [*self.work, *self.pumps]
        for pump in self.pumps:
            self.head[pump] = self.tail[pump] = 0

    def last_tasks(self) -> list[int]:
        return self.tasks

    def _mixes_for_free(self, task: int) -> bool:
        return False

    def _pump_modes(self, pump: int) -> Iterator[Mode]:
        for worker in self.indexed.minutes[pump]:
            yield Mode(worker, False, max(1, self.least[pump]))
            if self.least[pump] == 0:
                yield Mode(worker, False, 0)


class FullWindows(UserWindows):
    """The whole horizon and every mode, for a model whose equations a user may deactivate.

    Nothing here follows from Eqs. (3) to (15).
    """

    tight = False

    def __init__(self, indexed: IndexedInstance, horizon: int) -> None:
        super().__init__(indexed, horizon)
        self.head = self.tail = self.least = [0] * indexed.task_count

    def least_makespan(self) -> int:
        return 0

    def modes(self, task: int) -> list[Mode]:
        return [*(self._pump_modes(task) if task in self.pumps else self._work_modes(task))]

    def may_take_time(self, task: int, mode: Mode) -> bool:
        return mode.minutes > 0 if task in self.pumps else mode != NO_WORKER

    def mixers(self, task: int) -> list[int]:
        paint = self.indexed.paint
        return [other for other in self.work if other != task and paint[other] == paint[task]]

    def neighbor_cliques(self) -> Iterator[list[int]]:
        neighbors = self.indexed.neighbors
        return ([task, other] for task in self.work for other in neighbors[task] if task < other)

    def _work_modes(self, task: int) -> Iterator[Mode]:
        yield NO_WORKER
        for worker in self.indexed.minutes[task]:
            yield self._mode(task, worker, mixes=False)
            if self.indexed.paint[task] is not None:
                yield self._mode(task, worker, mixes=True)

    def _pump_modes(self, pump: int) -> Iterator[Mode]:
        yield NO_WORKER
        yield from super()._pump_modes(pump)
