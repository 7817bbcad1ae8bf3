"""Recipes: plain functions from typed inputs to a solved model and its result."""

from .cracks.cracked_beam import cracked_beam
from .cracks.recipe import crack
from .decks.recipe import deck
from .dowels.recipe import dowel
from .pavements.recipe import joint
from .specimens.cantilever import cantilever
from .specimens.iosipescu import iosipescu
from .specimens.recipe import t253

__all__ = ["cantilever", "crack", "cracked_beam", "deck", "dowel", "iosipescu", "joint", "t253"]
