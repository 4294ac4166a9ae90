"""Where and with what a run was made."""

import platform
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from paintsched.solving import available_cores

_LIBRARIES = "gurobipy", "highspy", "numba", "numpy", "ortools", "pyomo"


def provenance() -> dict[str, Any]:
    """The machine, the versions and the time, for a run that has just ended here."""
    return {**_machine_and_versions(), "finished": datetime.now(UTC).isoformat(timespec="seconds")}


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
    """None unless this code runs from a clone. With local changes, it ends in `-dirty`."""
    root = Path(__file__).resolve().parents[2]
    if (root / ".git").exists():
        # Unlike `git describe --dirty`, these never lock the index.
        with suppress(OSError, subprocess.SubprocessError):
            changes = _git(root, "--no-optional-locks", "status", "--porcelain", "-uno")
            return _git(root, "rev-parse", "HEAD") + ("-dirty" if changes else "")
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
