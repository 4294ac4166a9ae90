"""No solver's results change unless its version does, or that of a solver that it uses."""

import json

import pins
import pytest
from pins import RUNS, differences, outcome, read_pins, version_of

from paintsched import solver_names


def test_every_installed_solver_has_runs_to_pin():
    assert [name for name in solver_names() if not RUNS.get(name)] == []


@pytest.mark.parametrize(("name", "run"), [(name, run) for name in RUNS for run in RUNS[name]])
def test_a_result_is_the_one_pinned_for_its_version(name, run):
    pinned = read_pins(name).get(version_of(name), {}).get(run)
    assert pinned, f"no pin for this version; run `python tests/helpers/pins.py {name}`"
    changed = differences(pinned, outcome(name, run))
    assert not changed, f"{name} has changed; if that is intended, raise its version"


def test_another_build_of_a_library_may_search_otherwise_but_not_change_a_figure():
    pinned = {"makespan": 9, "search": "a", "build": "ortools 1"}
    assert differences(pinned, pinned | {"search": "b"}) == {"search": ("a", "b")}
    found = {"makespan": 8, "search": "b", "build": "ortools 2"}
    assert differences(pinned, found) == {"makespan": (9, 8)}


def test_an_approximate_bound_is_equal_on_its_own_build_and_close_on_another():
    pinned = {"approximate_bound": 350, "build": "one"}
    assert differences(pinned, pinned | {"approximate_bound": 349})
    assert not differences(pinned, {"approximate_bound": 347, "build": "other"})
    assert differences(pinned, {"approximate_bound": 330, "build": "other"})


def test_recording_adds_a_version_but_replaces_no_pin(tmp_path, monkeypatch):
    monkeypatch.setattr(pins, "PINS", tmp_path)
    monkeypatch.setitem(RUNS, "dispatch", {"run": {"instance": "sp101"}})
    (tmp_path / "dispatch.json").write_text(json.dumps({"0": {}}))
    pins.record("dispatch")
    recorded = {"0": {}, version_of("dispatch"): {"run": outcome("dispatch", "run")}}
    assert read_pins("dispatch") == recorded

    monkeypatch.setitem(RUNS, "dispatch", {"run": {"instance": "sp102"}})
    with pytest.raises(SystemExit, match="raise the version"):
        pins.record("dispatch")
    assert read_pins("dispatch") == recorded
