"""What the site generates. `scripts/docs` builds it, and fails on any warning."""

import json
import re

import pytest
from draw_figures import FIGURES, draw_all
from generated_pages import best_known_tables, command_reference, sidebar
from public_api import surface
from support import ROOT


def test_the_sidebar_has_every_page():
    lines = sidebar((ROOT / "docs/index.md").read_text("utf-8"))
    listed = [(ROOT / "docs" / name).resolve() for name in re.findall("<(.*)>", "\n".join(lines))]
    patterns = "docs/*.md", "examples/*.ipynb", "results/*.md", "CONTRIBUTING.md"
    pages = [page.with_suffix("") for pattern in patterns for page in ROOT.glob(pattern)]
    assert sorted([*listed, ROOT / "docs/index"]) == sorted(pages)


def test_the_command_reference_has_every_option_of_every_command():
    sections = ("\n" + "\n".join(command_reference())).split("\n## ")[1:]
    listed = {
        f"{section.split()[0]} {flag}"
        for section in sections
        for term in re.findall(r"^`(.*)`$", section, re.M)
        for flag in re.findall(r"--[\w-]+", term)
    }
    assert listed == {line for line in surface() if " --" in line and not line.endswith("--help")}


def test_best_known_values_are_listed_for_each_instance_that_has_them(tmp_path):
    (tmp_path / "best/certificates").mkdir(parents=True)
    (tmp_path / "best/certificates/sp205.json.gz").touch()
    for name, bound, prover in [("sp205", 150, "lagrangian"), ("fresh101-2", 200, "cp-sat")]:
        best = {"makespan": 200, "lower_bound": bound, "solver": "a|b"}
        best["meta"] = {"bound_solver": prover}
        (tmp_path / f"best/{name}.json").write_text(json.dumps(best))
    assert [line for line in best_known_tables(tmp_path) if line.startswith("| [")] == [
        "| [sp205](../data/instances/sp205.json) | 15×105 | [200](../data/best/sp205.json) "
        r"| 150 | 25.0% | a\|b "
        "| lagrangian ([certificate](../data/best/certificates/sp205.json.gz)) |",
        "| [fresh101-2](../data/confirmation/fresh101-2.json) | 3×6 "
        r"| [200](../data/best/fresh101-2.json) | 200 | optimal | a\|b | cp-sat |",
    ]


@pytest.mark.slow
def test_the_figures_can_be_drawn_again(tmp_path):
    """The script also verifies each optimum, and the bound that the prices prove."""
    draw_all(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in FIGURES.iterdir()}
