"""One line style for each solver, in every figure."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from rich.cells import cell_len

from paintsched.plots.style import PALETTE
from paintsched.plots.text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_LINES = len(PALETTE)
_LINE_LENGTH, _LETTER_INCHES, _HANDLE_INCHES = 34, 0.08, 0.75

# These keep their style from one report to the next.
_BUILT_IN = ("iss", "h-ss", "s-ga", "cp-sat", "hybrid", "dispatch", "mip", "mip-disjunctive")
# Dashes tell lines apart where colour cannot: in grey print, and where they lie on each other.
_DASHES = (
    *((), (4, 1.5), (1, 1), (6, 1.5, 1, 1.5), (8, 2)),
    *((2, 2), (4, 1, 1, 1, 1, 1), (1, 2.5), (6, 1, 3, 1)),
)

Styles = Mapping[str, Mapping[str, Any]]


def line_styles(labels: Sequence[str]) -> Styles:
    """Keywords of `plot` for each of at most `MAX_LINES` labels."""
    slots = {label: _BUILT_IN.index(label) for label in labels if label in _BUILT_IN}
    free = (slot for slot in range(MAX_LINES) if slot not in slots.values())
    return {label: _line_style(slots[label] if label in slots else next(free)) for label in labels}


def _line_style(slot: int) -> dict[str, Any]:
    return {"color": PALETTE[slot], "linestyle": (0, _DASHES[slot]), "linewidth": 1.6}


def add_legend(figure: Figure, styles: Styles) -> None:
    from matplotlib.lines import Line2D

    handles = [Line2D([], [], **style) for style in styles.values()]
    inches = _HANDLE_INCHES + _LETTER_INCHES * min(max(map(cell_len, styles)), _LINE_LENGTH)
    columns = max(1, int(figure.get_figwidth() / inches))
    legend = figure.legend(
        handles, ["label"] * len(handles), loc="outside lower center", ncols=columns, handlelength=3
    )
    # Set afterwards, because older matplotlib drops a label that starts with an underscore.
    for text, label in zip(legend.get_texts(), styles, strict=True):
        text.set_text(wrap_label(label))


def wrap_label(text: str, width: int = _LINE_LENGTH) -> str:
    """`text` on at most three short lines."""
    return textwrap.fill(printable(text), width, max_lines=3, placeholder="…")


def use_log_x(axes: Axes, *, from_zero: bool = False) -> None:
    """A logarithmic axis with plain numbers on it. Call it after plotting."""
    from matplotlib.ticker import LogLocator, NullFormatter

    if from_zero:
        axes.set_xscale("symlog", linthresh=1, linscale=0.4)
    else:
        axes.set_xscale("log")
        # A short range may hold no power of ten, so it is widened and numbered more closely.
        left, right = axes.get_xlim()
        axes.set_xlim(min(left, right / 10), right)
        if right < 200 * left:
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())
