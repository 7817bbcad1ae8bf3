"""One bar across a crack in reinforced concrete, with its design rules (Cross 1975)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.crack import Crack
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.specimen import Load
from fem_dowel.output.result import quantity
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.units import FORCE_PER_LENGTH

from .._recipe import designs, recipe
from ..dowels.recipe import JointBarResult
from ..dowels.recipe import dowel as across_joint
from .checks import as_cross_assumes, bare, refuse_contradictions, warn_outside_tests
from .result import CrackRulesResult


@dataclass(frozen=True, eq=False, repr=False)
class CrackResult(CrackRulesResult, JointBarResult):
    """A solved bar. x runs along it from the middle of the crack, and slip is measured across it.

    ``relative_deflection`` is Cross's slip, and ``bearing_stress_uniform`` his p0.
    """

    limits: ClassVar[tuple[str, ...]] = (
        *CrackRulesResult.limits,
        "An inclined bar is pulled, never pushed. It is drawn along its own axis, and its free "
        "length is taken as the opening.",
    )

    @quantity(FORCE_PER_LENGTH)
    def stiffness_rigid_gap(self) -> Value:
        """The stiffness with the bar's bending and shear strain inside the opening left out."""
        opening = 2 * self.arm
        gap = opening**3 / (12 * self.dowel.EI) + opening / self.dowel.GA
        return 1 / (self.flexibility - gap)


@recipe(arrays=True)
def crack(
    dowel: Dowel,
    concrete: Concrete,
    *,
    joint: Joint,
    load: Load,
    foundation: Foundation | None = None,
    crack: Crack | None = None,
    title: str = "",
) -> CrackResult:
    """Analyse a bar that carries ``load.shear`` along a crack that is ``joint.width`` open."""
    count = designs(dowel, concrete, joint, load, foundation, crack)
    crack, joint = crack or Crack(), bare("crack", joint)
    dowel, foundation = as_cross_assumes(dowel, concrete, joint, foundation)
    refuse_contradictions(dowel, concrete, load, crack)
    warn_outside_tests(dowel, joint, foundation, crack)

    each = load.model_copy(update={"shear": load.shear + np.zeros(count)})
    solved = across_joint(dowel, concrete, joint=joint, load=each, foundation=foundation)
    square = dowel.model_copy(update={"angle": np.pi / 2})
    with gathering():  # the first solution has warned
        unit = across_joint(
            square, concrete, joint=joint, load=Load(shear=1), foundation=foundation
        )
    return CrackResult._around(solved, crack=crack, load=load, unit_shear=unit)
