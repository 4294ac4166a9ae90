"""Gantt charts in the manner of the paper's Fig. 7."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from .errors import InputError
from .formats import FilePath, InstanceSource, as_instance, on_one_clock, with_day_start
from .formats.disk import check_writable, write_atomically
from .formats.native import schedule_of
from .plots.gantt_drawing import draw_chart, figure_size, page_text, write_image
from .plots.gantt_layout import Chart, lay_out
from .plots.style import IMAGE_SUFFIXES, pyplot_axes
from .result import Result
from .schedule import Schedule

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A notebook shrinks a wider figure to its page, and the text with it.
_MOST_INCHES_ON_SCREEN = 13


def plot_gantt(
    instance: InstanceSource,
    schedule: Schedule | Result,
    ax: Axes | None = None,
    *,
    day_start: str | None = None,
    color_by: str = "type",
) -> Axes:
    """Draw a schedule's Gantt chart with matplotlib.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from.
    schedule : Schedule or Result
        It need not be feasible.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.
    day_start : str, optional
        The clock time of minute 0, such as ``"07:30"``, to show times on the clock. By default,
        the instance's own.
    color_by : {"type", "block", "paint"}
        What the colours of the bars stand for.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If there is no schedule, or it names an unknown task or worker.
    """
    chart = _chart(instance, schedule, day_start, color_by)
    if ax is None:
        width, height = figure_size(chart)
        ax = pyplot_axes(min(width, _MOST_INCHES_ON_SCREEN), height)
    draw_chart(ax, chart)
    return ax


def write_gantt(
    instance: InstanceSource,
    schedule: Schedule | Result,
    path: FilePath,
    day_start: str | None = None,
    *,
    color_by: str = "type",
) -> None:
    """Write a schedule's Gantt chart to a file.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from.
    schedule : Schedule or Result
        It need not be feasible.
    path : str or path
        Ends in ``.png``, ``.svg``, ``.pdf`` or ``.html``.
    day_start : str, optional
        The clock time of minute 0, such as ``"07:30"``, to show times on the clock. By default,
        the instance's own.
    color_by : {"type", "block", "paint"}
        What the colours of the bars stand for.

    Raises
    ------
    InputError
        If the file cannot be written, there is no schedule, or it names an unknown task or worker.
    """
    target = Path(path)
    check_gantt_target(target)
    chart = _chart(instance, schedule, day_start, color_by)
    if target.suffix.lower() in IMAGE_SUFFIXES:
        write_image(chart, target)
    else:
        write_atomically(target, page_text(chart))


def check_gantt_target(path: Path) -> None:
    if path.suffix.lower() not in (*IMAGE_SUFFIXES, ".html", ".htm"):
        raise InputError(f"{path}: a Gantt chart's name should end in .png, .svg, .pdf or .html")
    check_writable(path)


def _chart(
    source: InstanceSource, outcome: Schedule | Result, day_start: str | None, color_by: str
) -> Chart:
    instance, schedule = with_day_start(as_instance(source), day_start), schedule_of(outcome)
    return lay_out(on_one_clock(instance, schedule), schedule, color_by)
