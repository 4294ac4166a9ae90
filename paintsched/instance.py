"""An instance: the workers and tasks of one day, validated once and then immutable."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache, partial, singledispatch
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from os import PathLike
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, model_validator

from .day.clock import parse_day_start, time_text
from .day.origin import Origin
from .errors import Fault, InputError, did_you_mean, some
from .validation.documents import (
    ExtendedDocument,
    Meta,
    Name,
    Number,
    Whole,
    describe,
    faults_of,
    refusal,
)
from .validation.limits import (
    MAX_INTERVALS,
    MAX_MINUTES,
    MAX_TASKS,
    MAX_TIME,
    MAX_WAGE,
    MAX_WORKERS,
)
from .validation.values import FrozenDict, plain

PUMP = "pump"
PRE_SPRAY = "pre_spray"
TOUCH_UP = "touch_up"
SPRAYING_TYPES = ("deck_hull", "cabin", "bow_stern", "piping", "superstructure", "other")
TASK_TYPES = (PRE_SPRAY, *SPRAYING_TYPES, TOUCH_UP, PUMP)

Minutes = Annotated[Whole, Field(ge=0, le=MAX_MINUTES)]
Level = Annotated[Whole, Field(ge=1, le=5)]
Factor = Annotated[Number, Field(gt=0)]
Objective = Literal["makespan", "cost", "both"]

# A search for a similar type, for each of many tasks, would make validation slow.
_MOST_TYPES_SEARCHED = 50

# The field of a task that is wrong, and the cause.
_FieldFault = tuple[str, str]


def _pair(value: object) -> object:
    if not isinstance(value := plain(value), list | tuple) or len(value) != 2:
        raise ValueError("should be a pair of minutes [from, to], in a list such as [[270, 330]]")
    return value


def _forwards(interval: tuple[int, int]) -> tuple[int, int]:
    if interval[0] >= interval[1]:
        raise ValueError(f"should end after it starts, got {list(interval)}")
    return interval


def _apart(intervals: Sequence[tuple[int, int]]) -> Sequence[tuple[int, int]]:
    for first, second in pairwise(intervals):
        if second[0] < first[1]:
            raise ValueError(f"two overlap, from minute {second[0]} on; join them into one")
    return intervals


def _time_of_day(value: Any) -> str:
    return time_text(0, parse_day_start("" if value is None else value))


Intervals = Annotated[
    tuple[
        Annotated[tuple[Minutes, Minutes], BeforeValidator(_pair), AfterValidator(_forwards)], ...
    ],
    Field(max_length=MAX_INTERVALS),
    AfterValidator(lambda intervals: tuple(sorted(intervals))),
]


@lru_cache(maxsize=256)
def _exact_product(first: float, second: float) -> tuple[int, int]:
    """The numerator and the denominator of the product of two numbers as they are written."""
    (a, b), (c, d) = (Decimal(str(number)).as_integer_ratio() for number in (first, second))
    return a * c, b * d


class Parameters(ExtendedDocument):
    """The yard's constants. The defaults are the paper's.

    Attributes
    ----------
    minutes_per_m2 : float
        Working minutes per m², at a difficulty and an efficiency of 1.
    mixing_minutes : int
        What mixing a pot of paint adds to a task.
    pot_life_minutes : int
        A task that shares a pot must end this soon after the mixing starts.
    share_delay_minutes : int
        A task that shares a pot may start this long after the mixing starts.
    efficiency : tuple of float
        The factor on working time at each skill level from 1 to 5.
    breaks : tuple of (int, int)
        The minutes [from, to) in which the whole crew pauses. Pots keep ageing.
    deadline : int or None
        The minute by which every task must have ended.
    objective : {"makespan", "cost", "both"}
        What is minimised. ``both`` asks for the Pareto front of the two. All but the makespan need
        a wage for every worker.
    """

    added_fields = ("breaks", "deadline", "objective")

    minutes_per_m2: Factor = 0.76
    mixing_minutes: Minutes = 10
    pot_life_minutes: Minutes = 240
    share_delay_minutes: Minutes = 0
    efficiency: tuple[Factor, Factor, Factor, Factor, Factor] = (1.0, 0.9, 0.8, 0.7, 0.6)
    breaks: Annotated[Intervals, AfterValidator(_apart)] = ()
    deadline: Annotated[Whole, Field(ge=0, le=MAX_TIME)] | None = None
    objective: Annotated[Objective, BeforeValidator(plain)] = "makespan"

    def working_minutes(self, task: "Task", level: int) -> int:
        """Compute the working time of Eq. (1).

        Parameters
        ----------
        task : Task
            A task with an area.
        level : int
            The worker's skill level, from 1 to 5.

        Returns
        -------
        int
            Minutes, rounded up, without mixing.
        """
        # Floats would make 0.76 × 0.8 × 125 more than 76.
        rate, rate_divisor = _exact_product(self.minutes_per_m2, self.efficiency[level - 1])
        size, size_divisor = _exact_product(task.difficulty, task.area or 0)
        return -(-rate * size // (rate_divisor * size_divisor))


class Worker(ExtendedDocument):
    """A worker and their skills.

    Attributes
    ----------
    id : str
        Unique among the workers.
    skills : mapping of str to int
        A level from 1 (slowest) to 5 (fastest) for each task type that they can do.
    absent : tuple of (int, int)
        The minutes [from, to) that no task or pump of theirs may overlap.
    wage : float or None
        What an hour of their tasks and pumps costs. Breaks and idle time cost nothing.
    """

    added_fields = ("absent", "wage")

    id: Name
    skills: Annotated[Mapping[Name, Level], AfterValidator(FrozenDict)] = FrozenDict()
    absent: Intervals = ()
    wage: Annotated[Number, Field(ge=0, le=MAX_WAGE)] | None = None


class Task(ExtendedDocument):
    """A task, sized by `type` and `area`, or by `minutes` for each worker who can do it.

    Attributes
    ----------
    id : str
        Unique among the tasks.
    block : str or None
        The ship block that it belongs to. No rule depends on this.
    type : str or None
        The skill that it needs. A task of type ``"pump"`` has no length of its own, and spans the
        tasks that name it as their `pump`.
    area : float or None
        In m².
    difficulty : float
        A factor on its working time.
    minutes : mapping of str to int, or None
        Its working time by worker id, in place of Eq. (1).
    paint : str or None
        The paint that it must mix or share, by Eq. (9).
    pump : str or None
        The id of the pump that must run meanwhile, by Eqs. (10) and (11).
    after : tuple of str
        The ids of the tasks that must end before it starts, by Eq. (8).
    neighbors : tuple of str
        The ids of the tasks that it must not overlap, by Eq. (15). One side's entry is enough.
    not_before : int
        The first minute at which it may start. Not for a pump.
    pinned_to : str or None
        The id of the only worker who may do it.
    """

    added_fields = ("not_before", "pinned_to")

    id: Name
    block: Name | None = None
    type: Name | None = None
    area: Annotated[Number, Field(ge=0)] | None = None
    difficulty: Factor = 1.0
    minutes: Annotated[Mapping[Name, Minutes], AfterValidator(FrozenDict)] | None = None
    paint: Name | None = None
    pump: Name | None = None
    after: tuple[Name, ...] = ()
    neighbors: tuple[Name, ...] = ()
    not_before: Minutes = 0
    pinned_to: Name | None = None

    @property
    def is_pump(self) -> bool:
        """Whether this task is a pump."""
        return self.type == PUMP


class Instance(ExtendedDocument):
    """A scheduling problem. It is read-only throughout: vary it with `model_copy`.

    Attributes
    ----------
    name : str
        What results, tables and charts call it.
    meta : object
        Free-form notes, as JSON data. No solver reads them.
    parameters : Parameters
        The yard's constants.
    workers : tuple of Worker
        From 1 to 1,000 workers. Dictionaries of their fields are accepted too.
    tasks : tuple of Task
        From 1 to 10,000 tasks, pumps included. Dictionaries of their fields are accepted too.
    day_start : str or None
        The clock time of minute 0, such as ``"07:30"``, for messages, work orders and charts.

    Raises
    ------
    ValueError
        If a value is out of range, an id is repeated or unknown, nobody can do a task, the
        priorities have a cycle, or the objective needs a wage that is missing.
    """

    added_fields = ("day_start",)

    name: Annotated[str, BeforeValidator(plain)] = "instance"
    meta: Meta = None
    day_start: Annotated[str, BeforeValidator(_time_of_day)] | None = None
    parameters: Parameters = Parameters()
    workers: tuple[Worker, ...] = Field(max_length=MAX_WORKERS)
    tasks: tuple[Task, ...] = Field(max_length=MAX_TASKS)
    _origin: Origin = Origin()

    @model_validator(mode="wrap")
    @classmethod
    def _validate(cls, data: Any, validate_fields: Callable[[Any], Self]) -> Self:
        """One built in code is refused in the same words as a file, which name items by id."""
        if isinstance(data, cls):
            return data
        try:
            instance = validate_fields(data)
        except ValidationError as error:
            faults = list(faults_of(cls, error))
        else:
            faults, data = list(_instance_faults(instance)), dict(instance)
        if faults:
            raise refusal("instance", faults, partial(describe, data))
        return instance

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.workers)} workers, {len(self.tasks)} tasks>"

    __str__ = __repr__

    @property
    def size(self) -> str:
        """Workers × tasks, pumps included, such as ``"12×35"``."""
        return f"{len(self.workers)}×{len(self.tasks)}"


InstanceSource = Instance | str | PathLike[str]


def has_wages(instance: Instance) -> bool:
    """Whether every schedule of it has a cost."""
    return all(worker.wage is not None for worker in instance.workers)


@singledispatch
def as_instance(source: object) -> Instance:
    """The instance itself, or the one that a name or a path stands for.

    `formats` registers its reader for names and paths, so that callers need only the model.
    """
    if not isinstance(source, Instance):
        raise InputError(f"instance: should be an Instance, a name or a path, got {source!r:.60}")
    return source


def _instance_faults(instance: Instance) -> Iterator[Fault]:
    """What must hold between the parts of an instance: ids, references, skills and priorities."""
    yield from _id_faults("workers", instance.workers)
    yield from _id_faults("tasks", instance.tasks)
    tasks = {task.id: task for task in instance.tasks}
    workers = {worker.id: worker for worker in instance.workers}
    levels: dict[str, set[int]] = {}
    for worker in instance.workers:
        for skill, level in worker.skills.items():
            levels.setdefault(skill, set()).add(level)
    for row, task in enumerate(instance.tasks):
        faults = (
            *_field_faults(task),
            *_reference_faults(task, tasks),
            *_skill_faults(task, workers, levels, instance.parameters),
            *_pin_faults(task, workers),
        )
        yield from (Fault(("tasks", row, key), cause) for key, cause in faults)
    yield from _cycle_faults(instance.tasks)
    yield from _wage_faults(instance)


def _id_faults(table: str, items: Sequence[Task | Worker]) -> Iterator[Fault]:
    if not items:
        yield Fault((table,), "is empty, but at least one is needed")
    seen = set()
    for row, item in enumerate(items):
        if item.id in seen:
            yield Fault((table, row, "id"), f"duplicate id {item.id!r}")
        seen.add(item.id)


def _field_faults(task: Task) -> Iterator[_FieldFault]:
    if task.is_pump:
        for key in ("minutes", "paint", "pump", "after", "neighbors", "not_before"):
            if getattr(task, key) not in (None, (), 0):
                yield key, "is not allowed on a pump, which just spans the tasks that name it"
    elif task.minutes is None:
        for key in ("type", "area"):
            if getattr(task, key) is None:
                yield key, "is missing (a task needs a type and an area, or minutes per worker)"


def _reference_faults(task: Task, tasks: Mapping[str, Task]) -> Iterator[_FieldFault]:
    if task.pump is not None:
        if task.pump not in tasks:
            yield "pump", f"unknown task id {task.pump!r}"
        elif not tasks[task.pump].is_pump:
            yield "pump", f"{task.pump!r} is not of type pump"
    for key, names in (("after", task.after), ("neighbors", task.neighbors)):
        for name in names:
            if name not in tasks:
                yield key, f"unknown task id {name!r}"
            elif tasks[name].is_pump:
                yield key, f"{name!r} is a pump, and pumps take no part in this rule"
    if task.id in task.neighbors:
        yield "neighbors", "a task cannot be its own neighbour"


def _skill_faults(
    task: Task,
    workers: Mapping[str, Worker],
    levels: Mapping[str, set[int]],
    parameters: Parameters,
) -> Iterator[_FieldFault]:
    if task.minutes is not None:
        if not task.minutes:
            yield "minutes", "nobody can do this task: no worker is listed"
        for worker in task.minutes:
            if worker not in workers:
                yield "minutes", f"unknown worker id {worker!r}"
    elif task.type is not None and task.type in levels:
        slowest = max(levels[task.type], key=lambda level: parameters.efficiency[level - 1])
        if not task.is_pump and parameters.working_minutes(task, slowest) > MAX_MINUTES:
            yield "area", f"takes longer than the limit of {MAX_MINUTES:,} minutes"
    elif task.type is not None:
        hint = did_you_mean(task.type, levels) if len(levels) <= _MOST_TYPES_SEARCHED else ""
        yield "type", f"nobody can do this task: no worker has the skill {task.type!r}{hint}"


def _pin_faults(task: Task, workers: Mapping[str, Worker]) -> Iterator[_FieldFault]:
    def can_do(worker: Worker) -> bool:
        return task.type in worker.skills if task.minutes is None else worker.id in task.minutes

    if (name := task.pinned_to) is None:
        return
    if name not in workers:
        yield "pinned_to", f"{task.id} is pinned to the unknown worker id {name!r}"
    elif not can_do(workers[name]) and (able := [w.id for w in workers.values() if can_do(w)]):
        lack = f"lacks the skill {task.type!r}" if task.minutes is None else "has no minutes for it"
        yield "pinned_to", f"{task.id} is pinned to {name}, who {lack}; {some(able)} can do it"


def _wage_faults(instance: Instance) -> Iterator[Fault]:
    if (objective := instance.parameters.objective) == "makespan":
        return
    need = f"the objective {objective!r} needs a wage for every worker"
    unpaid = [row for row, worker in enumerate(instance.workers) if worker.wage is None]
    if len(unpaid) == len(instance.workers):
        yield Fault(("parameters", "objective"), f"{need}, but none has one")
    else:
        yield from (Fault(("workers", row, "wage"), f"is missing: {need}") for row in unpaid)


def _cycle_faults(tasks: Sequence[Task]) -> Iterator[Fault]:
    try:
        TopologicalSorter({task.id: task.after for task in tasks}).prepare()
    except CycleError as error:
        cycle = error.args[1]
        row = next(row for row, task in enumerate(tasks) if task.id == cycle[0])
        yield Fault(("tasks", row, "after"), f"priority cycle: {' -> '.join(cycle)}")
