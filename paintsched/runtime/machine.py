"""The cores and the memory that this process may use.

In a container or a batch job, Linux's control groups allow it less than the machine has.
"""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_MEMBERSHIPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def available_cores() -> int:
    """The cores that this process may run on, or its quota of CPU time, rounded up, if less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = [*_limits("", "cpu.max"), *_limits("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us")]
    return min([cores or 1, *(math.ceil(quota / period) for quota, period in quotas)])


def available_memory() -> int:
    """In bytes: the machine's memory, or this process's quota if less."""
    import psutil

    quotas = [*_limits("", "memory.max"), *_limits("memory", "memory.limit_in_bytes")]
    return min([int(psutil.virtual_memory().total), *(quota for [quota] in quotas)])


def _limits(controller: str, *files: str) -> Iterator[list[int]]:
    """The numbers in these files, for this process's group and each above it that sets a limit.

    Version 1 of control groups has a tree for each controller. Version 2 has one, with no name.
    """
    group = Path()
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if controller in controllers.split(","):
                group = Path(path.lstrip("/"))
    for level in group, *group.parents:
        with suppress(OSError, ValueError):  # No limit is written as "max", or as -1.
            texts = [(_GROUPS / controller / level / file).read_text() for file in files]
            if min(numbers := list(map(int, " ".join(texts).split()))) > 0:
                yield numbers
