"""The inputs that Cross's rules refuse, and the range of his tests."""

import numpy as np

from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.crack import Crack
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.specimen import Load
from fem_dowel.physics.cautions import ROUNDING, caution
from fem_dowel.physics.units import MM, MPA

PURPOSE = "Cross's design rules"


def refuse_contradictions(dowel: Dowel, concrete: Concrete, load: Load, crack: Crack) -> None:
    """Refuse what the design rules cannot take."""
    dowel.refuse("shape", 'a diamond needs model = "dowel"', dowel.shape == "diamond")
    section, fy = dowel.section, dowel.need("yield_strength", PURPOSE)
    for name in ("permissible_stress", "design_yield_strength"):
        if (stress := getattr(crack, name)) is not None:
            crack.refuse(name, "must not exceed dowel.yield_strength", stress > fy * (1 + ROUNDING))
    if crack.design_strength is not None:
        too_strong = crack.design_strength > concrete.cube_strength
        crack.refuse("design_strength", "must not exceed concrete.cube_strength", too_strong)
    load.refuse(
        "tension",
        "alone takes the bar to crack.permissible_stress, which leaves nothing for shear",
        load.tension >= np.minimum(crack.permissible_stress, fy) * section.area,
    )
    if crack.cover is not None and concrete.thickness is not None:
        outside = crack.cover + section.height > concrete.thickness
        crack.refuse("cover", "puts the bar outside concrete.thickness", outside)
    if crack.rough_area is not None:
        concrete.need("strength", "Mast's shear friction, which crack.rough_area asks for")


def warn_outside_tests(dowel: Dowel, joint: Joint, foundation: Foundation, crack: Crack) -> None:
    """The cross rule warns of the bar's size and the cube strength itself."""
    caution(
        "Cross set his design rules with his own modulus, on bars of 6.35 to 10 mm and cube "
        "strengths of 9.2 to 39.5 MPa; with another modulus they are only a guide",
        foundation.rule != "cross",
    )
    caution(
        "Cross tested round bars only: his loads are an extrapolation, and his rule for cover "
        "is left out",
        dowel.shape != "round",
    )
    caution("Cross tested openings up to 8 mm", joint.width > 8 * MM * (1 + ROUNDING))
    caution(
        "Cross tested steel bars, with a modulus of 210 GPa and strengths of 250 to 540 MPa",
        (np.abs(dowel.modulus / 210e9 - 1) > 0.1)
        | (dowel.yield_strength > 540 * MPA * (1 + ROUNDING)),
    )
    caution("no published number checks the model of an inclined bar", dowel.inclined)
    if crack.rough_area is not None:
        caution("an open crack has no shear friction, so Mast's load is zero", joint.width > 0)
