"""An experiment's instances: bundled, read from files or generated, and known by their content."""

import glob
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from os import PathLike
from pathlib import Path

from paintsched import InputError, Instance, bundled_names, generate, read_instance
from paintsched.documents import Document, Name, Whole, validate
from paintsched.errors import listing
from paintsched.solving import Seed

from .digests import instance_digest


class _Recipe(Document):
    workers: Whole
    tasks: Whole
    blocks: Whole | None = None
    seed: Seed = 0
    name: Name | None = None


def gather_instances(items: object, source: str, folder: Path) -> list[Instance]:
    """The instances that `items` stand for, each once. Relative paths start from `folder`."""
    if isinstance(items, str | Mapping | Instance) or not isinstance(items, Iterable):
        raise InputError(f"{source}: instances: should be a list")
    by_name: dict[str, Instance] = {}
    faults = []
    for number, item in enumerate(items, start=1):
        try:
            for instance in _expand(item, folder):
                _add(instance, by_name)
        except InputError as error:
            faults.append(f"instances item {number}: {error}")
    if faults:
        raise InputError(listing(source, faults))
    return list(by_name.values())


def _add(instance: Instance, by_name: dict[str, Instance]) -> None:
    namesake = by_name.setdefault(instance.name, instance)
    if namesake is not instance and instance_digest(namesake) != instance_digest(instance):
        raise InputError(f"two different instances are named {instance.name!r}; rename one")


def _expand(item: object, folder: Path) -> list[Instance]:
    if isinstance(item, Instance):
        return [item]
    if isinstance(item, Mapping):
        return [generate(**dict(validate(_Recipe, item, "generated instance")))]
    if isinstance(item, str | PathLike):
        return [read_instance(match) for match in _matches(str(item), folder)]
    raise InputError(f"should be a name, a path or {{workers, tasks}}, got {item!r:.60}")


def _matches(pattern: str, folder: Path) -> list[str] | list[Path]:
    bundled = [name for name in bundled_names() if fnmatchcase(name, pattern)]
    if bundled:
        return bundled
    if (folder / pattern).exists() or glob.escape(pattern) == pattern:
        return [folder / pattern]
    # Path.glob refuses absolute patterns.
    found = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
    if not found:
        raise InputError(f"{pattern}: matches no file and no bundled instance")
    return [folder / name for name in sorted(found)]
