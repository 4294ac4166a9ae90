import numpy as np
import pytest
from made_up_runs import compared, made_up
from matplotlib.figure import Figure

from paintsched.experiments.reporting.analysis.grids import find_grids
from paintsched.experiments.reporting.figures.convergence import (
    BOUNDS_BY_TIME,
    BY_EVALUATIONS,
    BY_ITERATION,
    draw_convergence,
)
from paintsched.experiments.reporting.figures.heatmaps import draw_heatmap
from paintsched.experiments.reporting.figures.profiles import final_gap, profile, seconds_to_target
from paintsched.experiments.reporting.render.table import Column, Marked
from paintsched.plots.style import line_styles
from paintsched.result import IterationPoint, TracePoint


def test_a_profile_keeps_failed_runs_in_its_total():
    trace = TracePoint(0.1, 120, 0), TracePoint(0.5, 100, 0)
    runs = [made_up(trace=trace), made_up(seed=1, makespan=110), made_up("other", failure="crash")]
    samples = compared(runs).samples("a")
    assert profile(samples, final_gap) == [(0, 25), (10, 50)]
    assert profile(samples, seconds_to_target) == [(0.5, 25)]


def test_a_run_that_has_ended_stays_in_the_convergence_mean():
    """Gaps of 30, 10 and of 20, 20, 0; the short run keeps its 10 at the last iteration."""

    def run(seed, makespans):
        points = tuple(IterationPoint(n, n, each) for n, each in enumerate(makespans))
        return made_up(makespan=makespans[-1], seed=seed, iterations=points)

    samples = compared([run(0, [130, 110]), run(1, [120, 120, 100])]).samples("a")
    axes = Figure().subplots()
    draw_convergence(axes, {"a": samples}, line_styles(["a"]), BY_ITERATION)
    assert axes.lines[0].get_xydata().tolist() == [[0, 25], [1, 15], [2, 5]]


def drawn(run, plot):
    """The first and last point of each line."""
    axes = Figure().subplots()
    samples = compared([run, made_up(label="best")]).samples("a")
    draw_convergence(axes, {"a": samples}, line_styles(["a"]), plot)
    return np.array([line.get_xydata()[[0, -1]] for line in axes.lines[::2]]).round(6).tolist()


def test_convergence_by_evaluations_and_the_bound_beside_the_schedule():
    trace = TracePoint(0.1, None, 80), TracePoint(0.2, 130, 80), TracePoint(0.5, 110, 95)
    fields = {"trace": trace, "lower_bound": 95, "trace_evaluations": (0, 20, 70)}
    run = made_up(makespan=110, evaluations=500, **fields)
    assert drawn(run, BY_EVALUATIONS) == [[[20, 30], [500, 10]]]
    assert drawn(run, BOUNDS_BY_TIME) == [[[0.2, 30], [1, 10]], [[0.1, -20], [1, -5]]]
    bound_alone = made_up(makespan=None, lower_bound=95, trace=trace[:1])
    assert drawn(bound_alone, BOUNDS_BY_TIME) == [[[0.1, -20], [1, -5]]]


def test_a_heat_map_sorts_its_numbers_and_averages_a_third_parameter():
    points = [{"x": x, "y": y, "z": z} for x in (10, 9) for y in (1, 2) for z in (0, 1)]
    runs = [made_up(label="g x={x} y={y} z={z}".format(**point), grid=point) for point in points]
    (grid,) = find_grids(runs)
    values = {
        label: Marked(100 * at["y"] + at["x"] + at["z"], "") for label, at in grid.points.items()
    }
    axes = Figure().subplots()
    draw_heatmap(axes, grid, ["x", "y"], values, Column("value", 1))
    assert grid.title == "g"
    assert np.array_equal(axes.images[0].get_array(), [[109.5, 110.5], [209.5, 210.5]])


@pytest.mark.parametrize("labels", [["mine", "iss"], ["s-ga", "iss", *"abcdefg"]])
def test_each_solver_has_its_own_colour_and_a_built_in_one_keeps_it(labels):
    styles = line_styles(labels)
    assert styles["iss"] == line_styles(["iss"])["iss"]
    assert len({style["color"] for style in styles.values()}) == len(labels)
