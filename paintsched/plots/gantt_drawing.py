"""A Gantt chart as an HTML page, or drawn with matplotlib."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .gantt_layout import (
    ABSENCE_COLOR,
    BREAK_COLOR,
    MIXING_COLOR,
    PUMP_COLOR,
    Bar,
    Chart,
)
from .style import add_legend, drawing, plain_text, save
from .templates import fill_template
from .text import shortened, text_width

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_LABEL_POINTS = 7
_LETTER_INCHES = 0.62 * _LABEL_POINTS / 72
_DIGIT_INCHES, _LINE_INCHES = 0.09, 0.14
_ROW_INCHES, _LEAST_LABELLED_ROW_INCHES = 0.36, 0.22
_NAME_LETTERS = 30
_LETTER_PIXELS = 6
# The least and the greatest width of an image, and of a page.
_INCHES, _PIXELS = (9, 22), (600, 6000)
_MOST_ROWS_LABELLED = 250
_MOST_LEGEND_ENTRIES = 30
_PUMP_STYLE: dict[str, Any] = {"facecolor": PUMP_COLOR, "edgecolor": "#777777", "linewidth": 0.6}
_ABSENCE_STYLE: dict[str, Any] = {
    "facecolor": "#F2F2F2",
    "edgecolor": ABSENCE_COLOR,
    "hatch": "////",
    "linewidth": 0,
}
_MARK_POINTS = 1.6


def page_text(chart: Chart) -> str:
    """One HTML file that needs no script and no network."""
    return fill_template(
        Path(__file__).with_name("gantt.html.jinja"),
        chart=chart,
        share=lambda minutes, whole=chart.span: f"{100 * minutes / max(whole, 1):.3f}%",
        width=round(min(max(chart.width_in_letters * _LETTER_PIXELS, _PIXELS[0]), _PIXELS[1])),
        mixing_color=MIXING_COLOR,
        pump_color=PUMP_COLOR,
        break_color=BREAK_COLOR,
        absence_color=ABSENCE_COLOR,
    )


def write_image(chart: Chart, path: Path) -> None:
    with drawing(*figure_size(chart)) as figure:
        draw_chart(figure.subplots(), chart)
        save(figure, path)


def figure_size(chart: Chart) -> tuple[float, float]:
    """The inches in which the usual label fits its bar."""
    width = min(max(chart.width_in_letters * _LETTER_INCHES, _INCHES[0]), _INCHES[1])
    height = min(len(chart.rows), _MOST_ROWS_LABELLED) * _ROW_INCHES
    names = min(max(text_width(name) for name, _ in chart.rows), _NAME_LETTERS)
    return width + 0.4 + 0.08 * names, height + 1.5


def draw_chart(axes: Axes, chart: Chart) -> None:
    """Draw on `axes`, with as much text as their size allows."""
    _draw_axes(axes, chart)
    _draw_legend(axes, chart, _inches(axes)[0])
    if (figure := axes.get_figure(root=True)) and (layout := figure.get_layout_engine()):
        layout.execute(figure)
    width, height = _inches(axes)
    _draw_pauses(axes, chart)
    for row, (_, bars) in enumerate(chart.rows):
        _draw_bars(axes, row, bars)
        if height / len(chart.rows) >= _LEAST_LABELLED_ROW_INCHES:
            for bar in bars:
                _draw_label(axes, row, bar, width / _LETTER_INCHES / chart.span)


def _inches(axes: Axes) -> tuple[float, float]:
    return axes.bbox.width / axes.figure.dpi, axes.bbox.height / axes.figure.dpi


def _draw_pauses(axes: Axes, chart: Chart) -> None:
    """Breaks lie over the bars, which pause for them, and under the labels."""
    for row, absences in enumerate(chart.absences):
        if spans := [(since, until - since) for since, until in absences]:
            axes.broken_barh(spans, (row - 0.42, 0.84), **_ABSENCE_STYLE)
    for since, until in chart.breaks:
        axes.axvspan(since, until, color=BREAK_COLOR, alpha=0.6, linewidth=0, zorder=2)
    for minute, _, color in chart.marks:
        axes.axvline(minute, color=color, linewidth=_MARK_POINTS, zorder=3)


def _draw_bars(axes: Axes, row: int, bars: list[Bar]) -> None:
    work = [bar for bar in bars if not bar.is_pump]
    pumps = [(bar.start, bar.end - bar.start) for bar in bars if bar.is_pump]
    mixing = [(bar.start, bar.mixing_minutes) for bar in work if bar.mixing_minutes]
    band = row - 0.42, 0.84
    spans = [(bar.start, bar.end - bar.start) for bar in work]
    colors = [bar.color for bar in work]
    axes.broken_barh(spans, band, facecolors=colors, edgecolor="white", linewidth=0.6)
    axes.broken_barh(mixing, band, facecolor=MIXING_COLOR, edgecolor="white", linewidth=0.6)
    axes.broken_barh(pumps, (row - 0.25, 0.5), **_PUMP_STYLE)


def _draw_label(axes: Axes, row: int, bar: Bar, letters_per_minute: float) -> None:
    start = bar.start + bar.mixing_minutes
    room = int((bar.end - start) * letters_per_minute)
    if room >= 2:
        axes.text(
            (start + bar.end) / 2,
            row,
            "\n".join(shortened(line, room) for line in bar.label),
            color=bar.text_color,
            fontsize=_LABEL_POINTS,
            ha="center",
            va="center",
            in_layout=False,
            **plain_text(),
        )


def _draw_axes(axes: Axes, chart: Chart) -> None:
    width, height = _inches(axes)
    names = [shortened(name, _NAME_LETTERS) for name, _ in chart.rows]
    step = math.ceil(len(names) * _LINE_INCHES / height)
    axes.set_yticks(range(0, len(names), step), names[::step], **plain_text())
    step = math.ceil(sum(len(text) + 1 for text in chart.ticks.values()) * _DIGIT_INCHES / width)
    axes.set_xticks(list(chart.ticks)[:: step or 1], list(chart.ticks.values())[:: step or 1])
    axes.set(xlim=(0, chart.span * 1.005), ylim=(len(names) - 0.4, -0.6), xlabel=chart.axis_label)
    axes.set_title(chart.title, loc="left", **plain_text())
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x", color="#E4E4E4")
    axes.set_axisbelow(True)
    axes.axvline(chart.span, color="#555555", linewidth=0.8, linestyle="--")


def _draw_legend(axes: Axes, chart: Chart, width: float) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    shown = chart.legend[:_MOST_LEGEND_ENTRIES]
    entries: list[tuple[str, Artist]] = [
        (shortened(name, 24), Patch(facecolor=color)) for name, color in shown
    ]
    if any(bar.mixing_minutes for bar in chart.bars):
        entries.append(("paint mixing", Patch(facecolor=MIXING_COLOR)))
    if any(bar.is_pump for bar in chart.bars):
        entries.append(("pump duty", Patch(**_PUMP_STYLE)))
    if chart.breaks:
        entries.append(("break", Patch(facecolor=BREAK_COLOR)))
    if any(chart.absences):
        entries.append(("absent", Patch(**_ABSENCE_STYLE)))
    for _, label, color in chart.marks:
        entries.append((label, Line2D([], [], color=color, linewidth=_MARK_POINTS)))
    entry_inches = 0.4 + 0.07 * max((text_width(label) for label, _ in entries), default=0)
    add_legend(
        axes,
        entries,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4,  # In font sizes: below the axis and its label.
        ncols=max(1, int(width / entry_inches)),
        columnspacing=1,
        handlelength=1.2,
        fontsize=9,
        frameon=False,
    )
