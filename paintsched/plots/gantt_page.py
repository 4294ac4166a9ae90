"""A Gantt chart as one HTML file that needs no script and no network."""

from pathlib import Path

from .gantt_chart import MIXING_COLOR, PUMP_COLOR, Chart
from .templates import fill_template

_LETTER_PIXELS = 6
_WIDTHS = 600, 6000


def page_text(chart: Chart) -> str:
    return fill_template(
        Path(__file__).with_name("gantt.html.jinja"),
        chart=chart,
        share=lambda minutes, whole=chart.span: f"{100 * minutes / max(whole, 1):.3f}%",
        width=round(min(max(chart.width_in_letters * _LETTER_PIXELS, _WIDTHS[0]), _WIDTHS[1])),
        mixing_color=MIXING_COLOR,
        pump_color=PUMP_COLOR,
    )
