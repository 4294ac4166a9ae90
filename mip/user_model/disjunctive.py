"""The disjunctive model with equations that are independent, so that any may be deactivated."""

from pyomo.core import NonNegativeIntegers

from paintsched.instance import has_wages

from ..linear.disjunctive import Disjunctive
from ..linear.formulation import Constraints, Expression, Variable, total
from ..windows import NO_WORKER


class UserDisjunctive(Disjunctive):
    """A task that is `instant` takes no time, and so overlaps nothing.

    A task's mode cannot tell this, since a user may replace Eqs. (5)-(7) with other durations.
    For the same reason, a day with wages has `paid`: by task and worker, the span if they do it.
    """

    def add_variables(self) -> None:
        super().add_variables()
        self.instant = {task: self.binary("instant", (task,), False) for task in self.windows.work}
        for pair, ordered in self.ordered.items():
            self.ordered[pair] = ordered + total(self.instant.get(task, 0) for task in pair)
        self.paid: dict[int, dict[int, Variable]] = {}
        indexed, horizon = self.windows.indexed, self.windows.horizon
        for task in self.modes if has_wages(indexed.instance) else ():
            self.paid[task] = {}
            for worker in indexed.minutes[task]:
                paid = self.continuous("paid", (task, worker), 0, 0, horizon)
                paid.domain, self.paid[task][worker] = NonNegativeIntegers, paid

    def definitions(self) -> Constraints:
        """Eq. (12): what the modes, `before`, `instant` and `paid` mean."""
        for task, modes in self.modes.items():
            # `NO_WORKER` is among the modes, and is chosen only if Eq. (3) is deactivated.
            yield (), total(modes.values()) == 1
            yield (), self.start[task] <= self.end[task]
        for task, instant in self.instant.items():
            yield (), self.span(task) <= self.windows.horizon * (1 - instant)
        for task, paid in self.paid.items():
            unstaffed = self.windows.horizon * self.modes[task][NO_WORKER]
            yield (), total(paid.values()) <= self.span(task)
            yield (), total(paid.values()) >= self.span(task) - unstaffed
            for worker, minutes in paid.items():
                yield (), minutes <= self.windows.horizon * self.occupies[task][worker]
        yield from super().definitions()

    def instants(self) -> Constraints:
        """Implied: a task takes no time only in a mode of no minutes."""
        for task, instant in self.instant.items():
            modes = self.modes[task]
            no_minutes = (modes[mode] for mode in modes if not mode.minutes and mode != NO_WORKER)
            yield (task,), instant == total(no_minutes)

    def paid_minutes(self) -> Constraints:
        """Implied: work is paid for its mode's minutes, and a pump for at least its least."""
        for task, paid in self.paid.items():
            modes = self.modes[task]
            for worker, minutes in paid.items():
                if task in self.windows.pumps:
                    yield (task,), minutes >= self.windows.least[task] * self.occupies[task][worker]
                else:
                    own = (mode.minutes * modes[mode] for mode in modes if mode.worker == worker)
                    yield (task,), minutes == total(own)

    def _takes_time(self, task: int) -> Expression:
        return 1
