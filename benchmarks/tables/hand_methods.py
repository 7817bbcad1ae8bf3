"""Y. H. Huang, Pavement Analysis and Design, 2nd ed., 2004, examples 4.1 to 4.13, as quoted in
github.com/ictuillinois/CEE-406; and the NPTEL course Transportation II, module 2, lecture 4.

The closed forms of Westergaard, Bradbury and Friberg. The note of a rough cell says why it is
not held to its printed digits.
"""

from collections.abc import Iterator

import numpy as np

from fem_dowel import Dowel, Foundation, Joint, Load
from fem_dowel.assemblies import dowel as one_dowel
from fem_dowel.physics import bearing, foundations, group_action
from fem_dowel.physics.units import INCH, PSI, parse_unit
from fem_dowel.physics.westergaard import WestergaardSlab, radius_of_duals

from ._cell import Cell, rows, to_its_digits

Values = dict[str, float]


def _westergaard() -> dict[str, Values]:
    slab, duals = WestergaardSlab(4e6, 0.15, 10.0, 100.0), radius_of_duals(5000 / 88.42, 14.0)
    cases = {
        "corner": slab.corner(10_000, 6.0),
        "square corner": slab.corner_square(10_000, 1.772 * 6.0),
        "interior": slab.interior(10_000, 6.0),
        "edge": slab.edge(10_000, 6.0),
        "semicircle": slab.edge(10_000, 6.0, semicircle=True),
    }
    single = {f"{name} stress": stress for name, (stress, _) in cases.items()}
    single |= {f"{name} deflection": deflection for name, (_, deflection) in cases.items()}
    single |= {"l": slab.radius, "b": slab.equivalent_radius(6.0)}
    dual = {
        f"{at.__name__} stress": at(10_000, duals)[0]
        for at in (slab.corner, slab.interior, slab.edge)
    }
    return dict.fromkeys(("Huang 4.2", "Huang 4.3", "Huang 4.4"), single) | {
        "Huang 4.5": dual | {"a": duals}
    }


def _bradbury() -> Values:
    slab = WestergaardSlab(4e6, 0.15, 8.0, 200.0)
    interior, edge = slab.curling(5e-6 * 20, 300.0, 144.0)
    coefficients = {"Cx": slab.bradbury(300.0), "Cy": slab.bradbury(144.0)}
    return {"l": slab.radius, "interior stress": interior, "edge stress": edge, **coefficients}


def _outer_dowel(spacing: float, wheel: float, reach: float) -> Values:
    dowels, at = spacing * np.arange(12.0), np.zeros(1)
    shears = group_action.dowel_shears(dowels, at, np.array([wheel]), reach)
    return {"effective dowels": group_action.shares(dowels, at, reach).sum(), "shear": shears[0]}


def _friberg(units: tuple[str, str], *values: str | float) -> Values:
    """The product's own endless dowel. Diameter, opening, k0, E and shear give beta and stress."""
    diameter, opening, k0, modulus, shear = values
    result = one_dowel(
        Dowel(diameter=diameter, length="1 m", modulus=modulus),
        joint=Joint(width=opening),
        load=Load(shear=shear),
        foundation=Foundation(support_modulus=k0, semi_infinite=True),
    )
    length, stress = (parse_unit(unit).size for unit in units)
    beta = foundations.beta(result.contact_modulus, result.dowel.EI)
    return {"beta": beta * length, "bearing stress": result.bearing_stress_uniform / stress}


def _dowels() -> dict[str, Values]:
    thin, thick = (
        WestergaardSlab(4e6, 0.15, 8.0, 100.0).radius,
        WestergaardSlab(4e6, 0.15, 9.5, 50.0).radius,
    )
    one = _outer_dowel(12.0, 9000.0, group_action.FRIBERG * thin) | {"l": thin}
    one |= _friberg(("in", "psi"), "3/4 in", "0.2 in", "1500 kci", "29000 ksi", "1376 lbf")
    one["allowable stress"] = bearing.aci_limit(3000 * PSI, 0.75 * INCH) / PSI

    row, wheels, reach = (
        6 + 12 * np.arange(12.0),
        np.array([6.0, 78.0]),
        group_action.FRIBERG * thick,
    )
    a, b = (group_action.dowel_shears(row, wheels, 9000 * alone, reach) for alone in np.eye(2))
    for_a, for_b = group_action.shares(row, wheels, reach).sum(axis=1)
    two = {"l": thick, "effective dowels, A": for_a, "effective dowels, B": for_b}
    two |= {"shear under A": a[0], "shear under B": b[6], "shear": a[0] + b[0]}

    nptel = _outer_dowel(300.0, 65_000, group_action.TABATABAIE * 950.0)
    nptel |= _friberg(("mm", "MPa"), "32 mm", "15 mm", "415 N/mm^3", "200 GPa", nptel["shear"])
    return {"Huang 4.12": one, "Huang 4.13": two, "NPTEL": nptel}


def cells() -> Iterator[Cell]:
    computed = _westergaard() | {"Huang 4.1": _bradbury()} | _dowels()
    for row in rows("hand_methods.csv"):
        example, quantity = row["example"], row["quantity"]
        names = ("Worked examples", example, quantity, row["unit"])
        rough = (float(row["rough_percent"] or 0), row["note"])
        yield to_its_digits(names, row["printed"], computed[example][quantity], *rough)
