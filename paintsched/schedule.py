"""Who does each task, and when."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Assignment:
    """`worker` does `task` during the minutes [start, end), first mixing its paint if `mixes`."""

    task: str
    worker: str
    start: int
    end: int
    mixes: bool = False


@dataclass(frozen=True)
class Schedule:
    """An assignment per task. Only `check` tells whether it is feasible.

    `stated_makespan` is what a file claimed, kept so that `check` can compare it with the truth.
    """

    assignments: tuple[Assignment, ...]
    stated_makespan: int | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "assignments", tuple(self.assignments))

    @property
    def makespan(self) -> int:
        return max((assignment.end for assignment in self.assignments), default=0)
