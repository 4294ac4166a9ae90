"""What a run's key says of its solver: the version, with those it uses, and the parameters.

Both are written as differences from release 0.2.0, whose stored runs thus keep their keys.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from paintsched import InputError, Solver
from paintsched.registry import installed_package, load_solver

_STOPPING = "max_iterations max_stall"
_ISS = (
    f"{_STOPPING} population rs1 rs2 d1 d2 diversify_after offspring beam_width alpha beta gamma "
    "adp relinking sequence_combination personnel_search critical_path_search"
)
# The version and the parameters of each solver in release 0.2.0. Never edit these.
_RELEASED = {
    "cp-sat": ("2", "warm_start"),
    "dispatch": ("1", ""),
    "h-ss": ("2", f"{_STOPPING} population reference_size improved mutations"),
    "hybrid": ("2", "max_iterations cp_sat without"),
    "iss": ("2", _ISS),
    "iss-plus": ("1", f"{_ISS} inheritance exchanges"),
    "mip": ("2", "warm_start backend"),
    "mip-disjunctive": ("2", "warm_start backend"),
    "s-ga": ("2", f"{_STOPPING} population tournament crossover_rate mutation_rate fit"),
}
_CODE_DIGEST = re.compile(r"\+.*[0-9a-f]{16}")


def full_version(solver: Solver[Any]) -> str:
    """Its version and the newer ones of all that it uses, directly or not, as in `2+cp-sat.3`."""
    used: dict[str, str] = {}
    waiting = list(solver.uses)
    while waiting:
        if (name := waiting.pop()) not in used:
            try:
                other = load_solver(name)
            except InputError as error:
                raise InputError(f"solver {solver.name}: uses: {error}") from None
            used[name] = other.version
            waiting += other.uses
    known = {(name, version) for name, (version, _) in _RELEASED.items()}
    newer = sorted(used.items() - known - {(solver.name, solver.version)})
    return solver.version + "".join(f"+{name}.{version}" for name, version in newer)


def installed_versions(solvers: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The full versions of those that are installed, among solvers given by name and version."""
    return {
        name: full_version(solver)
        for name, version in sorted(solvers)
        if installed_package(name) and (solver := load_solver(name)).version == version
    }


def replaced_versions(versions: Iterable[tuple[str, str]]) -> set[tuple[str, str]]:
    """Those of the pairs of a name and a full version for which another version is installed."""
    return {
        (name, version)
        for name, version in set(versions)
        if installed_package(name) and full_version(load_solver(name)) != version
    }


def keyed_parameters(
    solver: str, version: str, parameters: Mapping[str, Any], defaults: Mapping[str, Any]
) -> dict[str, Any]:
    """The parameters, but for those that were added since the release and are at their default.

    A user's solver keeps all of them: any edit of its code makes its runs stale anyway.
    """
    is_built_in = installed_package(solver) == "paintsched" and not _CODE_DIGEST.search(version)
    released = _RELEASED.get(solver, ("", ""))[1].split() if is_built_in else parameters
    return {
        name: value
        for name, value in parameters.items()
        if name in released or name not in defaults or value != defaults[name]
    }
