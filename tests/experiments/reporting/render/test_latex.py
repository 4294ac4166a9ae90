import re
import shutil
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from paintsched.experiments.reporting.render import Column, Marked, ReportTable
from paintsched.experiments.reporting.render.latex import as_latex, latex_text

SYNTAX = "\\`*_[]()<>|&$~#@!=+-%^{}:/;"


@given(st.text(f"ab1 \n喷{SYNTAX}", min_size=1))
def test_a_name_brings_no_command_into_latex(name):
    harmless = r"\\[&%$#_{}]|\\text[a-z]+\{\}|\{[][*`]?\}"
    assert not set(re.sub(harmless, "", latex_text(name))) & set("\\&%$#_{}~^<>|[]*\n")


@pytest.mark.parametrize(
    ("row", "line"),
    [
        (["a_b%", Marked(-1.25, "*")], r"a\_b\% & $-$1.2\rlap{\textsuperscript{{*}}} \\"),
        ([r"\input{x}", Marked(3, is_best=True)], r"\textbackslash{}input\{x\} & \textbf{3.0} \\"),
    ],
)
def test_rows(row, line):
    table = ReportTable("t", "caption", [Column("Name"), Column("Value", 1)], [row])
    assert line in as_latex(table).splitlines()


def test_groups_caption_and_label():
    columns = [Column("Name"), *(Column(name, 1, group) for group in "AB" for name in "xy")]
    lines = as_latex(ReportTable("gaps", "Table 1. Gaps", columns, [])).splitlines()
    assert r"\caption{Gaps}\label{tab:gaps}" in lines
    assert [line for line in lines if "cmidrule" in line] == [
        r"\cmidrule(lr){2-3}",
        r"\cmidrule(lr){4-5}",
    ]


def wide_and_long():
    columns = [Column("Text"), *(Column("number", 2, f"group {n // 4}") for n in range(20))]
    rows = [[f"row{n} {SYNTAX * (n % 3)}", *[Marked(-n, "†‡§¶", True)] * 20] for n in range(100)]
    return ReportTable("wide", SYNTAX, columns, rows, ["A note. " * 40])


def test_a_long_table_keeps_every_row_and_has_one_label():
    latex = as_latex(wide_and_long())
    assert re.findall(r"^row(\d+)", latex, re.MULTILINE) == [str(n) for n in range(100)]
    assert (latex.count(r"\label"), latex.count("(continued)") > 1) == (1, True)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_wide_and_long_tables_compile_and_fit_the_page(tmp_path):
    narrow = ReportTable("narrow", "Long", [Column("n", 0)], [[n] for n in range(2000)])
    (tmp_path / "paper.tex").write_text(
        r"\documentclass[12pt]{article}\usepackage{booktabs,graphicx}\begin{document}"
        f"\n{as_latex(wide_and_long())}{as_latex(narrow)}\\end{{document}}",
        encoding="utf-8",
    )
    command = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert not re.search("Overfull|too large", log)


def test_a_solvers_parameters_take_few_lines_beside_many_columns():
    columns = [*(Column("a wide heading", 0) for _ in range(6)), Column("Parameters")]
    parameters = ", ".join(f"parameter{n}=true" for n in range(15))
    latex = as_latex(ReportTable("setups", "", columns, [[*[1] * 6, parameters]] * 4))
    assert (latex.count("=true"), "(continued)" in latex) == (60, False)
