"""Slabs on a subgrade, joined by dowels, under wheels and weather."""

from .checks import has_standard, layout_name, unchecked
from .pavement import Pavement
from .recipe import read_pavement
from .standard import practice_bar, standard_bar
from .summary import elastic_limit_caveat
from .trials import Candidate, Trials

__all__ = [
    "Candidate",
    "Pavement",
    "Trials",
    "elastic_limit_caveat",
    "has_standard",
    "layout_name",
    "practice_bar",
    "read_pavement",
    "standard_bar",
    "unchecked",
]
