import pytest
from matplotlib.figure import Figure

from paintsched import Assignment, InputError, Result, Schedule, plot_front


def lasting(minutes):
    return Schedule([Assignment("t", "w", 0, minutes)])


def result(solver, schedule=None, **fields):
    return Result("day", solver, "feasible", schedule, None, 1.0, **fields)


def test_a_front_is_steps_a_single_schedule_a_dot_and_no_schedule_is_named():
    front = lasting(5), lasting(9)
    results = [
        result("a", front[0], cost=7.5, front=front, front_costs=(7.5, 2.0)),
        result("$b$", lasting(6), cost=8.0),
        result("c"),
    ]
    ax = plot_front(results, Figure().subplots())
    assert [line.get_xydata().tolist() for line in ax.lines] == [[[5, 7.5], [9, 2]], [[6, 8]], []]
    assert (ax.lines[0].get_drawstyle(), ax.lines[1].get_marker()) == ("steps-post", "o")
    assert [text.get_text() for text in ax.get_legend().texts] == ["a", "$b$", "c (no schedule)"]


@pytest.mark.parametrize(("results", "cause"), [([], "empty"), (result("a", lasting(5)), "wage")])
def test_what_cannot_be_drawn_is_refused(results, cause):
    with pytest.raises(InputError, match=cause):
        plot_front(results)
