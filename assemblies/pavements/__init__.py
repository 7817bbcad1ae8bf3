"""Slabs on a subgrade, joined by dowels, under wheels and weather.

The folders follow a wheel from the case to the verdict, and each imports only those before it:
``layout``, ``solver``, ``response``, ``verdict`` and ``report``. Studies use the names listed here.
"""

from .layout import Pavement, has_standard, practice_bar, standard_bar
from .recipe import read_pavement
from .verdict import Assessment, Candidate, Trials, layout_name

__all__ = [
    "Assessment",
    "Candidate",
    "Pavement",
    "Trials",
    "has_standard",
    "layout_name",
    "practice_bar",
    "read_pavement",
    "standard_bar",
]
