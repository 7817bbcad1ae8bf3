"""What a solved specimen reports, beside the results of its bar."""

from dataclasses import dataclass

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.element import Element
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.joint import Joint, Subgrade
from fem_dowel.inputs.specimen import Load, Specimen
from fem_dowel.output.result import quantity
from fem_dowel.physics.sections import Rectangle
from fem_dowel.physics.units import FORCE, SUPPORT

from ..dowels.bar_result import BarResult
from ..dowels.curve.rig import LoadedBlock
from ..dowels.view import Block, DowelProfile
from .model import face_deflections
from .view import block_axis, whole_specimen


@dataclass(frozen=True, eq=False, repr=False)
class CantileverResult(BarResult):
    """A solved cantilever. x = 0 is the block's face, and the load is at x = -arm."""

    joint: Joint
    load: Load

    @quantity(FORCE)
    def matching_shear(self) -> Value:
        """The shear at this arm that deflects the face as `load.shear` does in a shear test, whose
        arm is half the joint width; with the same moduli."""
        embedment = self.segments[-1].end
        in_test, at_arm = face_deflections(self.bar, embedment, self.joint.width / 2, self.arm)
        return np.asarray(self.load.shear * in_test / at_arm)


@dataclass(frozen=True, eq=False, repr=False)
class ShearTestResult(BarResult):
    """A solved shear test. x = 0 is the middle of the joint, with the loaded block after it."""

    specimen: Specimen
    subgrade: Subgrade | None
    #: The loaded block beyond the dowel's end, unless it is a mere stub.
    beyond: Element | None
    symmetric: bool

    @quantity(FORCE)
    def joint_shear(self) -> Value:
        """What the dowel carries: the load and any weight of the block, less elastic support."""
        return -self.solution.end_forces(self.segments[0].element)[:, 0]

    @quantity(SUPPORT, derived=True)
    def subgrade_modulus(self) -> Value:
        """ks as given; else 0.91 / t (Es' (1 - nu^2) / Ec)^(1/3) Es', with Es' = Es / (1 - nus^2)
        (Lorenz 2014, eq. 4-7)."""
        return None if self.subgrade is None else self.subgrade.ks(self.concrete)

    def loaded_block(self) -> LoadedBlock:
        if self.subgrade is not None:
            raise InputError(
                "a block on a subgrade has no curve, for the ground takes ever more of the load "
                "and nothing collapses; remove it for the curve of the dowel alone",
                "subgrade",
            )
        concrete, length = self.concrete, self.specimen.block_length
        section = Rectangle(concrete.thickness, self.specimen.width)
        weight = concrete.unit_weight * section.area * length
        return LoadedBlock(concrete.Ec * section.inertia, length, weight, level=not self.symmetric)

    def drawn_blocks(self) -> list[Block]:
        width, height = self.specimen.width, self.concrete.thickness
        axis = block_axis(self.solution, self.segments[-1], self.beyond, self.specimen.block_length)
        return [super().drawn_blocks()[0]._replace(width=width), Block(*axis, width, height)]

    def drawing(self) -> tuple[list[DowelProfile], list[Block]]:
        return whole_specimen(self.profile(61), self.drawn_blocks(), self.symmetric)
