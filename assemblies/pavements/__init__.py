"""Slabs on a subgrade, joined by dowels, under wheels and weather.

The folders follow a wheel from the case to the verdict, and each imports only those before it:
``layout``, ``solver``, ``response``, ``verdict`` and ``report``. Studies use the names listed here.
"""

from .layout import STEEPEST, Pavement, Placement, has_standard, practice_bar, standard_bar
from .recipe import read_pavement
from .report import draw_as_built, layout_figure, working_of
from .verdict import Assessment, Candidate, Inspected, Inspector, Trials, layout_name

__all__ = [
    "STEEPEST",
    "Assessment",
    "Candidate",
    "Inspected",
    "Inspector",
    "Pavement",
    "Placement",
    "Trials",
    "draw_as_built",
    "has_standard",
    "layout_figure",
    "layout_name",
    "practice_bar",
    "read_pavement",
    "standard_bar",
    "working_of",
]
