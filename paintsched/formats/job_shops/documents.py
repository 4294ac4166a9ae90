"""The JSON forms of job shops."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from ...errors import InputError
from ...instance import Instance
from ...validation.documents import Document, Whole, validate
from .shop import (
    FormatMismatchError,
    Shop,
    ShopOperation,
    chain_jobs,
    link_operations,
    shop_instance,
)

_Index = Annotated[Whole, Field(ge=0)]


class _OptionRow(Document):
    job: _Index | None = None
    operation: _Index
    option: _Index | None = None
    machine: _Index
    duration: Whole


class _ArcRow(Document):
    before: _Index
    after: _Index
    job: _Index | None = None


class _ShopFile(Document):
    machines: _Index | None = None
    jobs: _Index | None = None
    operations: tuple[_OptionRow, ...] = ()
    data: tuple[_OptionRow, ...] = ()
    precedences: tuple[_ArcRow, ...] | None = None


def is_shop_document(data: object) -> bool:
    return isinstance(data, dict) and "tasks" not in data and bool({"operations", "data"} & {*data})


def read_shop_document(data: Any, path: Path) -> Instance:
    """The JSON forms: a row per operation and machine, ordered by its job or by `precedences`."""
    # Single values such as the family and the year only describe the file.
    content = {
        key: value
        for key, value in data.items()
        if key in _ShopFile.model_fields or isinstance(value, list | dict)
    }
    try:
        return shop_instance(_shop_of(validate(_ShopFile, content, str(path))), path)
    except FormatMismatchError as error:
        raise InputError(f"{path}: cannot be read as a job shop file: {error}") from None


def _shop_of(file: _ShopFile) -> Shop:
    rows = file.operations + file.data
    by_job = file.precedences is None
    if by_job and any(row.job is None for row in rows):
        raise FormatMismatchError("needs a job for each operation, or a list of precedences")
    found: dict[tuple[int, int], ShopOperation] = {}
    for row in sorted(rows, key=lambda row: (row.job or 0, row.operation)):
        job = (row.job or 0) if by_job else 0
        place = f"operation {row.operation}" + (f" of job {job}" if by_job else "")
        operation = found.setdefault((job, row.operation), ShopOperation(job, place, {}))
        if row.machine in operation.minutes:
            raise FormatMismatchError(f"{place} lists machine {row.machine} twice")
        operation.minutes[row.machine] = row.duration
    if file.precedences is None:
        operations = chain_jobs(found.values())
    else:
        arcs = [(arc.before, arc.after) for arc in file.precedences]
        if len({(row.job, row.operation) for row in rows}) > len(found):
            raise FormatMismatchError("with precedences, operations need numbers of their own")
        operations = link_operations({key: each for (_, key), each in sorted(found.items())}, arcs)
    if by_job and file.jobs not in (None, jobs := len({each.job for each in operations})):
        raise FormatMismatchError(f"announces {file.jobs} jobs, but has {jobs}")
    used = {row.machine for row in rows}
    return Shop(file.machines or max(used, default=0) + (0 in used), operations)
