"""Draw flexible job shops for the hybrid's ablation, so that it needs no public instance.

python benchmarks/job_shops.py out/shops
"""

import argparse
import random
from pathlib import Path
from typing import NamedTuple

from paintsched import Instance, Task, Worker, write_instance


class Shop(NamedTuple):
    """choices: the mean number of machines for a step. alike: whether they take equally long."""

    jobs: int
    machines: int
    steps: int
    choices: float
    minutes: tuple[int, int]
    alike: bool


# The first five are shaped like Hurink's instances, and the others like Brandimarte's.
SHOPS = (
    Shop(10, 10, 10, 1.15, (5, 99), alike=True),
    Shop(15, 10, 10, 1.15, (5, 99), alike=True),
    Shop(20, 10, 10, 1.15, (5, 99), alike=True),
    Shop(15, 15, 15, 1.15, (5, 99), alike=True),
    Shop(15, 10, 10, 2, (5, 99), alike=True),
    Shop(15, 4, 7, 1.7, (5, 9), alike=False),
    Shop(10, 10, 15, 3.3, (1, 9), alike=False),
    Shop(20, 11, 12, 3, (5, 20), alike=False),
)


def draw(shop: Shop, seed: int) -> Instance:
    rng, machines = random.Random(seed), [f"M{n + 1}" for n in range(shop.machines)]
    chance = (shop.choices - 1) / (shop.machines - 1)
    tasks = []
    for job in range(shop.jobs):
        route = rng.sample(machines, shop.machines)
        for step in range(shop.steps):
            own, common = route[step % shop.machines], rng.randint(*shop.minutes)
            minutes = {
                machine: common if shop.alike else rng.randint(*shop.minutes)
                for machine in machines
                if machine == own or rng.random() < chance
            }
            after = (f"J{job}.{step - 1}",) if step else ()
            tasks.append(Task(id=f"J{job}.{step}", minutes=minutes, after=after))
    workers = tuple(Worker(id=machine) for machine in machines)
    return Instance(name=f"shop{seed}", workers=workers, tasks=tuple(tasks))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    for seed, shop in enumerate(SHOPS, start=2101):
        write_instance(draw(shop, seed), folder / f"shop{seed}.json")
