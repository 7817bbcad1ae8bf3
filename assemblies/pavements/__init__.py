"""Slabs on a subgrade, joined by dowels, under wheels and weather."""

from .layout.pavement import Pavement
from .layout.standard import practice_bar, standard_bar
from .recipe import read_pavement
from .report.summary import caveats, on_its_route
from .verdict.checks import has_standard, unchecked
from .verdict.comparison import layout_name
from .verdict.trials import Candidate, Trials

__all__ = [
    "Candidate",
    "Pavement",
    "Trials",
    "caveats",
    "has_standard",
    "layout_name",
    "on_its_route",
    "practice_bar",
    "read_pavement",
    "standard_bar",
    "unchecked",
]
