"""Who does each task, and when."""

from dataclasses import astuple, dataclass, field, fields
from typing import TYPE_CHECKING, NamedTuple, Self

from .day.origin import Origin
from .validation.values import plain

if TYPE_CHECKING:
    from pandas import DataFrame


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

    def __post_init__(self) -> None:
        # Solvers compute with numpy, whose values cannot be written as JSON.
        types = type(self.task), type(self.worker), type(self.start), type(self.end)
        if types != (str, str, int, int) or type(self.mixes) is not bool:
            for name in ("task", "worker", "start", "end"):
                object.__setattr__(self, name, plain(getattr(self, name)))
            object.__setattr__(self, "mixes", bool(self.mixes))


@dataclass(frozen=True, repr=False)
class Schedule:
    """An assignment per task. Only `check` tells whether it is feasible.

    Attributes
    ----------
    assignments : tuple of Assignment
        In any order.
    stated_makespan : int or None
        The makespan that a file stated, for `check` to compare with the latest end.
    now : int
        The minute at which the day was replanned. Rows that start before it are a record.
    """

    assignments: tuple[Assignment, ...]
    stated_makespan: int | None = field(default=None, compare=False)
    now: int = 0
    # Not a field, since it would be wrong for a changed copy.
    _origin = Origin()

    def __post_init__(self) -> None:
        object.__setattr__(self, "assignments", tuple(self.assignments))
        object.__setattr__(self, "stated_makespan", plain(self.stated_makespan))
        object.__setattr__(self, "now", plain(self.now))

    def __repr__(self) -> str:
        return f"<Schedule of {len(self.assignments)} tasks, makespan {self.makespan}>"

    @property
    def makespan(self) -> int:
        """The latest end, in minutes."""
        return max((assignment.end for assignment in self.assignments), default=0)

    def _read_from(self, origin: Origin) -> Self:
        object.__setattr__(self, "_origin", origin)
        return self

    def to_frame(self) -> "DataFrame":
        """Make a table of the assignments.

        Returns
        -------
        pandas.DataFrame
            A row per task, with the columns task, worker, start, end and mixes.
        """
        from pandas import DataFrame

        columns = [column.name for column in fields(Assignment)]
        return DataFrame(map(astuple, self.assignments), columns=columns)


class Change(NamedTuple):
    """A task that a replan treats otherwise than the earlier plan did."""

    task: str
    before: Assignment | None
    after: Assignment | None
