"""Gantt charts in the manner of the paper's Fig. 7."""

from os import PathLike
from pathlib import Path

from .errors import InputError
from .formats.clock import parse_day_start
from .formats.disk import check_writable, write_atomically
from .instance import Instance
from .plots.gantt_chart import lay_out
from .plots.gantt_image import write_image
from .plots.gantt_page import page_text
from .plots.style import IMAGE_SUFFIXES
from .schedule import Schedule

__all__ = ["write_gantt"]


def write_gantt(
    instance: Instance,
    schedule: Schedule,
    path: str | PathLike[str],
    day_start: str | None = None,
) -> None:
    """Draw a schedule as `.png`, `.svg`, `.pdf` or `.html`.

    With a `day_start` such as "07:30", times are shown on the clock.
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
