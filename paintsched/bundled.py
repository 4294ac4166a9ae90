"""The data that ships with the package."""

from importlib.resources import files
from pathlib import Path


def data_path(*parts: str) -> Path:
    return Path(str(files("paintsched.data"))).joinpath(*parts)


def bundled_names() -> list[str]:
    """The names of the bundled instances, sp101 to sp114 and sp201 to sp214."""
    return sorted(path.stem for path in data_path("instances").glob("*.json"))
