"""Each call of `run` imports a small package anew, as a new process would."""

import importlib
import os
import sys
import threading
import time
from typing import NamedTuple

import numba
import numpy as np
import pytest
from filelock import FileLock
from numba.core import compiler, event

from paintsched.jit import cache, decorators, internals, simd
from paintsched.jit.cache_key import compiler_key, function_key

SOURCES = {
    "__init__.py": "",
    "entry.py": """
from paintsched.jit.decorators import compiled
from . import constants
from .callee import scaled

@compiled
def answer(number):
    return scaled(number) + constants.OFFSET
""",
    "callee.py": """
import numpy as np
from paintsched.jit.decorators import hot

FACTORS = np.array([2, 3])

def unrelated():
    return 1

@hot
def scaled(number):
    # a comment
    return FACTORS[0] * number
""",
    "constants.py": "OFFSET = 0",
}


class Package:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        for name, text in SOURCES.items():
            (folder / name).write_text(text)

    def edit(self, name, old, new):
        text = (self.folder / name).read_text()
        assert old in text
        (self.folder / name).write_text(text.replace(old, new))

    def function(self):
        for name in [name for name in sys.modules if name.startswith("kernels")]:
            del sys.modules[name]
        return importlib.import_module("kernels.entry").answer

    def run(self):
        """The answer, and whether it had to be compiled."""
        with event.install_recorder("numba:compile") as recorder:
            return self.function()(21), bool(recorder.buffer)

    def key(self):
        return function_key(self.function(), (numba.int64,))


@pytest.fixture
def package(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "cache" / ("0" * 16))
    return Package(tmp_path / "kernels")


def test_code_is_compiled_once_and_again_after_an_edit_of_its_callee(package):
    assert [package.run(), package.run()] == [(42, True), (42, False)]
    package.edit("callee.py", "* number", "+ number")
    assert package.run() == (23, True)


@pytest.mark.parametrize(
    ("file", "old", "new", "matters"),
    [
        ("callee.py", "[2, 3]", "[4, 3]", True),
        ("callee.py", "FACTORS[0]", "FACTORS[1]", True),
        ("callee.py", "@hot", "@hot(fastmath=True)", True),
        ("constants.py", "0", "1", True),
        ("constants.py", "0", "0.0", True),
        ("callee.py", "# a comment", "# another\n\n    # comment", False),
        ("callee.py", "# a comment", '"""A docstring."""', False),
        ("callee.py", "return 1", "return 2", False),
        ("entry.py", "@compiled", "OTHER = 1\n\n@compiled", False),
    ],
)
def test_the_key_changes_exactly_when_the_code_does(package, file, old, new, matters):
    before = package.key()
    package.edit(file, old, new)
    assert (package.key() != before) == matters


def test_the_key_includes_the_code_of_an_intrinsic(package, monkeypatch):
    package.edit(
        "callee.py", "import numpy as np", "import numpy as np\nfrom paintsched.jit import simd"
    )
    package.edit("callee.py", "* number", "* simd.count_less")
    before = package.key()
    monkeypatch.setattr(simd, "LANES", 8)
    assert package.key() != before


def test_an_argument_that_is_returned_or_replaced_keeps_its_references(package):
    """Our pipeline counts no references to arguments, and must still count all others."""

    @decorators.compiled
    def pick(given, turns):
        first, second = given.copy(), given
        for _ in range(turns):
            first = second
            second = first.copy()
        return first

    given = np.arange(3)
    before = sys.getrefcount(given)
    assert [pick(given, turns).tolist() for turns in range(4)] == [[0, 1, 2]] * 4
    assert sys.getrefcount(given) == before


def test_the_key_knows_the_order_of_an_arguments_fields(package):
    def key(*fields):
        pair = NamedTuple("Pair", [(name, int) for name in fields])
        return function_key(package.function(), (numba.typeof(pair(1, 2)),))

    assert key("a", "b") == key("a", "b") != key("b", "a")


@pytest.mark.parametrize(
    ("setting", "value", "matters"),
    [("OPT", 0, True), ("BOUNDSCHECK", 1, True), ("NUMBA_NUM_THREADS", 99, False)],
)
def test_the_key_includes_numbas_settings(monkeypatch, setting, value, matters):
    before = compiler_key()
    monkeypatch.setattr(numba.config, setting, value)
    assert (compiler_key() != before) == matters


@pytest.mark.parametrize(
    "damage",
    [lambda code: b"", lambda code: code[:-100], lambda code: code[:900] + b"??" + code[902:]],
    ids=["empty", "cut short", "overwritten"],
)
def test_a_damaged_file_is_replaced(package, damage):
    package.run()
    (file,) = cache.cache_folder().glob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert [package.run(), package.run()] == [(42, True), (42, False)]


def test_a_cache_that_cannot_be_written_gets_one_warning(package, caplog):
    cache.cache_folder().parent.write_text("a file in the folder's place")
    assert [package.run(), package.run()] == [(42, True), (42, True)]
    assert caplog.text.count("set NUMBA_CACHE_DIR") == 1


def test_code_that_another_process_is_compiling_is_waited_for(package, monkeypatch):
    package.run()
    (file,) = cache.cache_folder().glob("*.nbc")
    code, locked, missed = file.read_bytes(), threading.Event(), threading.Event()
    file.unlink()

    def compile_elsewhere():
        with FileLock(file.with_suffix(".lock")):
            locked.set()
            missed.wait(60)
            time.sleep(0.1)
            file.write_bytes(code)

    monkeypatch.setattr(cache, "miss_listeners", [missed.set])
    threading.Thread(target=compile_elsewhere).start()
    locked.wait()
    assert package.run() == (42, False)


def test_only_our_code_that_nobody_has_used_for_a_month_is_removed(package):
    root, name = cache.cache_folder().parent, f"paintsched.kernel-{'1' * 16}.nbc"
    unused, in_use = root / ("a" * 16) / name, root / ("b" * 16) / name
    foreign = [root / ("b" * 16) / "paintsched.notes.txt", root / "another program" / name]
    for path in unused, in_use, *foreign:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
        os.utime(path, (time.time() if path == in_use else 0, 0))
    package.run()
    assert not unused.parent.exists()
    assert all(path.exists() for path in (in_use, *foreign))


def test_loading_marks_code_as_used(package):
    package.run()
    (file,) = cache.cache_folder().glob("*.nbc")
    os.utime(file, (0, 0))
    package.run()
    assert file.stat().st_mtime > 0


@pytest.mark.parametrize("name", ["rtsys", "_reduce", "_rebuild", "dumps", "global_compiler_lock"])
def test_code_is_still_cached_if_a_private_name_is_renamed(package, monkeypatch, name):
    find = internals.find
    monkeypatch.setattr(internals, "find", lambda path: None if name in path else find(path))
    assert [package.run(), package.run()] == [(42, True), (42, False)]
    package.edit("constants.py", "0", "1")
    assert package.run() == (43, True)


@pytest.mark.parametrize("name", ["_reduce", "_rebuild"])
def test_code_still_runs_if_numbas_own_cache_fails_too(package, monkeypatch, name):
    monkeypatch.delattr(compiler.CompileResult, name)
    assert [package.run(), package.run()] == [(42, True), (42, True)]


@pytest.mark.parametrize("name", ["CPUTargetOptions", "_finalize_final_module", "lowering_class"])
def test_code_is_compiled_without_the_private_options_and_our_pipeline(package, monkeypatch, name):
    find = internals.find
    with monkeypatch.context() as patch:
        patch.setattr(internals, "find", lambda path: None if name in path else find(path))
        patch.setattr(internals, "pipeline", internals.pipeline.__wrapped__)
        patch.delitem(sys.modules, decorators.__name__)
        patch.setattr(sys.modules["paintsched.jit"], "decorators", decorators)
        assert package.run() == (42, True)
        options = sys.modules["kernels.callee"].scaled.targetoptions
        assert "_nrt" not in options or internals.pipeline() is None


def test_this_numba_has_all_the_private_names():
    """If not, all still works, but more slowly, and `internals` should follow the change."""
    assert internals.pipeline() and internals.can_serialize()
    assert internals.find("runtime:rtsys.initialize")
    assert len(internals.known_options(_nrt=0, no_cpython_wrapper=1, no_cfunc_wrapper=1)) == 3
