"""E. Lorenz, Behavior of dowels in concrete pavements, PhD dissertation, Iowa State University,
2014.

Tables 2-1 to 3-4 load one embedded dowel with 2127 lbf and 133 lbf in at its face, which is a
cantilever with an arm of half the joint. Table 4-1 is the T253 specimen; the text omits the 10.5 in
from the joint face to the line of symmetry, which reproduces both that table and the 2127 lbf.
The moduli of Table 2-3 put a semi-infinite dowel through the deflections that Porter et al. (2001)
measured, and Table 3-3 starts from those moduli as printed.
"""

from collections.abc import Callable, Iterator
from functools import cache

from scipy.optimize import brentq

from fem_dowel import Concrete, Dowel, Foundation, Joint, Load, Model, Specimen, Subgrade
from fem_dowel.assemblies import cantilever, dowels, t253
from fem_dowel.elements import CubicBeam
from fem_dowel.physics.units import INCH, LBF, MM, PSI, parse_unit

from ._cell import Cell, rows

Size = tuple[str, str]

SHEAR, MOMENT, EMBEDMENT = 2127 * LBF, 133 * LBF * INCH, 8.9375 * INCH
JOINT = Joint(width="1/8 in")
#: Face deflections of Table 2-3, from Porter et al. (2001).
MEASURED: dict[Size, float] = {
    ("0.88", "1.41"): 0.0282 * MM,
    ("1.25", "1.25"): 0.0320 * MM,
    ("1.13", "1.66"): 0.0294 * MM,
    ("1.5", "1.5"): 0.0199 * MM,
    ("1.34", "1.98"): 0.0240 * MM,
}


def _dowel(size: Size) -> Dowel:
    return Dowel(shape="ellipse", height=f"{size[0]} in", width=f"{size[1]} in", length="18 in")


def _cantilever(size: Size, foundation: Foundation, thickness: str = "12 in") -> dowels.BarResult:
    return cantilever(
        _dowel(size),
        Concrete(strength="6000 psi", thickness=thickness),
        joint=JOINT,
        load=Load(shear=SHEAR),
        specimen=Specimen(arm=MOMENT / SHEAR),
        foundation=foundation,
    )


@cache
def _embedded(
    size: Size, rule: str = "vesic-modified", thickness: str = "12 in"
) -> dowels.BarResult:
    return _cantilever(size, Foundation(rule=rule), thickness)


@cache
def _bearing(size: Size, rule: str = "vesic-modified") -> dowels.BearingResult:
    return _embedded(size, rule).bearing()


def _semi_infinite(size: Size, k: float) -> dowels.BarResult:
    return _cantilever(size, Foundation(contact_modulus=k, semi_infinite=True))


def _measured_modulus(size: Size) -> float:
    def excess(k: float) -> float:
        return float(_semi_infinite(size, k).face_deflection - MEASURED[size])

    return float(brentq(excess, 1e6 * PSI, 1e7 * PSI, rtol=1e-8))


def _with_printed_modulus(size: Size) -> dowels.BearingResult:
    (k,) = (
        float(row["printed"])
        for row in rows("lorenz_2014.csv")
        if _size(row) == size and row["quantity"] == "contact_modulus_from_measured_deflection"
    )
    return _semi_infinite(size, k * PSI).bearing()


def _size(row: dict[str, str]) -> Size:
    return row["height_in"], row["width_in"]


def _one_cubic_element(exact: dowels.BarResult) -> float:
    model = Model()
    face, end = model.add_nodes([0.0, EMBEDMENT])
    model.add(CubicBeam([face, end], exact.dowel.EI, exact.contact_modulus, exact.spreading or 0))
    model.load(face, "w", -SHEAR)
    model.load(face, "theta", MOMENT)
    return float(-model.solve().displacement(face, "w"))


def _t253(size: Size, support: str) -> dowels.BarResult:
    return t253(
        _dowel(size),
        Concrete(strength="6000 psi", thickness="12 in", unit_weight=12.08 / 144 * LBF / INCH**3),
        joint=JOINT,
        load=Load(shear="2000 lbf"),
        specimen=Specimen(width="12 in", block_length="10.5 in"),
        subgrade=Subgrade(modulus=support),
    )


def _stresses(rule: str) -> dict[str, Callable[[Size], float]]:
    return {
        "face_reaction": lambda s: _bearing(s, rule).face_reaction,
        "bearing_stress_radial": lambda s: _bearing(s, rule).bearing_stress_radial,
        "bearing_stress_parabolic": lambda s: _bearing(s, rule).bearing_stress,
        "bearing_stress_arch": lambda s: _bearing(s, rule).bearing_stress_arch,
        "bearing_stress_depth": lambda s: _bearing(s, rule).below("0.001 in").vertical.item(),
    }


# How each column of each table is computed, in SI base units.
_COLUMNS: dict[str, dict[str, Callable[[Size], float]]] = {
    "2-1": {
        "contact_modulus": lambda s: _embedded(s).contact_modulus,
        "face_deflection": lambda s: _embedded(s).face_deflection,
        "face_deflection_one_cubic_element": lambda s: _one_cubic_element(_embedded(s)),
        "arch_radial_deflection": lambda s: _bearing(s).arch_deflection,
    },
    "2-2": {
        "winkler_constant": lambda s: _embedded(s, "vlasov").contact_modulus,
        "spreading_constant": lambda s: _embedded(s, "vlasov").spreading,
        "gamma": lambda s: _embedded(s, "vlasov").vlasov_gamma,
        "face_deflection": lambda s: _embedded(s, "vlasov").face_deflection,
        "face_deflection_one_cubic_element": lambda s: _one_cubic_element(_embedded(s, "vlasov")),
    },
    "2-3": {
        "contact_modulus_from_measured_deflection": _measured_modulus,
        "elastic_deflection_one_parameter": lambda s: _bearing(s).elastic_deflection_simplified,
        "elastic_deflection_two_parameter": (
            lambda s: _bearing(s, "vlasov").elastic_deflection_simplified
        ),
    },
    "2-4": {
        "face_deflection_vesic": lambda s: _embedded(s, "vesic", "8 in").face_deflection,
        "face_deflection_vesic_modified": lambda s: _embedded(s, thickness="8 in").face_deflection,
        "face_deflection_two_parameter": lambda s: _embedded(s, "vlasov", "8 in").face_deflection,
    },
    "3-1": _stresses("vesic-modified"),
    "3-2": _stresses("vlasov"),
    "3-3": {
        "face_reaction": lambda s: _with_printed_modulus(s).face_reaction,
        "bearing_stress_parabolic": lambda s: _with_printed_modulus(s).bearing_stress,
    },
    "3-4": {
        "bearing_stress_vesic": lambda s: _embedded(s, "vesic", "8 in").bearing_stress,
        "bearing_stress_vesic_modified": lambda s: _embedded(s, thickness="8 in").bearing_stress,
        "bearing_stress_two_parameter": lambda s: _embedded(s, "vlasov", "8 in").bearing_stress,
    },
    "4-1": {
        "face_deflection_support_1_pci": lambda s: _t253(s, "1 pci").face_deflection,
        "face_deflection_support_400_pci": lambda s: _t253(s, "400 pci").face_deflection,
    },
}


def cells() -> Iterator[Cell]:
    for row in rows("lorenz_2014.csv"):
        compute = _COLUMNS[row["table"]][row["quantity"]]
        size, unit = _size(row), row["unit"].removeprefix("1")
        erratum = row["note"].startswith("erratum")
        yield Cell(
            table=f"Table {row['table']}",
            case="{} x {} in".format(*size),
            quantity=row["quantity"].replace("_", " "),
            unit=unit,
            printed=float(row["printed"]),
            computed=compute(size) / parse_unit(unit).size,
            tolerance=float(row["tolerance"]),
            corrected=float(row["recomputed"]) if erratum else None,
            note=row["note"].removeprefix("erratum: "),
        )
