"""The rules of docs/architecture.md, checked on the source."""

import ast
import shutil
import subprocess
import sys
from collections import defaultdict
from functools import cache
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from zipfile import ZipFile

import pytest
from support import ROOT

OUTER = {"mip", "heuristics", "experiments"}
SOURCE_FOLDERS = ["paintsched", *sorted(OUTER)]


def installed_path(path, root=ROOT):
    """Where a source file ends up: every folder is installed inside `paintsched`."""
    return "paintsched/" + path.relative_to(root).as_posix().removeprefix("paintsched/")


def module_name(path):
    return installed_path(path).removesuffix(".py").removesuffix("/__init__").replace("/", ".")


MODULES = {module_name(p): p for folder in SOURCE_FOLDERS for p in (ROOT / folder).rglob("*.py")}


@cache
def nodes(module):
    """A module's imports and classes."""
    kinds = ast.Import, ast.ImportFrom, ast.ClassDef
    tree = ast.parse(MODULES[module].read_bytes())
    return [node for node in ast.walk(tree) if isinstance(node, kinds)]


def imported_modules(module):
    """The project's modules that one imports, also in functions and under TYPE_CHECKING."""
    package = module if MODULES[module].stem == "__init__" else module.rpartition(".")[0]
    names = set()
    for node in nodes(module):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            members = {f"{source}.{alias.name}" for alias in node.names}
            names |= {member if member in MODULES else source for member in members}
    # Importing a module runs the packages around it, unless the importer is inside them too.
    for name in list(names):
        while (name := name.rpartition(".")[0]) and not f"{module}.".startswith(f"{name}."):
            names.add(name)
    return names & MODULES.keys()


@pytest.mark.parametrize("folder", SOURCE_FOLDERS)
def test_a_folder_imports_only_itself_and_the_core(folder):
    forbidden = {f"paintsched.{other}" for other in OUTER - {folder}}
    for module, path in MODULES.items():
        if path.is_relative_to(ROOT / folder):
            assert not imported_modules(module) & forbidden, module


def test_the_checker_imports_the_model_alone():
    names = "day", "day.clock", "errors", "instance", "schedule", "score"
    assert imported_modules("paintsched.checker") == {f"paintsched.{name}" for name in names}


def test_the_dispatch_rule_and_the_hybrid_do_not_import_each_other():
    """What they share lives below both."""
    dispatch, hybrid = "paintsched.heuristics.baselines.dispatch", "paintsched.heuristics.hybrid"
    assert hybrid not in imported_modules(dispatch)
    parts = [module for module in MODULES if module.startswith(hybrid)]
    assert parts
    assert not [module for module in parts if dispatch in imported_modules(module)]


def test_no_imports_form_a_circle():
    try:
        TopologicalSorter({module: imported_modules(module) for module in MODULES}).prepare()
    except CycleError as error:
        pytest.fail(" imports ".join(reversed(error.args[1])), pytrace=False)


def test_no_class_name_is_defined_twice():
    places = defaultdict(list)
    for module in MODULES:
        for node in nodes(module):
            if isinstance(node, ast.ClassDef):
                places[node.name.lstrip("_")].append(module)
    repeated = [f"{name}: {modules}" for name, modules in places.items() if len(modules) > 1]
    assert not repeated, "\n".join(repeated)


def test_listing_the_solvers_imports_no_heavy_library():
    code = (
        "import sys, paintsched.registry as r; [r.get_solver(n) for n in r.solver_names()];"
        "print(*{'numba', 'ortools', 'pyomo', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_the_wheel_holds_every_module_and_data_file(tmp_path):
    """The other tests run on an editable install, which would hide a file that is left out."""
    for folder in [*SOURCE_FOLDERS, "data"]:
        ignore = shutil.ignore_patterns("__pycache__", ".*", "*.md")
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=ignore)
    expected = {installed_path(path, tmp_path) for path in tmp_path.rglob("*") if path.is_file()}
    for file in ["pyproject.toml", "README.md"]:
        shutil.copy(ROOT / file, tmp_path)
    code = "from setuptools import build_meta; build_meta.build_wheel('dist')"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    with ZipFile(next(tmp_path.glob("dist/*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected
