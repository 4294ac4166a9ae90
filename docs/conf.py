"""Sphinx's settings. `scripts/docs` builds the site.

The source folder is the repository's root, so that a relative link means the same here as on
GitHub. A link to a file that is not a page becomes a download.
"""

import sys
from importlib import metadata
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "tools"))

project = "paintsched"
release = metadata.version("paintsched")
html_title = f"{project} {release}"

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "generated_pages",
]
root_doc = "docs/index"
include_patterns = ["docs/*.md", "examples/*.ipynb", "results/*.md", "CONTRIBUTING.md"]
exclude_patterns = [".*", "build", "out"]

myst_enable_extensions = ["deflist"]
myst_heading_anchors = 3
nb_execution_mode = "off"
highlight_language = "text"
smartquotes = False  # It would turn the two hyphens of an option into a dash.

default_role = "py:obj"
autodoc_default_options = {"exclude-members": "model_config, model_post_init"}
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # The docstrings give the types.
autosummary_generate = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["tools/site.css"]
html_css_files = ["site.css"]
html_extra_path = ["tools/index.html"]
html_copy_source = False
html_show_copyright = False
