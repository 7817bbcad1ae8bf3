"""One dowel between two slabs, which move past each other without turning."""

import numpy as np

from fem_dowel.core.model import Model
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.history import LoadHistory
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.specimen import Load

from .._recipe import designs, nodes_along, recipe
from .bar_result import JointBarResult
from .bedding import bedding
from .checks import resolve_checks
from .diamond.recipe import diamond
from .model import Bar
from .result import DowelResult


@recipe(arrays=True)
def dowel(
    dowel: Dowel,
    concrete: Concrete | None = None,
    *,
    joint: Joint,
    load: Load,
    foundation: Foundation | None = None,
    checks: Checks | None = None,
    history: LoadHistory | None = None,
    title: str = "",
) -> DowelResult:
    """Analyse one dowel, centred or offset, that passes ``load.shear`` from slab to slab.

    A diamond is a thick plate on springs, and every other shape an exact beam.

    Returns:
        A result with the dowel's stiffness, deflections, stresses and checks.
        Its quantities are attributes in SI base units, and ``print`` shows its summary.

    Example:
        >>> import fem_dowel as fd
        >>> result = fd.assemblies.dowel(
        ...     fd.Dowel(diameter="1.5 in", length="18 in"),
        ...     joint=fd.Joint(width="1/8 in"),
        ...     load=fd.Load(shear="2000 lbf"),
        ...     foundation=fd.Foundation(support_modulus="1500 kci"),
        ... )
        >>> round(result.stiffness / fd.unit("kip/in"))
        989
    """
    count = designs(dowel, concrete, joint, load, foundation, checks)
    concrete, foundation = concrete or Concrete(), foundation or Foundation()
    joint.uses_only("dowel", "width")
    if dowel.shape == "diamond":
        return diamond(dowel, concrete, joint, load, foundation, checks, count)
    criteria = resolve_checks(checks, dowel, concrete)
    arm, (before, after) = joint.width / 2, dowel.embedments(joint.width)
    springs = bedding(dowel, concrete, foundation, np.minimum(before, after), arm)

    # An inclined bar takes part of the joint's shear as tension (Cross 1975).
    slant = (np.pi / 2 - dowel.angle) * dowel.inclined
    shear, tension = load.shear * np.cos(slant), load.tension + load.shear * np.sin(slant)
    load.refuse("shear", "must be positive on an inclined bar", (load.shear < 0) & (slant > 0))
    bar = Bar(dowel, concrete, foundation, springs, tension)

    # Each half stands on its own slab's ground. So the bar is cut at the middle, where the halves
    # turn together and the step between the slabs opens.
    model = Model(checked=False)
    x = (-arm - before, -arm, 0.0, 0.0, arm, arm + after)
    start, first_face, left, right, second_face, end = nodes_along(model, count, *x)
    first = [bar.embed(model, first_face, start), *bar.span(model, first_face, left)]
    second = [*bar.span(model, right, second_face), bar.embed(model, second_face, end)]
    model.tie(left, right, "theta")
    for case, force in (("shear", shear), ("unit", 1.0)):
        model.load(left, "w", -force, case)
        model.load(right, "w", force, case)
    solution, unit = model.solve_cases().values()

    flexibility = unit.displacement(right, "w") - unit.displacement(left, "w")
    step = shear * flexibility
    segments = (*first, *(segment._replace(drop=step) for segment in second))
    return JointBarResult(model, solution, bar, criteria, segments, arm, step, flexibility)
