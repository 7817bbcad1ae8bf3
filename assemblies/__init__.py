"""Recipes: plain functions from typed inputs to a solved model and its result."""

from typing import TYPE_CHECKING

import lazy_loader

if TYPE_CHECKING:
    from .cracks.recipe import crack, cracked_beam
    from .decks.recipe import deck
    from .dowels.recipe import dowel
    from .pavements.recipe import joint
    from .specimens.recipe import cantilever, iosipescu, t253
else:
    # A family loads on first use, so that a specimen does not wait for the pavement's solver.
    __getattr__, __dir__, _ = lazy_loader.attach(
        __name__,
        submod_attrs={
            "cracks.recipe": ["crack", "cracked_beam"],
            "decks.recipe": ["deck"],
            "dowels.recipe": ["dowel"],
            "pavements.recipe": ["joint"],
            "specimens.recipe": ["cantilever", "iosipescu", "t253"],
        },
    )

__all__ = ["cantilever", "crack", "cracked_beam", "deck", "dowel", "iosipescu", "joint", "t253"]
