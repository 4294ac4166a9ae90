"""A generator profile estimated from real days, as in section 4 of the paper."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from statistics import fmean

from .distributions.samples import DensitySample, NormalSample, UniformSample
from .errors import InputError, some
from .formats import InstanceSource, as_instance
from .instance import PRE_SPRAY, PUMP, TASK_TYPES, TOUCH_UP, Instance, Parameters, Task
from .profile import Profile
from .validation.documents import validate

_MOST_DIFFICULTIES = 10
_SMALL_SAMPLE = 10

_log = logging.getLogger(__name__)


@dataclass(frozen=True, repr=False)
class Fit:
    """A fitted profile, and the samples that it was fitted to.

    Attributes
    ----------
    profile : Profile
        For `generate`.
    times : mapping of str to NormalSample
        Working minutes by task type: ``values``, ``mean``, ``deviation``, ``standard_error`` and
        the ``p_value`` of the Shapiro-Wilk test.
    ranges : mapping of str to UniformSample
        For ``skills``, ``levels`` and ``areas``: ``values``, ``ends`` and the ``p_value`` of the
        chi-squared test.
    densities : mapping of str to DensitySample
        For ``priorities`` and ``neighbors``: the ``density`` of pairs per area, and its
        ``standard_error``.
    """

    profile: Profile
    times: Mapping[str, NormalSample]
    ranges: Mapping[str, UniformSample]
    densities: Mapping[str, DensitySample]

    def __repr__(self) -> str:
        tasks = sum(len(sample.values) for sample in self.times.values())
        return f"<Fit {self.profile.name!r}: {len(self.times)} task types, from {tasks} tasks>"


def fit(days: Iterable[InstanceSource] | InstanceSource, name: str = "fitted") -> Fit:
    """Estimate the profile from which `generate` draws instances like these.

    Parameters
    ----------
    days : iterable of Instance, str or path
        A yard's real days, or what `read_instance` reads them from. A single one will do.
    name : str
        The profile's name.

    Returns
    -------
    Fit

    Raises
    ------
    InputError
        If no task is a spraying task with a size, or no worker has a level for any type.
    """
    sources = [days] if isinstance(days, Instance | str | PathLike) else days
    return _fit([as_instance(source) for source in sources], name)


def _fit(days: Sequence[Instance], name: str) -> Fit:
    times = _times(days)
    spraying = [kind for kind in times if kind not in (PRE_SPRAY, TOUCH_UP)]
    if not spraying:
        raise InputError("fit: no day has a spraying task with a type and a size")
    blocks = [block for day in days for block in _blocks(day, spraying)]
    areas = tuple(map(len, blocks))
    ranges = _crew(days, times) | {"areas": UniformSample(areas)}
    densities = {
        "priorities": DensitySample(tuple(_pairs(block, "after") for block in blocks), areas),
        "neighbors": DensitySample(tuple(_pairs(block, "neighbors") for block in blocks), areas),
    }
    document = {
        "name": name,
        "meta": {"fitted_from": [day.name for day in days]},
        "parameters": _constants(days[0]),
        "paints": max(len({task.paint for task in day.tasks} - {None}) for day in days),
        "crew": {"skills": ranges["skills"].ends, "levels": ranges["levels"].ends},
        "blocks": {"areas": ranges["areas"].ends}
        | {f"{key}_per_area": _rounded(sample.density) for key, sample in densities.items()},
        "types": {
            kind: {
                "mean_minutes": _rounded(sample.mean),
                "deviation_minutes": _rounded(sample.deviation),
                "difficulties": _difficulties(days, kind),
            }
            | ({"weight": _rounded(len(sample.values) / sum(areas))} if kind in spraying else {})
            for kind, sample in times.items()
        },
    }
    for warning in _warnings(days, times):
        _log.warning(f"fit: {warning}")
    return Fit(validate(Profile, document, "the fitted profile"), times, ranges, densities)


def _times(days: Sequence[Instance]) -> dict[str, NormalSample]:
    minutes: dict[str, list[float]] = {kind: [] for kind in TASK_TYPES}
    for day in days:
        for task in day.tasks:
            if task.type is not None and not task.is_pump:
                minutes.setdefault(task.type, []).append(_base_minutes(day, task))
    return {kind: NormalSample(tuple(values)) for kind, values in minutes.items() if any(values)}


def _base_minutes(day: Instance, task: Task) -> float:
    """Eq. (1) at an efficiency of 1, not rounded. Stated minutes are scaled back to that."""
    if task.minutes is None:
        return day.parameters.minutes_per_m2 * task.difficulty * (task.area or 0)
    levels = {w.id: level for w in day.workers if (level := w.skills.get(task.type or ""))}
    return fmean(
        minutes / day.parameters.efficiency[levels[worker] - 1] if worker in levels else minutes
        for worker, minutes in task.minutes.items()
    )


def _blocks(day: Instance, spraying: Sequence[str]) -> Iterable[list[Task]]:
    """The spraying areas of each block. Where no block is named, a pump's tasks make one."""
    blocks = defaultdict(list)
    for task in day.tasks:
        if task.type in spraying:
            blocks[task.block, None if task.block else task.pump].append(task)
    return blocks.values()


def _pairs(block: Sequence[Task], relation: str) -> int:
    inside = {task.id for task in block}
    pairs = {frozenset((task.id, other)) for task in block for other in getattr(task, relation)}
    return sum(pair <= inside for pair in pairs)


def _crew(days: Sequence[Instance], types: Iterable[str]) -> dict[str, UniformSample]:
    """The same person on several days is one observation, or the tests would be overconfident."""
    people = {(w.id, frozenset(w.skills.items())): w.skills for day in days for w in day.workers}
    kinds = set(types)
    counts = [len(skills.keys() & {*kinds, PUMP}) for skills in people.values()]
    levels = [
        level for skills in people.values() for kind, level in skills.items() if kind in kinds
    ]
    if not levels:
        raise InputError("fit: no worker has a skill level for any of the task types")
    return {
        "skills": UniformSample(tuple(filter(None, counts))),
        "levels": UniformSample(tuple(levels)),
    }


def _difficulties(days: Sequence[Instance], kind: str) -> list[float]:
    """The values seen, or evenly spaced quantiles if they are many."""
    seen = sorted(task.difficulty for day in days for task in day.tasks if task.type == kind)
    if len(set(seen)) <= _MOST_DIFFICULTIES:
        return sorted(set(seen))
    return [
        seen[len(seen) * (2 * n + 1) // (2 * _MOST_DIFFICULTIES)] for n in range(_MOST_DIFFICULTIES)
    ]


def _warnings(days: Sequence[Instance], times: Mapping[str, NormalSample]) -> Iterator[str]:
    tasks = [task for day in days for task in day.tasks]
    if left := [task.id for task in tasks if not task.is_pump and task.type not in times]:
        yield f"left out, as they have no type or no size: {some(left)}"
    if few := [kind for kind, sample in times.items() if len(sample.values) < _SMALL_SAMPLE]:
        yield f"fewer than {_SMALL_SAMPLE} tasks, so a rough estimate: {some(few, 9)}"
    if wide := [kind for kind, sample in times.items() if sample.mean < 2 * sample.deviation]:
        yield f"generated tasks will run longer, as draws below zero are repeated: {some(wide)}"
    if any(_constants(day) != _constants(days[0]) for day in days):
        yield f"the days differ in their parameters; the profile has those of {days[0].name!r}"


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")


def _constants(day: Instance) -> Parameters:
    """Without a real day's rules, for which the paper's solvers would refuse every day drawn."""
    return day.parameters.model_copy(
        update={"breaks": (), "deadline": None, "objective": "makespan"}
    )
