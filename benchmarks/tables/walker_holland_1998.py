"""W. W. Walker and J. A. Holland, Plate dowels for slabs on ground, Concrete International 20(7),
1998; the values are those of its updated reprint.

Every dowel crosses a 0.2 in joint on springs of 700 kci. Rectangles are embedded 4 in. Round bars
are embedded 9 in in Appendix B; elsewhere the text is silent, and 8 in reproduces Appendix C. The
diamonds come from a mesh that the text does not describe, so they match only roughly, and their
shear stress, a local peak of 1.89 times the mean, is left out.
"""

from collections.abc import Iterator
from decimal import Decimal
from math import floor
from typing import Any

import numpy as np

import fem_dowel
from fem_dowel.assemblies import dowels
from fem_dowel.physics.foundations import beta
from fem_dowel.physics.units import INCH, LBF, PSI
from fem_dowel.studies.equivalent import matching_spacing

from ._cell import Cell, rows

KIP, KSI, WIDEST = 1000 * LBF, 1000 * PSI, 24
_COLUMNS = ("deflection_in", "bearing_ksi", "bending_ksi", "shear_ksi")
#: Appendix D: a 1/4 in diamond against 3/4 in round bars at 12 in.
_APPENDIX_D = (18.56, 24.61, 21.64, 22.13)


def cells() -> Iterator[Cell]:
    for table in (_appendix_b, _appendix_c, _appendix_d, _table_1, _table_2):
        yield from table()


def _dowel(shape: str, height: Any, width: Any = None, embedment: Any = None) -> dict[str, Any]:
    """The keys of one of the paper's dowels, from sizes in inches."""
    steel = {"shape": shape, "poisson": 0.3, "shear_modulus": 11154 * KSI}
    if shape == "round":
        sizes, steel["shear_factor"] = {"diameter": height, "embedment": embedment or 8}, 10 / 9
    elif shape == "rectangle":
        sizes, steel["shear_factor"] = {"height": height, "width": width, "embedment": 4}, 6 / 5
    else:
        sizes, steel["edge_loaded"] = {"height": height, "side": 4.5}, True
    return steel | {name: np.asarray(size, float) * INCH for name, size in sizes.items()}


def _case(dowel: dict[str, Any], shear: float = KIP, opening: float = 0.2) -> dict[str, Any]:
    return {
        "model": "dowel",
        "dowel": dowel,
        "foundation": {"support_modulus": "700 kci"},
        "joint": {"width": opening * INCH},
        "load": {"shear": shear},
    }


def _criteria(result: dowels.DowelResult) -> dict[str, float]:
    step = result.relative_deflection_without_slope or result.relative_deflection
    stresses = (result.bearing_stress_uniform, result.bending_stress, result.shear_stress)
    return dict(zip(_COLUMNS, (step / INCH, *(s / KSI for s in stresses)), strict=True))


def _cell(table: str, row: dict[str, str], column: str, computed: float, **changes: Any) -> Cell:
    """A cell that must round to the printed digits, unless ``changes`` say otherwise."""
    name, unit = column.replace("per_in", "1/in").rsplit("_", 1)
    last_digit = 10.0 ** int(Decimal(row[column]).as_tuple().exponent)
    case = f"{row['shape']} {row['height_in']} in"
    terms: dict[str, Any] = {"tolerance": last_digit / 2} | changes
    return Cell(table, case, name.replace("_", " "), unit, float(row[column]), computed, **terms)


def _appendix_b() -> Iterator[Cell]:
    for row in rows("walker_holland_1998_appendix_b.csv"):
        dowel = _dowel(row["shape"], row["height_in"], row["width_in"], row["embedment_in"])
        shear = KIP * float(row["spacing_in"]) / 12  # the joint carries 1 kip/ft
        result: Any = fem_dowel.run(_case(dowel, shear))
        # A closed joint has no moment at its faces, and a huge G leaves flexure alone.
        closed = fem_dowel.run(_case(dowel, shear, opening=0.0))
        flexed = fem_dowel.run(_case(dowel | {"shear_modulus": 1e25}, shear))
        face, section = result.face_deflection, result.dowel.section
        step, flexed_step = (one.relative_deflection_without_slope for one in (result, flexed))
        computed = _criteria(result) | {
            "area_in2": section.area / INCH**2,
            "inertia_in4": section.inertia / INCH**4,
            "section_modulus_in3": section.elastic_modulus / INCH**3,
            "beta_per_in": beta(result.contact_modulus, result.dowel.EI) * INCH,
            "flexural_deflection_in": (flexed_step / 2 - face) / INCH,
            "shear_deflection_in": (step - flexed_step) / 2 / INCH,
            "face_deflection_from_shear_in": closed.face_deflection / INCH,
            "face_deflection_from_moment_in": (face - closed.face_deflection) / INCH,
            "concrete_deflection_in": face / INCH,
        }
        for column, value in computed.items():
            yield _cell("Appendix B", row, column, value)
        peak = result.solution.peak(result.segments[-1].element, "moment").x.item() / INCH
        graph = {"tolerance": 0.01, "rough": True, "note": "read off a graph"}
        yield _cell("Appendix B", row, "bending_position_in", peak, **graph)


def _appendix_c() -> Iterator[Cell]:
    for row in rows("walker_holland_1998_appendix_c.csv"):
        result: Any = fem_dowel.run(_case(_dowel(row["shape"], row["height_in"])))
        computed = _criteria(result)
        if row["shape"] == "diamond":
            del computed["shear_ksi"]
            shares = {"deflection_in": 0.10, "bearing_ksi": 0.02, "bending_ksi": 0.10}
            note = "the source's mesh is not known"
        else:
            shares, note = {"bending_ksi": 0.0005}, "the source seems to sample every 0.1 in"
        for column, value in computed.items():
            changes: dict[str, Any] = {}
            if (row["shape"], row["height_in"], column) == ("round", "0.75", "bending_ksi"):
                changes = {"corrected": 12.2054, "note": "Appendix B prints 12.206 for this bar"}
            elif column in shares:
                tolerance = shares[column] * float(row[column])
                changes = {"tolerance": tolerance, "rough": True, "note": note}
            yield _cell("Appendix C", row, column, value, **changes)


def _from_appendix_c(height: str, diameter: str, spacing: float) -> list[float]:
    """A diamond's spacing by each criterion, from the printed values."""
    printed = {(r["shape"], r["height_in"]): r for r in rows("walker_holland_1998_appendix_c.csv")}
    bar, diamond = printed["round", diameter], printed["diamond", height]
    return [matching_spacing(spacing, float(bar[c]), float(diamond[c])) for c in _COLUMNS]


def _appendix_d() -> Iterator[Cell]:
    computed = _from_appendix_c("0.25", "0.75", 12)
    for column, printed, value in zip(_COLUMNS, _APPENDIX_D, computed, strict=True):
        case, quantity = "0.25 in for 0.75 in at 12 in", f"spacing by {column.split('_')[0]}"
        yield Cell("Appendix D, from Appendix C", case, quantity, "in", printed, value, 0.005)


def _spacings(shape: str, name: str) -> Iterator[tuple[dict[str, str], str, float, float]]:
    """Each row of a table of spacings, its case in words, and the printed and modelled spacing."""
    table = rows(f"walker_holland_1998_{name}.csv")
    columns = {key: np.array([row[key] for row in table], float) for key in table[0]}
    case = _case(_dowel(shape, columns["height_in"], columns.get("width_in")))
    against = {"spacing": columns["round_spacing_in"] * INCH, "without_slope": True}
    case["equivalent"] = _dowel("round", columns["round_diameter_in"]) | against
    for row, spacing in zip(table, fem_dowel.equivalent(case).spacing / INCH, strict=True):
        size = " x ".join(row[key] for key in ("height_in", "width_in") if key in row)
        words = f"{size} in for {row['round_diameter_in']} in at {row['round_spacing_in']} in"
        yield row, words, float(row["spacing_in"]), float(spacing)


def _table_1() -> Iterator[Cell]:
    for _, case, printed, spacing in _spacings("rectangle", "table_1"):
        rough, note = round(spacing) != printed, "not rounded to the nearest inch"
        yield Cell(
            "Table 1", case, "spacing", "in", printed, spacing, 0.75, rough, note=note * rough
        )


def _table_2() -> Iterator[Cell]:
    """The table rounds down. It is recomputed from the printed Appendix C, then from the model."""
    found = list(_spacings("diamond", "table_2"))
    for row, case, printed, _ in found:
        bar = (row["round_diameter_in"], float(row["round_spacing_in"]))
        spacing = floor(min(WIDEST, *_from_appendix_c(row["height_in"], *bar)))
        erratum: dict[str, Any] = {}
        if case == "0.25 in for 1.25 in at 18 in":
            erratum = {"corrected": 9, "note": "9.84 is rounded up, and every other cell down"}
        yield Cell(
            "Table 2, from Appendix C", case, "spacing", "in", printed, spacing, 0, **erratum
        )
    for _, case, printed, modelled in found:
        rough: dict[str, Any] = {"rough": True, "note": "the source's diamond is softer"}
        spacing = floor(round(modelled, 6))
        yield Cell("Table 2, from the model", case, "spacing", "in", printed, spacing, 2, **rough)
