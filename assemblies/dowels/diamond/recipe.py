"""Diamonds in the ``dowel`` recipe: what applies to them, and one plate for each design."""

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.specimen import Load
from fem_dowel.physics.branches import anywhere
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.foundations import plate_rigidity

from ..bedding import bedding
from ..checks import resolve_checks
from ..model import Bar
from .model import Plate, Response, solve
from .result import DiamondResult

#: Plates in one call that differ in more than their load.
MAX_PLATES = 10_000
_MINDLIN_SHEAR_FACTOR = 6 / 5


def diamond(
    dowel: Dowel,
    concrete: Concrete,
    joint: Joint,
    load: Load,
    foundation: Foundation,
    checks: Checks | None,
    count: int,
) -> DiamondResult:
    """Analyse ``count`` designs, one plate at a time so that memory stays that of one."""
    _refuse_what_needs_a_bar(dowel, load, foundation, checks or Checks())
    criteria = resolve_checks(checks, dowel, concrete)
    arm, embedment = joint.width / 2, np.minimum(*dowel.embedments(joint.width))
    springs = bedding(dowel, concrete, foundation, embedment, arm)

    height = dowel.height
    factor = _MINDLIN_SHEAR_FACTOR if dowel.shear_factor is None else dowel.shear_factor
    designs = Plate(
        half_diagonal=dowel.section.width / 2,
        height=height,
        offset=dowel.offset,
        arm=arm,
        D=plate_rigidity(dowel.modulus, dowel.poisson, height),
        GA=dowel.G * height / factor,
        poisson=dowel.poisson,
        support_modulus=foundation.support_modulus,
    )
    _check_proportions(dowel, designs, embedment)
    rows = np.column_stack([np.broadcast_to(value, count) for value in designs])
    plates, which = np.unique(rows, axis=0, return_inverse=True)
    if len(plates) > MAX_PLATES:
        raise InputError(f"the arrays hold over {MAX_PLATES:,} different diamonds; split them up")

    which = which.ravel()
    first = solve(Plate(*rows[0]), dowel.edge_loaded)
    responses = [
        first.response if number == which[0] else solve(Plate(*row), dowel.edge_loaded).response
        for number, row in enumerate(plates)
    ]
    shear = np.broadcast_to(load.shear, count)
    return DiamondResult(
        first.model,
        first.under(shear[0]),
        Bar(dowel, concrete, foundation, springs),
        criteria,
        arm=arm,
        embedment=embedment,
        shear=shear,
        unit=Response(*np.array(responses)[which].T),
        unit_surface=first.surface,
    )


def _refuse_what_needs_a_bar(
    dowel: Dowel, load: Load, foundation: Foundation, checks: Checks
) -> None:
    bars_only = "is for bars and rectangles; leave it out for a diamond"
    dowel.refuse("angle", bars_only, dowel.inclined)
    load.refuse("tension", bars_only, load.tension != 0)
    foundation.refuse("semi_infinite", bars_only, foundation.semi_infinite)
    if foundation.spreading is not None:
        foundation.refuse("spreading", bars_only, foundation.spreading != 0)
    if foundation.bearing_strength is not None:
        foundation.refuse("bearing_strength", f"gives the collapse load, which {bars_only}")
    checks.refuse("bearing", f"the ACI rule {bars_only}", checks.bearing == "aci")

    # These give a reaction per length for a beam of one width, not a pressure under a plate.
    usual = "(Walker & Holland 1998 use 700 kci)"
    for name in ("rule", "contact_modulus"):
        reason = f"is for a dowel of one width; give a diamond foundation.support_modulus {usual}"
        foundation.refuse(name, reason, getattr(foundation, name) is not None)
    foundation.need("support_modulus", f"a diamond {usual}")
    caution(
        "foundation.shear_strain has no effect on a diamond, whose shear strain always counts",
        "shear_strain" in foundation.typed and not foundation.shear_strain,
    )


def _check_proportions(dowel: Dowel, plate: Plate, embedment: Value) -> None:
    """Refuse what is no plate in a joint, which also bounds the size of the mesh."""
    side, height = dowel.side, dowel.height
    dowel.refuse("height", "must be less than the side", height >= side)
    dowel.refuse("height", "must be at least 1/500 of the side", 500 * height < side)
    dowel.refuse(
        "modulus",
        "is too low for a plate of this size on these springs; check the units of both",
        plate.support_modulus * (side / 500) ** 4 > plate.D,
    )
    dowel.refuse(
        "offset" if anywhere(dowel.offset) else "side",
        "leaves next to none of the diamond in one slab",
        1000 * embedment < side,
    )
    caution(
        "plate theory is rough for a diamond that is thicker than a third of its side, or than "
        "its shorter embedment",
        (3 * height > side) | (height > embedment),
    )
