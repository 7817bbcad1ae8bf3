"""The cantilever test: a dowel that stands out of a fixed block, loaded at the end of its arm."""

from dataclasses import dataclass

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.model import Model
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint, Subgrade
from fem_dowel.inputs.specimen import Load, Specimen
from fem_dowel.output.result import quantity
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.units import FORCE

from .._recipe import designs, nodes_along, recipe
from ..dowels.bar_result import BarResult
from ..dowels.bedding import bedding
from ..dowels.model import Bar, require_plain_bar
from ..dowels.result import resolve_checks


@dataclass(frozen=True, eq=False, repr=False)
class CantileverResult(BarResult):
    """A solved cantilever. x = 0 is the block's face, and the load is at x = -arm."""

    joint: Joint
    load: Load

    @quantity(FORCE)
    def matching_shear(self) -> Value:
        """The shear at this arm that deflects the face as `load.shear` does in a shear test, whose
        arm is half the joint width; with the same moduli."""
        embedded = self.segments[-1]
        model = Model()
        face, end = nodes_along(model, len(embedded.end), 0.0, embedded.end)
        self.bar.embed(model, face, end)
        for case, arm in enumerate((self.joint.width / 2, self.arm)):
            model.load(face, "w", -1.0, case)
            model.load(face, "theta", arm, case)
        in_test, at_arm = (s.displacement(face, "w") for s in model.solve_cases().values())
        return np.asarray(self.load.shear * in_test / at_arm)


@recipe(arrays=True)
def cantilever(
    dowel: Dowel,
    concrete: Concrete | None = None,
    *,
    joint: Joint,
    load: Load,
    specimen: Specimen | None = None,
    foundation: Foundation | None = None,
    subgrade: Subgrade | None = None,
    checks: Checks | None = None,
    title: str = "",
) -> CantileverResult:
    """Analyse a cantilever test. An arm of half the joint width matches the shear tests."""
    count = designs(dowel, concrete, joint, load, specimen, foundation, subgrade, checks)
    concrete, foundation = concrete or Concrete(), foundation or Foundation()
    require_plain_bar("cantilever", dowel, load)
    joint.uses_only("cantilever", "width")
    caution("[subgrade] has no effect on a cantilever, whose block is fixed", subgrade is not None)
    criteria = resolve_checks(checks, dowel, concrete)
    arm = joint.width / 2 if specimen is None or specimen.arm is None else specimen.arm
    _, embedment = dowel.embedments(joint.width)
    bar = Bar(dowel, concrete, foundation, bedding(dowel, concrete, foundation, embedment, arm))

    model = Model()
    tip, face, end = nodes_along(model, count, -arm, 0.0, embedment)
    segments = (*bar.span(model, tip, face), bar.embed(model, face, end))
    model.load(tip, "w", -load.shear)
    solution = model.solve()

    step = -solution.displacement(tip, "w")
    return CantileverResult(model, solution, bar, criteria, segments, arm, step, joint, load)
