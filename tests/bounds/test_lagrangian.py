"""The search for a Lagrangian bound. Each bound is compared with an optimum or a schedule."""

import json
import signal

import pytest
from exhaustive import optimum
from strategies import tiny_day
from support import OPTIMA, build, case, task

import paintsched
from paintsched import InputError, check_bound, lower_bound
from paintsched.bounds import lower_bound as static_bound
from paintsched.indexed import IndexedInstance

PUMP = {"type": "pump"}


def certified(instance, steps=300, **settings):
    """What the certificate proves, which must be what it claims."""
    found = lower_bound(instance, max_iterations=steps, **{"threads": 1} | settings)
    proved = check_bound(instance, found.certificate) if found.certificate else 0
    assert proved == (found.certificate or {"bound": 0})["bound"] <= found.value
    return proved


def optimal_share(seeds, steps):
    """`tiny_day` mixes all rules: zero lengths, share delays, short pot lives and calendars."""
    days = [(day, best) for day in map(tiny_day, seeds) if (best := optimum(day)) is not None]
    gaps = {day.model_dump_json(): best - certified(day, steps) for day, best in days}
    assert [day for day, gap in gaps.items() if gap < 0] == []
    return list(gaps.values()).count(0) / len(gaps)


def test_no_bound_passes_the_optimum_and_many_reach_it():
    assert optimal_share(range(48), steps=120) > 1 / 3


@pytest.mark.slow
def test_no_bound_passes_the_optimum_after_branching():
    assert optimal_share(range(48, 96), steps=1500) > 1 / 2


@pytest.mark.parametrize("name", ["r04x010", "r05x014-delay"])
def test_prices_beat_the_static_bound_and_stay_below_a_known_optimum(name):
    instance = case(name)
    assert static_bound(IndexedInstance(instance)) < certified(instance) <= OPTIMA[name]


def test_branching_lifts_the_bound_within_its_number_of_leaves():
    """The optimum of sp105 is 266."""
    found = lower_bound("sp105", max_iterations=2200, max_leaves=4, threads=2)
    assert 1 < sum("horizon" in node for node in found.certificate["tree"]) <= 4
    assert certified("sp105", 1000, max_leaves=1) < check_bound("sp105", found.certificate) <= 266


def test_threads_that_share_each_step_give_the_bound_of_one():
    one, two = (certified("sp205", 120, threads=threads) for threads in (1, 2))
    assert one > static_bound(IndexedInstance(paintsched.read_instance("sp205")))
    assert abs(one - two) <= 1


@pytest.mark.parametrize(
    ("instance", "expected"),
    [
        pytest.param(
            build({t: task(10, "ABC", neighbors=list("abc"[:n])) for n, t in enumerate("abc")}),
            30,
            id="neighbours with no pump",
        ),
        pytest.param(
            build({t: task(10, t.upper(), paint="red") for t in "ab"}, share_delay_minutes=10),
            20,
            id="a sharer waits for the pot",
        ),
        pytest.param(
            build(
                {t: task(10, "A", paint="red", after=list("abc"[:n])) for n, t in enumerate("abc")},
                pot_life_minutes=30,
            ),
            50,
            id="a pot expires",
        ),
        pytest.param(
            build({"p": PUMP, "a": {"minutes": {"A": 5, "B": 20}, "pump": "p"}}, pumpers="A"),
            20,
            id="the fastest worker has to run the pump",
        ),
        pytest.param(
            build({"a": task(10, "A")}, absent={"A": [(5, 20)]}),
            30,
            id="too little time before an absence",
        ),
        pytest.param(
            build({"a": task(10, "A", not_before=7)}, breaks=[(10, 30), (37, 50)]),
            37,
            id="one break of two",
        ),
    ],
)
def test_each_rule_is_priced(instance, expected):
    assert certified(instance, 1500) == expected == optimum(instance)


def test_a_search_that_is_stopped_keeps_a_valid_bound():
    bounds = []

    def stop_at_the_first_gain(point, _):
        bounds.append(point.lower_bound)
        if len(bounds) == 2:
            signal.raise_signal(signal.SIGINT)

    found = lower_bound("sp202", threads=1, on_progress=stop_at_the_first_gain)
    assert bounds == [bounds[0], found.value]
    assert bounds[0] < check_bound("sp202", found.certificate) == found.value


def test_with_no_time_it_gives_the_static_bound():
    found = lower_bound("sp203", time_limit=1e-6)
    assert found.value == static_bound(IndexedInstance(paintsched.read_instance("sp203")))
    assert check_bound("sp203", found.certificate) < found.value and "static" in found.message


@pytest.mark.parametrize(("count", "minutes"), [(1001, 2), (10, 1_000_000)])
def test_past_the_limit_of_size_it_gives_the_static_bound_and_says_so(count, minutes):
    found = lower_bound(build({f"t{n}": task(minutes, "AB") for n in range(count)}))
    assert (found.value, found.certificate) == (count * minutes // 2, None)
    assert "size" in found.message


def test_days_with_no_work_or_no_schedule():
    assert lower_bound(build({"p": PUMP, "a": task(0, "A", pump="p")}, pumpers="A")).value == 0
    found = lower_bound(build({"p": PUMP, "a": task(5, "A", pump="p")}, pumpers="A"))
    assert found.certificate is None and "no schedule" in found.message


def test_the_solver_gives_a_bound_and_no_schedule():
    result = paintsched.solve("sp101", "lagrangian", max_iterations=400)
    assert (result.status, result.schedule, result.bound_only) == ("unknown", None, True)
    assert result.lower_bound == result.details["certified_bound"] == 306


def test_an_argument_of_solve_is_no_parameter_of_the_bound():
    with pytest.raises(InputError, match="start"):
        lower_bound("sp101", start="plan.json")


@pytest.mark.parametrize("name", ["proof.json", "proof.json.gz"])
def test_the_command_writes_a_certificate_that_check_accepts(cli, tmp_path, name):
    path = tmp_path / name
    made = cli("bound", "sp101", "--param", "max_iterations=400", "--out", path)
    checked = cli("check", "sp101", path)
    assert (made.code, checked.code) == (0, 0) and "306" in made.out and "306" in checked.out
    assert cli("check", "sp102", path).code != 0


def test_check_fails_a_certificate_that_claims_more_than_it_proves(cli, tmp_path):
    certificate = lower_bound("sp101", max_iterations=400).certificate
    (path := tmp_path / "proof.json").write_text(json.dumps(certificate | {"bound": 307}))
    assert cli("check", "sp101", path).code == 1
