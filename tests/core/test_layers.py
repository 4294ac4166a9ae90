import ast
import subprocess
import sys
from importlib.util import resolve_name

import pytest
from support import ROOT

OUTER = {"mip", "heuristics", "experiments"}


def imported_modules(path):
    folders = path.relative_to(ROOT).parts[:-1]
    package = ".".join(folders if folders[0] == "paintsched" else ("paintsched", *folders))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def parts_used_by(paths):
    names = [name.split(".") for path in paths for name in imported_modules(path)]
    return {name[1] for name in names if name[0] == "paintsched" and len(name) > 1}


@pytest.mark.parametrize("folder", ["paintsched", *sorted(OUTER)])
def test_a_folder_imports_only_itself_and_the_core(folder):
    used = parts_used_by((ROOT / folder).rglob("*.py"))
    assert used & OUTER == {folder} & OUTER


def test_the_checker_uses_only_the_plain_data():
    assert parts_used_by([ROOT / "paintsched" / "checker.py"]) == {"instance", "schedule"}


def test_listing_the_solvers_imports_no_heavy_library():
    code = (
        "import sys, paintsched.registry as r; [r.get_solver(n) for n in r.solver_names()];"
        "print(*{'numba', 'ortools', 'pyomo', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
