"""Slabs on a subgrade, joined by dowels, under wheels and weather."""

from .checks import has_standard, unchecked
from .comparison import layout_name
from .pavement import Pavement
from .recipe import read_pavement
from .standard import practice_bar, standard_bar
from .summary import caveats, on_its_route
from .trials import Candidate, Trials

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
