import pytest

from paintsched.heuristics.jit import cache
from paintsched.heuristics.jit.decorators import compiled


def doubled(number):
    return 2 * number


def is_compiled_anew():
    """Call `doubled` as a new process would."""
    function = compiled(doubled)
    assert function(21) == 42
    return not function.stats.cache_hits


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_folder", lambda: tmp_path / "cache")
    cache._warn_once.cache_clear()
    return tmp_path / "cache"


def test_code_is_compiled_once(folder):
    assert [is_compiled_anew(), is_compiled_anew()] == [True, False]


@pytest.mark.parametrize(
    "damage",
    [lambda code: b"", lambda code: code[:-100], lambda code: code[:900] + b"??" + code[902:]],
    ids=["empty", "cut short", "overwritten"],
)
def test_a_damaged_file_is_replaced(folder, damage):
    is_compiled_anew()
    (file,) = folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [is_compiled_anew(), is_compiled_anew()] == [True, False]


def test_a_cache_that_cannot_be_written_gets_one_warning(folder, caplog):
    folder.write_text("a file in the folder's place")
    assert [is_compiled_anew(), is_compiled_anew()] == [True, True]
    assert caplog.text.count("set NUMBA_CACHE_DIR") == 1
