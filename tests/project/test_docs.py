"""The manual's examples run, and what it points to exists."""

import ast
import re
import shutil
from subprocess import CalledProcessError

import pytest
from manual import run_python, run_shell
from support import ROOT

from paintsched import solver_names
from paintsched.registry import get_solver

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
PACKAGES = ["paintsched", "heuristics", "mip", "experiments"]
FOLDERS = [*PACKAGES, "data", "docs", "examples", "benchmarks", "tests", "scripts", ".ci"]
RUNNERS = {"sh": run_shell, "python": run_python}
# Their examples are experiments, each of which starts worker processes and draws a report.
SLOW_PAGES = {"adding-a-solver.md", "cost.md", "experiments.md", "tuning.md", "tutorial.md"}


def examples(page):
    """Blocks marked `text` or `console` take too long, or need a cluster."""
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def cited_sources(page):
    """Each `path` or `path:name` that starts at the root, or is a Python file within a package.

    Placeholders, which are in capitals or start with path/to, are left out.
    """
    pattern = r"(?<![\w/.-])([\w.-]+/[\w/*.-]*)(?<!\.)(?::([\w.]*\w))?"
    return [
        (path, name)
        for path, name in re.findall(pattern, page.read_text("utf-8"))
        if path.partition("/")[0] in FOLDERS or path.endswith(".py")
        if not re.search(r"[A-Z]{2}|^path/to/", path)
    ]


def defined_names(file):
    nodes = list(ast.walk(ast.parse(file.read_bytes())))
    names = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    return names | {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}


def marked(page):
    return pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name in SLOW_PAGES))


@pytest.mark.parametrize("page", [marked(page) for page in PAGES if examples(page)])
def test_the_examples_of_a_page_run_in_order(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for language, code in examples(page):
        print(code)
        RUNNERS[language](code)


@pytest.mark.parametrize("code", ["paintsched check sp101 'no file'", "false\npaintsched solvers"])
def test_an_example_fails_if_one_of_its_commands_does(code):
    with pytest.raises((AssertionError, CalledProcessError)):
        run_shell(code)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), f"{target}#{anchor}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_source_path_and_function_that_a_page_cites_exists(page):
    missing = []
    for path, name in cited_sources(page):
        found = [*ROOT.glob(path)] or [f for top in PACKAGES for f in (ROOT / top).rglob(path)]
        found = found or [*ROOT.glob(f"{path}.cpp")]  # A program that the reader compiles.
        if not found or (name and not set(name.split(".")) <= defined_names(found[0])):
            missing.append(f"{path}:{name}".removesuffix(":"))
    assert not missing, ", ".join(missing)


def test_the_equations_are_listed_with_their_functions():
    assert sum(bool(name) for _, name in cited_sources(ROOT / "docs/problem.md")) > 20


@pytest.mark.parametrize("solver", solver_names())
def test_every_parameter_is_documented(solver):
    pages = ("solvers.md", "hybrid.md", "exact.md", "bounds.md")
    manual = "".join((ROOT / "docs" / page).read_text("utf-8") for page in pages)
    for name in get_solver(solver).parameters.model_fields:
        assert f"`{name}`" in manual
