"""A job shop as an instance.

Machine k becomes worker `M<k>`, and step s of job j becomes task `J<j>.<s>`, all counted from 1.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ...instance import Instance
from ...validation.limits import MAX_TASKS, MAX_WORKERS
from ..build_instance import build_instance


@dataclass
class ShopOperation:
    """`minutes` are by machine, as the file numbers them, and `after` holds list positions."""

    job: int
    place: str = field(compare=False)
    minutes: dict[int, int]
    after: list[int] = field(default_factory=list)


class Shop(NamedTuple):
    """The operations, and how many machines the file announces."""

    machines: int
    operations: list[ShopOperation]


class FormatMismatchError(ValueError):
    """The file is not in the format that was tried."""


def chain_jobs(operations: Iterable[ShopOperation]) -> list[ShopOperation]:
    """The operations, each after the one before it in its job."""
    chained: list[ShopOperation] = []
    for position, operation in enumerate(operations):
        if position == MAX_TASKS:
            raise FormatMismatchError(f"has more than the limit of {MAX_TASKS:,} steps")
        if chained and chained[-1].job == operation.job:
            operation.after.append(position - 1)
        chained.append(operation)
    return chained


def link_operations(
    operations: dict[int, ShopOperation], arcs: Sequence[tuple[int, int]]
) -> list[ShopOperation]:
    """The operations with their predecessors. Those that arcs connect form a job."""
    linked, position = list(operations.values()), {key: n for n, key in enumerate(operations)}
    adjacent = defaultdict(list)
    for before, after in dict.fromkeys(arcs):
        if before not in operations or after not in operations:
            raise FormatMismatchError(f"the arc from {before} to {after} names an unknown step")
        operations[after].after.append(position[before])
        adjacent[before].append(after)
        adjacent[after].append(before)
    job = 0
    for key, operation in operations.items():
        if not operation.job:
            job, reached = job + 1, [key]
            for step in reached:
                if not operations[step].job:
                    operations[step].job = job
                    reached += adjacent[step]
    return linked


def first_machine(shop: Shop) -> int:
    """1, or 0 in the collections that count from there."""
    if shop.machines > MAX_WORKERS:
        raise FormatMismatchError(
            f"{shop.machines} machines are more than the limit of {MAX_WORKERS:,}"
        )
    first = 0 if any(0 in operation.minutes for operation in shop.operations) else 1
    for operation in shop.operations:
        if (highest := max(operation.minutes, default=0)) >= first + shop.machines:
            raise FormatMismatchError(
                f"{operation.place}: machine {highest} is not one of the {shop.machines} "
                f"announced, which are numbered from {first}"
            )
    return first


def shop_instance(shop: Shop, path: Path) -> Instance:
    shift = 1 - first_machine(shop)
    job_shift = any(operation.job == 0 for operation in shop.operations)
    steps: Counter[int] = Counter()
    ids = []
    for operation in shop.operations:
        steps[operation.job] += 1
        ids.append(f"J{operation.job + job_shift}.{steps[operation.job]}")
    tasks = [
        {
            "id": name,
            "minutes": {f"M{machine + shift}": time for machine, time in operation.minutes.items()},
            "after": [ids[position] for position in operation.after],
        }
        for name, operation in zip(ids, shop.operations, strict=True)
    ]
    workers = [{"id": f"M{machine}"} for machine in range(1, shop.machines + 1)]
    return build_instance({"name": path.stem, "workers": workers, "tasks": tasks}, str(path))
