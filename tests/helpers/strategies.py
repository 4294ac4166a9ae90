"""Random instances, small enough for exhaustive search, in which every rule can bind."""

import random
from contextlib import suppress
from dataclasses import replace

from exhaustive import replanned_optimum
from hypothesis import strategies
from support import build

from paintsched import Assignment, InputError, Instance, Schedule
from paintsched.day.replan import Replan


def tiny_instances(*, instant_tasks=True, short=False):
    """A Hypothesis strategy. It draws seeds, since drawn details would lean to trivial cases."""
    seeds = strategies.integers(0, 2**32)
    return seeds.map(lambda seed: tiny_instance(seed, instant_tasks=instant_tasks, short=short))


def tiny_instance(seed, *, instant_tasks=True, short=False):
    """Up to five tasks, two pumps and three workers, listed in any order. Some are infeasible.

    `short` cuts times to a third, which suits models that have a variable for every minute.
    """
    rng = random.Random(seed)

    def minutes(*choices):
        return -(-rng.choice(choices) // (3 if short else 1))

    workers = ["A", "B", "C"][: rng.choice([2, 3, 3])]
    pumps = ["pump1", "pump2"][: rng.choice([0, 1, 1, 2, 2])]
    names = [f"t{number}" for number in range(rng.choice([2, 3, 4, 4, 5, 5]))]
    zero_share = rng.choice([0, 0, 0.4]) if instant_tasks else 0
    tasks = {pump: {"type": "pump"} for pump in pumps}
    for position, name in enumerate(names):
        able = rng.sample(workers, rng.choice([1, 2, 2]))
        tasks[name] = {
            "minutes": {
                w: 0 if rng.random() < zero_share else minutes(*range(1, 13)) for w in able
            },
            "paint": rng.choice([None, "red", "red", "red", "blue"]),
            "pump": rng.choice([None, *pumps]),
            "after": [other for other in names[:position] if rng.random() < 0.25],
            "neighbors": [other for other in names[:position] if rng.random() < 0.25],
        }
    return build(
        dict(rng.sample(list(tasks.items()), len(tasks))),
        pumpers=rng.sample(workers, rng.choice([1, 2, 2])),
        mixing_minutes=minutes(0, 3, 3, 10, 10),
        pot_life_minutes=minutes(0, 6, 10, 15, 20, 240),
        share_delay_minutes=rng.choice([0, 0, 2, 10]),
    )


def tiny_day(seed, *, instant_tasks=True):
    """A `tiny_instance` with the rules of a real day. The seed's last four bits choose which."""
    rng = random.Random(f"day {seed}")
    day = tiny_instance(seed, instant_tasks=instant_tasks).model_dump()

    def intervals():
        ends = sorted(rng.sample(range(40), 2 * rng.choice([1, 1, 2])))
        ends[0] *= rng.random() < 0.85
        return [(since, until) for since, until in zip(ends[::2], ends[1::2], strict=True)]

    def some(items):
        return rng.sample(items, rng.randint(1, -(-len(items) // 2)))

    if seed & 1:
        day["parameters"]["breaks"] = intervals()
    for worker in some(day["workers"]) if seed & 2 else ():
        worker["absent"] = intervals()
    for task in some([task for task in day["tasks"] if task["minutes"]]) if seed & 4 else ():
        task["not_before"] = rng.randint(1, 25)
    for task in some(day["tasks"]) if seed & 8 else ():
        task["pinned_to"] = rng.choice(_able(day, task))
    return Instance(**day)


def tiny_replan(seed, *, instant_tasks=True, clashes=False):
    """A `tiny_day`, an earlier plan, and `now`. The plan ignores the day's rules and lengths.

    A task may have been added or removed since. Some have no schedule. Only with `clashes` may
    the record contradict the day.
    """
    day = tiny_day(seed, instant_tasks=instant_tasks)
    rng = random.Random(f"replan {seed}")
    while True:
        rows = _rough_plan(day.model_dump(), rng)
        now = rng.randint(0, max(row.start for row in rows) + 3)
        if rng.random() < 0.2:
            rows[-1] = replace(rows[-1], task="removed")
        with suppress(InputError):
            if clashes or not Replan(day, Schedule(rows), now).violations:
                return day, Schedule(rows), now


def with_wages(day, seed, objective="both", plan=None, now=0):
    """A tiny day with wages and, two times in three, a deadline near its least makespan.

    Some deadlines cannot be met. For a replan, give the earlier plan and `now`.
    """
    rng, document = random.Random(f"wages {seed}"), day.model_dump()
    for worker in document["workers"]:
        worker["wage"] = rng.choice([0, 12, 30, 30, 42.5, 60, 87.25, 200])
    document["parameters"]["objective"] = objective
    if rng.random() < 2 / 3 and (fastest := replanned_optimum(day, plan, now)):
        document["parameters"]["deadline"] = max(1, fastest[0] + rng.choice([-1, 0, 2, 5, 10, 20]))
    return Instance(**document)


def _able(day, task):
    return list(task["minutes"] or (w["id"] for w in day["workers"] if "pump" in w["skills"]))


def _rough_plan(day, rng):
    rows, free = {}, {}
    for task in sorted((task for task in day["tasks"] if task["minutes"]), key=lambda t: t["id"]):
        worker = rng.choice(_able(day, task))
        ends = (rows[name].end for name in (*task["after"], *task["neighbors"]))
        start = max([free.get(worker, 0), *ends]) + rng.choice([0, 0, 3])
        free[worker] = start + max(0, task["minutes"][worker] + rng.choice([0, 0, -2, 3, 10]))
        mixes = task["paint"] is not None and rng.random() < 0.7
        rows[task["id"]] = Assignment(task["id"], worker, start, free[worker], mixes)
    pumps = []
    for pump in (task for task in day["tasks"] if not task["minutes"]):
        served = [rows[task["id"]] for task in day["tasks"] if task["pump"] == pump["id"]]
        start = min((row.start for row in served), default=0)
        end = max((row.end for row in served), default=0)
        pumps.append(Assignment(pump["id"], rng.choice(_able(day, pump)), start, end))
    return [*pumps, *rows.values()]
