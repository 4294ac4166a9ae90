import csv
import io
import re

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from paintsched.experiments.reporting.render.markup import as_csv, as_latex, as_markdown, latex_text
from paintsched.experiments.reporting.render.table import Column, Marked, ReportTable
from paintsched.formats.tables.csv_writer import unprotect
from paintsched.plots.text import printable

names = st.text("ab1 \n\\`*_[]()<>|&$~#@!=+-%^{}:/;喷", min_size=1)


def table_of(name):
    return ReportTable(
        "t", "caption", [Column("Name"), Column("Value", 1)], [[name, Marked(-1.25, "*")]]
    )


@given(names)
@example("<b>a_b%</b> | [x](y) &amp; ~~z~~")
def test_a_name_is_plain_text_in_its_markdown_cell(name):
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(as_markdown(table_of(name)))
    cells = [tokens[n + 1].children for n, token in enumerate(tokens) if token.type == "td_open"]
    assert {child.type for cell in cells for child in cell} <= {"text"}
    assert ["".join(c.content for c in cell) for cell in cells] == [
        printable(name).strip(),
        "-1.2*",
    ]


@given(names)
def test_a_name_is_no_formula_and_a_number_stays_a_number(name):
    text = as_csv(table_of(name)).removeprefix("\ufeff")
    header, (cell, value, mark) = csv.reader(io.StringIO(text, newline=""))
    assert header == ["Name", "Value", "Value mark"]
    assert cell[0] not in "=+-@"
    assert (unprotect(cell), value, mark) == (name, "-1.25", "*")


@given(names)
def test_a_name_brings_no_command_into_latex(name):
    harmless = r"\\[&%$#_{}]|\\text[a-z]+\{\}|\{[][*`]?\}"
    assert not set(re.sub(harmless, "", latex_text(name))) & set("\\&%$#_{}~^<>|[]*\n")


@pytest.mark.parametrize(
    ("name", "row"),
    [("a_b%", r"a\_b\% & -1.2{*} \\"), (r"\input{x}", r"\textbackslash{}input\{x\} & -1.2{*} \\")],
)
def test_latex_rows(name, row):
    assert row in as_latex(table_of(name)).splitlines()
