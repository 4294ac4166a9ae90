"""The data that ships with the package."""

from importlib.resources import files
from pathlib import Path


def data_path(*parts: str) -> Path:
    """The path of a file or folder in the package's `data` folder."""
    return Path(str(files("paintsched.data"))).joinpath(*parts)


def bundled_names() -> list[str]:
    """List the benchmark instances that come with the package.

    Returns
    -------
    list of str
        The names sp101 to sp114 and sp201 to sp214.
    """
    return sorted(path.stem for path in data_path("instances").glob("*.json"))


def confirmation_names() -> list[str]:
    """The confirmation set: fresh101-1 to fresh214-5, five more draws of each bundled size."""
    return sorted(path.stem for path in data_path("confirmation").glob("*.json"))


def bundled_path(name: object) -> Path | None:
    """The file of a benchmark instance or of one of the confirmation set, if it has this name."""
    for folder, names in (("instances", bundled_names), ("confirmation", confirmation_names)):
        if name in names():
            return data_path(folder, f"{name}.json")
    return None
