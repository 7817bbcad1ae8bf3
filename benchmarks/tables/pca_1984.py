"""Portland Cement Association, Thickness Design for Concrete Highway and Street Pavements, 1984:
regressions of its edge stress and corner deflection, as quoted in github.com/ictuillinois/CEE-406.

They check the plate from outside, but the set-up behind them is recalled, not read: 180 x 144 in
slabs of E = 4e6 psi, an 18 kip axle with dual tyres at the edge, and dowels of h / 8 at 12 in.
"""

from collections.abc import Iterator
from typing import Any

from fem_dowel import run
from fem_dowel.physics import pca
from fem_dowel.physics.units import INCH, PCI, PSI

from ._cell import Cell

#: For the recalled set-up and the fit of the regressions.
_TOLERANCE = 0.05


def _slabs(thickness: float, k: float, x: float) -> dict[str, Any]:
    tyre = {"force": "4500 lbf", "x": f"{x} in", "length": "10 in", "width": "7 in"}
    return {
        "model": "joint",
        "slabs": {"lengths": ["180 in"] * 2, "widths": ["144 in"]},
        "concrete": {"modulus": "4e6 psi", "poisson": 0.15, "thickness": f"{thickness} in"},
        "subgrade": {"modulus": f"{k} pci"},
        "dowel": {"diameter": f"{thickness / 8} in", "length": "18 in"},
        "foundation": {"support_modulus": "2e6 pci"},
        "joint": {"width": "0.25 in", "spacing": "12 in"},
        "loads": [tyre | {"y": f"{y} in"} for y in (3.5, 15.5, 75.5, 87.5)],
    }


def cells() -> Iterator[Cell]:
    for thickness, k in ((8, 100), (10, 200), (12, 300)):
        edge, corner = (run(_slabs(thickness, k, x)) for x in (90, 175))
        radius = edge.radius_of_relative_stiffness
        stress = 6 * pca.edge_moment("single", radius, k * PCI, False) / (thickness * INCH) ** 2
        deflection = pca.standard_pressure("single", radius, True, False) / (k * PCI)
        for quantity, unit, printed, computed in (
            ("edge stress", "psi", stress / PSI, edge.bottom_stress / PSI),
            (
                "corner deflection",
                "in",
                deflection / INCH,
                corner.max_deflection / INCH,
            ),
        ):
            yield Cell(
                table="Regressions for an 18 kip axle",
                case=f"{thickness} in on {k} pci",
                quantity=quantity,
                unit=unit,
                printed=printed,
                computed=computed,
                tolerance=_TOLERANCE * printed,
                rough=True,
                note="a regression, and it rests on a recalled set-up",
            )
