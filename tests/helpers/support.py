"""Cases with known optima, and a short way to write instances by hand."""

from pathlib import Path

from paintsched import Instance, read_instance
from paintsched.validation.feasibility import serial_order

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"

# Proved by code that shares nothing with this project.
OPTIMA = {"r03x006": 283, "r04x010": 317, "r05x014": 430, "r05x014-delay": 440, "r06x018": 490}


def case(name):
    return read_instance(CASES / f"{name}.json")


def task(minutes, workers, **keys):
    return {"minutes": dict.fromkeys(workers, minutes), **keys}


def build(tasks, pumpers=(), absent=None, **parameters):
    """An instance from {id: keys}. Its workers are `pumpers` and all that `minutes` name."""
    names = sorted({*pumpers, *(w for task in tasks.values() for w in task.get("minutes", ()))})
    return Instance(
        parameters=parameters,
        workers=[
            {"id": name, "skills": {"pump": 1} if name in pumpers else {}}
            | {"absent": (absent or {}).get(name, ())}
            for name in names
        ],
        tasks=[{"id": name, **keys} for name, keys in tasks.items()],
    )


def paid(instance, objective="makespan", **wages):
    """The instance with these hourly wages, by worker, and this objective."""
    workers = [worker.model_dump() | {"wage": wages[worker.id]} for worker in instance.workers]
    parameters = instance.parameters.model_dump() | {"objective": objective}
    return instance.model_copy(update={"workers": workers, "parameters": parameters})


def padded(instance, tasks, makespan):
    """The instance with one-minute tasks added, up to `tasks` in all.

    They form chains of at most `makespan`, each on a new worker, so a makespan of that much or
    more stays as it is.
    """
    document = instance.model_dump(exclude_defaults=True)
    document["workers"], document["tasks"] = [*document["workers"]], [*document["tasks"]]
    for number in range(tasks - len(instance.tasks)):
        worker, after = f"X{number // makespan}", [f"x{number - 1}"]
        if number % makespan == 0:
            document["workers"].append({"id": worker})
            after = []
        document["tasks"].append({"id": f"x{number}", "minutes": {worker: 1}, "after": after})
    return Instance(**document)


def serial_schedule(indexed):
    """The schedule of `serial_order`, in which every task mixes its own paint; or None."""
    if (serial := serial_order(indexed)) is None:
        return None
    mixes = [paint is not None for paint in indexed.paint]
    starts, now = [0] * indexed.task_count, 0
    for task in serial.order:
        starts[task] = now
        now += indexed.minutes[task][serial.workers[task]]
        now += mixes[task] * indexed.parameters.mixing_minutes
    return indexed.schedule(serial.workers, starts, mixes)
