"""The settings of the Metropolis loop, and their values in each ablation."""

from typing import Any, NamedTuple


class AnnealingSettings(NamedTuple):
    """busy_weight, pump_weight: the cost of a minute of work, and of a minute at a pump.

    focus: the share of moves that begin with a critical task.
    mixing, exchange: the shares of these moves. The rest relocate a task.
    delays: whether a mixer may wait. screening: whether moves are estimated before they are made.
    """

    busy_weight: float = 0.2
    pump_weight: float = 0.12
    focus: float = 0.5
    mixing: float = 0.005
    exchange: float = 0.38
    delays: bool = True
    screening: bool = True


_WITHOUT: dict[str | None, dict[str, Any]] = {
    "busy-time": {"busy_weight": 0.0, "pump_weight": 0.0},
    "delays": {"delays": False},
    "exchange": {"exchange": 0.0},
    "focus": {"focus": 0.0},
    "mixing": {"mixing": 0.0},
    "screening": {"screening": False},
}


def settings_without(part: str | None) -> AnnealingSettings:
    return AnnealingSettings(**_WITHOUT.get(part, {}))
