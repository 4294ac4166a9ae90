"""The sheets of a schedule's workbook, each a view of some of the same tasks."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..errors import InputError
from .clock import parse_day_start
from .names import read_name
from .native import SCHEDULE_FORMAT, SCHEDULE_VERSION
from .schedules.schedule_table import COLUMNS, DayStart, Entry, day_start_in_force, entries
from .settings import Settings, read_about
from .spelling import fold
from .table import Sheet, Table
from .work_orders import ABOUT, DETAILS, MIXING, OWNER_LABEL

FACTS = ("instance", "makespan", "solver", "status", "lower_bound", "seconds")

_COLUMNS = {key: COLUMNS[key] for key in ("task", "worker", "start", "end", "mixes")} | {
    key: (key,) for key in DETAILS
}


@dataclass(frozen=True)
class View:
    """A sheet's rows. All work orders are of one `kind`; any other sheet is a kind of its own."""

    kind: str
    owner: str | None
    table: Table
    entries: list[Entry]

    @property
    def is_mixing_list(self) -> bool:
        return self.kind == fold(MIXING)


@dataclass
class Plan:
    """All that a workbook's sheets say."""

    views: list[View] = field(default_factory=list)
    about: Settings | None = None
    day_start: int | None = None
    ignored: list[Sheet] = field(default_factory=list)

    @property
    def problems(self) -> list[str]:
        tables = [part.table for part in (*self.views, self.about) if part]
        return [problem for table in tables for problem in table.problems]

    def facts(self) -> dict[str, str | None]:
        return {key: self.about.get(key, str) for key in FACTS} if self.about else {}


def read_plan(sheets: Sequence[Sheet], given_start: int | None) -> Plan:
    plan, day_start = Plan(), DayStart(given_start, clock_only=False)
    about = next((sheet for sheet in sheets if fold(sheet.title) == ABOUT), None)
    if about is not None:
        try:
            plan.about = read_about(about, SCHEDULE_FORMAT, SCHEDULE_VERSION, (*FACTS, "day_start"))
        except InputError as error:
            raise InputError(f"{about.source}: {error}") from None
        stated = plan.about.get("day_start", parse_day_start) if plan.about else None
        day_start = day_start_in_force(about, stated, given_start)
    plan.day_start = day_start.minutes
    for sheet in sheets:
        if sheet is not about and not sheet.is_empty:
            if view := _view(sheet, day_start):
                plan.views.append(view)
            else:
                plan.ignored.append(sheet)
    return plan


def _view(sheet: Sheet, day_start: DayStart) -> View | None:
    try:
        table = Table(sheet, _COLUMNS)
    except InputError:
        return None
    if "start" not in table.columns and "end" not in table.columns:
        return None
    owner = _owner(table)
    table.account_for_the_rest(title_rows=0 if owner is None else 1)
    view = View(
        OWNER_LABEL if owner else fold(sheet.title), owner, table, list(entries(table, day_start))
    )
    for entry in view.entries:
        if owner is not None:
            entry.decisions.setdefault("worker", owner)
        if view.is_mixing_list:
            entry.decisions.setdefault("mixes", True)
    return view


def _owner(table: Table) -> str | None:
    for number, row in enumerate(table.sheet.rows[: table.header_row]):
        label, name, *rest = [*filter(None, row), "", ""]
        if fold(label) == fold(OWNER_LABEL):
            if any(rest):
                table.sheet.notice(f"ignored as a note in row {number + 1}: {rest[0]!r:.60}")
            return table.read(number, OWNER_LABEL, read_name, name)
    return None
