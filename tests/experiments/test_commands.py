"""`bench` and `grid`, on the command line and from Python."""

import csv
from pathlib import Path

import numpy as np
import pytest
from engine import SOLVERS, TINY, log_lines, solver, specs_of

from paintsched import write_instance
from paintsched.experiments import bench, grid, load_runs
from paintsched.experiments.execution.runner import execute

STEADY = f"{SOLVERS}:steady"


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch, shared_workers):
    monkeypatch.chdir(tmp_path)
    write_instance(TINY, "tiny.json")


def table(folder):
    with (folder / "runs.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_failed_runs_are_reported_as_such_and_the_exit_code_is_1(cli, tmp_path):
    entries = {"hangs": "hard_time_limit = 0.5", "allocates": "memory_limit = 250"}
    entries |= dict.fromkeys(["segfaults", "overlaps", "simple"], "")
    (tmp_path / "trial.toml").write_text(
        "instances = ['tiny.json']\n"
        + "".join(f"[[solvers]]\nsolver = '{SOLVERS}:{n}'\n{x}\n" for n, x in entries.items())
    )
    code, out, errors = cli("bench", "trial.toml", "--out", "out")
    assert code == 1
    assert "4 of 5 runs failed" in errors and "in segfaults" in errors
    failures = "timeout", "memory", "crash", "wrong-schedule"
    for name, failure in zip(entries, failures, strict=False):
        assert f"{name} on instance, seed 0: {failure}: " in errors
    assert all(name in out for name in entries)
    assert sorted(row["status"] for row in table(tmp_path / "out")) == ["error"] * 4 + ["optimal"]


def test_a_grid_from_flags_then_its_dry_run(cli, tmp_path):
    command = ["grid", "tiny.json", "--solver", STEADY, "--out", "out", "--param", "note=<b>,=1+1"]
    command += ["--param", "weights=[1,2],[]", "--param", "max_iterations=1"]
    code, out, _ = cli(*command)
    assert code == 0 and "default" in out.split("\n\n")[-1].lower()
    assert [row["label"] for row in table(tmp_path / "out")][:4] == [
        f"steady note={note} weights={w}" for note in ("<b>", "=1+1") for w in ([1, 2], [])
    ]
    assert (tmp_path / "out" / "report.html").exists()
    best = bench("out/best.toml", jobs=1)
    assert list(best.label) == ["steady tuned", "steady default"]
    assert best.makespan[0] == load_runs("out").makespan.min()
    assert set(best.key) <= set(load_runs("out").key)
    dry_run = cli(*command, "--seeds", 3, "--dry-run").out
    assert "12 runs: 4 stored, 8 to run" in dry_run
    assert "for the default setting, 3 runs: 1 stored, 2 to run" in dry_run


def test_a_dry_run_counts_and_writes_nothing(cli, tmp_path):
    """14 × 2 × 3 runs in 42 rounds of 60 s, or of 60 × 1.25 + 10 = 85 s."""
    solvers = "--solver", STEADY, "--solver", f"{SOLVERS}:simple"
    settings = "--seeds", 3, "--time-limit", 60, "--jobs", 2, "--out", "out", "--dry-run"
    code, out, _ = cli("bench", "sp1*", *solvers, *settings)
    assert code == 0 and not (tmp_path / "out").exists()
    assert out.splitlines() == [
        "84 runs: 0 stored, 84 to run",
        "84 with threads=1, 2 at a time",
        "at most 42 min 0 s if the solvers keep their time limits",
        "at most 59 min 30 s if every run is killed at its hard time limit",
    ]


def test_flags_override_the_file(cli, tmp_path):
    (tmp_path / "trial.toml").write_text(
        f"instances = ['sp101']\nsolvers = ['{STEADY}']\nseeds = 9"
    )
    assert cli("bench", "trial.toml", "--seeds", 2, "--dry-run").out.startswith("2 runs")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("bench tiny.json --out out", "no solver is named"),
        ("bench tiny.json --solver S", "--out is missing"),
        ("bench tiny.json --solver S --out tiny.json", "cannot be written"),
        ("bench tiny.json --solver S --out out --seeds 0", "seeds"),
        ("bench tiny.json --solver S --out out --time-limit nan", "time_limit"),
        ("bench tiny.json --solver S --out out --known absent.csv", "absent.csv"),
        ("bench tiny.json --solver S --out out --param nose=1", "did you mean 'note'"),
        ("bench tiny.json --solver S --known absent.csv --dry-run", "absent.csv"),
        ("bench tiny.json --solver S --out tiny.json --dry-run", "cannot be written"),
        ("bench tiny.json --solver S --format nonsense --dry-run", "nonsense"),
        ("bench tiny.json --solver S --encoding nonsense --dry-run", "nonsense"),
        ("bench tiny.json --solver S --out out --max-evaluations 0", "max_evaluations"),
        ("bench trial.toml --solver S --out out", "lists its own instances and solvers"),
        ("grid tiny.json --solver S --out out --param stall=1,,2", "has an empty value"),
        ("grid tiny.json --solver S --out out --param weights=[1", "malformed JSON"),
        ("grid tiny.json --solver S --out out --param stall=1,1", "listed 2 times"),
    ],
)
def test_bad_flags(arguments, words, cli, tmp_path):
    code, _, errors = cli(*(STEADY if word == "S" else word for word in arguments.split()))
    assert code == 2 and words in errors
    assert not (tmp_path / "out").exists()


def test_python_gives_a_frame_and_leaves_no_files_unless_asked(tmp_path):
    frame = bench(TINY, [f"{SOLVERS}:simple", solver("raises", label="bad")], seeds=[4], jobs=1)
    columns = ["label", "seed", "status", "makespan"]
    assert frame[columns].to_numpy().tolist() == [
        ["simple", 4, "optimal", 7],
        ["bad", 4, "error", 14],
    ]
    frame = grid("tiny.json", STEADY, {"max_iterations": range(2)}, parameters={"note": "x"})
    assert list(frame["label"]) == ["steady max_iterations=0", "steady max_iterations=1"]
    assert frame["makespan"][0] == 10**6 + 7 > frame["makespan"][1]
    assert "The default (max_iterations=3)" in frame.attrs["summary"]
    assert [file.name for file in tmp_path.iterdir()] == ["tiny.json"]


def test_numpy_values_and_paths_are_taken_for_their_plain_twins(tmp_path):
    """The gaps are measured against the known optimum of 7, with or without `out`."""
    (tmp_path / "known.csv").write_text("instance,optimum\ninstance,7\n")
    plain = grid(
        "tiny.json",
        STEADY,
        {"max_iterations": [1, 2]},
        parameters={"note": "x", "weights": [1]},
        seeds=2,
        time_limit=5,
        known="known.csv",
        jobs=1,
    )
    frame = grid(
        np.array(["tiny.json"]),
        Path(STEADY),
        {"max_iterations": np.arange(1, 3)},
        parameters={"note": Path("x"), "weights": np.array([1])},
        seeds=np.arange(2),
        time_limit=np.float32(5),
        threads=np.int64(1),
        jobs=np.int64(1),
        out=Path("out"),
    )
    assert list(frame.key) == list(plain.key)
    assert list(plain.gap) == pytest.approx(list(100 * (plain.makespan / 7 - 1)))
    stored = load_runs("out", known=Path("known.csv")).set_index("key")
    assert list(stored.gap[plain.key]) == list(plain.gap)
    assert set(stored.label) - set(frame.label) == {"steady default"}


def test_a_folder_of_runs_stands_beside_new_ones_and_is_not_run(cli, tmp_path):
    log = tmp_path / "log"
    execute(specs_of(solver("steady", parameters={"log": str(log)})), "theirs")
    frame = bench(TINY, solver("simple"), against="theirs", jobs=1)
    assert set(frame.label) == {"simple", "steady"} and len(log_lines(log)) == 1
    assert list(load_runs("theirs", solvers="ste*").label) == ["steady"]
    code, _, errors = cli("bench", "sp101", "--solver", STEADY, "--against", "theirs", "--out", "o")
    assert code == 2 and "theirs" in errors and not (tmp_path / "o").exists()
