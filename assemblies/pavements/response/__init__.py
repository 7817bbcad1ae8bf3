"""The worst of each result over all positions of the loads.

``analysis.py`` is the one way to an answer. It drives each vehicle along its ``route.py`` in a
``survey.py``, whose collectors keep the envelopes, and returns what it found as ``findings.py``.
``life.py`` adds what the traffic of a whole life does: ``fatigue.py`` and ``erosion.py``.
"""

from .analysis import Analysis, along_path, tension_maps
from .envelopes import Envelope, Extreme, JointEnvelopes, Position, first_highest
from .erosion import Erosion, Procedure
from .fatigue import Cause, DamageMap, Fatigue
from .findings import Comparison, Findings, Snapshot
from .full_model import full_model
from .hand_methods import HandMethods
from .life import LifeAnalysis
from .route import Route, shifts_to_edges
from .slab_envelopes import SLAB_RESULTS, TensionMaps

__all__ = [
    "SLAB_RESULTS",
    "Analysis",
    "Cause",
    "Comparison",
    "DamageMap",
    "Envelope",
    "Erosion",
    "Extreme",
    "Fatigue",
    "Findings",
    "HandMethods",
    "JointEnvelopes",
    "LifeAnalysis",
    "Position",
    "Procedure",
    "Route",
    "Snapshot",
    "TensionMaps",
    "along_path",
    "first_highest",
    "full_model",
    "shifts_to_edges",
    "tension_maps",
]
