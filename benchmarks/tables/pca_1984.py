"""Portland Cement Association, Thickness Design for Concrete Highway and Street Pavements, 1984:
its regressions, and examples 12.1 and 12.3 of Y. H. Huang, Pavement Analysis and Design, 2004, as
quoted in github.com/ictuillinois/CEE-406; and table 24 of DNIT's manual IPR-714, as quoted in
github.com/pedroliveirapodc/dimensionamento-pavimento-rigido.

The examples check the procedure. The regressions of edge stress and corner deflection check the
plate from outside, but the set-up behind them is recalled, not read: 180 x 144 in slabs of
E = 4e6 psi, an 18 kip axle with dual tyres at the edge, and dowels of h / 8 at 12 in.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fem_dowel import run
from fem_dowel.physics import pca
from fem_dowel.physics.units import INCH, LBF, MM, MPA, PCI, PSI

from ._cell import Cell, to_its_digits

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


def _regressions() -> Iterator[Cell]:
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


def _erosion() -> Iterator[Cell]:
    """Huang takes C1 as 1. Of his five million axles, 6 % load the corner."""
    table = "Huang 12.1, 8 in on 100 pci"
    for pressure, printed_power, log_life, damage, rough in (
        (3.53, "14.512", "6.444", "10.8", (0.0, "")),
        (4.58, "24.429", "5.541", "86.5", (0.2, "it uses a rounded log N")),
    ):
        where = (table, f"p = {pressure} psi")
        power = pca.power(pressure * PSI, 8 * INCH, 100 * PCI)
        life = pca.erosion_repetitions(power)
        yield to_its_digits((*where, "power", ""), printed_power, power)
        yield to_its_digits((*where, "log N", ""), log_life, np.log10(life))
        yield to_its_digits((*where, "damage", "%"), damage, 100 * 0.06 * 5e6 / life, *rough)


def _erosion_factors() -> Iterator[Cell]:
    """PCA tabulates the erosion factor, log10(41.35 C1 P), for 18 and 36 kip and E = 4e6 psi."""
    axles = pca.Spectrum(np.array(["single", "tandem"]), np.array([18e3, 36e3]) * LBF, np.ones(2))
    why = "a regression, against a value from PCA's table"
    for table, thickness, k, doweled, factors in (
        ("Huang 12.3, 8 in on 100 pci, dowels", 8 * INCH, 100 * PCI, True, ("2.82", "2.99")),
        ("DNIT, 260 mm on 100 MPa/m, no dowels", 260 * MM, 100 * MPA, False, ("2.68", "2.86")),
    ):
        road = pca.Road(thickness, 4e6 * PSI, 0.15, 650 * PSI, k, doweled)
        computed = np.log10(41.35 * road.subgrade_correction * road.damage(axles).power)
        for kind, printed, factor in zip(axles.kinds.tolist(), factors, computed, strict=True):
            yield to_its_digits((table, kind, "erosion factor", ""), printed, factor, 1, why)


def cells() -> Iterator[Cell]:
    for group in (_regressions, _erosion, _erosion_factors):
        yield from group()
