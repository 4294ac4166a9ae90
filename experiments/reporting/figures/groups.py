"""Each solver's mean GAP in each group of instances."""

import numpy as np

from paintsched.plots.style import drawing

from ..analysis.groups import Grouping
from ..render import ReportFigure
from .styles import COLUMN_INCHES, Styles, add_figure_legend, figure_height, wrap_label


def group_figure(grouping: Grouping, styles: Styles, name: str) -> ReportFigure:
    groups = grouping.groups
    # Groups without an order are not joined by lines, so markers distinguish the solvers.
    styles = {
        label: {**style, "marker": marker, "markersize": 4}
        | ({} if grouping.is_numeric else {"linestyle": "none"})
        for (label, style), marker in zip(styles.items(), "osD^vPX<>", strict=False)
    }
    with drawing(COLUMN_INCHES, figure_height(1.3, styles)) as figure:
        axes = figure.subplots()
        for index, (label, style) in enumerate(styles.items()):
            xs = np.arange(len(groups)) + 0.5 * (index + 0.5) / len(styles) - 0.25
            means, lows, highs = zip(*(g.gap_interval(label) for g in groups.values()), strict=True)
            axes.vlines(xs, lows, highs, color=style["color"], linewidth=1)
            axes.plot(xs, means, **style)
        is_crowded = len(groups) > 6
        ticks = (
            wrap_label(title, 12) + (" " if is_crowded else "\n") + f"({len(group.instances)})"
            for title, group in groups.items()
        )
        axes.set_xticks(range(len(groups)), list(ticks), rotation=90 * is_crowded, size=8)
        axes.set(xlabel=f"{wrap_label(grouping.name)} (instances)", ylabel="Mean GAP (%)")
        axes.set_xlim(-0.5, len(groups) - 0.5)
        axes.update_datalim([(0, 0)], updatex=False)  # The reference is always in view.
        axes.autoscale_view(scalex=False)
        axes.grid(axis="y", alpha=0.25)
        add_figure_legend(figure, styles)
        caption = (
            f"Mean GAP by {grouping.name}, with 95% intervals. To see whether two solvers differ, "
            "use the paired tests, not the overlap of these intervals."
        )
        return ReportFigure.of(figure, name, caption)
