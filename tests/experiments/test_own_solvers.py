"""Solvers from files and from installed packages."""

import os
import subprocess
import sys

from engine import specs_of, write_files
from support import OPTIMA, ROOT, case

from paintsched import check
from paintsched.experiments.execution.runner import execute
from paintsched.experiments.store.files import finished_runs

EXAMPLE = ROOT / "examples" / "hill_climbing.py"
IDLE = "def idle(instance, parameters, context):\n    context.details['x'] = {}\n"


def test_the_example_improves_on_its_start_and_repeats_itself(tmp_path, shared_workers):
    instance = case("r06x018")
    entry = {"solver": f"{EXAMPLE}:solver", "grid": {"max_iterations": [0, 300]}}
    specs = specs_of(entry, instances=[instance])
    start, end = execute(specs, tmp_path / "first", jobs=1)
    assert OPTIMA["r06x018"] <= end.makespan < start.makespan
    assert check(instance, end.schedule) == []
    assert execute(specs[1:], tmp_path / "second")[0].schedule == end.schedule


def test_the_manual_shows_the_examples_as_they_are():
    pages = ("adding-a-solver.md", "experiments.md", "tuning.md", "any-language.md")
    manual = "".join((ROOT / "docs" / page).read_text("utf-8") for page in pages)
    files = "comparison.toml", "tuning.toml", "local_search.toml"
    for name in ("genetic_algorithm.py", "hill_climbing.py", *files):
        assert (ROOT / "examples" / name).read_text("utf-8") in manual


def test_editing_a_solver_or_its_helper_runs_it_again(tmp_path):
    def details(own, helper):
        (tmp_path / "helper_of_idle.py").write_text(f"VALUE = {helper}")
        code = "import helper_of_idle\n" + IDLE.format(f"[{own}, helper_of_idle.VALUE]")
        (tmp_path / "mine.py").write_text(code)
        return execute(specs_of(f"{tmp_path}/mine.py:idle"), tmp_path)[0].details["x"]

    assert [details(1, 1), details(2, 1), details(2, 10)] == [[1, 1], [2, 1], [2, 10]]


def test_an_installed_entry_point_is_run_again_when_its_package_changes(tmp_path):
    """A module and its metadata in a folder on the path are all that pip would install."""
    metadata = tmp_path / "mine-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: mine\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[paintsched.solvers]\nmine = mine:solver\n")
    declaration = "from paintsched import Solver\nsolver = Solver('mine', idle)\n"
    script = (
        "import paintsched.experiments.execution.runner as r, engine;"
        "[run] = r.execute(engine.specs_of('mine'), 'out'); print(run.status, run.details['x'])"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT / "tests" / "helpers")}
    for value in (1, 20):
        (tmp_path / "mine.py").write_text(IDLE.format(value) + declaration)
        output = subprocess.check_output(
            [sys.executable, "-c", script], cwd=tmp_path, env=environment
        )
        assert output.decode().split() == ["unknown", str(value)]


def test_an_edit_during_an_experiment_does_not_reach_its_runs(tmp_path):
    code = "import helper\n" + IDLE.format("helper.X")
    write_files(tmp_path, {"mine.py": code, "helper.py": "X = 1"})
    specs = specs_of(f"{tmp_path}/mine.py:idle")
    write_files(tmp_path, {"helper.py": "X = 2"})
    assert execute(specs, tmp_path)[0].details["x"] == 1


def test_code_that_no_scan_finds_is_checked_before_its_run_is_reused(tmp_path, caplog):
    """The helper's name is computed. In the second run, the solver edits it after the import."""
    code = IDLE.format("__import__('HELPER'.lower()).X")
    edit = "    if context.seed: open(__file__.replace('mine', 'helper'), 'w').write('X = 300')\n"
    write_files(tmp_path, {"mine.py": code + edit, "helper.py": "X = 1"})

    def found(seeds):
        runs = execute(specs_of(f"{tmp_path}/mine.py:idle", seeds=seeds), tmp_path / "out", jobs=1)
        return [run.details["x"] for run in runs]

    assert found([0]) == [1]
    assert len(finished_runs(tmp_path / "out", specs_of(f"{tmp_path}/mine.py:idle"))) == 1
    write_files(tmp_path, {"helper.py": "X = 20"})
    assert found([0, 1, 2]) == [20, 20, 300]
    assert "helper.py was edited during the experiment" in caplog.text
    assert found([0]) == [300]


def test_the_users_traceback_is_shown_and_pdb_stops_there(tmp_path):
    code = "def f(instance, context):\n    secret = 6 * 7\n    return [][secret]\n"
    write_files(tmp_path, {"mine.py": code})
    command = [sys.executable, "-m", "paintsched", "bench", "sp101", "--solver", "mine.py:f"]
    command += ["--seeds", "3", "--jobs", "1", "--out", "out", "--pdb"]
    done = subprocess.run(
        command, cwd=tmp_path, input="p secret\nq\n", capture_output=True, text=True
    )
    assert done.returncode == 1 and "(Pdb) 42" in done.stdout
    assert "return [][secret]" in done.stderr and done.stderr.count('File "') == 1
    assert len(list(tmp_path.glob("out/failed/*"))) == 1
