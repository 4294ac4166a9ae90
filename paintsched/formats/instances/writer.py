"""An instance as tables, for a workbook or a folder of CSV files."""

from ...errors import InputError
from ...instance import TASK_TYPES, Instance, Task
from ..native import INSTANCE_FORMAT, instance_version
from ..tables.names import fold, item_cells, name_cell, quoted
from ..tables.xlsx_writer import OutputSheet, Value
from .pumps import with_pumps
from .vocabulary import ADD_PUMPS


def instance_tables(instance: Instance) -> list[OutputSheet]:
    if instance_version(instance) > 1:
        raise InputError(f"{instance.name}: sheets cannot hold the rules of a real day; use .json")
    return [_tasks(instance), _workers(instance), _parameters(instance), _about(instance)]


def _tasks(instance: Instance) -> OutputSheet:
    task_cells = item_cells(task.id for task in instance.tasks)
    worker_cells = item_cells(worker.id for worker in instance.workers)
    keys = [key for key in Task.model_fields if key not in Task.added_fields]
    if all(task.minutes is None for task in instance.tasks):
        keys.remove("minutes")

    def cell(task: Task, key: str) -> Value:
        value = getattr(task, key)
        if key == "difficulty" and task.area is None and value == 1:
            return None
        if isinstance(value, str):
            return name_cell(value)
        if isinstance(value, tuple):
            return ", ".join(task_cells[name] for name in value) or None
        if key == "minutes" and value:
            return ", ".join(f"{worker_cells[name]}: {time}" for name, time in value.items())
        return float(value) if value is not None else None

    return OutputSheet(
        "tasks", [keys, *([cell(task, key) for key in keys] for task in instance.tasks)]
    )


def _workers(instance: Instance) -> OutputSheet:
    """The paper's Table 3. A skill that no task needs is quoted, or it would pass for notes."""
    needed = {task.type for task in instance.tasks}
    known = dict.fromkeys(skill for worker in instance.workers for skill in worker.skills)
    types = [kind for kind in TASK_TYPES if kind in known]
    types += [kind for kind in known if kind not in TASK_TYPES]
    header = [
        name_cell(kind) if kind in (*TASK_TYPES, *needed) and fold(kind) != "id" else quoted(kind)
        for kind in types
    ]
    rows = [[name_cell(worker.id), *map(worker.skills.get, types)] for worker in instance.workers]
    return OutputSheet("workers", [["id", *header], *rows])


def _parameters(instance: Instance) -> OutputSheet:
    values = instance.parameters.model_dump()
    values["efficiency"] = ", ".join(map(repr, values["efficiency"]))
    if with_pumps([task.model_dump() for task in instance.tasks]) is not None:
        values[ADD_PUMPS] = "no"
    return OutputSheet("parameters", [("name", "value"), *values.items()])


def _about(instance: Instance) -> OutputSheet:
    rows: list[tuple[str, Value]] = [
        ("name", "value"),
        ("format", INSTANCE_FORMAT),
        ("version", instance_version(instance)),
        ("instance", name_cell(instance.name)),
    ]
    if instance.meta is not None:
        rows.append(("meta", quoted(instance.model_dump(mode="json", include={"meta"})["meta"])))
    return OutputSheet("about", rows)
