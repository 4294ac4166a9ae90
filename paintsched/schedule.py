"""Who does each task, and when."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Assignment:
    """Who does one task, and when.

    Attributes
    ----------
    task, worker : str
        Their ids.
    start, end : int
        The task occupies the minutes [start, end).
    mixes : bool
        Whether the task begins by mixing its paint.
    """

    task: str
    worker: str
    start: int
    end: int
    mixes: bool = False


@dataclass(frozen=True)
class Schedule:
    """An assignment per task. Only `check` tells whether it is feasible.

    Attributes
    ----------
    assignments : tuple of Assignment
        In any order.
    stated_makespan : int or None
        The makespan that a file stated, for `check` to compare with the latest end.
    """

    assignments: tuple[Assignment, ...]
    stated_makespan: int | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "assignments", tuple(self.assignments))

    @property
    def makespan(self) -> int:
        """The latest end, in minutes."""
        return max((assignment.end for assignment in self.assignments), default=0)
