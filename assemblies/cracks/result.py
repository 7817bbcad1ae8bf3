"""What a bar across a crack reports, alone or in Cross's beam."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.mesh import Mesh
from fem_dowel.inputs.crack import CrackedBeam
from fem_dowel.output.result import quantity
from fem_dowel.physics.units import ANGLE, FORCE, FORCE_PER_LENGTH

from ..dowels.bar_result import JointBarResult
from ..specimens.result import ShearTestResult
from .rules import CrackRulesResult
from .view import side_by_side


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


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CrackedBeamResult(CrackRulesResult, ShearTestResult):
    """A solved specimen. The model is one bar with its share of the width, in half of the beam."""

    beam: CrackedBeam

    limits: ClassVar[tuple[str, ...]] = (
        *CrackRulesResult.limits,
        "The end blocks are rigid, the loads act at the crack faces, and the bars share them "
        "equally. The middle block has no weight and does not crack.",
    )

    @quantity(FORCE)
    def machine_load(self) -> Value:
        """Both loads together: the shear on one bar, times the bars, times two cracks."""
        return 2 * self.beam.bars * self.load.shear

    @quantity(FORCE)
    def machine_yield_load(self) -> Value:
        """The machine's load when each bar carries its yield load."""
        return 2 * self.beam.bars * np.ravel(self.yield_load)

    @quantity(FORCE_PER_LENGTH)
    def stiffness(self) -> Value:
        """Shear on one bar over the slip between the faces of a crack."""
        return 1 / self.unit_shear.step

    @quantity(FORCE_PER_LENGTH)
    def crack_stiffness(self) -> Value:
        """Shear at one crack, on all its bars, over the slip: the slope that Cross quotes."""
        return self.beam.bars / self.unit_shear.step

    @quantity(ANGLE)
    def block_rotation(self) -> Value:
        """How far the middle block turns at a crack, as it bends."""
        return np.abs(self.solution.displacement(self.segments[-1].element.nodes[:, 1], "theta"))

    def _mesh(self) -> Mesh:
        return side_by_side(super()._mesh(), int(self.beam.bars), self.specimen.width)
