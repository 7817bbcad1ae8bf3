"""A bar across a crack as a dowel or a shear test, under Cross's assumptions."""

import numpy as np

from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.crack import CrackedBeam
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.specimen import Specimen
from fem_dowel.physics.cautions import ROUNDING
from fem_dowel.physics.dowel_action import CRUSHING_BEARING

from .checks import PURPOSE

#: G / E across an opening as wide as the bar, for no shear strain to about 1e-8. It falls with the
#: opening, or the bar in a hairline crack would be so stiff that rounding would swamp the rest.
_RIGID = 1e7


def as_cross_assumes(
    dowel: Dowel, concrete: Concrete, joint: Joint, foundation: Foundation | None
) -> tuple[Dowel, Foundation]:
    """Fill in what was not given: his moduli, his crushing stress, and no shear strain."""
    foundation, fcu = foundation or Foundation(), concrete.need("cube_strength", PURPOSE)
    defaults = {"bearing_strength": CRUSHING_BEARING * fcu}
    if foundation.support_modulus is None and foundation.contact_modulus is None:
        defaults["rule"] = "cross"
    missing = {name: value for name, value in defaults.items() if name not in foundation.typed}
    if not (foundation.shear_strain or dowel.typed.keys() & {"shear_modulus", "shear_factor"}):
        ratio = np.maximum(_RIGID * joint.width / dowel.section.height, 1.0)
        dowel = dowel.model_copy(update={"shear_modulus": ratio * dowel.modulus})
    return dowel, foundation.model_copy(update=missing)


def bare(model: str, joint: Joint) -> Joint:
    """The opening alone, so that a key without effect is reported under this model's name."""
    joint.uses_only(model, "width")
    return Joint(width=joint.width)


def strip_of(beam: CrackedBeam, dowel: Dowel, joint: Joint) -> Specimen:
    """One bar's share of the middle block, up to the line of symmetry."""
    width, length = beam.width / beam.bars, beam.crack_spacing / 2
    beam.refuse("width", "is too narrow for the bars", width <= dowel.section.width)
    _, embedment = dowel.embedments(joint.width)
    overlap = length < embedment * (1 - ROUNDING)
    beam.refuse("crack_spacing", "must be at least twice the bar's embedment", overlap)
    return Specimen(width=width, block_length=length)
