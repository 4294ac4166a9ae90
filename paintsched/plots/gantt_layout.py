"""What a Gantt chart shows, whether it becomes an image or a page."""

from dataclasses import dataclass
from itertools import count, cycle
from statistics import median

from ..checker import cost
from ..day.calendar import Calendar, Interval, merged
from ..day.clock import parse_day_start, time_text
from ..errors import InputError, some
from ..formats.schedules.duties import Duty, duties_by_worker, pots
from ..instance import TASK_TYPES, Instance, Task, has_wages
from ..schedule import Schedule
from ..score import money
from .style import PALETTE
from .text import printable, text_width

PUMP_COLOR = "#DDDDDD"
MIXING_COLOR = "#111111"
BREAK_COLOR, ABSENCE_COLOR, NOW_COLOR = "#F3E9C6", "#999999", "#CC3311"
DEADLINE_COLOR = "#0044FF"
# What bars can be coloured by, and what the legend calls a task that has none.
COLOR_KEYS = {"type": "task", "block": "no block", "paint": "no paint"}

_MOST_TICKS = 14
# A deadline beyond this many makespans would squeeze the bars, so only the title has it.
_MOST_STRETCH = 1.5
# Built-in types have the same colour in every chart.
_BUILT_IN_COLORS = dict(
    zip(TASK_TYPES, (PALETTE[i] for i in (3, 0, 1, 2, 4, 6, 7, 5)), strict=False)
)
_MORE_COLORS = (PALETTE[8], "#EE7733", "#0077BB", "#BBCC33", "#FFAABB", "#664422")


@dataclass(frozen=True)
class Bar:
    """A task. `label` has a string per line, and `details` is what a page shows on hover."""

    start: int
    end: int
    mixing_minutes: int
    is_pump: bool
    color: str
    label: tuple[str, ...]
    details: dict[str, str]

    @property
    def text_color(self) -> str:
        red, green, blue = bytes.fromhex(self.color[1:])
        return "#000000" if 0.299 * red + 0.587 * green + 0.114 * blue > 125 else "#FFFFFF"


@dataclass(frozen=True)
class Chart:
    """A row of bars per worker, over the minutes from 0 to `span`. `absences` are by row.

    marks: the minute, label and colour of each upright line.
    """

    title: str
    rows: list[tuple[str, list[Bar]]]
    legend: list[tuple[str, str]]
    span: int
    ticks: dict[int, str]
    axis_label: str
    breaks: list[Interval]
    absences: list[list[Interval]]
    marks: list[tuple[int, str, str]]

    @property
    def bars(self) -> list[Bar]:
        return [bar for _, bars in self.rows for bar in bars]

    @property
    def width_in_letters(self) -> float:
        """The width at which a bar of half the usual length still holds the usual label."""
        work = [bar for bar in self.bars if not bar.is_pump and bar.end > bar.start]
        if not work:
            return 0
        letters = median(max(map(text_width, bar.label)) for bar in work) + 1
        return 2 * letters * self.span / median(bar.end - bar.start for bar in work)


def check_color_key(color_by: str) -> None:
    if color_by not in COLOR_KEYS:
        raise InputError(f"a chart is coloured by one of {some(COLOR_KEYS)}, not {color_by!r:.60}")


def lay_out(instance: Instance, schedule: Schedule, color_by: str = "type") -> Chart:
    check_color_key(color_by)
    colors, day_start = _colors(instance, color_by), parse_day_start(instance.day_start)
    calendar, span = Calendar(instance.parameters.breaks), max(1, schedule.makespan, schedule.now)
    deadline = instance.parameters.deadline
    if deadline is not None and deadline <= _MOST_STRETCH * span:
        span = max(span, deadline)
    mixers = {task.id: pot.mixer.task.id for pot in pots(instance, schedule) for task in pot.users}

    def bar(duty: Duty) -> Bar:
        task, row = duty
        mixed = calendar.end(row.start, instance.parameters.mixing_minutes * row.mixes)
        mixing = max(0, min(mixed, row.end) - max(0, row.start))
        color = PUMP_COLOR if task.is_pump else colors[_group(task, color_by)]
        details = _details(duty, mixers.get(task.id), day_start)
        start = max(0, row.start)  # A record may have begun before the day did.
        return Bar(start, max(0, row.end), mixing, task.is_pump, color, _label(duty), details)

    def shown(periods: tuple[Interval, ...]) -> list[Interval]:
        return merged((since, min(until, span)) for since, until in periods)

    title = f"{printable(instance.name)}: makespan {schedule.makespan} minutes"
    if day_start is not None:
        title += f", {time_text(0, day_start)} to {time_text(schedule.makespan, day_start)}"
    if has_wages(instance):
        title += f", cost {money(cost(instance, schedule))}"
    marks = []
    if schedule.now:
        marks.append((schedule.now, f"now ({time_text(schedule.now, day_start)})", NOW_COLOR))
    if deadline is not None and deadline <= span:
        marks.append((deadline, f"deadline ({time_text(deadline, day_start)})", DEADLINE_COLOR))
    elif deadline is not None:
        title += f", deadline {time_text(deadline, day_start)}"
    return Chart(
        title=title,
        rows=[
            (printable(worker), [bar(duty) for duty in duties])
            for worker, duties in duties_by_worker(instance, schedule).items()
        ],
        legend=[(printable(name), color) for name, color in colors.items()],
        span=span,
        ticks=_ticks(span, day_start),
        axis_label="minutes" if day_start is None else "time of day",
        breaks=shown(instance.parameters.breaks),
        absences=[shown(worker.absent) for worker in instance.workers],
        marks=marks,
    )


def _group(task: Task, color_by: str) -> str:
    return getattr(task, color_by) or COLOR_KEYS[color_by]


def _colors(instance: Instance, color_by: str) -> dict[str, str]:
    used = list(dict.fromkeys(_group(t, color_by) for t in instance.tasks if not t.is_pump))
    if color_by == "paint":
        used.sort(key=lambda name: (len(name), name))
    colors = {name: color for name, color in _BUILT_IN_COLORS.items() if name in used}
    every = (*_BUILT_IN_COLORS.values(), *_MORE_COLORS)
    spare = cycle([color for color in every if color not in colors.values()])
    return colors | {name: next(spare) for name in used if name not in colors}


def _label(duty: Duty) -> tuple[str, ...]:
    """`B1-s4` of block B1 is set on two lines, which fits a shorter bar."""
    name, block = printable(duty.task.id), duty.task.block
    if block and not duty.task.is_pump and name.startswith(block):
        rest = name.removeprefix(block)
        if len(rest) > 1 and not rest[0].isalnum():
            return block, rest[1:]
    return (name,)


def _details(duty: Duty, mixer: str | None, day_start: int | None) -> dict[str, str]:
    task, row = duty
    source = "mixes it" if row.mixes else f"from the pot of {mixer}" if mixer else "no pot"
    start, end = time_text(row.start, day_start), time_text(row.end, day_start)
    details = {
        "task": task.id,
        "worker": row.worker,
        "time": f"{start} to {end} ({row.end - row.start} minutes)",
        "type": task.type,
        "block": task.block,
        "area": None if task.area is None else f"{task.area:g} m², difficulty {task.difficulty:g}",
        "paint": task.paint and f"{task.paint}, {source}",
        "pump": task.pump,
        "after": ", ".join(task.after),
        "not before": time_text(task.not_before, day_start) if task.not_before else None,
        "pinned to": task.pinned_to,
    }
    return {key: printable(value) for key, value in details.items() if value}


def _ticks(span: int, day_start: int | None) -> dict[int, str]:
    """Round numbers of minutes, or round times on the clock."""
    if day_start is None:
        steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    else:
        minutes = (1, 5, 15, 30, 60, 120, 240, 720)
        steps = (minutes[n] if n < 8 else 720 * 2 ** (n - 7) for n in count())
    step = next(step for step in steps if span <= step * _MOST_TICKS)
    first = -(day_start or 0) % step
    return {minute: time_text(minute, day_start) for minute in range(first, span + 1, step)}
