import os
import time
from functools import partial
from operator import methodcaller

import psutil
import pytest

from paintsched import Solver
from paintsched.cli import compile as command
from paintsched.jit import cache
from paintsched.jit.warm_up import warm_up_side_by_side
from paintsched.runtime import machine


@pytest.fixture(autouse=True)
def two_cores(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "available_cores", lambda: 2)
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)


def miss():
    for listener in cache.miss_listeners[:]:
        listener()


def children():
    return {child.pid for child in psutil.Process().children()}


def test_a_helper_takes_the_last_part_as_soon_as_there_is_code_to_compile(tmp_path):
    made_by_helper, before = tmp_path / "made", children()

    def first():
        miss()
        deadline = time.monotonic() + 120
        while not made_by_helper.exists() and time.monotonic() < deadline:
            time.sleep(0.02)
        return made_by_helper.exists()

    assert warm_up_side_by_side([first, partial(methodcaller("touch"), made_by_helper)])[0]
    assert children() <= before


def test_no_helper_starts_if_all_is_cached_or_another_has_started_them():
    def nested():
        miss()
        outer = children()
        return outer, warm_up_side_by_side([lambda: miss() or children(), os.getpid])[0]

    before = children()
    assert warm_up_side_by_side([children, os.getpid])[0] <= before
    outer, inner = warm_up_side_by_side([nested, os.getpid])[0]
    assert len(outer - before) == 1 and inner <= outer


def test_compile_warms_up_every_solver_although_one_fails(cli, monkeypatch):
    called = []
    solvers = {
        "broken": Solver("broken", print, warm_up=lambda _: 1 / 0),
        "sound": Solver("sound", print, warm_up=called.append),
    }
    monkeypatch.setattr(command, "solver_names", solvers.keys)
    monkeypatch.setattr(command, "get_solver", solvers.get)
    monkeypatch.setattr(command, "entry_points", lambda group: [])
    code, _, errors = cli("compile")
    assert (code, len(called)) == (1, 1)
    assert "broken" in errors and "ZeroDivisionError" in errors
    del solvers["broken"]
    assert cli("compile").code == 0
