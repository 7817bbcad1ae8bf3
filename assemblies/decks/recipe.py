"""A deck of precast planks that share their loads through shear keys."""

from collections.abc import Sequence

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.deck import Deck
from fem_dowel.inputs.loads import Patch
from fem_dowel.physics.cautions import ROUNDING, caution

from .._recipe import recipe
from .model import analyse
from .result import RIGID_KEY_SHEAR, DeckResult
from .rules import Rules

MAX_LOADS = 1000


@recipe(arrays=False)
def deck(deck: Deck, loads: Sequence[Patch], *, title: str = "") -> DeckResult:
    """Analyse a deck by finite strips, and set Stanton's design rules beside the analysis."""
    rows = _on_deck(deck, loads)
    _warn_of_keys(deck, rows)
    rules, strips = Rules(deck, rows), analyse(deck, rows)
    return DeckResult(strips.model, strips.solution, deck, tuple(loads), strips, rules)


def _on_deck(deck: Deck, loads: Sequence[Patch]) -> Array:
    """Rows of (force, x, y, length, width), once every load is known to lie on the deck."""
    if not 0 < len(loads) <= MAX_LOADS:
        reason = f"a deck takes 1 to {MAX_LOADS} [[loads]] tables, not {len(loads)}"
        raise InputError(reason, "loads")
    for number, load in enumerate(loads, start=1):
        for name, size, extent, end in (
            ("x", "length", deck.span, "deck.span"),
            ("y", "width", deck.width, "deck.planks times plank_width"),
        ):
            reach = abs(getattr(load, name) - extent / 2) + getattr(load, size) / 2
            load.refuse(
                name,
                f"puts the load off the deck (entry {number}): it is the load's centre, and the "
                f"whole {size} must lie between 0 and {end}",
                reach > extent * (0.5 + ROUNDING),
            )
    return np.array([(p.force, p.x, p.y, p.length, p.width) for p in loads])


def _warn_of_keys(deck: Deck, loads: Array) -> None:
    _, _, y, length, width = loads.T
    if deck.planks == 1:
        return
    caution(RIGID_KEY_SHEAR, deck.rigid and np.any(length < deck.span * (1 - ROUNDING)))
    keys = np.arange(1, deck.planks) * deck.plank_width
    on_key = np.abs(y[:, None] - keys).min(axis=1) + width / 2 < 1e-3 * deck.plank_width
    caution(
        f"load {on_key.argmax() + 1} is a line on a key, so it bears on the two planks at once: "
        "move it onto one of them to find the most that the key must carry",
        on_key.any(),
    )
