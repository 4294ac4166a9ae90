"""Solvers that are commands: shell scripts that misbehave, and the example in C++."""

import json
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from engine import TINY, is_alive, specs_of, wait_until
from support import ROOT, build, case

from paintsched import InputError, check, solve, write_instance
from paintsched.context import running_context
from paintsched.experiments import bench, grid, tune
from paintsched.experiments.execution.runner import execute
from paintsched.experiments.programs import process
from paintsched.experiments.programs.protocol import instance_lines
from paintsched.experiments.spec.experiment import read_experiment
from paintsched.experiments.spec.run_specs import run_specs
from paintsched.experiments.store.files import finished_runs, read_runs
from paintsched.indexed import IndexedInstance
from paintsched.registry import load_solver

# For TINY: its two tasks in a row, after a pause of 2.
NINE = "echo 0 2 0 0 5 0"
PAUSE = 'echo 0 "$1" 0 0 $(($1 + 3)) 0'


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch, shared_workers):
    monkeypatch.chdir(tmp_path)


def script(code, name="mine"):
    Path(name).write_text(f"#!/bin/sh\n{code}\n")
    Path(name).chmod(0o755)
    return f"./{name}"


def result_of(code, *arguments, instance=TINY, parameters=None, on_progress=None, **limits):
    """One run in this process."""
    entry = {"command": [script(code), *arguments], "parameters": parameters or {}}
    [spec] = specs_of(entry, instances=[instance], **limits)
    solver = load_solver(spec.setup.source)
    return solve(instance, solver, on_progress=on_progress, **limits, **spec.setup.given)


def test_the_instance_as_numbers():
    tasks = {
        "p": {"type": "pump"},
        "a": {"minutes": {"A": 5, "B": 7}, "pump": "p", "paint": "red", "neighbors": ["b"]},
        "b": {"minutes": {"B": 4}, "after": ["a"]},
    }
    day = build(tasks, ["P"], mixing_minutes=9, pot_life_minutes=90, share_delay_minutes=3)
    assert "".join(instance_lines(IndexedInstance(day))).splitlines() == [
        "1 3 3 1 9 90 3",
        "1 -1 -1 -1 -1 0 0 0",
        "0 0 0 5 7 -1 0 1 2",
        "0 -1 -1 -1 4 -1 1 1 1 1",
    ]


def test_every_kind_of_line_is_read():
    rows = [
        {"task": t, "worker": "w", "start": s, "end": e} for t, s, e in [("a", 0, 3), ("b", 4, 8)]
    ]
    code = "echo '# hello'; echo; echo evaluations 5; printf '0 2 0\\t0 5 0\\r\\n'\n"
    code += "echo iteration 1; echo bound 7; echo evaluations 12\n"
    code += f"printf '{json.dumps({'assignments': rows})}'"
    result = result_of(code)
    assert [point.makespan for point in result.trace] == [None, 9, 8]
    assert (result.trace_evaluations, result.lower_bound) == ((0, 5, 12), 7)
    assert [point.makespan for point in result.iterations] == [9]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("best so far: 9", "should be a schedule"),
        ("0 2 0 0 5", "has 5 numbers"),
        ("0 2.5 0 0 6 0", "should be a schedule"),
        ("-1 2 0 0 5 0", "worker -1 cannot do task 0 (a)"),
        ("0 2 2 0 5 0", "2 for mixing"),
        ("0 0 0 0 0 0", "does a and b at once"),
        ("0 -3 0 0 0 0", "infeasible schedule"),
        ("bound 10", "the bound 10 is wrong"),
        ("evaluations -1", "the total so far"),
        ('{"assignments": [', "JSON"),
        ('{"rows": []}', "assignments"),
    ],
)
def test_a_wrong_line_is_quoted_and_the_last_good_schedule_kept(line, words):
    result = result_of(f"{NINE}; echo '{line}'; sleep 300")
    assert (result.status, result.makespan) == ("error", 9)
    assert "line 2" in result.message and repr(line) in result.message and words in result.message


def test_arguments_arrive_as_they_are():
    text = "a b; touch hacked $HOME `id` {seed}"
    arguments = "{text}", "--n={n}", "{flag}", "{{seed}}", '{"a": 1}', "{seed}", "{max_evaluations}"
    parameters = {"text": text, "n": "007", "flag": True}
    code = 'cp "$1" given.json; shift; printf "%s\\n" "$@" > said'
    result_of(code, "{instance_json}", *arguments, parameters=parameters, time_limit=60)
    said = Path("said").read_text().splitlines()
    assert said == [text, "--n=007", "true", "{seed}", '{"a": 1}', "0", "2147483647"]
    assert json.loads(Path("given.json").read_text())["tasks"][1]["minutes"] == {"w": 4}


@pytest.mark.parametrize(
    ("code", "makespan"),
    [
        ("printf '0 2 0 0 5 0\\n0 1 0 0 4'; sleep 300", 9),
        (f"trap '' TERM; {NINE}; sleep 300", 9),
        (f"trap 'echo 0 1 0 0 4 0; exit 1' TERM; {NINE}; sleep 300 & wait", 8),
        (f"{NINE}; exec >&-; sleep 300", 9),
        (f"yes '{NINE[5:]}'", 9),
    ],
    ids=["cut off", "ignores SIGTERM", "prints on SIGTERM", "closes its output", "floods"],
)
def test_a_program_is_stopped_when_its_run_is_over(code, makespan, monkeypatch):
    if makespan == 8:
        monkeypatch.setattr(process, "_SECONDS_AFTER_SIGTERM", 60)

    def stop_at_first_schedule(point, schedule):
        if schedule:
            running_context().stop()

    result = result_of(code, on_progress=stop_at_first_schedule)
    assert (result.status, result.makespan) == ("feasible", makespan)


def test_only_a_program_that_knows_its_time_limit_may_print_just_after_it():
    assert result_of(f"sleep 2; {NINE}", time_limit=0.05).status == "unknown"
    assert result_of(f'sleep "$1"; {NINE}', "{time_limit}", time_limit=0.2).makespan == 9


def test_a_program_ends_with_all_that_it_started_once_its_schedule_is_optimal():
    assert result_of("sleep 300 & echo $! > pid; echo 0 0 0 0 3 0; wait").status == "optimal"
    wait_until(lambda: not is_alive(int(Path("pid").read_text())))


def test_a_budget_needs_a_count_and_nothing_found_far_beyond_it_counts():
    code = f"echo evaluations 10; {NINE}; echo evaluations 12; echo 0 0 0 0 3 0"
    assert result_of(code, "{max_evaluations}", max_evaluations=10).makespan == 9
    with pytest.raises(InputError, match="no line `evaluations N`"):
        result_of(NINE, "{max_evaluations}", max_evaluations=10)


def test_failures_are_stored_with_their_kind_and_the_programs_errors():
    codes = f"{NINE}; echo out of luck >&2; exit 3", "kill -SEGV $$", "echo 0 0 0 0 0 0"
    entries = [{"command": [script(code, f"mine{n}")]} for n, code in enumerate(codes)]
    runs = execute(specs_of(*entries), "out", jobs=1)
    assert [run.failure for run in runs] == ["crash", "crash", "wrong-schedule"]
    assert "code 3" in runs[0].message and "out of luck" in runs[0].output
    assert (runs[0].makespan, "SIGSEGV" in runs[1].message) == (9, True)


def test_the_key_covers_the_program_its_scripts_and_listed_files_but_no_log():
    def key(label="a"):
        command = ["./mine", "main.py", "log.txt", "{seed}"]
        return specs_of({"command": command, "files": ["*.cfg"], "label": label})[0].key

    for name in "main.py", "log.txt", "a.cfg":
        Path(name).write_text("1")
    script(NINE)
    keys = [key()]
    Path("log.txt").write_text("22")
    assert key("b") == keys[0]
    for name in "mine", "main.py", "a.cfg", "b.cfg":
        Path(name).write_text("22")
        keys.append(key())
    assert len(set(keys)) == 5


def test_a_program_that_changes_during_an_experiment_gets_no_run_under_the_old_key():
    specs = specs_of({"command": [script(NINE)]})
    script("echo 0 0 0 0 3 0 # edited")
    assert execute(specs, "out")[0].failure == "refused"


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ({"command": "./mine {instance}"}, "should be a list"),
        ({"command": ["./mine {instance}"]}, "an item of its own"),
        ({"command": ["./absent"]}, "no program './absent'"),
        ({"command": ["mine"]}, "write './mine'"),
        ({"command": ["./plain.txt"]}, "not executable"),
        ({"command": ["./mine", "{instanse}"]}, "did you mean 'instance'"),
        ({"command": ["./mine"], "grid": {"size": [1]}}, "has no {size}"),
        ({"command": ["./mine", "{seed}"], "grid": {"seed": [1]}}, "reserved"),
        ({"command": ["./mine", "{copy}"], "grid": {"copy": [1]}}, "reserved"),
        ({"command": ["./mine", "{x}"], "parameters": {"x": [1]}}, "should be a number"),
        ({"command": ["./mine", "{time_limit}"]}, "has no stopping criterion"),
        ({"command": ["./mine"], "solver": "iss"}, "not both"),
        ({"command": ["./mine"], "files": ["*.class"]}, "matches no file"),
        ({"command": ["./mine", "{instance}"], "rules": ["breaks"]}, "only {instance_json}"),
        ({"command": ["./mine"], "directory": "absent"}, "no folder"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_command_is_refused_before_any_run(entry, words):
    script(NINE)
    Path("plain.txt").touch()
    with pytest.raises(InputError) as refusal:
        specs_of(entry)
    assert words in str(refusal.value)


def test_a_grid_from_flags_writes_a_best_file_that_finds_the_program(cli):
    write_instance(TINY, "tiny.json")
    flags = "--command", f"{script(PAUSE, 'my prog')!r} {{pause}}", "--param", "pause=5,1,3"
    assert cli("grid", "tiny.json", *flags, "--out", "deep/out", "--jobs", 1).code == 0
    [entry] = tomllib.loads(Path("deep/out/best.toml").read_text())["solvers"]
    assert entry["parameters"] == {"pause": 1}
    assert "1 stored" in cli("bench", "deep/out/best.toml", "--out", "deep/out", "--dry-run").out


@pytest.mark.parametrize(("parameters", "default"), [({}, 5), ({"pause": 8}, 8)])
def test_a_command_is_tuned_against_its_given_value_or_the_middle(parameters, default):
    command = {"command": [script(PAUSE), "{pause}"]}
    runs = tune(TINY, command, {"pause": "1..9"}, parameters=parameters, trials=8, jobs=1)
    assert runs.makespan[0] == 7 + default
    assert runs.attrs["best"] == {"pause": runs.makespan.min() - 7}


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    if not (compiler := shutil.which("c++")):
        pytest.skip("there is no C++ compiler")
    program = tmp_path_factory.mktemp("example") / "local_search"
    subprocess.run([compiler, "-o", program, ROOT / "examples" / "local_search.cpp"], check=True)
    return program


def test_the_cpp_example_improves_on_its_start_and_keeps_to_its_budget(example):
    shutil.copy(example, ".")
    shutil.copy(ROOT / "examples" / "local_search.toml", ".")
    days = [case("r06x018"), "sp205"]
    runs = bench(["local_search.toml", *days], max_evaluations=60, seeds=1, jobs=1)
    assert set(runs.status) == {"feasible"} and set(runs.evaluations) == {60}
    command = {"command": ["./local_search", "{instance}", "0", "60", "{n}", "1"]}
    first, last = grid("sp205", command, {"n": [1, 200]}, jobs=1).makespan
    assert last < first


@pytest.mark.slow
def test_the_cpp_example_in_a_grid_is_killed_resumed_and_recompiled(example):
    shutil.copy(example, ".")
    text = (ROOT / "examples" / "local_search.toml").read_text().replace("20_000", "500")
    Path("grid.toml").write_text(text)
    command = [sys.executable, "-m", "paintsched", "grid", "grid.toml", "sp112", "--out", "out"]
    command += ["--jobs", "1"]
    with subprocess.Popen(command) as first:
        wait_until(lambda: len(list(Path("out").glob("runs/*.json"))) >= 2)
        first.kill()
    before = read_runs("out")
    specs = run_specs(read_experiment("grid.toml", instances=["sp112"]))
    resumed = execute(specs, "out", jobs=1)
    assert len(before) < len(resumed) == 9 and all(run in resumed for run in before)
    assert not any(check("sp112", run.schedule) for run in resumed)

    source = (ROOT / "examples" / "local_search.cpp").read_text().replace("<= best", "< best")
    Path("changed.cpp").write_text(source)
    subprocess.run(["c++", "-o", "local_search", "changed.cpp"], check=True)
    changed = run_specs(read_experiment("grid.toml", instances=["sp112"]))
    assert finished_runs(Path("out"), changed) == {}
    assert [run.failure for run in execute(changed, "out", jobs=1)] == [None] * 9
