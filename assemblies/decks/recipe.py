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
    """Analyse a deck by finite strips, and set Stanton's design rules beside the analysis.

    Returns:
        A result with each plank's moment and each key's shear, beside the rules' values.
        Its quantities are attributes in SI base units, and ``print`` shows its summary.

    Example:
        >>> import fem_dowel as fd
        >>> result = fd.assemblies.deck(
        ...     fd.Deck(
        ...         span="48 ft", planks=4, plank_width="4 ft",
        ...         bending_stiffness="2e7 kip*in^2", torsional_stiffness="2.3e7 kip*in^2",
        ...         transverse_bending_stiffness="3e5 kip*in",
        ...         transverse_shear_stiffness="470 kip/in",
        ...     ),
        ...     [fd.Patch(force="10 kip", x="24 ft", y="6 ft", length="18 in", width="12 in")],
        ... )
        >>> (result.plank_moment / result.plank_moment.sum()).round(2)
        array([0.25, 0.3 , 0.24, 0.21])
    """
    rows = on_deck(deck, loads)
    warn_of_keys(deck, rows)
    rules, strips = Rules(deck, rows), analyse(deck, rows)
    return DeckResult(strips.model, strips.solution, deck, tuple(loads), strips, rules)
