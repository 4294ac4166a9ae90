"""Tables, statistics and figures, computed from stored runs alone."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .baseline import read_baseline
    from .frame import runs_frame
    from .known import read_known_values
    from .report import write_report
    from .sources import select_runs
    from .tuning import write_tuning_report

__all__ = [
    "read_baseline",
    "read_known_values",
    "runs_frame",
    "select_runs",
    "write_report",
    "write_tuning_report",
]

_MODULES = {
    "read_baseline": ".baseline",
    "read_known_values": ".known",
    "runs_frame": ".frame",
    "select_runs": ".sources",
    "write_report": ".report",
    "write_tuning_report": ".tuning",
}


def __getattr__(name: str) -> object:
    # `paintsched --help` imports this package, and should not wait for pandas and scipy.
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name], __name__), name)
