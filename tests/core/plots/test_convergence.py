import io

import pytest
from matplotlib.figure import Figure

from paintsched import Assignment, InputError, Result, Schedule, plot_convergence
from paintsched.result import IterationPoint, TracePoint

SCHEDULE = Schedule([Assignment("a", "A", 0, 80)])
TRACE = TracePoint(0.1, None, 70), TracePoint(1, 90, 70), TracePoint(2, 80, 70)
FOUND = Result("day", "iss", "feasible", SCHEDULE, 70, 5, TRACE, (IterationPoint(0, 2, 80),))
NOTHING = Result("day", "mip", "unknown", None, 75, 5)


def legend(axes):
    axes.figure.savefig(io.BytesIO())
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_a_line_runs_from_the_first_schedule_to_the_end_of_the_run():
    """`$x_$` would be a syntax error as mathematics, and `_mine` would drop out of a legend."""
    axes = Figure().subplots()
    assert plot_convergence({"_mine": FOUND, "$x_$": NOTHING}, axes) is axes
    found, _, bound = axes.lines
    assert found.get_xydata().tolist() == [[1, 90], [2, 80], [5, 80]]
    assert bound.get_ydata()[0] == 75
    assert legend(axes) == ["_mine", "$x_$ (no schedule)", "lower bound"]


def test_results_without_labels_by_iteration():
    axes = plot_convergence([FOUND, FOUND], Figure().subplots(), by="iteration")
    assert axes.lines[0].get_xydata().tolist() == [[0, 80]]
    assert legend(axes) == ["iss", "iss (2)", "lower bound"]


def test_nothing_to_draw_is_refused():
    with pytest.raises(InputError, match="is empty"):
        plot_convergence({})
