import csv
import io

from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from paintsched.experiments.reporting.render.markup import as_csv, as_markdown
from paintsched.experiments.reporting.render.table import Column, Marked, ReportTable, mark_best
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


def test_the_best_values_are_bold_and_a_missing_one_never_is():
    cells = mark_best([Marked(0.3, "*"), float("nan"), 0.1 + 0.2, 2])
    table = ReportTable("t", "caption", [Column("Value", 1)], [[cell] for cell in cells])
    assert as_markdown(table).splitlines()[4:] == [
        r"| **0.3\*** |",
        "| – |",
        "| **0.3** |",
        "| 2.0 |",
    ]
