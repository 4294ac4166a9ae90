"""Where a day or a plan was read from, so that a message can name the cell to change."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class Terms(NamedTuple):
    """How a day was changed for its plan, which the plan's file keeps for a check or a replan.

    carried_over: the tasks and pumps that were left out, to be done on another day.
    """

    deadline: int | None = None
    objective: str | None = None
    carried_over: tuple[str, ...] = ()


@dataclass(frozen=True)
class Origin:
    """All origins are equal, as they are no part of the content.

    cells: for a day, by (column, id), those that hold a rule of a real day. For a plan, by
    ("task", id), the cells that were edited, or else the task's row.
    day_start: the clock time that a plan's minutes count from, if it is known.
    terms: for a day, how it differs from its file. For a plan, those of the day that it is for.
    """

    source: str = field(default="", compare=False)
    cells: Mapping[tuple[str, str], str] = field(default_factory=dict, compare=False)
    day_start: str | None = field(default=None, compare=False)
    terms: Terms = field(default=Terms(), compare=False)

    def places(self, column: str, *names: str) -> list[str]:
        found = filter(None, (self.cells.get((column, name)) for name in names))
        return [f"{self.source}, {cell}" for cell in found]


def with_places(message: str, places: list[str]) -> str:
    return f"{message}; see {'; '.join(places)}" if places else message
