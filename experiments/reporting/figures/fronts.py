"""The solvers' fronts on each instance, beside the reference front."""

from collections.abc import Iterator

from paintsched.plots.front import draw_front
from paintsched.plots.style import drawing

from ..analysis.comparison import Comparison
from ..analysis.measures import points_of
from ..render import Item, ReportFigure
from .styles import COLUMN_INCHES, Styles, add_figure_legend, figure_height, wrap_label

_MAX_INSTANCES = 100
_REFERENCE_STYLE = {"color": "#CCCCCC", "linewidth": 3.5, "markersize": 5}
_CAPTION = "For each solver, the run with the median hypervolume. The reference front is grey."


def front_figures(comparison: Comparison, styles: Styles) -> Iterator[Item]:
    """They are numbered in the order of the instances."""
    if len(comparison.instances) > _MAX_INSTANCES:
        yield f"The first {_MAX_INSTANCES} instances are drawn; choose others with --instance."
    for number, name in enumerate(comparison.instances[:_MAX_INSTANCES], start=1):
        samples = {label: s for label in styles if (s := comparison.sample(name, label)).scored}
        if not samples or not (reference := comparison.references[name].front):
            continue
        shown = {label: styles[label] for label in samples}
        with drawing(COLUMN_INCHES, figure_height(1.3, shown)) as figure:
            axes = figure.subplots()
            draw_front(axes, reference.points, _REFERENCE_STYLE)
            for label, sample in samples.items():
                ranked = sorted(sample.scored, key=sample.reference.value_of)
                draw_front(axes, points_of(ranked[(len(ranked) - 1) // 2]), styles[label])
            axes.set_title(wrap_label(f"{name} ({comparison.size(name)})"), size=9)
            axes.set(xlabel="Makespan (minutes)", ylabel="Cost")
            add_figure_legend(figure, shown)
            drawn = ReportFigure.of(figure, f"front-{number}", _CAPTION)
        yield drawn
