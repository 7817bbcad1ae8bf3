"""A deck of precast planks that share their loads through shear keys."""

from collections.abc import Sequence

from fem_dowel.inputs.deck import Deck
from fem_dowel.inputs.loads import Patch

from .._recipe import recipe
from .checks import on_deck, warn_of_keys
from .model import analyse
from .result import DeckResult
from .rules import Rules


@recipe(arrays=False)
def deck(deck: Deck, loads: Sequence[Patch], *, title: str = "") -> DeckResult:
    """Analyse a deck by finite strips, and set Stanton's design rules beside the analysis."""
    rows = on_deck(deck, loads)
    warn_of_keys(deck, rows)
    rules, strips = Rules(deck, rows), analyse(deck, rows)
    return DeckResult(strips.model, strips.solution, deck, tuple(loads), strips, rules)
