"""A page of prose, tables and figures, and its files."""

from __future__ import annotations

import base64
import html
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from paintsched.formats.disk import write_atomically
from paintsched.plots.style import render
from paintsched.plots.templates import fill_template

from .latex import as_latex
from .markup import as_csv, as_markdown, markdown_text
from .table import ReportTable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_ROWS_UNFOLDED = 40
# A page has these only if there is something to show, so those of an earlier page would mislead.
_OPTIONAL_FILES = re.compile(
    r"tables/(summary|side-by-side|gaps|unscored|ranks|pairs|grid-ranking-\d+"
    r"|bounds(-by-instance)?|groups-\d+(-pairs)?"
    r"|fronts(-by-instance)?|reference-fronts|igd-(ranks|pairs))\.(csv|md|tex)"
    r"|figures/(grid-\d+|convergence-by-(time|iteration|evaluations)|performance-profiles"
    r"|cactus|bounds-by-time|groups-\d+|front-\d+)\.(png|pdf)"
)


@dataclass(frozen=True)
class ReportFigure:
    """name: the stem of its files, and so never a user's text."""

    name: str
    caption: str
    png: bytes
    pdf: bytes

    @classmethod
    def of(cls, figure: Figure, name: str, caption: str) -> ReportFigure:
        png = render(figure, "png")
        # The layout is the slow half of drawing, and the first rendering has settled it.
        figure.set_layout_engine("none")
        return cls(name, caption, png, render(figure, "pdf"))

    @property
    def data_url(self) -> str:
        return f"data:image/png;base64,{base64.b64encode(self.png).decode()}"


@dataclass(frozen=True)
class Finding:
    """A paragraph with a bold headline. links: their targets, `table-NAME` or `figure-NAME`."""

    headline: str
    text: str
    links: Mapping[str, str]


Item = str | Finding | ReportTable | ReportFigure


@dataclass(frozen=True)
class Section:
    """A string among the items is a paragraph of plain text."""

    title: str
    items: Sequence[Item]


@dataclass(frozen=True)
class ReportPage:
    title: str
    introduction: Sequence[str]
    sections: Sequence[Section]


def write_page(page: ReportPage, folder: Path) -> None:
    """Write report.html, which needs no other file, and each table and picture on its own."""
    items = (item for section in page.sections for item in section.items)
    files = dict(file for item in items for file in _files(item))
    for name, content in files.items():
        write_atomically(folder / name, content)
    for path in folder.glob("*/*"):
        name = path.relative_to(folder).as_posix()
        if name not in files and _OPTIONAL_FILES.fullmatch(name):
            path.unlink(missing_ok=True)
    template = Path(__file__).with_name("page.html.jinja")
    write_atomically(folder / "report.html", fill_template(template, page=page))


def page_markdown(page: ReportPage) -> str:
    """The page for a git host, with links to the files of `write_page`."""
    blocks = [f"# {markdown_text(page.title)}", *map(_markdown, page.introduction)]
    for section in page.sections:
        blocks += [f"## {markdown_text(section.title)}", *map(_markdown, section.items)]
    return "\n\n".join(blocks) + "\n"


def _files(item: Item) -> Iterator[tuple[str, str | bytes]]:
    if isinstance(item, ReportTable):
        yield f"tables/{item.name}.csv", as_csv(item)
        yield f"tables/{item.name}.md", as_markdown(item)
        yield f"tables/{item.name}.tex", as_latex(item)
    elif isinstance(item, ReportFigure):
        yield f"figures/{item.name}.png", item.png
        yield f"figures/{item.name}.pdf", item.pdf


def _markdown(item: Item) -> str:
    if isinstance(item, str):
        return markdown_text(item)
    if isinstance(item, Finding):
        links = ", ".join(f"[{markdown_text(text)}](#{to})" for text, to in item.links.items())
        return f"**{markdown_text(item.headline)}** {markdown_text(item.text)} ({links})"
    if isinstance(item, ReportFigure):
        image = f"![{item.name}](figures/{item.name}.png)"
        return f'<a id="figure-{item.name}"></a>\n\n{image}\n\n{markdown_text(item.caption)}'
    table = as_markdown(item).rstrip()
    if len(item.rows) > _MAX_ROWS_UNFOLDED:
        table = (
            f"<details>\n<summary>{html.escape(item.caption)}</summary>\n\n{table}\n\n</details>"
        )
    return f'<a id="table-{item.name}"></a>\n\n{table}'
