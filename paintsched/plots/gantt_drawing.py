"""A Gantt chart as an HTML page, or drawn with matplotlib."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from .gantt_layout import MIXING_COLOR, PUMP_COLOR, Bar, Chart
from .style import drawing, save
from .templates import fill_template
from .text import shortened, text_width

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LABEL_POINTS = 7
_LETTER_INCHES = 0.62 * _LABEL_POINTS / 72
_ROW_INCHES = 0.36
_LETTER_PIXELS = 6
# The least and the greatest width of an image, and of a page.
_INCHES, _PIXELS = (9, 22), (600, 6000)
_MOST_ROWS_LABELLED = 250
_MOST_LEGEND_ENTRIES = 30
_PUMP_STYLE: dict[str, Any] = {"facecolor": PUMP_COLOR, "edgecolor": "#777777", "linewidth": 0.6}


def page_text(chart: Chart) -> str:
    """One HTML file that needs no script and no network."""
    return fill_template(
        Path(__file__).with_name("gantt.html.jinja"),
        chart=chart,
        share=lambda minutes, whole=chart.span: f"{100 * minutes / max(whole, 1):.3f}%",
        width=round(min(max(chart.width_in_letters * _LETTER_PIXELS, _PIXELS[0]), _PIXELS[1])),
        mixing_color=MIXING_COLOR,
        pump_color=PUMP_COLOR,
    )


def write_image(chart: Chart, path: Path) -> None:
    width = min(max(chart.width_in_letters * _LETTER_INCHES, _INCHES[0]), _INCHES[1])
    height = min(len(chart.rows), _MOST_ROWS_LABELLED) * _ROW_INCHES
    names = [shortened(name, 30) for name, _ in chart.rows]
    margin = 0.4 + 0.08 * max(map(text_width, names))
    with drawing(width + margin, height + 1.5) as figure:
        axes = figure.subplots()
        for row, (_, bars) in enumerate(chart.rows):
            _draw_bars(axes, row, bars)
            if len(chart.rows) <= _MOST_ROWS_LABELLED:
                for bar in bars:
                    _draw_label(axes, row, bar, width / _LETTER_INCHES / chart.span)
        _draw_axes(axes, chart, names)
        _draw_legend(figure, chart, width)
        save(figure, path)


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
        )


def _draw_axes(axes: Axes, chart: Chart, names: list[str]) -> None:
    step = 1 + (len(names) - 1) // _MOST_ROWS_LABELLED * 2
    axes.set_yticks(range(0, len(names), step), names[::step])
    axes.set_xticks(list(chart.ticks), list(chart.ticks.values()))
    axes.set(xlim=(0, chart.span * 1.005), ylim=(len(names) - 0.4, -0.6), xlabel=chart.axis_label)
    axes.set_title(chart.title, loc="left")
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x", color="#E4E4E4")
    axes.set_axisbelow(True)
    axes.axvline(chart.span, color="#555555", linewidth=0.8, linestyle="--")


def _draw_legend(figure: Figure, chart: Chart, width: float) -> None:
    from matplotlib.patches import Patch

    shown = chart.legend[:_MOST_LEGEND_ENTRIES]
    entries = [(shortened(name, 24), Patch(facecolor=color)) for name, color in shown]
    if any(bar.mixing_minutes for bar in chart.bars):
        entries.append(("paint mixing", Patch(facecolor=MIXING_COLOR)))
    if any(bar.is_pump for bar in chart.bars):
        entries.append(("pump duty", Patch(**_PUMP_STYLE)))
    labels, patches = zip(*entries, strict=True) if entries else ((), ())
    entry_inches = 0.65 + 0.07 * max(map(text_width, labels), default=0)
    figure.legend(patches, labels, loc="outside lower center", ncols=int(width / entry_inches))
