"""The worst of each result over all positions of the loads.

``analysis.py`` is the one way to an answer. It drives each vehicle along its ``route.py`` in a
``survey.py``, whose collectors keep the envelopes, and returns what it found as ``findings.py``.
"""

from .analysis import Analysis, along_path, tension_maps
from .envelopes import Envelope, Extreme, JointEnvelopes, first_highest
from .findings import Comparison, Findings, Snapshot
from .full_model import full_model
from .hand_methods import HandMethods
from .route import Route, shifts_to_edges
from .slab_envelopes import SLAB_RESULTS, TensionMaps

__all__ = [
    "SLAB_RESULTS",
    "Analysis",
    "Comparison",
    "Envelope",
    "Extreme",
    "Findings",
    "HandMethods",
    "JointEnvelopes",
    "Route",
    "Snapshot",
    "TensionMaps",
    "along_path",
    "first_highest",
    "full_model",
    "shifts_to_edges",
    "tension_maps",
]
