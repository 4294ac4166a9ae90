"""HTML from Jinja templates, in which users' text is always escaped."""

from pathlib import Path


def fill_template(template: Path, **values: object) -> str:
    from jinja2 import Environment, StrictUndefined

    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.from_string(template.read_text(encoding="utf-8")).render(values)
