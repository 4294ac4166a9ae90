"""Files in and out, in the format that their names call for."""

from os import PathLike
from pathlib import Path

from ..bundled import bundled_names, data_path
from ..documents import validate, without_header
from ..errors import InputError
from ..instance import Instance
from ..profile import Profile
from ..result import Result
from ..schedule import Schedule
from . import native
from .disk import write_atomically
from .fjs import read_fjs
from .syntax import json_text, read_json, read_toml

PROFILE_FORMAT, PROFILE_VERSION = "paintsched-profile", 1

FilePath = str | PathLike[str]


def read_instance(source: FilePath) -> Instance:
    """Read a bundled instance by its name, or a file by its path."""
    path = Path(source)
    if source in bundled_names() and not path.is_file():
        path = data_path("instances", f"{source}.json")
    if not path.exists():
        raise InputError(
            f"{source}: no such file, nor a bundled instance (sp101 to sp114, sp201 to sp214)"
        )
    if path.suffix.lower() == ".fjs":
        return read_fjs(path)
    return native.instance_from_document(read_json(path), str(path), path.stem)


def write_instance(instance: Instance, target: FilePath) -> None:
    """Write an instance."""
    write_atomically(Path(target), json_text(native.instance_document(instance)))


def read_schedule(source: FilePath) -> Schedule:
    """Read a schedule, without judging whether it is feasible."""
    return native.schedule_from_document(read_json(Path(source)), str(source))


def write_schedule(instance: Instance, outcome: Result | Schedule, target: FilePath) -> None:
    """Write a schedule, or a result's schedule with its solver, status, bound and time."""
    write_atomically(Path(target), json_text(native.schedule_document(instance, outcome)))


def read_profile(source: FilePath | None = None) -> Profile:
    """Read a generator profile; by default, that of the bundled instances."""
    path = data_path("profile.toml") if source is None else Path(source)
    data = read_json(path) if path.suffix.lower() == ".json" else read_toml(path)
    content = without_header(data, PROFILE_FORMAT, PROFILE_VERSION, str(path))
    return validate(Profile, content, str(path))
