"""What priorities and paint alone say about each task: its least length, head and tail."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ..indexed import IndexedInstance


def bits(tasks: Iterable[int]) -> int:
    """A set of tasks as one integer, which keeps the closure of 10,000 tasks small and quick."""
    return sum(1 << task for task in tasks)


def members(tasks: int) -> Iterator[int]:
    """The inverse of `bits`."""
    while tasks:
        lowest = tasks & -tasks
        yield lowest.bit_length() - 1
        tasks ^= lowest


class Network:
    """Facts that hold in every schedule, by task number. Pumps have zeros.

    Times are working minutes, in which a break takes no time.

    before, after: all the tasks that priorities put before and after it, as `bits`.
    mixers: the tasks whose pot it might share, as `bits`. open_pots: the same for a replan's pots.
    paints_to_mix: the tasks of each paint for which no open pot will do.
    minutes: working time by worker, with the mixing that this worker cannot avoid.
    least: the shortest of these. head: its earliest start. tail: the least time after its end.
    """

    def __init__(self, indexed: IndexedInstance) -> None:
        self.indexed = indexed
        self.before = self._closure(indexed.work, indexed.predecessors)
        self.after = self._closure(indexed.work[::-1], indexed.successors)
        self.paint_tasks: dict[int, list[int]] = defaultdict(list)
        for task, paint in enumerate(indexed.paint):
            if paint is not None:
                self.paint_tasks[paint].append(task)
        self.working = [min(minutes.values()) for minutes in indexed.minutes]
        self.mixers = self._mixers()
        self.open_pots = [self._open_pots(task) for task in range(indexed.task_count)]
        self.paints_to_mix = [
            tasks
            for tasks in self.paint_tasks.values()
            if not any(self.open_pots[t] for t in tasks)
        ]
        self.minutes = [self._with_unavoidable_mixing(task) for task in range(indexed.task_count)]
        self.least = [
            working if minutes is given else min(minutes.values())
            for working, minutes, given in zip(
                self.working, self.minutes, indexed.minutes, strict=True
            )
        ]
        self.pump_minutes: dict[int, int] = {}  # The cache of `least_pump_minutes`.
        self.tail = self._tails()
        # Heads tell when the first pots exist, and that in turn tells who must mix or wait.
        self.head = self._heads(first_pot=[0] * indexed.task_count)
        self.head = self._heads(self._first_pots())

    def may_share(self, task: int, minutes: int) -> bool:
        """Whether any pot could last for these working minutes, by Eq. (9)."""
        parameters = self.indexed.parameters
        fits = parameters.share_delay_minutes + minutes <= parameters.pot_life_minutes
        return fits and bool(self.mixers[task] or self.open_pots[task])

    def ordered(self, task: int) -> int:
        """The tasks that priorities keep from overlapping this one, as `bits`."""
        return self.before[task] | self.after[task]

    def critical_path(self) -> int:
        """The longest chain of priorities, given also that some task of each paint mixes."""
        mixing = self.indexed.parameters.mixing_minutes
        chains = (self.head[t] + self.least[t] + self.tail[t] for t in self.indexed.work)
        with_mixer = (
            min(self.head[t] + mixing + self.working[t] + self.tail[t] for t in tasks)
            for tasks in self.paints_to_mix
        )
        return max([0, *chains, *with_mixer])

    def _closure(self, order: Sequence[int], direct: Sequence[Sequence[int]]) -> list[int]:
        reached = [0] * self.indexed.task_count
        for task in order:
            for other in direct[task]:
                reached[task] |= reached[other] | 1 << other
        return reached

    def _mixers(self) -> list[int]:
        mixers = [0] * self.indexed.task_count
        for tasks in self.paint_tasks.values():
            same_paint = bits(tasks)
            for task in tasks:
                # A task of no length can start in the same minute as its successor.
                zero_length = self.working[task] + self.indexed.parameters.share_delay_minutes == 0
                mixers[task] = same_paint & ~(1 << task) & ~(0 if zero_length else self.after[task])
        return mixers

    def _open_pots(self, task: int) -> list[int]:
        indexed = self.indexed
        if (paint := indexed.paint[task]) is None:
            return []
        end = indexed.release[task] + self.working[task]
        life = indexed.parameters.pot_life_minutes
        return [mixed for mixed in indexed.open_pots[paint] if end <= mixed + life]

    def _with_unavoidable_mixing(self, task: int) -> dict[int, int]:
        working = self.indexed.minutes[task]
        if self.indexed.paint[task] is None or self.may_share(task, max(working.values())):
            return working
        mixing = self.indexed.parameters.mixing_minutes
        return {
            worker: minutes if self.may_share(task, minutes) else minutes + mixing
            for worker, minutes in working.items()
        }

    def _tails(self) -> list[int]:
        tail = [0] * self.indexed.task_count
        for task in reversed(self.indexed.work):
            later = self.indexed.successors[task]
            tail[task] = max((self.least[other] + tail[other] for other in later), default=0)
        return tail

    def _first_pots(self) -> list[int]:
        first_pot = [0] * self.indexed.task_count
        for tasks in self.paint_tasks.values():
            by_head = sorted(tasks, key=self.head.__getitem__)
            for task in tasks:
                heads = (self.head[other] for other in by_head if self.mixers[task] >> other & 1)
                first_pot[task] = next(heads, 0)
        return first_pot

    def _heads(self, first_pot: Sequence[int]) -> list[int]:
        indexed, parameters, calendar = self.indexed, self.indexed.parameters, self.indexed.calendar
        head, end = [0] * indexed.task_count, [0] * indexed.task_count
        for task in indexed.work:
            ends = (end[other] for other in indexed.predecessors[task])
            head[task] = max([calendar.working(indexed.release[task]), *ends])
            end[task] = head[task] + self.least[task]
            if indexed.paint[task] is not None:
                own_pot = head[task] + parameters.mixing_minutes
                mixed = min([calendar.as_end(first_pot[task]), *self.open_pots[task]])
                shared_pot = calendar.working(mixed + parameters.share_delay_minutes)
                end[task] = max(end[task], min(own_pot, shared_pot) + self.working[task])
        return head


def network_of(indexed: IndexedInstance) -> Network:
    """One network for the bounds and all the models of a run. It lives as long as `indexed`."""
    cache: dict[str, Network] = vars(indexed)
    return cache.get("_network") or cache.setdefault("_network", Network(indexed))
