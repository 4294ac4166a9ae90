"""Every model, on every library, against exhaustive search and optima worked out by hand."""

import pytest
from exhaustive import optimum
from hypothesis import given, settings
from strategies import tiny_instances
from support import OPTIMA, build, case

MODELS = [
    pytest.param("cp-sat", {}, id="cp-sat"),
    *(
        pytest.param(name, {"backend": backend}, id=f"{name}-{backend}")
        for name in ("mip", "mip-disjunctive")
        for backend in ("highs", "gurobi", "cp-sat")
    ),
]
PUMP = {"type": "pump"}


def red(worker, minutes, **keys):
    return {"minutes": {worker: minutes}, "paint": "red", **keys}


# Each is (optimum, instance), under the reason why.
CORNERS = {
    # A mixes from 0 to 2 + 1. B shares from 0 to 4.
    "shared pot": (4, build({"a": red("A", 1), "b": red("B", 4)}, mixing_minutes=2)),
    # B would wait 10 minutes for A's pot, so it mixes: 2 + 4.
    "share delay": (
        6,
        build({"a": red("A", 1), "b": red("B", 4)}, mixing_minutes=2, share_delay_minutes=10),
    ),
    # The first pot lasts until 2 + 1 + 3 exactly.
    "pot just lasts": (
        6,
        build({"a": red("A", 1), "b": red("A", 3)}, mixing_minutes=2, pot_life_minutes=6),
    ),
    # One minute less, and both mix.
    "pot just fails": (
        8,
        build({"a": red("A", 1), "b": red("A", 3)}, mixing_minutes=2, pot_life_minutes=5),
    ),
    # The long task outlasts its own pot, which the short one uses meanwhile.
    "longer than the pot life": (
        9,
        build({"a": red("A", 7), "b": red("B", 3)}, mixing_minutes=2, pot_life_minutes=3),
    ),
    # The zero-length task is at minute 2, inside its neighbour, who is also its worker.
    "zero-length task inside another": (
        4,
        build(
            {
                "long": {"minutes": {"A": 4}},
                "first": {"minutes": {"B": 2}},
                "zero-length": {"minutes": {"A": 0}, "after": ["first"], "neighbors": ["long"]},
                "last": {"minutes": {"B": 2}, "after": ["zero-length"]},
            }
        ),
    ),
    # The same for a pump of no length. The unused pump takes no time either.
    "zero-length pump inside a task": (
        4,
        build(
            {
                "pump": PUMP,
                "unused": PUMP,
                "long": {"minutes": {"A": 4}},
                "first": {"minutes": {"B": 2}},
                "zero-length": {"minutes": {"A": 0}, "after": ["first"], "pump": "pump"},
                "last": {"minutes": {"B": 2}, "after": ["zero-length"]},
            },
            pumpers=["A"],
        ),
    ),
    # A task of no length shares the pot of its own successor, both starting at 0.
    "pot of a successor": (
        3,
        build(
            {"a": red("A", 0), "b": red("B", 1, after=["a"]), "c": {"minutes": {"A": 3}}},
            mixing_minutes=2,
        ),
    ),
    "nothing to do": (0, build({"pump": PUMP}, pumpers=["A"])),
    # Each pump must stay open until a task of the other is done, and only P runs pumps.
    "interlocked pumps": (
        None,
        build(
            {
                "p": PUMP,
                "q": PUMP,
                "a": {"minutes": {"A": 1}, "pump": "p"},
                "b": {"minutes": {"A": 1}, "pump": "q", "after": ["a"]},
                "c": {"minutes": {"A": 1}, "pump": "p", "after": ["b"]},
            },
            pumpers=["P"],
        ),
    ),
}


def assert_proves(context, expected):
    assert context.makespan == expected
    if expected is None:
        assert context.infeasible_because
    else:
        assert context.lower_bound == expected


@pytest.mark.parametrize("corner", CORNERS)
def test_exhaustive_search_finds_the_optima_worked_out_by_hand(corner):
    expected, instance = CORNERS[corner]
    assert optimum(instance) == expected


def test_exhaustive_search_finds_a_known_optimum():
    assert optimum(case("r03x006")) == OPTIMA["r03x006"]


@pytest.mark.parametrize("corner", CORNERS)
@pytest.mark.parametrize(("name", "parameters"), MODELS)
def test_corner_cases(run_model, name, parameters, corner):
    expected, instance = CORNERS[corner]
    assert_proves(run_model(instance, name, **parameters), expected)


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        pytest.param(*model.values, id=model.id, marks=pytest.mark.slow)
        if model.id in ("mip-highs", "mip-gurobi")
        else model
        for model in MODELS
    ],
)
@settings(max_examples=40)
@given(instance=tiny_instances(short=True))
def test_models_agree_with_exhaustive_search(run_model, name, parameters, instance):
    assert_proves(run_model(instance, name, **parameters), optimum(instance))


@pytest.mark.parametrize("name", ["cp-sat", "mip-disjunctive"])
@settings(max_examples=30)
@given(instance=tiny_instances())
def test_continuous_models_agree_on_longer_tasks(run_model, name, instance):
    assert_proves(run_model(instance, name), optimum(instance))


@settings(max_examples=30)
@given(instance=tiny_instances())
def test_cp_sats_model_for_large_instances_agrees_too(run_model, monkeypatch, instance):
    monkeypatch.setattr("paintsched.mip.cp_sat.equations._MAX_TASKS_IN_PAIRS", 0)
    assert_proves(run_model(instance, "cp-sat"), optimum(instance))


@pytest.mark.parametrize(
    ("name", "parameters", "case_name"),
    [
        *(("cp-sat", {"threads": 1}, name) for name in OPTIMA),
        ("cp-sat", {"threads": 2}, "r04x010"),
        ("mip-disjunctive", {}, "r04x010"),
        ("mip", {"backend": "cp-sat", "threads": 2}, "r03x006"),
        pytest.param("mip-disjunctive", {"backend": "gurobi"}, "r05x014", marks=pytest.mark.slow),
        pytest.param("mip", {}, "r03x006", marks=pytest.mark.slow),
    ],
)
def test_known_optima(run_model, name, parameters, case_name):
    """r04x010 needs an early mix, and r05x014 a mixer that starts late."""
    assert_proves(run_model(case(case_name), name, **parameters), OPTIMA[case_name])
