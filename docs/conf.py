"""Build the manual as a site, from the top of the clone. The README gives the command."""

import re
import shutil
from pathlib import Path

import fem_dowel

project = "fem-dowel"
release = fem_dowel.__version__
html_title = f"{project} {release}"
html_theme = "furo"
html_show_copyright = False
html_copy_source = False
smartquotes = False  # they would curl the prime in f'c

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/*.md", "docs/*.rst"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_member_order = "bysource"
autodoc_typehints = "none"

_CAPTIONS = ("Start here", "How to", "Reference")


def _add_contents(app, name, source):
    """The README's own tables of pages become the sidebar, so that the pages are listed once."""
    if name != root_doc:
        return
    tables = re.findall(r"(?m)(?:^\|.*\n)+", source[0].partition("## Manual")[2])
    for caption, table in zip(_CAPTIONS, tables, strict=True):
        pages = re.findall(r"\]\((.+?)\.(?:md|rst)\)", table)
        source[0] += "\n".join(
            ["", "```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```", ""]
        )


def _add_index(app, error):
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", _add_contents)
    app.connect("build-finished", _add_index)
