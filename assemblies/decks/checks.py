"""The loads that a deck refuses, and where its key shears are not to be trusted."""

from collections.abc import Sequence

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.deck import Deck
from fem_dowel.inputs.loads import Patch
from fem_dowel.physics.cautions import ROUNDING, caution

MAX_LOADS = 1000
RIGID_KEY_SHEAR = (
    "do not design the keys from these key shears: with rigid sections they spike at the ends of a "
    "short load, to as much as 4 times those of a flexible plank. Give "
    "deck.transverse_bending_stiffness and transverse_shear_stiffness"
)


def on_deck(deck: Deck, loads: Sequence[Patch]) -> Array:
    """Rows of (force, x, y, length, width), once every load is known to lie on the deck."""
    if not 0 < len(loads) <= MAX_LOADS:
        reason = f"a deck takes 1 to {MAX_LOADS} [[loads]] tables, not {len(loads)}"
        raise InputError(reason, "loads")
    for number, load in enumerate(loads, start=1):
        load.refuse(
            "case", "is for slabs; a deck takes all its loads at once", load.case is not None
        )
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


def warn_of_keys(deck: Deck, loads: Array) -> None:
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
