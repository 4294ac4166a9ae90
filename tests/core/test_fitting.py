import math
import random

import pytest
from support import build

from paintsched import InputError, Instance, Profile, bundled_names, fit, generate, read_instance
from paintsched.distributions.samples import NormalSample, UniformSample
from paintsched.generator import regenerate

KNOWN = Profile(
    name="known",
    paints=3,
    parameters={"minutes_per_m2": 0.9},
    crew={"skills": (2, 4), "levels": (2, 5)},
    blocks={"areas": (6, 10), "priorities_per_area": 0.3, "neighbors_per_area": 0.8},
    types={
        "pre_spray": {"mean_minutes": 30, "deviation_minutes": 5},
        "cabin": {
            "mean_minutes": 120,
            "deviation_minutes": 25,
            "weight": 3,
            "difficulties": (1.2, 1.6),
        },
        "tank": {"mean_minutes": 60, "deviation_minutes": 12},
        "touch_up": {"mean_minutes": 45, "deviation_minutes": 9},
    },
)


@pytest.fixture(scope="module")
def fitted():
    return fit(generate(20, 110, seed=seed, profile=KNOWN) for seed in range(1000, 1030))


@pytest.mark.parametrize("kind", KNOWN.types)
def test_times_are_recovered(fitted, kind):
    """Within 3.5 standard errors: s/√n for a normal sample's mean, s/√(2n) for its deviation."""
    known, found, n = KNOWN.types[kind], fitted.profile.types[kind], len(fitted.times[kind].values)
    error = known.deviation_minutes / math.sqrt(n)
    assert found.mean_minutes == pytest.approx(known.mean_minutes, abs=3.5 * error)
    assert found.deviation_minutes == pytest.approx(
        known.deviation_minutes, abs=3.5 * error / math.sqrt(2)
    )
    assert found.difficulties == known.difficulties
    assert fitted.times[kind].p_value > 0.001


def test_the_rest_is_recovered(fitted):
    """Of 2,400 areas three in four are cabins, ± 0.009. A block's pairs vary by at most ½."""
    profile = fitted.profile
    assert (profile.crew, profile.blocks.areas) == (KNOWN.crew, KNOWN.blocks.areas)
    assert (profile.paints, profile.parameters) == (KNOWN.paints, KNOWN.parameters)
    assert profile.types["cabin"].weight == pytest.approx(0.75, abs=3.5 * 0.009)
    error = 0.5 * math.sqrt(300) / 2400
    assert profile.blocks.priorities_per_area == pytest.approx(0.3, abs=3.5 * error)
    assert profile.blocks.neighbors_per_area == pytest.approx(0.8, abs=3.5 * error)


def test_a_day_worked_by_hand():
    """0.76 × 100 = 76, 0.76 × 2 × 100 = 152, and 57 minutes at level 5 are 57 / 0.6 = 95.

    The neighbours, listed on both sides, are one pair among three areas.
    """
    day = Instance(
        workers=[{"id": "A", "skills": {"cabin": 5}}],
        tasks=[
            {"id": "a", "type": "cabin", "area": 100, "neighbors": ["b"]},
            {"id": "b", "type": "cabin", "area": 100, "difficulty": 2, "neighbors": ["a"]},
            {"id": "c", "type": "cabin", "minutes": {"A": 57}, "after": ["a", "b"]},
        ],
    )
    result = fit([day, day])
    assert result.times["cabin"].values[:3] == pytest.approx((76, 152, 95))
    assert result.profile.blocks.neighbors_per_area == 0.3333
    assert result.profile.blocks.priorities_per_area == 0.6667
    assert result.ranges["skills"].values == (1,)


def test_the_tests_reject_the_wrong_shape():
    rng = random.Random(0)
    assert NormalSample(tuple(rng.expovariate(1) for _ in range(200))).p_value < 0.001
    assert UniformSample((1,) * 40 + (2,) * 5 + (3,) * 5).p_value < 0.001
    assert UniformSample((1, 2, 3) * 10).p_value == 1
    assert NormalSample((5, 5, 5)).p_value is None


def test_one_small_day_is_enough_to_rebuild_the_benchmark(caplog):
    profile = fit([read_instance("sp101")]).profile
    assert "a rough estimate" in caplog.text
    for instance in map(read_instance, bundled_names()):
        assert regenerate(instance, profile).size == instance.size


def test_a_job_shop_has_nothing_to_fit():
    with pytest.raises(InputError, match="no day has a spraying task"):
        fit([build({"a": {"minutes": {"A": 5}}})])


def test_a_profile_leaves_out_the_breaks_of_real_days():
    day = generate(8, 40, seed=1).model_copy(update={"parameters": {"breaks": [(270, 315)]}})
    assert fit([day]).profile.parameters.breaks == ()
