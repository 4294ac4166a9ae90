"""The distributions that instances are drawn from."""

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from .instance import PRE_SPRAY, PUMP, TOUCH_UP, Factor, Level, Parameters
from .validation.documents import ExtendedDocument, ImmutableDocument, Meta, Name, Number, Whole
from .validation.limits import MAX_TASKS
from .validation.values import FrozenDict

NonNegative = Annotated[Number, Field(ge=0, le=100_000)]
Count = Annotated[Whole, Field(ge=1, le=MAX_TASKS)]


class TaskType(ImmutableDocument):
    """Normal working minutes at an efficiency of 1, and the type's weight among spraying tasks."""

    mean_minutes: Annotated[NonNegative, Field(gt=0)]
    deviation_minutes: NonNegative
    weight: Factor = 1.0
    difficulties: tuple[Factor, ...] = Field((1.0,), min_length=1)


class Crew(ImmutableDocument):
    """Uniform ranges, ends included: how many skills a worker has, and at which level."""

    skills: tuple[Count, Count]
    levels: tuple[Level, Level] = (1, 5)


class Blocks(ImmutableDocument):
    """The uniform range of spraying areas in a block, and relations between them per area."""

    areas: tuple[Count, Count]
    priorities_per_area: NonNegative
    neighbors_per_area: NonNegative


class Scale(ImmutableDocument):
    """Factors on what a seed draws. Each leaves everything else in the instance as it was."""

    skills: NonNegative = 1.0
    pump_workers: NonNegative = 1.0
    priorities: NonNegative = 1.0
    neighbors: NonNegative = 1.0


class Wages(ImmutableDocument):
    """An hourly wage: `base`, plus `per_skill` for each skill and `per_level` for each level by
    which the worker's mean level exceeds 1, times a uniform factor within 1 ± `spread`."""

    base: NonNegative = 20.0
    per_skill: NonNegative = 1.0
    per_level: NonNegative = 5.0
    spread: Annotated[Number, Field(ge=0, le=1)] = 0.2


class Profile(ExtendedDocument):
    """The distributions of a yard's work, from which `generate` draws instances.

    Attributes
    ----------
    name : str
        Recorded in the `meta` of each instance drawn.
    meta : object
        Free-form notes, as JSON data.
    parameters : Parameters
        The constants of each instance drawn, and its deadline and objective.
    paints : int
        The number of different paints; 0 for tasks without paint.
    crew : Crew
        The uniform ranges of ``skills`` per worker and of their ``levels``.
    blocks : Blocks
        The uniform range of ``areas`` per block, ``priorities_per_area`` and
        ``neighbors_per_area``.
    types : mapping of str to TaskType
        For each task type, the ``mean_minutes`` and ``deviation_minutes`` of its normal working
        time, its ``weight`` among the spraying types, and its ``difficulties``.
    scale : Scale, optional
        Factors on the numbers of ``skills`` per worker, ``pump_workers``, ``priorities`` and
        ``neighbors`` that a seed draws. Each changes nothing else in the instance.
    wages : Wages, optional
        Hourly wages that rise from a ``base``, ``per_skill`` and ``per_level``, with a random
        ``spread``. They change nothing else in the instance.

    Raises
    ------
    ValueError
        If a value is out of range, a range is empty, or there is no spraying type.
    """

    name: Name
    meta: Meta = None
    parameters: Parameters = Parameters()
    paints: Annotated[Whole, Field(ge=0, le=MAX_TASKS)]
    crew: Crew
    blocks: Blocks
    types: Annotated[Mapping[Name, TaskType], AfterValidator(FrozenDict)]
    scale: Scale | None = None
    wages: Wages | None = None
    added_fields = ("scale", "wages")

    def __repr__(self) -> str:
        return f"<Profile {self.name!r}: {len(self.types)} task types, {self.paints} paints>"

    __str__ = __repr__

    @property
    def spraying_types(self) -> list[str]:
        """Every type but ``pre_spray`` and ``touch_up``."""
        return [name for name in self.types if name not in (PRE_SPRAY, TOUCH_UP)]

    @model_validator(mode="after")
    def _must_be_usable(self) -> Self:
        if PUMP in self.types:
            raise ValueError("types: a pump has no minutes of its own")
        if not self.spraying_types:
            raise ValueError("types: at least one spraying type is needed")
        ranges = {
            "crew, skills": self.crew.skills,
            "crew, levels": self.crew.levels,
            "blocks, areas": self.blocks.areas,
        }
        for key, (least, most) in ranges.items():
            if least > most:
                raise ValueError(f"{key}: the range from {least} to {most} is empty")
        return self
