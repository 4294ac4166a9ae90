"""The disjunctive model with equations that are independent, so that any may be deactivated."""

from ..linear.disjunctive import Disjunctive
from ..linear.formulation import Constraints, Expression, total
from ..windows import NO_WORKER


class UserDisjunctive(Disjunctive):
    """A task that is `instant` takes no time, and so overlaps nothing.

    A task's mode cannot tell this, since a user may replace Eqs. (5)-(7) with other durations.
    """

    def add_variables(self) -> None:
        super().add_variables()
        self.instant = {task: self.binary("instant", (task,), False) for task in self.windows.work}
        for pair, ordered in self.ordered.items():
            self.ordered[pair] = ordered + total(self.instant.get(task, 0) for task in pair)

    def definitions(self) -> Constraints:
        """Eq. (12): what the modes, `before` and `instant` mean."""
        for task, modes in self.modes.items():
            # `NO_WORKER` is among the modes, and is chosen only if Eq. (3) is deactivated.
            yield (), total(modes.values()) == 1
            yield (), self.start[task] <= self.end[task]
        for task, instant in self.instant.items():
            yield (), self.span(task) <= self.windows.horizon * (1 - instant)
        yield from super().definitions()

    def instants(self) -> Constraints:
        """Implied: a task takes no time only in a mode of no minutes."""
        for task, instant in self.instant.items():
            modes = self.modes[task]
            no_minutes = (modes[mode] for mode in modes if not mode.minutes and mode != NO_WORKER)
            yield (task,), instant == total(no_minutes)

    def _takes_time(self, task: int) -> Expression:
        return 1
