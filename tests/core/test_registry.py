"""Solvers in files: they import as under plain Python, and their version names their code."""

import pickle
import shutil
import statistics
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from engine import TINY, write_files

from paintsched import InputError, solve
from paintsched.registry import find_solver, get_solver, load_solver

IDLE = "def idle(instance, parameters, context):\n    pass\n"
# For each way to import: the top of the solver's file, the body of its function, and its helpers.
# They reach the value VALUE by different routes.
IMPORTS = {
    "at the top": ("import helper", "x = helper.X", {"helper.py": "X = VALUE"}),
    "in the function": ("", "from helper import X as x", {"helper.py": "X = VALUE"}),
    "nested": ("import a", "x = a.b.X", {"a.py": "import b", "b.py": "X = VALUE"}),
    "package": (
        "import ops",
        "x = ops.X",
        {"ops/__init__.py": "from .deep.moves import X", "ops/deep/moves.py": "X = VALUE"},
    ),
    "namespace package": ("from ops.moves import X", "x = X", {"ops/moves.py": "X = VALUE"}),
    "named like a library": (
        "import statistics",
        "x = statistics.X",
        {"statistics.py": "X = VALUE"},
    ),
    "importlib": (
        "import importlib",
        "x = importlib.import_module('helper').X",
        {"helper.py": "X = VALUE"},
    ),
}
# No scan can follow these.
DYNAMIC_IMPORTS = {
    "computed name": ("", "x = __import__('HELPER'.lower()).X", {"helper.py": "X = VALUE"}),
    "changed path": (
        "import os, sys\nsys.path.insert(0, os.path.dirname(__file__) + '/lib')",
        "from helper import X as x",
        {"lib/helper.py": "X = VALUE"},
    ),
    "by path": (
        "import os, runpy\nX = runpy.run_path(os.path.dirname(__file__) + '/' + 'helper.py')['X']",
        "x = X",
        {"helper.py": "X = VALUE"},
    ),
}


def write_solver(folder, way, value):
    top, body, helpers = (IMPORTS | DYNAMIC_IMPORTS)[way]
    code = f"{top}\ndef f(instance, context):\n    {body}\n    context.details['x'] = x\n"
    files = {name: text.replace("VALUE", str(value)) for name, text in helpers.items()}
    write_files(folder, {"mine.py": code, **files})
    return f"{folder}/mine.py:f"


def found_by(solver):
    result = solve(TINY, solver)
    assert result.exception is None
    return result.details["x"]


@pytest.mark.parametrize("way", IMPORTS | DYNAMIC_IMPORTS)
def test_two_solvers_in_one_process_each_get_their_own_helper(way, tmp_path):
    path, finders = list(sys.path), list(sys.meta_path)
    one, two = (get_solver(write_solver(tmp_path / str(n), way, n)) for n in (1, 2))
    assert [found_by(one), found_by(two), found_by(one)] == [1, 2, 1]
    assert one.version != two.version
    assert (sys.path, sys.meta_path) == (path, finders)
    assert sys.modules["statistics"] is statistics and not {"helper", "mine"} & sys.modules.keys()


@pytest.mark.parametrize("way", IMPORTS | DYNAMIC_IMPORTS)
def test_an_edit_between_two_calls_takes_effect(way, tmp_path):
    assert [found_by(write_solver(tmp_path, way, value)) for value in (1, 20, 1)] == [1, 20, 1]


@pytest.mark.parametrize("way", IMPORTS)
def test_a_solver_that_was_read_needs_no_files(way, tmp_path):
    source = pickle.dumps(find_solver(write_solver(tmp_path / "gone", way, 3)))
    shutil.rmtree(tmp_path / "gone")
    assert found_by(load_solver(pickle.loads(source))) == 3


def test_the_version_is_that_of_the_code_in_any_folder_and_of_no_other_file(tmp_path):
    """The digest is the one that release f0f144e gives this solver."""
    names = [write_solver(tmp_path / folder, "package", 1) for folder in "ab"]
    write_files(tmp_path / "b", {"analysis.py": "import ops"})
    assert [get_solver(name).version for name in names] == ["1+f.5b1d038a62dcfdbb"] * 2


def test_a_solver_named_like_a_library_can_import_that_library(tmp_path):
    code = (
        "import random\ndef f(instance, context):\n    context.details['x'] = random.randint(4, 4)"
    )
    write_files(tmp_path, {"random.py": code})
    assert found_by(f"{tmp_path}/random.py:f") == 4


def test_threads_take_turns_with_helpers_of_one_name(tmp_path):
    """Without turns, the first solver would import the second's helper."""
    code = (
        "import time\ndef f(instance, context):\n    context.report_bound(8)\n    time.sleep(0.2)\n"
        "    import helper\n    context.details['x'] = helper.X\n"
    )
    for n in (1, 2):
        write_files(tmp_path / str(n), {"mine.py": code, "helper.py": f"X = {n}"})
    one, two = (get_solver(f"{tmp_path}/{n}/mine.py:f") for n in (1, 2))
    running = threading.Event()

    def on_progress(point, _):
        if point.lower_bound == 8:
            running.set()

    with ThreadPoolExecutor() as threads:
        first = threads.submit(solve, TINY, one, on_progress=on_progress)
        running.wait()
        assert found_by(two) == 2
    assert first.result().details["x"] == 1


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_process_pool_runs_the_code_that_was_read(method, tmp_path):
    code = f"""
import multiprocessing, helper
def own(x):
    return helper.double(x) + 1
def f(instance, context):
    with multiprocessing.get_context({method!r}).Pool(1) as pool:
        context.details['x'] = [pool.apply(helper.double, [2]), pool.apply(own, [2])]
"""
    write_files(
        tmp_path / "gone", {"my solver.py": code, "helper.py": "def double(x): return 2 * x"}
    )
    solver = get_solver(f"{tmp_path}/gone/my solver.py:f")
    shutil.rmtree(tmp_path / "gone")
    assert found_by(solver) == [4, 5]


@pytest.mark.parametrize(
    ("code", "suffix", "words"),
    [
        ("x = 1", "", "say which solver"),
        ("x = 1", ":x", "neither a paintsched.Solver nor a function"),
        (IDLE, ":idel", "did you mean 'idle'"),
        ("def broken(:", ":x", "SyntaxError"),
        ("\nimport absent_module", ":x", "line 2: ModuleNotFoundError"),
        ("raise SystemExit", ":x", "line 1: SystemExit"),
        ("import helper", ":x", "line 1: helper.py, line 3: ZeroDivisionError"),
    ],
)
def test_a_bad_solver_file_is_bad_input(code, suffix, words, tmp_path):
    write_files(tmp_path, {"mine.py": code, "helper.py": "\n\n1 / 0"})
    with pytest.raises(InputError, match=words):
        get_solver(f"{tmp_path}/mine.py{suffix}")
