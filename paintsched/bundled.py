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
