"""The manual's examples run, and what it points to exists."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

from paintsched import solver_names
from paintsched.registry import get_solver

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
RUNNERS = {"sh": ["sh", "-ec"], "python": [sys.executable, "-c"]}


def examples(page):
    """Blocks marked `text` or `console` take too long, or need a cluster."""
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*filter(examples, PAGES)], ids=lambda page: page.name)
def test_the_examples_of_a_page_run_in_order(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for language, code in examples(page):
        done = subprocess.run(
            [*RUNNERS[language], code],
            cwd=tmp_path,
            env=os.environ | {"PATH": path},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, f"{code}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        assert not anchor or anchor in anchors(linked)


def test_each_function_named_beside_an_equation_exists():
    named = re.findall(r"`([\w/]+\.py):(\w+)`", (ROOT / "docs/problem.md").read_text("utf-8"))
    assert len(named) > 20
    for file, function in named:
        assert f"def {function}(" in (ROOT / file).read_text("utf-8")


@pytest.mark.parametrize("solver", solver_names())
def test_every_parameter_is_documented(solver):
    pages = ("solvers.md", "hybrid.md", "exact.md")
    manual = "".join((ROOT / "docs" / page).read_text("utf-8") for page in pages)
    for name in get_solver(solver).parameters.model_fields:
        assert f"`{name}`" in manual
