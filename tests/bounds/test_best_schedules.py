import json

import pytest

from paintsched import bundled_names, check, read_instance, read_schedule
from paintsched.bounds import lower_bound
from paintsched.bundled import data_path
from paintsched.indexed import IndexedInstance


@pytest.mark.parametrize("name", bundled_names())
def test_each_bundled_instance_has_a_feasible_best_schedule(name):
    instance, path = read_instance(name), data_path("best", f"{name}.json")
    schedule, stated = read_schedule(path), json.loads(path.read_bytes())
    assert check(instance, schedule) == []
    assert lower_bound(IndexedInstance(instance)) <= stated["lower_bound"] <= schedule.makespan
    assert (stated["status"] == "optimal") == (stated["lower_bound"] == schedule.makespan)
    assert stated["solver"] and stated["meta"]
