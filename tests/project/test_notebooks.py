"""The notebooks run, and their saved output is fit to be read."""

import json
import re

import nbformat
import pytest
from nbclient import NotebookClient
from support import ROOT

NOTEBOOKS = sorted(ROOT.glob("examples/*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def outputs(notebook):
    return [output for cell in code_cells(notebook) for output in cell.outputs]


def figure_count(notebook):
    return sum("image/png" in output.get("data", {}) for output in outputs(notebook))


@pytest.mark.slow
@each_notebook
def test_a_notebook_runs_and_draws_its_figures(path, tmp_path):
    """A run that fails inside `bench` or `solve` raises nothing, but logs its traceback."""
    notebook = nbformat.read(path, as_version=4)
    saved = figure_count(notebook)
    NotebookClient(notebook, startup_timeout=300).execute(cwd=tmp_path)
    assert figure_count(notebook) == saved > 0
    assert "Traceback" not in json.dumps(outputs(notebook))
    assert not list(tmp_path.iterdir())


@each_notebook
def test_the_saved_output_is_of_one_clean_run_and_names_no_folder(path):
    notebook = nbformat.read(path, as_version=4)
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1))
    for output in outputs(notebook):
        assert output.output_type != "error" and output.get("name") != "stderr"
        text = output.get("text") or output.data.get("text/plain", "")
        assert not re.search(r"(?<!\w)/\w+/|\w:\\", text)
