"""The model that the Iosipescu and AASHTO T253 tests share (Lorenz 2014, chapter 4)."""

from dataclasses import dataclass

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.element import Element
from fem_dowel.core.model import Model
from fem_dowel.elements import Spring, ThreeParameterBeam, WinklerBeam
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint, Subgrade
from fem_dowel.inputs.specimen import Load, Specimen
from fem_dowel.output.result import quantity
from fem_dowel.physics.cautions import ROUNDING
from fem_dowel.physics.sections import Rectangle
from fem_dowel.physics.units import FORCE, SUPPORT

from .._recipe import designs, nodes_along
from ..dowels.bar_result import BarResult
from ..dowels.bedding import bedding
from ..dowels.model import Bar, Segment, join, require_plain_bar
from ..dowels.result import resolve_checks
from ..dowels.view import Block, DowelProfile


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
        return self.subgrade and self.subgrade.ks(self.concrete)

    def _drawn(self) -> tuple[list[DowelProfile], list[Block]]:
        twin, length = self.segments[-1], self.specimen.block_length
        face, end = twin.start.item(), twin.end.item()
        near = self.solution.along(twin.element, np.linspace(0, end - face, 21))
        axis = np.vstack([face + near.x, -near.concrete_deflection, near.concrete_rotation])
        if self.beyond is not None:
            far = self.solution.along(self.beyond, np.linspace(0, face + length - end, 6)[1:])
            axis = np.hstack([axis, np.vstack([end + far.x, -far.deflection, far.rotation])])
        axis[0, -1] = face + length  # a stub has no beam of its own
        width, height = self.specimen.width, self.concrete.thickness
        fixed = self._blocks()[0]._replace(width=width)
        dowel, blocks = self.profile(61), [fixed, Block(axis[0], axis[1], axis[2], width, height)]
        if not self.symmetric:
            return [dowel], blocks
        middle = float(axis[0, -1])
        return [dowel, dowel.mirrored(middle)], blocks + [b.mirrored(middle) for b in blocks]


def shear_test(
    name: str,
    dowel: Dowel,
    concrete: Concrete,
    joint: Joint,
    specimen: Specimen,
    load: Load,
    foundation: Foundation | None,
    subgrade: Subgrade | None,
    checks: Checks | None,
) -> ShearTestResult:
    """A fixed end block, the dowel across the joint, and a loaded block that bends round it.

    The T253 block cannot turn at its line of symmetry; the Iosipescu frame holds all of it level.
    """
    count = designs(dowel, concrete, joint, specimen, load, foundation, subgrade, checks)
    foundation = foundation or Foundation()
    require_plain_bar(name, dowel, load)
    joint.uses_only(name, "width")
    specimen.uses_only(name, "width", "block_length")
    if subgrade is not None:
        subgrade.refuse("lift_off", "applies only to slabs", subgrade.lift_off)
    criteria = resolve_checks(checks, dowel, concrete)
    purpose = f"the {name} test"
    block = Rectangle(concrete.need("thickness", purpose), specimen.need("width", purpose))
    length, arm = specimen.need("block_length", purpose), joint.width / 2
    before, after = dowel.embedments(joint.width)
    bar = Bar(dowel, concrete, foundation, bedding(dowel, concrete, foundation, after, arm))
    specimen.refuse("width", "must exceed the dowel's width", block.width <= dowel.section.width)
    specimen.refuse(
        "block_length", "is shorter than the dowel's embedment", length < after * (1 - ROUNDING)
    )

    model = Model()
    x = (-arm - before, -arm, arm, arm, arm + after, arm + after, arm + length)
    start, fixed_face, face, block_face, end, block_at_end, block_end = nodes_along(
        model, count, *x
    )
    EIc, weight = concrete.Ec * block.inertia, concrete.unit_weight * block.area + np.zeros(count)
    bed = 0.0 if subgrade is None else subgrade.ks(concrete) * block.width
    nodes = np.column_stack([face, block_face, end, block_at_end])
    twin = model.add(ThreeParameterBeam(nodes, EIc=EIc, ks=bed, **bar.springs))
    segments = (
        bar.embed(model, fixed_face, start),
        *bar.span(model, fixed_face, face),
        Segment(twin, arm + np.zeros(count), arm + after + np.zeros(count), embedded=True),
    )
    # A stub of block is so stiff as a beam that rounding would swamp the dowel. It is condensed
    # onto the dowel's end instead, with its weight, its support and its bending.
    stub = np.maximum(length - after, ROUNDING * after) + np.zeros(count)
    reaches = stub > block.height / 50
    beyond = join(model, block_at_end, block_end, reaches, WinklerBeam, EIc, bed)
    if not reaches.all():
        for dof, stiffness in (("w", bed * stub), ("theta", EIc / stub)):
            model.add(Spring(block_at_end[~reaches, None], stiffness[~reaches], dof))

    level = block_end[reaches] if name == "t253" else [block_face, block_at_end, block_end]
    model.fix(level, "theta")
    model.load(block_face, "w", -load.shear)
    model.distribute(twin, (0.0, -weight))
    if beyond is not None:
        model.distribute(beyond, -weight[reaches])
    model.load(block_at_end, "w", np.where(reaches, 0.0, -weight * stub))
    solution = model.solve()

    step = -solution.displacement(block_face, "w")
    return ShearTestResult(
        model,
        solution,
        bar,
        criteria,
        segments,
        arm,
        step,
        specimen,
        subgrade,
        beyond,
        name == "t253",
    )
