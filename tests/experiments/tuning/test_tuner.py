"""`tune`, on a toy solver whose best parameters are known."""

import signal
import subprocess
import sys
import tomllib
from typing import Any

import numpy as np
import pytest
from engine import SOLVERS, log_lines, wait_until
from hypothesis import given
from hypothesis import strategies as st
from support import build

from paintsched import InputError, Solver, SolverParameters, write_instance
from paintsched.experiments import bench, tune
from paintsched.experiments.spec.experiment import define_experiment
from paintsched.experiments.spec.run_specs import grid_setups
from paintsched.experiments.spec.solver_objects import PickledSolver
from paintsched.experiments.tuning.best_file import NamedSetting, write_best_file
from paintsched.experiments.tuning.definition import define_tuning
from paintsched.experiments.tuning.ranges import ChoiceRange, NumberRange, parse_range
from paintsched.registry import get_solver

BOWL = f"{SOLVERS}:bowl"
DAYS = [
    build({"a": {"minutes": {"w": 100 + n}}}).model_copy(update={"name": f"day{n}"})
    for n in range(8)
]
RANGES = {"size": (1, 60), "rate": "0.01..1", "shape": ["flat", "round"]}


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch, shared_workers):
    monkeypatch.chdir(tmp_path)
    for day in DAYS:
        write_instance(day, f"{day.name}.json")


def test_the_search_finds_the_best_region_confirms_it_and_writes_a_file_for_bench(tmp_path):
    """A random setting has a pause of 35 minutes on average, and the default one of 71."""
    frame = tune(DAYS[:2], BOWL, RANGES, confirm=DAYS[2:], trials=np.int64(48), out="out", jobs=1)
    search, confirmation = (frame[frame.stage == stage] for stage in ("search", "confirmation"))
    assert list(search.label[:2]) == ["bowl default"] * 2
    assert set(search.instance) == {"day0", "day1"}
    pauses = search[search.instance == "day0"].makespan - 100
    assert pauses.tail(12).mean() < 20 and pauses.min() <= 10 and search.gap.min() == 0
    best = frame.attrs["best"]
    assert (type(best["size"]), type(best["rate"]), best["shape"]) == (int, float, "round")
    assert len(confirmation) == 12 and not {"day0", "day1"} & set(confirmation.instance)
    assert "wins 6" in frame.attrs["summary"] and (tmp_path / "out" / "report.html").exists()

    assert (
        tomllib.loads((tmp_path / "out/best.toml").read_text())["solvers"][0]["parameters"] == best
    )
    again = bench("out/best.toml", jobs=1)
    assert list(again.key) == list(confirmation.key)
    assert list(bench(["out/best.toml", "day0.json"], jobs=1).instance) == ["day0"] * 2


def test_a_stopped_search_resumes_with_the_trials_of_an_unbroken_one(cli, tmp_path):
    """The solver waits in its 14th run, which is past the sampler's ten random trials."""
    log, lock = tmp_path / "log", tmp_path / "lock"
    lock.touch()
    (tmp_path / "search.toml").write_text(
        f"instances = ['day0.json']\nconfirm = ['day1.json']\nsolver = '{BOWL}'\ntrials = 20\n"
        f"parameters = {{log = '{log}', lock = '{lock}', stall = 0}}\n"
        "ranges = {size = '2..900:log', rate = '0.01..1'}\n"
    )
    command = ["tune", "search.toml", "--out", "out"]
    with subprocess.Popen([sys.executable, "-m", "paintsched", *command, "--jobs", "1"]) as first:
        wait_until(lambda: len(log_lines(log)) == 14)
        first.send_signal(signal.SIGTERM)
    assert first.returncode == 130
    lock.unlink()
    assert "at most 22 runs: 13 stored, 9 to run" in cli(*command, "--dry-run").out

    assert cli(*command, "--jobs", 2).code == 0
    assert len(log_lines(log)) == 20 + 2 + 1
    unbroken = tune("search.toml", jobs=1)
    assert set(unbroken.key) == {file.stem for file in tmp_path.glob("out/runs/*")}


def test_settings_that_fail_or_are_refused_never_win(cli, tmp_path):
    """Only size=1 with shape=round is refused, and shape=broken raises."""
    ranges = "--param", "size=1,20", "--param", "shape=round,broken", "--param", "patience=none"
    code, out, errors = cli(
        "tune", "day0.json", "--solver", BOWL, *ranges, "--trials", 12, "--out", "o"
    )
    assert code == 1 and "RuntimeError: broken" in errors
    assert "bowl size=20 shape=round" in out and "no other instance is left" in errors
    assert "'patience': None" in str(bench("o/best.toml", jobs=1).parameters[0])
    with pytest.raises(InputError, match="no setting so far"):
        tune(DAYS[0], BOWL, {"size": (2, 9)}, parameters={"shape": "broken"}, jobs=1)


def test_every_third_instance_is_held_out_and_none_is_used_twice():
    twin = DAYS[0].model_copy(update={"name": "twin"})
    keys = {"solver": BOWL, "ranges": RANGES}
    tuning = define_tuning([*DAYS[:2], twin, *DAYS[2:]], keys)
    assert [day.name for day in tuning.confirm] == ["day2", "day5"]
    assert len(tuning.instances) == 6
    with pytest.raises(InputError, match="'twin' is also tuned on"):
        define_tuning(DAYS, keys | {"confirm": [twin]})


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("size", "1..9", NumberRange(1, 9, False)),
        ("size", range(1, 10), NumberRange(1, 9, False)),
        ("size", (np.int64(1), np.int64(9)), NumberRange(1, 9, False)),
        ("size", np.array([1, 9]), ChoiceRange((1, 9))),
        ("rate", "1e-3..1:log", NumberRange(0.001, 1.0, True)),
        ("patience", ["none", "3"], ChoiceRange((None, 3))),
    ],
)
def test_a_range_takes_the_type_of_its_parameter(name, given, expected):
    assert repr(parse_range(get_solver(BOWL), name, given)) == repr(expected)


@given(st.floats(1e-6, 1e6), st.floats(1e-6, 1e6), st.floats(0, 1), st.booleans())
def test_rounding_keeps_a_real_in_its_range_and_near_its_sample(low, width, share, log):
    high = low + width
    sample = min(high, low + share * width)
    value = NumberRange(low, high, log).value(sample)
    assert low <= value <= high and abs(value - sample) <= width / 100


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--param size=5", "give a range"),
        ("--param size=9..2", "from low to high"),
        ("--param size=0..9", "size: should be greater than or equal to 1"),
        ("--param size=1.5..9", "size: should be a valid integer"),
        ("--param stall=0..9:log", "should start above 0"),
        ("--param note=1..9", "is not a number"),
        ("--param shape=flat,odd", "shape: should be 'flat'"),
        ("--param sise=1..9", "did you mean 'size'"),
        ("--param size=1..9 --trials 0", "trials"),
        ("--param size=1..9 --confirm day0.json", "is also tuned on"),
        ("--param size=1..9 --confirm absent.json", "absent.json"),
        ("--param size=1..9 --known absent.csv --dry-run", "absent.csv"),
    ],
)
def test_bad_flags(arguments, words, cli, tmp_path):
    code, _, errors = cli("tune", "day0.json", "--solver", BOWL, "--out", "out", *arguments.split())
    assert code == 2 and words in errors
    assert not (tmp_path / "out").exists()


def test_without_optuna_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(InputError, match=r"paintsched\[tune\]"):
        tune(DAYS, BOWL, RANGES)


def test_the_best_file_holds_none_at_any_depth_and_no_setting_that_it_cannot_hold(tmp_path, caplog):
    class Nested(SolverParameters):
        depths: tuple[int | None, ...] = (2, None)
        anything: Any = 0

    solver = Solver("nested", print, Nested)
    grid = {"depths": [[2, None]], "anything": [0, None]}
    experiment = define_experiment(DAYS[:1], [{"solver": solver, "grid": grid}], {})
    setups = grid_setups(experiment.solvers[0], PickledSolver(None, "1"), solver, experiment)
    write_best_file(tmp_path, experiment, DAYS[:1], [NamedSetting("a", s, solver) for s in setups])
    [entry] = tomllib.loads((tmp_path / "best.toml").read_text())["solvers"]
    assert entry["parameters"] == {"depths": [2, "none"], "anything": 0}
    assert "TOML cannot hold" in caplog.text
