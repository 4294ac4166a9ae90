"""A day's workers and tasks: validated once, then immutable."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from .errors import InputError, listing
from .validation.consistency import instance_faults
from .validation.documents import Document, Name, Number, Whole
from .validation.limits import MAX_MINUTES, MAX_TASKS, MAX_WORKERS

PUMP = "pump"
PRE_SPRAY = "pre_spray"
TOUCH_UP = "touch_up"
SPRAYING_TYPES = ("deck_hull", "cabin", "bow_stern", "piping", "superstructure", "other")
TASK_TYPES = (PRE_SPRAY, *SPRAYING_TYPES, TOUCH_UP, PUMP)

Minutes = Annotated[Whole, Field(ge=0, le=MAX_MINUTES)]
Level = Annotated[Whole, Field(ge=1, le=5)]
Factor = Annotated[Number, Field(gt=0)]


@lru_cache(maxsize=256)
def _as_written(number: float) -> Fraction:
    return Fraction(str(number))


class Parameters(Document):
    """The yard's constants. The defaults are the paper's."""

    minutes_per_m2: Factor = 0.76
    mixing_minutes: Minutes = 10
    pot_life_minutes: Minutes = 240
    share_delay_minutes: Minutes = 0
    efficiency: tuple[Factor, Factor, Factor, Factor, Factor] = (1.0, 0.9, 0.8, 0.7, 0.6)

    def working_minutes(self, task: "Task", level: int) -> int:
        """Eq. (1), rounded up. Exact decimals: floats would make 0.76 × 0.8 × 125 more than 76."""
        factors = self.minutes_per_m2, task.difficulty, self.efficiency[level - 1], task.area or 0
        return math.ceil(math.prod(map(_as_written, factors)))


class Worker(Document):
    """A worker, with a level from 1 to 5 for each task type that they can do."""

    id: Name
    skills: Mapping[Name, Level] = {}


class Task(Document):
    """A task, sized by `type` and `area`, or by `minutes` for each worker who can do it."""

    id: Name
    block: Name | None = None
    type: Name | None = None
    area: Annotated[Number, Field(ge=0)] | None = None
    difficulty: Factor = 1.0
    minutes: Mapping[Name, Minutes] | None = None
    paint: Name | None = None
    pump: Name | None = None
    after: tuple[Name, ...] = ()
    neighbors: tuple[Name, ...] = ()

    @property
    def is_pump(self) -> bool:
        return self.type == PUMP


class Instance(Document):
    """A scheduling problem. Its size n×m is workers × tasks, pumps included."""

    name: str = "instance"
    meta: Any = None
    parameters: Parameters = Parameters()
    workers: tuple[Worker, ...] = Field(max_length=MAX_WORKERS)
    tasks: tuple[Task, ...] = Field(max_length=MAX_TASKS)

    @model_validator(mode="after")
    def _must_be_consistent(self) -> Self:
        if faults := list(instance_faults(self)):
            raise InputError(listing(self.name, (fault.cause for fault in faults)), faults)
        return self

    @property
    def size(self) -> str:
        return f"{len(self.workers)}×{len(self.tasks)}"
