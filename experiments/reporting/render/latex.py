"""Tables as LaTeX floats that fit the page. A user's text stays text."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from paintsched.plots.text import printable

from .table import Cell, Column, Marked, ReportTable

# With its caption and notes, a float of this many unscaled lines fits a 12 pt article's page.
_MAX_LINES = 28
# Columns of text are wrapped until a row has about this many letters, but never narrower than this.
_ROW_LETTERS, _MIN_TEXT_LETTERS = 100, 20
# A long text, such as a solver's parameters, gets wider lines before it gets more than these.
_MAX_CELL_LINES, _MAX_TEXT_LETTERS = 5, 60

_ESCAPES = str.maketrans(
    {letter: f"\\{letter}" for letter in "&%$#_{}"}
    # At the start of a row, `[` and `*` would be read as options of the line break before it.
    | {letter: f"{{{letter}}}" for letter in "[]*`"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "×": r"$\times$",
        "†": r"\dag{}",
        "‡": r"\ddag{}",
        "§": r"\S{}",
        "¶": r"\P{}",
        "–": r"\textendash{}",
    }
)


def latex_text(text: str) -> str:
    return re.sub("-(?=-)", "-{}", printable(text).translate(_ESCAPES))


def as_latex(table: ReportTable) -> str:
    """A wide table is scaled down to the line's width, and a long one continues in more floats."""
    # LaTeX numbers its tables itself.
    caption = latex_text(re.sub(r"^Table \d\. ", "", table.caption))
    notes = [rf"\par\smallskip {latex_text(note)}" for note in table.footnotes()]
    pages = _pages(table)
    lines = [r"% Needs \usepackage{booktabs,graphicx}"]
    for number, body in enumerate(pages, start=1):
        lines += [
            r"\begin{table}[htbp]",
            rf"\caption{{{caption}}}\label{{tab:{table.name}}}"
            if number == 1
            else rf"\addtocounter{{table}}{{-1}}\caption[]{{{caption} (continued)}}",
            r"\smallskip\centering\small\setlength{\tabcolsep}{4pt}",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            *_tabular(table, body),
            "}",
            *([r"\par\footnotesize\raggedright", *notes] if notes and number == len(pages) else []),
            r"\end{table}",
            # LaTeX holds only so many floats back.
            *([r"\clearpage"] if number < len(pages) else []),
        ]
    return "\n".join(lines) + "\n"


def _tabular(table: ReportTable, body: Sequence[str]) -> Iterator[str]:
    alignment = "".join("r" if column.is_numeric else "l" for column in table.columns)
    yield rf"\begin{{tabular}}{{{alignment}}}"
    yield r"\toprule"
    if groups := table.groups():
        yield _line(rf"\multicolumn{{{span}}}{{c}}{{{latex_text(name)}}}" for name, span in groups)
        first = 1
        for name, span in groups:
            if name:
                yield rf"\cmidrule(lr){{{first}-{first + span - 1}}}"
            first += span
    yield _line(latex_text(column.name) for column in table.columns)
    yield from (r"\midrule", *body, r"\bottomrule", r"\end{tabular}%")


def _pages(table: ReportTable) -> list[list[str]]:
    """The lines of each float's body. A row with wrapped text has several, which stay together."""
    width, letters = _text_width(table)
    room = _MAX_LINES * max(1, letters / _ROW_LETTERS)
    pages: list[list[str]] = [[]]
    for row in table.rows:
        cells = (_cell_lines(*each, width) for each in zip(table.columns, row, strict=True))
        lines = [_line(parts) for parts in zip_longest(*cells, fillvalue="")]
        if pages[-1] and len(pages[-1]) + len(lines) > room:
            pages.append([])
        pages[-1] += lines
    return pages


def _text_width(table: ReportTable) -> tuple[int, int]:
    """The number of letters at which text is wrapped, and the letters that a row then has."""
    rows = [[column.name for column in table.columns], *table.shown_rows()]
    longest = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    narrowest = min(max(_MIN_TEXT_LETTERS, max(longest) // _MAX_CELL_LINES), _MAX_TEXT_LETTERS)
    for width in range(_ROW_LETTERS, narrowest - 1, -1):
        if (letters := sum(min(width, each) + 2 for each in longest)) <= _ROW_LETTERS:
            break
    return width, letters


def _cell_lines(column: Column, cell: Cell, width: int) -> list[str]:
    if isinstance(cell, str):
        first, *rest = map(latex_text, textwrap.wrap(column.show(cell), width) or [""])
        return [first, *(rf"\enspace {line}" for line in rest)]
    value, mark, is_best = cell if isinstance(cell, Marked) else (cell, "", False)
    text = re.sub(r"(?<!\w)-(?=\d)", "$-$", latex_text(column.show(value)))
    text = rf"\textbf{{{text}}}" if is_best else text
    # Signs take no width, so that digits line up.
    return [rf"{text}\rlap{{\textsuperscript{{{latex_text(mark)}}}}}" if mark else text]


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
