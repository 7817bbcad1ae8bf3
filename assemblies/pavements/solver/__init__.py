"""How the slabs deflect under given tyres, by substructuring.

1. Each slab is a finite-element model of its own, assembled and factored once: ``slab.py`` and
   ``factors.py``, on the lines that ``grading.py`` chooses. ``substructures.py`` holds them all.
2. The unknowns that remain are the forces that join the slabs (``links.py``), and those that let
   them lift off (``lift_off.py``). ``flexibility.py`` sets up their equations, and ``contact.py``
   solves those if they are not linear.
3. Each slab is solved again under those forces, on a finer mesh, for its stresses: ``stresses.py``
   and ``bar_peaks.py``.

w is upward. Arrays have one column for each position of the wheels.
"""

from . import grading
from .contact import LiftedOff
from .flexibility import Equilibrium, JoinedSlabs
from .links import Links
from .slab import CURVATURES, Slab
from .stresses import DeflectedSlab, FineSlabs, LoadedSlab, SlabFields
from .substructures import Substructures

__all__ = [
    "CURVATURES",
    "DeflectedSlab",
    "Equilibrium",
    "FineSlabs",
    "JoinedSlabs",
    "LiftedOff",
    "Links",
    "LoadedSlab",
    "Slab",
    "SlabFields",
    "Substructures",
    "grading",
]
