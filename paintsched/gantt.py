"""Gantt charts in the manner of the paper's Fig. 7."""

from os import PathLike
from pathlib import Path

from .errors import InputError
from .formats.clock import parse_day_start
from .formats.disk import check_writable, write_atomically
from .instance import Instance
from .plots.gantt_drawing import page_text, write_image
from .plots.gantt_layout import lay_out
from .plots.style import IMAGE_SUFFIXES
from .schedule import Schedule


def write_gantt(
    instance: Instance,
    schedule: Schedule,
    path: str | PathLike[str],
    day_start: str | None = None,
) -> None:
    """Write a schedule's Gantt chart to a file.

    Parameters
    ----------
    instance : Instance
        The problem.
    schedule : Schedule
        It need not be feasible.
    path : str or path
        Ends in ``.png``, ``.svg``, ``.pdf`` or ``.html``.
    day_start : str, optional
        The clock time of minute 0, such as ``"07:30"``, to show times on the clock.

    Raises
    ------
    InputError
        If the file cannot be written, or the schedule names an unknown task or worker.
    """
    target = Path(path)
    check_gantt_target(target)
    chart = lay_out(instance, schedule, parse_day_start(day_start))
    if target.suffix.lower() in IMAGE_SUFFIXES:
        write_image(chart, target)
    else:
        write_atomically(target, page_text(chart))


def check_gantt_target(path: Path) -> None:
    if path.suffix.lower() not in (*IMAGE_SUFFIXES, ".html", ".htm"):
        raise InputError(f"{path}: a Gantt chart's name should end in .png, .svg, .pdf or .html")
    check_writable(path)
