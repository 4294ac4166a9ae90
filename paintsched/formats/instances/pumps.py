"""Pumps for a spreadsheet that lists none."""

from typing import Any

from ...instance import PUMP, SPRAYING_TYPES

_Task = dict[str, Any]


def with_pumps(tasks: list[_Task]) -> list[tuple[int, _Task]] | None:
    """The tasks and a pump for each block that sprays; None if there is a pump or no need of one.

    Each comes with the index of the task that it stems from. A pump goes first in its block, and
    takes the name that the block's tasks already use for it, if they do.
    """
    if any(task.get("type") == PUMP for task in tasks):
        return None
    taken = {task.get("id") for task in tasks}
    named = {task.get("block"): task["pump"] for task in tasks if task.get("pump")}
    first_of_block = {task.get("block"): n for n, task in reversed(list(enumerate(tasks)))}
    pumps: dict[str, tuple[int, _Task]] = {}
    served = []
    for number, task in enumerate(tasks):
        block, pump = task.get("block"), task.get("pump")
        if pump is None and block is not None and task.get("type") in SPRAYING_TYPES:
            pump = named.get(block) or _unused(f"{block}-pump", taken)
        if pump is not None and pump not in taken:
            position = number if block is None else first_of_block[block]
            pumps.setdefault(pump, (position, {"id": pump, "block": block, "type": PUMP}))
        served.append((number, task | {"pump": pump}))
    return sorted([*pumps.values(), *served], key=lambda pair: pair[0]) if pumps else None


def _unused(name: str, taken: set[Any]) -> str:
    while name in taken:
        name += "+"
    return name
