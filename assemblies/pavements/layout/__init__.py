"""What is built, and what drives on it: the inputs of a joint, resolved and checked."""

from .bars import BETWEEN_LANES, STEEPEST, Bars
from .opening import restraints
from .pavement import Lane, Pavement
from .placing import Placement, centred
from .plan import Plan, Rectangles
from .punching import Runs
from .standard import has_standard, judged_lanes, practice_bar, standard_bar, standard_pavement
from .traffic import Stream, Weather
from .vehicles import Prints, Vehicle, warn_of_overlap

__all__ = [
    "BETWEEN_LANES",
    "STEEPEST",
    "Bars",
    "Lane",
    "Pavement",
    "Placement",
    "Plan",
    "Prints",
    "Rectangles",
    "Runs",
    "Stream",
    "Vehicle",
    "Weather",
    "centred",
    "has_standard",
    "judged_lanes",
    "practice_bar",
    "restraints",
    "standard_bar",
    "standard_pavement",
    "warn_of_overlap",
]
