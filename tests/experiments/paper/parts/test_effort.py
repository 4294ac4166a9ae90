import pytest
from made_up_runs import runs_of

from paintsched.experiments.paper.parts.effort import leads, results


def test_lines_cross_where_they_do_on_a_logarithmic_axis():
    """A fall from 6 to 2 between 1 s and 100 s passes 4 halfway, at 10 s."""
    before, after = leads([(1, 6), (100, 2)], [(0.5, 4), (1000, 4)])
    assert (before, after) == (pytest.approx((False, 1, 10, 2)), pytest.approx((True, 10, 100, 2)))


def test_lines_that_touch_do_not_cross():
    (lead,) = leads([(1, 3), (2, 4), (4, 1)], [(1, 4), (4, 4)])
    assert lead == pytest.approx((True, 1, 4, 3))


def test_the_sentences_follow_from_the_runs():
    """ISS's least effort takes 1 s and is worse than H-SS; its others take 100 s and are better."""
    least = {}

    def outcome(spec, _):
        solver = spec.setup.solver
        is_least = least.setdefault(solver, spec.setup.label) == spec.setup.label
        seconds = (1 if is_least else 100) * (1000 if solver == "s-ga" else 1)
        makespan = (104 if is_least else 100) if solver == "iss" else 102
        return {"makespan": makespan, "seconds": seconds}

    _figure, _, crossing, apart, *_ = results(runs_of("effort", outcome))
    assert crossing == (
        "ISS and H-SS cross at about 10 s: H-SS leads from 1 to 10 s, by up to 2.00 points of GAP; "
        "ISS leads from 10 to 100 s, by up to 2.00 points of GAP."
    )
    assert apart.startswith("ISS and S-GA have no range of time in common")
