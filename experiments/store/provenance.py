"""Where and with what a run was made."""

import json
import platform
import subprocess
import timeit
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import PackageNotFoundError, distribution, version
from pathlib import Path
from typing import Any

import numpy as np

from paintsched.runtime.machine import available_cores

_LIBRARIES = "gurobipy", "highspy", "numba", "numpy", "ortools", "pyomo"
_SORTED_KEYS = 20_000


def provenance() -> dict[str, Any]:
    """The machine, the versions and the time, for a run that has just ended here."""
    return {**_machine_and_versions(), "finished": datetime.now(UTC).isoformat(timespec="seconds")}


@cache
def machine_speed() -> float:
    """Millions of keys a second in a fixed merge sort, at best of 100 tries of about 2 ms each.

    Like the heuristics, it is compiled code that compares and moves integers. Unlike them, it is
    the same in every release. Stored speeds are compared with new ones, so never change it.
    """
    keys = np.arange(_SORTED_KEYS, dtype=np.int64) ** 3 % 1_000_003
    seconds = min(timeit.repeat(lambda: np.argsort(keys, kind="stable"), repeat=100, number=1))
    return round(_SORTED_KEYS / seconds / 1e6, 2)


@cache
def _machine_and_versions() -> dict[str, Any]:
    facts = {
        "paintsched": version("paintsched"),
        "commit": _commit(),
        "python": platform.python_version(),
        "system": f"{platform.system()} {platform.machine()}",
        "cpu": _cpu(),
        "cores": available_cores(),
    }
    for library in _LIBRARIES:
        with suppress(PackageNotFoundError):
            facts[library] = version(library)
    return facts


def _commit() -> str | None:
    """That of the clone, ending in `-dirty` with local changes, or that which pip installed."""
    root = Path(__file__).resolve().parents[2]
    if (root / ".git").exists():
        # Unlike `git describe --dirty`, these never lock the index.
        with suppress(OSError, subprocess.SubprocessError):
            changes = _git(root, "--no-optional-locks", "status", "--porcelain", "-uno")
            return _git(root, "rev-parse", "HEAD") + ("-dirty" if changes else "")
    with suppress(ValueError, KeyError, TypeError):
        origin = json.loads(distribution("paintsched").read_text("direct_url.json") or "")
        return str(origin["vcs_info"]["commit_id"])
    return None


def _git(root: Path, *arguments: str) -> str:
    done = subprocess.run(
        ["git", *arguments], cwd=root, capture_output=True, check=True, timeout=30
    )
    return done.stdout.decode(errors="replace").strip()


def _cpu() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
