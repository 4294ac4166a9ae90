"""What the figures share: a column's width, the legend, and labels that fit."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from rich.cells import cell_len

from paintsched.plots.style import PALETTE
from paintsched.plots.text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# Scaled to a journal's column of 3.4 inches, a figure's 9 pt text is then 8 pt.
COLUMN_INCHES = 3.8
_PANEL_INCHES = 2.1
MAX_LINES = len(PALETTE)
_LINE_LENGTH, _LETTER_INCHES, _HANDLE_INCHES = 34, 0.07, 0.6

# What `line_styles` gives: the keywords of `plot`, by label.
Styles = Mapping[str, Mapping[str, Any]]


def add_figure_legend(figure: Figure, styles: Styles) -> None:
    from matplotlib.lines import Line2D

    handles = [Line2D([], [], **style) for style in styles.values()]
    columns = _legend_columns(styles)
    legend = figure.legend(
        handles,
        ["label"] * len(handles),
        loc="outside lower center",
        ncols=columns,
        handlelength=2.6,
        columnspacing=1,
    )
    # Set afterwards, because older matplotlib drops a label that starts with an underscore.
    for text, label in zip(legend.get_texts(), styles, strict=True):
        text.set_text(wrap_label(label))


def wrap_label(text: str, width: int = _LINE_LENGTH) -> str:
    """`text` on at most three short lines."""
    return textwrap.fill(printable(text), width, max_lines=3, placeholder="…")


def use_log_x(axes: Axes, *, from_zero: bool = False) -> None:
    """A logarithmic axis with plain numbers on it. Call it after plotting."""
    if from_zero:
        axes.set_xscale("symlog", linthresh=1, linscale=0.4)
    else:
        axes.set_xscale("log")
        axes.set_xlim(_add_ticks(axes.xaxis, axes.get_xlim()))
    _number_plainly(axes.xaxis)


def use_log_y(axes: Axes) -> None:
    axes.set_yscale("log")
    axes.set_ylim(_add_ticks(axes.yaxis, axes.get_ylim()))
    _number_plainly(axes.yaxis)


def _add_ticks(axis: Axis, limits: tuple[float, float]) -> tuple[float, float]:
    """A short range may hold no power of ten, so it gets more numbers and these wider limits."""
    from matplotlib.ticker import LogLocator

    least, most = limits
    if most < 100 * least:
        axis.set_major_locator(LogLocator(subs=(1, 3)))
    return min(least, most / 10), most


def _number_plainly(axis: Axis) -> None:
    axis.set_major_formatter(_plain_number)
    axis.set_minor_formatter("")


def _plain_number(value: float, _position: float) -> str:
    """Short, since counts of evaluations run into millions."""
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if value >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"


def figure_height(panels: float, styles: Styles) -> float:
    """Inches for this many rows of panels, above a legend."""
    lines = sum(wrap_label(label).count("\n") + 1 for label in styles)
    return 0.3 + panels * _PANEL_INCHES + 0.2 * math.ceil(lines / _legend_columns(styles))


def _legend_columns(styles: Styles) -> int:
    inches = _HANDLE_INCHES + _LETTER_INCHES * min(max(map(cell_len, styles)), _LINE_LENGTH)
    return max(1, int(COLUMN_INCHES / inches))
