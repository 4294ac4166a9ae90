"""From a parsed file of any format to an instance, or to all that is wrong with it."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import partial
from typing import Any

from ..errors import Fault, InputError, Location, some
from ..instance import PUMP, SPRAYING_TYPES, TASK_TYPES, Instance
from ..validation.documents import describe, refusal, validate
from .tables.names import fold

_MAX_FAULTS_NEUTRALISED = 200

_log = logging.getLogger(__name__)


def build_instance(
    document: dict[str, Any],
    source: str,
    place: Callable[[Location], str] | None = None,
    known_faults: Sequence[Fault] = (),
) -> Instance:
    """Validate `document`. `known_faults` are values that its reader had to leave out."""
    faults = [*known_faults, *unify_types(document)]
    try:
        instance = validate(Instance, document, source)
    except InputError as error:
        faults += _new_faults(error.faults, faults)
        faults += _new_faults(_masked_faults(document, error.faults), faults)
    if faults:
        raise refusal(source, faults, place or partial(describe, document))
    for warning in _warnings(instance):
        _log.warning(f"{source}: {warning}")
    return instance


def type_spellings(names: Iterable[str]) -> dict[str, str]:
    """One spelling for each name: the built-in type's, else a lower-case one, else the first."""
    names = list(dict.fromkeys(names))
    chosen: dict[str, str] = {}
    for name in (*TASK_TYPES, *sorted(names, key=lambda name: name != name.lower().strip())):
        chosen.setdefault(fold(name), name)
    return {name: chosen[fold(name)] for name in names}


def as_read(instance: Instance, target: str) -> Instance:
    """The instance with its types spelt as a reader will spell them, if that keeps its meaning."""
    skills = (skill for worker in instance.workers for skill in worker.skills)
    spelling = type_spellings([*(task.type for task in instance.tasks if task.type), *skills])
    if all(name == spelt for name, spelt in spelling.items()):
        return instance
    first = {PUMP: PUMP}
    for name, spelt in spelling.items():
        if (other := first.setdefault(spelt, name)) != name:
            raise InputError(
                f"{target}: the types {other!r} and {name!r} of {instance.name} would be read back "
                "as one, since letter case and spacing do not count in a file; rename one of them"
            )
    document = instance.model_dump(mode="json")
    unify_types(document)
    return Instance(**document)


def unify_types(document: dict[str, Any]) -> list[Fault]:
    """Give each task type one spelling, in place."""
    typed = [task for _, task in _items(document, "tasks") if isinstance(task.get("type"), str)]
    skilled = {n: w for n, w in _items(document, "workers") if isinstance(w.get("skills"), dict)}
    skills = (name for worker in skilled.values() for name in worker["skills"])
    spelling = type_spellings([*(task["type"] for task in typed), *skills])
    for task in typed:
        task["type"] = spelling[task["type"]]
    faults = []
    for number, worker in skilled.items():
        written, worker["skills"] = worker["skills"], {}
        for name, level in written.items():
            if spelling[name] in worker["skills"]:
                faults.append(Fault(("workers", number, "skills", name), "is given twice"))
            worker["skills"][spelling[name]] = level
    return faults


def _items(document: dict[str, Any], table: str) -> list[tuple[int, dict[str, Any]]]:
    items = document.get(table)
    numbered = enumerate(items if isinstance(items, list) else ())
    return [(number, item) for number, item in numbered if isinstance(item, dict)]


def _masked_faults(document: dict[str, Any], faults: Sequence[Fault]) -> Sequence[Fault]:
    """Ids and priorities are checked only once all values are valid, so retry without bad ones."""
    if len(faults) > _MAX_FAULTS_NEUTRALISED:
        return ()
    patched = deepcopy(document)
    for location, _ in faults:
        with suppress(LookupError, TypeError):
            _neutralise(patched, location)
    try:
        validate(Instance, patched, "")
    except InputError as error:
        return error.faults
    return ()


def _neutralise(document: dict[str, Any], location: Location) -> None:
    match location:
        case ("workers", row, "skills", skill):
            document["workers"][row]["skills"][skill] = 1
        case ("workers" | "tasks" as table, row, "id") if "id" not in document[table][row]:
            document[table][row]["id"] = f"(number {row})"
        case ("tasks", _, "id" | "type") | ("workers", _, "id" | "skills"):
            pass  # Without these, valid references to them would look broken.
        case ("workers" | "tasks" as table, row, key, *_):
            del document[table][row][key]
        case (str(key), *_) if key not in ("workers", "tasks"):
            del document[key]


def _new_faults(found: Iterable[Fault], known: Sequence[Fault]) -> list[Fault]:
    """The faults that do not just follow from the known ones."""
    places = {fault.location for fault in known}
    items = {fault.location[:2] for fault in known}
    return [
        fault
        for fault in found
        if fault.location not in places
        and not (fault.cause.startswith("is missing") and fault.location[:2] in items)
    ]


def _warnings(instance: Instance) -> Iterator[str]:
    if bare := [t.id for t in instance.tasks if t.type in SPRAYING_TYPES and t.pump is None]:
        yield f"spraying with no pump, so no pump worker is planned: {some(bare)}"
    life = instance.parameters.pot_life_minutes
    if long := {name: time for name, time in _least_painting_minutes(instance) if time > life}:
        yield (
            f"longer than the pot life of {life} minutes, whoever mixes and paints: {some(long)} "
            f"(up to {max(long.values())} minutes); this is allowed, but the paint may set"
        )
    paints = defaultdict(set)
    for task in instance.tasks:
        if task.paint is not None:
            paints[fold(task.paint)].add(task.paint)
    for spellings in paints.values():
        if len(spellings) > 1:
            yield f"the paints {some(sorted(spellings))} look alike, but will not share a pot"


def _least_painting_minutes(instance: Instance) -> Iterator[tuple[str, int]]:
    """For each task with a paint, the minutes of its fastest worker, mixing included."""
    parameters, levels = instance.parameters, defaultdict(set)
    for worker in instance.workers:
        for skill, level in worker.skills.items():
            levels[skill].add(level)

    for task in (task for task in instance.tasks if task.paint):
        if task.minutes:
            least = min(task.minutes.values())
        else:
            fastest = min(levels[task.type or ""], key=lambda n: parameters.efficiency[n - 1])
            least = parameters.working_minutes(task, fastest)
        yield task.id, least + parameters.mixing_minutes
