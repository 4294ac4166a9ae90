"""Solvers from files and from installed packages."""

import subprocess
import sys

import pytest
from engine import specs_of
from support import OPTIMA, ROOT, case

from paintsched import InputError, check
from paintsched.experiments.execution.runner import execute
from paintsched.registry import get_solver

EXAMPLE = ROOT / "examples" / "hill_climbing.py"
IDLE = "def idle(instance, parameters, context):\n    context.details['x'] = {}\n"


def test_the_example_improves_on_its_start_and_repeats_itself(tmp_path):
    instance = case("r06x018")
    entry = {"solver": f"{EXAMPLE}:solver", "grid": {"max_iterations": [0, 300]}}
    specs = specs_of(entry, instances=[instance])
    start, end = execute(specs, tmp_path / "first", jobs=1)
    assert OPTIMA["r06x018"] <= end.makespan < start.makespan
    assert check(instance, end.schedule) == []
    assert execute(specs[1:], tmp_path / "second")[0].schedule == end.schedule


def test_the_manual_shows_the_example_as_it_is():
    assert EXAMPLE.read_text() in (ROOT / "docs" / "adding-a-solver.md").read_text()


def test_editing_a_solver_or_its_helper_runs_it_again(tmp_path):
    def details(own, helper):
        (tmp_path / "helper_of_idle.py").write_text(f"VALUE = {helper}")
        code = "import helper_of_idle\n" + IDLE.format(f"[{own}, helper_of_idle.VALUE]")
        (tmp_path / "mine.py").write_text(code)
        return execute(specs_of(f"{tmp_path}/mine.py:idle"), tmp_path)[0].details["x"]

    assert [details(1, 1), details(2, 1), details(2, 10)] == [[1, 1], [2, 1], [2, 10]]


def test_an_installed_entry_point(tmp_path):
    """A module and its metadata in a folder on the path are all that pip would install."""
    metadata = tmp_path / "mine-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: mine\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[paintsched.solvers]\nmine = mine:solver\n")
    declaration = "from paintsched import Solver\nsolver = Solver('mine', idle)\n"
    (tmp_path / "mine.py").write_text(IDLE.format(1) + declaration)
    script = "import paintsched.experiments as e; print(*e.bench('sp101', 'mine').status)"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.split() == [b"unknown"], done.stderr


@pytest.mark.parametrize(
    ("code", "suffix", "words"),
    [
        ("x = 1", "", "say which solver"),
        ("x = 1", ":x", "neither a paintsched.Solver nor a function"),
        (IDLE.format(1), ":idel", "did you mean 'idle'"),
        ("def broken(:", ":x", "SyntaxError"),
        ("\nimport absent_module", ":x", "line 2: ModuleNotFoundError"),
        ("raise SystemExit", ":x", "line 1: SystemExit"),
    ],
)
def test_a_bad_solver_file_is_bad_input(code, suffix, words, tmp_path):
    (tmp_path / "mine.py").write_text(code)
    with pytest.raises(InputError, match=words):
        get_solver(f"{tmp_path}/mine.py{suffix}")
