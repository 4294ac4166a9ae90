"""A Sphinx extension that fills in the pages where they say `<!-- generated -->`."""

import inspect
import json
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from typer.main import get_command

from paintsched import bundled_names, read_instance
from paintsched.bundled import confirmation_names
from paintsched.cli import _application

DATA = Path(__file__).resolve().parents[2] / "data"
PACKAGES = ["paintsched", "paintsched.heuristics", "paintsched.mip", "paintsched.experiments"]


def sidebar(index: str) -> Iterator[str]:
    """A toctree for each list of the index, since GitHub would show a toctree as code."""
    for section in index.split("\n## ")[1:]:
        yield f"```{{toctree}}\n:hidden:\n:caption: {section.splitlines()[0]}\n"
        for title, page in re.findall(r"^- \[(.*?)\]\((.*?)\.\w+\)", section, re.M):
            yield f"{title} <{page}>"
        yield "```"


def api_reference() -> Iterator[str]:
    for package in map(import_module, PACKAGES):
        names = sorted(package.__all__, key=lambda name: (name[0].isupper(), name))
        yield f"## {package.__name__}\n\n```{{eval-rst}}\n.. currentmodule:: {package.__name__}\n"
        yield ".. autosummary::\n   :nosignatures:\n"
        yield from (f"   {name}" for name in names)
        for name in names:
            if inspect.isclass(getattr(package, name)):
                yield f"\n.. autoclass:: {name}\n   :members:"
            else:
                yield f"\n.. autofunction:: {name}"
        yield "```"


def command_reference() -> Iterator[str]:
    for name, command in sorted(get_command(_application("")).commands.items()):
        context = command.context_class(command, info_name=f"paintsched {name}")
        usage = command.get_usage(context).removeprefix("Usage: ")
        yield f"## {name}\n\n```text\n{usage}\n```\n\n{_escaped(command.help)}\n"
        for parameter in command.params:
            if record := parameter.get_help_record(context):
                yield f"`{record[0]}`\n: {_escaped(record[1])}\n"


def best_known_tables(data: Path = DATA) -> Iterator[str]:
    sets = [
        ("The named instances", "instances", bundled_names()),
        ("The confirmation set", "confirmation", confirmation_names()),
    ]
    for title, folder, names in sets:
        if known := [name for name in names if (data / "best" / f"{name}.json").exists()]:
            yield f"## {title}\n"
            yield "| instance | size | makespan | bound | gap | schedule by | bound by |"
            yield "| --- | --- | --: | --: | --: | --- | --- |"
            yield from (_best_known_row(data, folder, name) for name in known)
            yield ""


def _best_known_row(data: Path, folder: str, name: str) -> str:
    best = json.loads((data / "best" / f"{name}.json").read_bytes())
    makespan, bound, meta = best["makespan"], best["lower_bound"], best.get("meta", {})
    certificate = f"best/certificates/{name}.json.gz"
    prover = _escaped(meta.get("bound_solver") or "not recorded")
    if prover == "lagrangian" and (data / certificate).exists():
        prover += f" ([certificate](../data/{certificate}))"
    cells = [
        f"[{name}](../data/{folder}/{name}.json)",
        read_instance(name).size,
        f"[{makespan}](../data/best/{name}.json)",
        str(bound),
        "optimal" if bound == makespan else f"{1 - bound / makespan:.1%}",
        _escaped(best["solver"]),
        prover,
    ]
    return f"| {' | '.join(cells)} |"


def _escaped(text: str) -> str:
    """Plain text as Markdown. What stands between backticks is code already."""
    return re.sub(r"(`.*?`)|[*_<\[|\\]", lambda found: found[1] or f"\\{found[0]}", text)


def _fill_in(_: Sphinx, page: str, source: list[str]) -> None:
    generated = {
        "docs/index": lambda: sidebar(source[0]),
        "docs/api": api_reference,
        "docs/cli": command_reference,
        "docs/best-known": best_known_tables,
    }
    if page in generated:
        source[0] = source[0].replace("<!-- generated -->", "\n".join(generated[page]()))


def _anchors_as_targets(_: Sphinx, _page: str, source: list[str]) -> None:
    """Reports mark their tables and figures in HTML, where MyST does not look for a link's end."""
    source[0] = re.sub(r'^<a id="([\w-]+)"></a>$', r"(\1)=", source[0], flags=re.M)


def _drop_empty_output(_: Sphinx, page: nodes.document, _name: str) -> None:
    """A notebook's progress line leaves one behind."""
    for block in [block for block in page.findall(nodes.literal_block) if not block.astext()]:
        block.parent.remove(block)


def _plain_defaults(_app, _what, _name, _value, _options, signature, returned):
    """A default such as `<function f at 0x7f3a>` is shown as `...`; the docstring describes it."""
    return signature and re.sub(r"<.*?>+", "...", signature), returned


def setup(application: Sphinx) -> None:
    application.connect("autodoc-process-signature", _plain_defaults)
    application.connect("doctree-resolved", _drop_empty_output)
    application.connect("source-read", _anchors_as_targets)
    application.connect("source-read", _fill_in)
