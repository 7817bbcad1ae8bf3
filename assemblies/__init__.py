"""Recipes: plain functions from typed inputs to a solved model and its result."""

from .cracks.recipe import crack, cracked_beam
from .decks.recipe import deck
from .dowels.recipe import dowel
from .pavements.recipe import joint
from .specimens.recipe import cantilever, iosipescu, t253

__all__ = ["cantilever", "crack", "cracked_beam", "deck", "dowel", "iosipescu", "joint", "t253"]
