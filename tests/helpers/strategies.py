"""Random instances, small enough for exhaustive search, in which every rule can bind."""

import random

from hypothesis import strategies
from support import build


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
