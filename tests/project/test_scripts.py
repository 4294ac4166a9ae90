"""What the scripts call, in a checkout whose .venv holds programs that only note their calls."""

import shutil
import subprocess

import pytest
from support import ROOT


@pytest.fixture
def script(tmp_path):
    """Run a script, and return the program and the last argument of each call that it made."""
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    for name in ("pyproject.toml", "constraints.txt"):
        (tmp_path / name).write_text("")
    (tmp_path / ".venv" / "bin").mkdir(parents=True)
    for name in ("pip", "paintsched", "pytest", "python"):
        program = tmp_path / ".venv" / "bin" / name
        program.write_text(
            f'#!/bin/sh\nfor last; do :; done\necho "{name} $last" >>calls\n[ ! -e {name}-fails ]\n'
        )
        program.chmod(0o755)

    def run(name, *arguments):
        (tmp_path / "calls").write_text("")
        subprocess.run([tmp_path / "scripts" / name, *arguments], cwd=tmp_path, check=False)
        return (tmp_path / "calls").read_text().splitlines()

    return run


def test_pip_runs_again_only_when_the_requirements_change(script, tmp_path):
    assert script("install") == ["pip .", "paintsched compile"]
    assert script("test", "--all") == ["pip .[dev]", "paintsched compile", "pytest --all"]
    assert script("test", "-q") == ["paintsched compile", "pytest -q"]
    (tmp_path / "constraints.txt").write_text("numpy==2.3.0\n")
    assert script("test", "-q")[0] == "pip .[dev]"
    assert script("install", "gurobi", "tune")[0] == "pip .[gurobi,tune]"


def test_the_tests_and_the_site_share_one_installation(script):
    assert script("docs") == ["pip .[dev]", "python build/site"]
    assert script("test", "-q") == ["paintsched compile", "pytest -q"]
    assert script("docs") == ["python build/site"]


def test_a_failed_installation_stops_the_script_and_is_tried_again(script, tmp_path):
    (tmp_path / "pip-fails").touch()
    assert script("test") == script("test") == ["pip .[dev]"]


def test_reproducing_does_not_wait_for_code_that_it_may_not_use(script):
    assert script("reproduce", "--quick") == ["pip .[gurobi]", "paintsched --quick"]
