"""The drawings of one inspected joint."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from fem_dowel.physics.units import Units

from ..layout import Pavement
from .drawings import draw_bars, draw_face

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_as_built(
    panels: Sequence["Axes"],
    layout: Pavement,
    units: Units,
    names: Sequence[str],
    marked: Collection[int],
) -> None:
    """On two panels: the dowels from above, and in section along the joint.

    They have these ``names`` in rising y, and those whose numbers from 1 are ``marked`` are red.
    """
    for axes, draw in zip(panels, (draw_bars, draw_face), strict=True):
        draw(axes, layout, units, marked, names)
