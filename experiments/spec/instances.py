"""An experiment's instances: bundled, read from files or generated, and known by their content."""

import glob
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from functools import partial
from os.path import commonpath
from pathlib import Path
from typing import Any, NamedTuple

from paintsched import InputError, Instance, bundled_names, read_instance
from paintsched.bundled import confirmation_names, data_path
from paintsched.errors import listing
from paintsched.formats import with_objective
from paintsched.instance import Objective
from paintsched.validation.documents import Document, validate
from paintsched.validation.values import plain

from ..store.digests import instance_digest
from ..store.run import Tags
from .families import Family


class ReadingOptions(Document):
    """What an experiment says of all its instances.

    encoding, instance_format: for files where these cannot be detected.
    objective, deadline: in place of the instances' own. The deadline may be a clock time.
    """

    encoding: str | None = None
    instance_format: str | None = None
    objective: Objective | None = None
    deadline: Any = None


class _TaggedFiles(Document):
    path: str
    tags: Tags = {}  # noqa: RUF012


class _InstanceWithFile(NamedTuple):
    instance: Instance
    file: Path | None = None


def gather_instances(
    items: object, source: str, folder: Path, options: ReadingOptions
) -> list[Instance]:
    """The instances that `items` stand for, each once. Relative paths start from `folder`."""
    if isinstance(items, str | Mapping | Instance) or not isinstance(items, Iterable):
        raise InputError(f"{source}: should be a list")
    found, faults = [], []
    for number, item in enumerate(items, start=1):
        try:
            for instance, file in _expand(plain(item), folder, options):
                changed = with_objective(instance, options.objective, plain(options.deadline))
                found.append(_InstanceWithFile(changed, file))
        except InputError as error:
            faults.append(f"item {number}: {error}")
    found = _renamed_by_path(found)
    faults += [
        f"different instances are named {name!r}; rename one" for name in _ambiguous_names(found)
    ]
    if faults:
        raise InputError(listing(source, faults))
    by_name: dict[str, Instance] = {}
    for instance, _ in found:  # One that is listed twice gets the tags of both.
        by_name[instance.name] = _tagged(by_name.get(instance.name, instance), tags_of(instance))
    return list(by_name.values())


def tags_of(instance: Instance) -> Tags:
    """They are among its notes, so they travel with its file and are no part of a run's key."""
    tags = instance.meta.get("tags") if isinstance(instance.meta, Mapping) else None
    items = tags.items() if isinstance(tags, Mapping) else ()
    return {str(name): value for name, value in items if isinstance(value, str | int | float)}


def _tagged(instance: Instance, tags: Tags) -> Instance:
    if tags.items() <= tags_of(instance).items():
        return instance
    notes = instance.meta if isinstance(instance.meta, Mapping) else {}
    return instance.model_copy(update={"meta": {**notes, "tags": {**tags_of(instance), **tags}}})


def _ambiguous_names(found: Iterable[_InstanceWithFile]) -> list[str]:
    contents = defaultdict(set)
    for instance, _ in found:
        contents[instance.name].add(instance_digest(instance))
    return [name for name, digests in contents.items() if len(digests) > 1]


def _renamed_by_path(found: list[_InstanceWithFile]) -> list[_InstanceWithFile]:
    """Collections reuse names, so equal names from files become `edata/la01` and `rdata/la01`."""
    renamed = list(found)
    for name in _ambiguous_names(found):
        files = {n: file for n, (one, file) in enumerate(found) if file and one.name == name}
        for number, file in files.items():
            shared = commonpath([other.parent for other in files.values()])
            update = {"name": file.relative_to(shared).with_suffix("").as_posix()}
            renamed[number] = _InstanceWithFile(found[number].instance.model_copy(update=update))
    return renamed


def _expand(item: object, folder: Path, options: ReadingOptions) -> list[_InstanceWithFile]:
    if isinstance(item, Instance):
        return [_InstanceWithFile(item)]
    if isinstance(item, Mapping) and "path" in item:
        files = validate(_TaggedFiles, item, "instance")
        found = _expand(files.path, folder, options)
        return [_InstanceWithFile(_tagged(instance, files.tags), file) for instance, file in found]
    if isinstance(item, Mapping):
        family = validate(Family, item, "generated instance")
        return [_InstanceWithFile(_tagged(each, family.tags)) for each in family.draw(folder)]
    if isinstance(item, str):
        if bundled := [name for name in bundled_names() if fnmatchcase(name, item)]:
            return [_InstanceWithFile(read_instance(name)) for name in bundled]
        fresh = [name for name in confirmation_names() if fnmatchcase(name, item)]
        # A user's own files of such names come first.
        if fresh and item.startswith("fresh") and not glob.glob(item, root_dir=folder):  # noqa: PTH207
            paths = (data_path("confirmation", f"{name}.json") for name in fresh)
            return [_InstanceWithFile(read_instance(path)) for path in paths]
        read = partial(read_instance, encoding=options.encoding, format=options.instance_format)
        return [_InstanceWithFile(read(file), file.resolve()) for file in _matches(item, folder)]
    raise InputError(f"should be a name, a path or {{workers, tasks}}, got {item!r:.60}")


def _matches(pattern: str, folder: Path) -> list[Path]:
    if (folder / pattern).exists() or glob.escape(pattern) == pattern:
        return [folder / pattern]
    # Path.glob refuses absolute patterns.
    found = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
    if not found:
        raise InputError(f"{pattern}: matches no file and no bundled instance")
    return [folder / name for name in sorted(found)]
