import json

import pytest
from support import build

from paintsched.instance_features import features


def test_the_features_of_an_instance_worked_out_by_hand():
    """a < b < c orders 3 of the 6 pairs. The fastest need 40 minutes, and the slowest 60."""
    instance = build(
        {
            "pump": {"type": "pump"},
            "c": {"minutes": {"A": 5}, "after": ["b"], "paint": "red"},
            "a": {"minutes": {"A": 10, "B": 30}, "pump": "pump", "paint": "red"},
            "b": {"minutes": {"A": 1, "B": 20}, "after": ["a"], "pinned_to": "B"},
            "d": {"minutes": {"A": 5, "B": 5, "C": 5}, "neighbors": ["a"], "paint": "blue"},
        },
        pumpers=["D"],
        absent={"A": [(0, 10), (50, 55)], "B": [(0, 7)]},
        breaks=[(100, 130)],
        pot_life_minutes=50,
    )
    assert features(instance) == {
        "tasks": 5,
        "workers": 4,
        "pumps": 1,
        "paints": 2,
        "tasks_per_worker": 1.25,
        "mean_minutes": 10,
        "speed_ratio": 1.5,
        "skill_share": 7 / 16,
        "pump_worker_share": 0.25,
        "order_strength": 0.5,
        "neighbors_per_task": 0.5,
        "pot_life_minutes": 50,
        "pot_life_ratio": 5,
        "break_minutes": 30,
        "absent_minutes": 22,
    }


@pytest.mark.parametrize("task", [{"minutes": {"A": 0}}, {"type": "pump"}])
def test_an_instance_without_work_has_every_feature_as_a_finite_number(task):
    found = features(build({"only": task}, pumpers=["A"]))
    assert found.keys() == features("sp101").keys()
    assert json.loads(json.dumps(found, allow_nan=False))["pot_life_ratio"] == 0
