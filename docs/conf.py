"""Settings for Sphinx. Nothing in the site may be loaded from the network."""

import sys
from pathlib import Path

import treedepth

sys.path.insert(0, str(Path(__file__).parent / "_site"))

project = html_title = "treedepth"
release = treedepth.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "manual",
]
exclude_patterns = ["_site"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4

default_role = "py:obj"
autodoc_member_order = "groupwise"
autodoc_typehints = "none"
napoleon_use_param = napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_math_renderer = "mathml"
html_static_path = ["_site/static"]
html_css_files = ["manual.css"]
html_show_copyright = False
# Excerpts are fetched, which a browser refuses for a site that is opened as files.
html_show_search_summary = False
