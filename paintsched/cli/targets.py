"""The files that `solve` and `check` write."""

import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from ..carrying_over import CarryOver
from ..errors import InputError, without_notices
from ..formats import (
    check_schedule_target,
    is_folder_target,
    read_instance,
    write_instance,
    write_schedule,
)
from ..formats.disk import check_writable, reporting, write_atomically
from ..formats.instances.instance_sheets import table_of
from ..formats.tables.csv_reader import CSV_SUFFIXES
from ..formats.tables.csv_writer import csv_text
from ..formats.tables.xlsx_writer import Value
from ..gantt import check_gantt_target, write_gantt
from ..indexed import IndexedInstance
from ..instance import Instance
from ..plots.front import plot_front
from ..plots.gantt_layout import check_color_key
from ..plots.style import drawing, save
from ..result import Result
from ..schedule import Schedule
from ..score import money
from ..validation.feasibility import pump_conflicts
from .options import refuse_overwrite

_FRONT_TABLE, _FRONT_PLOT = "front.csv", "front.png"
_FRONT_SCHEDULE = re.compile(r"makespan-\d+\.json")
_PLOT_INCHES = 7, 4.5


@dataclass(frozen=True)
class Targets:
    """front: a folder for all schedules of a front. tomorrow: for the tasks carried over."""

    schedules: list[Path]
    charts: list[Path]
    color_by: str
    front: Path | None = None
    tomorrow: Path | None = None

    def check(self, source: str, start: Path | None = None, is_record: bool = False) -> None:
        """Refuse a file that cannot be written, before any time is spent on solving."""
        check_color_key(self.color_by)
        refuse_overwrite([source], self.schedules)
        for path in self.schedules:
            check_schedule_target(path)
        for path in self.charts:
            check_gantt_target(path)
        if self.front:
            check_writable(self.front / _FRONT_TABLE)
        if self.tomorrow:
            refuse_overwrite([source], [self.tomorrow])
            is_folder = is_folder_target(self.tomorrow)
            check_writable(self.tomorrow / "tasks.csv" if is_folder else self.tomorrow)
            _refuse_same(self.tomorrow, [*self.schedules, start], "a plan of today")
        if start and is_record:
            _refuse_same(start, [*self.schedules, *self._earlier_front()], "the earlier plan")

    def write(self, instance: Instance, outcome: Result | Schedule) -> None:
        for path in self.schedules:
            write_schedule(instance, outcome, path)
            _tell(f"wrote {path}")
        for path in self.charts:
            write_gantt(instance, outcome, path, color_by=self.color_by)
            _tell(f"wrote {path}")
        if self.front and isinstance(outcome, Result):
            self._write_front(self.front, instance, outcome)

    def write_tomorrow(self, parts: CarryOver) -> None:
        """Write the carried-over tasks, without losing an old file or leaving it to mislead."""
        if not (path := self.tomorrow) or not (parts.tomorrow or parts.result.schedule):
            return
        if path.exists() and not (parts.tomorrow and _is_carried_over(path)):
            _set_aside(path)
        if parts.tomorrow:
            write_instance(parts.tomorrow, path)
            _tell(f"wrote {path}")
            for reason in pump_conflicts(IndexedInstance(parts.tomorrow)):
                _tell(f"{path}: cannot be scheduled as it is: {reason}")

    def _earlier_front(self) -> list[Path]:
        files = self.front.glob("*.json") if self.front else ()
        return [file for file in files if _FRONT_SCHEDULE.fullmatch(file.name)]

    def _write_front(self, folder: Path, instance: Instance, result: Result) -> None:
        earlier = set(self._earlier_front())
        rows: list[list[Value]] = [["makespan", "cost", "file"]]
        for schedule, cost in zip(result.front, result.front_costs, strict=True):
            write_schedule(
                instance, schedule, file := folder / f"makespan-{schedule.makespan}.json"
            )
            rows.append([schedule.makespan, money(cost), file.name])
            earlier.discard(file)
        with reporting(folder, "written"):
            for file in earlier:
                file.unlink()
        write_atomically(folder / _FRONT_TABLE, csv_text(rows))
        with drawing(*_PLOT_INCHES) as figure:
            plot_front({result.solver: result}, figure.subplots())
            save(figure, folder / _FRONT_PLOT)
        _tell(f"wrote the front's schedules, {_FRONT_TABLE} and {_FRONT_PLOT} to {folder}")


def _refuse_same(path: Path, others: Iterable[Path | None], what: str) -> None:
    for other in filter(None, others):
        with reporting(other, "written"):
            both_exist = other.exists() and path.exists()
            if other.samefile(path) if both_exist else other.resolve() == path.resolve():
                raise InputError(f"{other}: would overwrite {what}; choose another name")


def _is_carried_over(path: Path) -> bool:
    try:
        with without_notices():
            notes = read_instance(path).meta
    except InputError:
        return False
    return isinstance(notes, Mapping) and "carried_over_from" in notes


def _set_aside(path: Path) -> None:
    """Rename a day's file, or the tables in its folder."""
    with reporting(path, "renamed"):
        files = [path]
        if path.is_dir():
            files = [
                f for f in path.iterdir() if f.suffix.lower() in CSV_SUFFIXES and table_of(f.stem)
            ]
        for file in sorted(files):
            names = (file.with_name(f"{file.name}.old{number or ''}") for number in count())
            free = next(name for name in names if not name.exists())
            file.rename(free)
            _tell(f"{file} was there before, and is now {free}")


def _tell(text: str) -> None:
    print(text, file=sys.stderr)
