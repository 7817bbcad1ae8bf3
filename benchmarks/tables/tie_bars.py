"""The worked example of tie bars in chapter 29 of the NPTEL course Introduction to Transportation
Engineering, archive.nptel.ac.in/content/storage2/courses/105101087/29-Ltexhtml/p18/p.html.

A 20 cm slab of 2,400 kg/m^3 is dragged over a width of 3.5 m, with a friction of 1.5. The steel may
take 1,750 kg/cm^2, and its bond 24.6 kg/cm^2.
"""

from collections.abc import Iterator

from fem_dowel.physics import tie_bars
from fem_dowel.physics.sections import Ellipse
from fem_dowel.physics.units import unit

from ._cell import Cell, to_its_digits


def cells() -> Iterator[Cell]:
    cm, stress = unit("cm"), unit("kg/cm^2")
    area = tie_bars.area_per_length(1.5, 2400 * unit("kg/m^3"), 20 * cm, 3.5, 1750 * stress)
    spacing = Ellipse(cm, cm).area / area
    length = tie_bars.least_length(cm, 1750 * stress, 24.6 * stress)
    where = ("Tie bars in a 20 cm slab", "1 cm bars")
    why = "the print is 0.03 cm above pi / 4 over its own steel area"
    yield to_its_digits((*where, "steel area", "cm^2/m"), "1.44", area / cm**2)
    yield to_its_digits((*where, "spacing", "cm"), "54.57", spacing / cm, 0.1, why)
    yield to_its_digits((*where, "length", "cm"), "36", length / cm)
