"""Indian Roads Congress, IRC:58-2015, Guidelines for the Design of Plain Jointed Rigid Pavements
for Highways: three examples from the design sheets at scribd.com/document/632417290, 362555476 and
472699478, and at pdfcoffee.com/dowel-bar-design-32mm-bar-pdf-free.html.

The guidelines themselves were not read. Every sheet has dowels at 300 mm, and concrete with a cube
strength of 40 MPa, E = 30,000 MPa and a Poisson's ratio of 0.15.
"""

from collections.abc import Iterator

import numpy as np

from fem_dowel.physics import irc
from fem_dowel.physics.foundations import radius_of_relative_stiffness
from fem_dowel.physics.sections import Ellipse
from fem_dowel.physics.units import MM, MPA

from ._cell import Cell, to_its_digits

KN = 1e3
_DOWELS = np.array([300 * MM * n for n in range(12)])
_CUBE_STRENGTH = 40 * MPA
_BAR = Ellipse(36 * MM, 36 * MM)


def _radius(thickness: float, k: float) -> float:
    """l in m, of a thickness in mm on a subgrade in MPa/m."""
    return float(radius_of_relative_stiffness(30_000 * MPA, 0.15, thickness * MM, k * MPA))


def _slab_of_250() -> Iterator[Cell]:
    where = ("250 mm on 50.3 MPa/m, 95 kN wheel, tied shoulder", "36 mm bar, 20 mm opening")
    radius = _radius(250, 50.3)
    shear = irc.outer_shear(95 * KN, _DOWELS, radius, shoulder_share=0.3)
    effective = irc.effective_dowels(_DOWELS, radius)
    beta, stress = irc.relative_stiffness(_BAR), irc.bearing_stress(shear, _BAR, 20 * MM)
    pi = (0.05, "the sheet takes pi as 3.14")
    yield to_its_digits((*where, "effective dowels", ""), "2.09342592111", effective)
    yield to_its_digits((*where, "shear", "N"), "15883.055457", shear)
    yield to_its_digits((*where, "beta", "1/mm"), "0.02181851725", beta * MM, *pi)
    yield to_its_digits((*where, "bearing stress", "MPa"), "23.4530910485", stress / MPA, *pi)
    yield to_its_digits((*where, "limit", "MPa"), "27.549", _limit(36))


def _slab_of_200() -> Iterator[Cell]:
    where = ("200 mm on 55 MPa/m, 50 kN wheel, tied shoulder", "36 mm bar, 5 mm opening")
    shear = irc.outer_shear(50 * KN, _DOWELS, _radius(200, 55), shoulder_share=0.3)
    stress = irc.bearing_stress(shear, _BAR, 5 * MM)
    yield to_its_digits((*where, "shear", "kN"), "9.47", shear / KN)
    yield to_its_digits((*where, "bearing stress", "MPa"), "12.11", stress / MPA)
    yield to_its_digits((*where, "limit", "MPa"), "27.55", _limit(36))


def _slab_of_340() -> Iterator[Cell]:
    where = ("340 mm on 50 MPa/m, 80 kN wheel, 40 % crosses", "38 mm bar")
    shear = irc.outer_shear(80 * KN, _DOWELS, _radius(340, 50), joint_share=0.4)
    why = "the sheet's l of 1177.4 mm is 1 % under what its inputs give"
    yield to_its_digits((*where, "shear", "kN"), "12.95", shear / KN, 1, why)
    yield to_its_digits((*where, "limit", "MPa"), "26.7", _limit(38))


def _limit(diameter: float) -> float:
    """In MPa, of a diameter in mm."""
    return float(irc.bearing_limit(_CUBE_STRENGTH, diameter * MM) / MPA)


def cells() -> Iterator[Cell]:
    for sheet in (_slab_of_250, _slab_of_200, _slab_of_340):
        yield from sheet()
