"""Random instances, drawn from a profile as in section 4 of the paper.

All are feasible, unless the profile sets a deadline.
"""

import random
from collections.abc import Iterable, Sequence
from itertools import combinations
from statistics import NormalDist, fmean
from typing import Any, TypeVar

from .errors import InputError
from .formats import FilePath, read_profile
from .instance import PRE_SPRAY, PUMP, TOUCH_UP, Instance, has_wages
from .profile import Profile, Scale, Wages
from .validation.documents import validate
from .validation.limits import MAX_TASKS, MAX_WORKERS
from .validation.values import plain

T = TypeVar("T")
Skills = dict[str, int]

# A block's areas fill bays of this many tiers, each tier with an inside and an outside.
_TIERS = 2


class _Sampler:
    """Draws built on `random()` alone, the one method whose stream Python promises to keep."""

    def __init__(self, seed: int | str) -> None:
        self.uniform = random.Random(seed).random

    def randint(self, least: int, most: int) -> int:
        return least + int(self.uniform() * (most - least + 1))

    def choice(self, items: Sequence[T]) -> T:
        return items[self.randint(0, len(items) - 1)]

    def weighted_choice(self, weights: dict[T, float]) -> T:
        return max(weights, key=lambda item: self.uniform() ** (1 / weights[item]))

    def shuffled(self, items: Iterable[T]) -> list[T]:
        return sorted(items, key=lambda _: self.uniform())

    def rounded(self, expected: float) -> int:
        """One of the two nearest whole numbers, which is `expected` on average."""
        return int(expected + self.uniform())

    def sample(self, items: Sequence[T], expected_count: float) -> list[T]:
        """Distinct items, as many as `expected_count` on average, or all if there are fewer."""
        count = self.rounded(expected_count)
        return self.shuffled(items)[:count]

    def positive_normal(self, mean: float, deviation: float) -> float:
        """A normal draw, repeated until it is positive."""
        while True:
            value = mean + deviation * NormalDist().inv_cdf(self.uniform() or 0.5)
            if value > 0:
                return value


def generate(
    workers: int,
    tasks: int,
    *,
    blocks: int | None = None,
    seed: int = 0,
    profile: Profile | FilePath | None = None,
    name: str | None = None,
    wages: bool = False,
) -> Instance:
    """Draw a random, feasible instance.

    Parameters
    ----------
    workers : int
        From 2 to 1,000.
    tasks : int
        Up to 10,000, pumps included.
    blocks : int, optional
        By default, as many as make them about the size that the profile gives.
    seed : int
        The same seed gives the same instance on every machine.
    profile : Profile, str or path, optional
        The distributions, or their file. By default, that of the bundled instances.
    name : str, optional
        By default, one such as ``g12x35-0`` that holds the size and the seed.
    wages : bool
        Draw wages that rise with skill, even if the profile has none. All else stays the same.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        If no instance has this size, or the seed is negative.
    """
    workers, tasks, blocks, seed = plain((workers, tasks, blocks, seed))
    profile = profile if isinstance(profile, Profile) else read_profile(profile)
    fixed_per_block = 1 + (PRE_SPRAY in profile.types) + (TOUCH_UP in profile.types)
    if blocks is None:
        blocks = max(1, round(tasks / (fixed_per_block + sum(profile.blocks.areas) / 2)))
    if not 2 <= workers <= MAX_WORKERS:
        raise InputError(f"workers must be 2 (one pumps, one sprays) to {MAX_WORKERS}: {workers}")
    if blocks < 1:
        raise InputError(f"blocks must be at least 1: {blocks}")
    if not (least := blocks * (fixed_per_block + 1)) <= tasks <= MAX_TASKS:
        raise InputError(f"tasks must be {least} to {MAX_TASKS} for {blocks} block(s): {tasks}")
    if seed < 0:
        raise InputError(f"seed must not be negative: {seed}")

    rng = _Sampler(seed)
    sizes = _block_sizes(rng, profile, blocks, tasks - blocks * fixed_per_block)
    crew, pump_worker = _crew(rng, profile, workers)
    if profile.scale:
        # A stream of its own, so that the tasks are drawn as without a scale.
        crew = _scaled_crew(_Sampler(f"scale {seed}"), profile, profile.scale, crew, pump_worker)
    staff: list[dict[str, Any]] = [
        {"id": f"W{number}", "skills": known} for number, known in enumerate(crew, 1)
    ]
    if wages or profile.wages:
        pay_rng = _Sampler(f"wages {seed}")
        for worker, known in zip(staff, crew, strict=True):
            worker["wage"] = _wage(pay_rng, profile.wages or Wages(), known)
    document = {
        "name": name or f"g{workers}x{tasks}-{seed}",
        "meta": {"generated_from": profile.name, "blocks": blocks, "seed": seed},
        "parameters": profile.parameters,
        "workers": staff,
        "tasks": [
            task
            for number, areas in enumerate(sizes, 1)
            for task in _block(rng, profile, f"B{number}", areas)
        ],
    }
    return validate(Instance, document, f"profile {profile.name}")


def regenerate(instance: Instance, profile: Profile | None = None) -> Instance:
    """Draw a generated instance again from `profile`, with its name, size, blocks and seed.

    With the default profile this gives each of the 28 bundled instances, byte for byte.
    """
    size = len(instance.workers), len(instance.tasks)
    blocks, seed = instance.meta["blocks"], instance.meta["seed"]
    name, wages = instance.name, has_wages(instance)
    return generate(*size, blocks=blocks, seed=seed, profile=profile, name=name, wages=wages)


def _block_sizes(rng: _Sampler, profile: Profile, blocks: int, areas: int) -> list[int]:
    """Sizes from the profile's range, adjusted until they add up, inside the range if possible."""
    least, most = profile.blocks.areas
    sizes = [rng.randint(least, most) for _ in range(blocks)]
    while excess := sum(sizes) - areas:
        if excess > 0:
            floor = min(least, max(sizes) - 1)
            sizes[rng.choice([b for b in range(blocks) if sizes[b] > floor])] -= 1
        else:
            ceiling = max(most, min(sizes) + 1)
            sizes[rng.choice([b for b in range(blocks) if sizes[b] < ceiling])] += 1
    return sizes


def _crew(rng: _Sampler, profile: Profile, size: int) -> tuple[list[Skills], int]:
    """Each worker's skills, and one who can run all pumps."""
    types = [*profile.types, PUMP]
    skills = [set(rng.sample(types, rng.randint(*profile.crew.skills))) for _ in range(size)]
    # Feasibility: one worker can run the pumps while the others cover every type between them.
    pump_worker = rng.choice([w for w in range(size) if PUMP in skills[w]] or range(size))
    skills[pump_worker].add(PUMP)
    others = skills[:pump_worker] + skills[pump_worker + 1 :]
    for kind in profile.types:
        if not any(kind in known for known in others):
            min(others, key=len).add(kind)

    def level(kind: str) -> int:
        return 1 if kind == PUMP else rng.randint(*profile.crew.levels)

    return [{kind: level(kind) for kind in types if kind in known} for known in skills], pump_worker


def _scaled_crew(
    rng: _Sampler, profile: Profile, scale: Scale, crew: list[Skills], pump_worker: int
) -> list[Skills]:
    """Take skills away or add some, in an order that does not depend on the factors.

    For feasibility, `pump_worker` keeps the pumps, and another worker keeps each type.
    """
    others = rng.shuffled(worker for worker in range(len(crew)) if worker != pump_worker)
    keeper = {kind: rng.choice([w for w in others if kind in crew[w]]) for kind in profile.types}
    for_pumps = [pump_worker, *sorted(others, key=lambda worker: PUMP not in crew[worker])]
    pump_count = rng.rounded(scale.pump_workers * sum(PUMP in known for known in crew))
    pump_workers = set(for_pumps[: max(1, pump_count)])
    scaled = []
    for worker, known in enumerate(crew):
        levels = {kind: rng.randint(*profile.crew.levels) for kind in profile.types} | known
        kept = {kind for kind in profile.types if keeper[kind] == worker}
        drawn = known.keys() - {PUMP}
        in_order = sorted(
            rng.shuffled(profile.types), key=lambda k: (k not in kept, k not in drawn)
        )
        count = max(rng.rounded(scale.skills * len(drawn)), len(kept), min(1, len(drawn)))
        skills = {kind: levels[kind] for kind in profile.types if kind in in_order[:count]}
        scaled.append(skills | ({PUMP: 1} if worker in pump_workers else {}))
    return scaled


def _wage(rng: _Sampler, wages: Wages, skills: Skills) -> float:
    """A pump's level has no effect on the work, and so none on the wage."""
    mean_level = fmean([level for kind, level in skills.items() if kind != PUMP] or [1])
    usual = wages.base + wages.per_skill * len(skills) + wages.per_level * (mean_level - 1)
    return round(usual * (1 + wages.spread * (2 * rng.uniform() - 1)), 1)


def _block(rng: _Sampler, profile: Profile, block: str, areas: int) -> list[dict[str, Any]]:
    """Pre-spraying, then the areas under one pump, then touch-up."""

    def task(suffix: str, kind: str, **relations: object) -> dict[str, Any]:
        size = profile.types[kind]
        difficulty = rng.choice(size.difficulties)
        minutes = rng.positive_normal(size.mean_minutes, size.deviation_minutes)
        return {
            "id": f"{block}-{suffix}",
            "block": block,
            "type": kind,
            "area": max(0.1, round(minutes / profile.parameters.minutes_per_m2 / difficulty, 1)),
            "difficulty": difficulty,
            "paint": f"P{rng.randint(1, profile.paints)}" if profile.paints else None,
            **relations,
        }

    pump = {"id": f"{block}-pump", "block": block, "type": PUMP}
    first = [task("pre", PRE_SPRAY)] if PRE_SPRAY in profile.types else []
    weights = {kind: profile.types[kind].weight for kind in profile.spraying_types}
    spraying = [
        task(f"s{number}", rng.weighted_choice(weights), pump=pump["id"], after=[], neighbors=[])
        for number in range(1, areas + 1)
    ]
    priorities, neighbors = _layout(rng, profile, areas)
    for key, pairs in (("after", priorities), ("neighbors", neighbors)):
        for earlier, later in sorted(pairs):
            spraying[later][key].append(spraying[earlier]["id"])
    for area in spraying:
        area["after"] = area["after"] or [pre["id"] for pre in first]
    everything = [area["id"] for area in spraying]
    last = [task("touch", TOUCH_UP, after=everything)] if TOUCH_UP in profile.types else []
    return [pump, *first, *spraying, *last]


def _layout(
    rng: _Sampler, profile: Profile, areas: int
) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
    """Pairs of areas with a priority, and pairs of neighbours.

    An area has a bay, a tier (top first) and a side (inside first). Priorities run inside before
    outside and top before bottom within a bay. Neighbours touch, by a face or an edge.
    """
    places = [(area // (2 * _TIERS), area // 2 % _TIERS, area % 2) for area in range(areas)]
    ordered, touching = [], []
    for first, second in combinations(range(areas), 2):
        steps = [b - a for a, b in zip(places[first], places[second], strict=True)]
        if steps[0] == 0 and min(steps) >= 0:
            ordered.append((first, second))
        if max(map(abs, steps)) == 1 and 0 in steps:
            touching.append((first, second))
    scale, rounding = profile.scale or Scale(), rng.uniform()
    expected, ordered = profile.blocks.priorities_per_area * areas, rng.shuffled(ordered)
    # Neighbours avoid the priorities of a scale of 1, so that they are the same at any other.
    unordered = sorted(set(touching) - set(ordered[: int(expected + rounding)]))
    neighbors = rng.sample(unordered, scale.neighbors * profile.blocks.neighbors_per_area * areas)
    return ordered[: int(scale.priorities * expected + rounding)], neighbors
