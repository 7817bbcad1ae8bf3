"""Cross's specimen: a beam with two formed cracks, clamped ends, and a load beside each crack."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.mesh import Mesh, vectors
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.crack import Crack, CrackedBeam
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.specimen import Load, Specimen
from fem_dowel.output.result import quantity
from fem_dowel.physics.cautions import ROUNDING, caution, gathering
from fem_dowel.physics.units import ANGLE, FORCE, FORCE_PER_LENGTH, MM

from .._recipe import designs, recipe
from ..dowels.model import require_plain_bar
from ..specimens.model import ShearTestResult, shear_test
from .checks import as_cross_assumes, bare, refuse_contradictions, warn_outside_tests
from .result import CrackRulesResult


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
        strip, bars = super()._mesh(), int(self.beam.bars)
        centres = (np.arange(bars) - (bars - 1) / 2) * self.specimen.width
        return Mesh.join(replace(strip, points=strip.points + vectors(y=y)) for y in centres)


@recipe(arrays=True)
def cracked_beam(
    dowel: Dowel,
    concrete: Concrete,
    *,
    joint: Joint,
    load: Load,
    beam: CrackedBeam | None = None,
    foundation: Foundation | None = None,
    crack: Crack | None = None,
    title: str = "",
) -> CrackedBeamResult:
    """Analyse Cross's specimen, 101 mm deep unless ``concrete.thickness`` is given.

    ``load.shear`` is on one bar: the machine's load over twice the number of bars.
    """
    count = designs(dowel, concrete, joint, load, beam, foundation, crack)
    beam, crack, joint = beam or CrackedBeam(), crack or Crack(), bare("cracked_beam", joint)
    weighed = "unit_weight" in concrete.typed
    caution("concrete.unit_weight has no effect on the cracked_beam model", weighed)
    depth = 101 * MM if concrete.thickness is None else concrete.thickness
    concrete = concrete.model_copy(update={"thickness": depth, "unit_weight": 0.0})
    dowel, foundation = as_cross_assumes(dowel, concrete, joint, foundation)
    refuse_contradictions(dowel, concrete, load, crack)
    require_plain_bar("cracked_beam", dowel, load, instead="crack")
    strip = _strip(beam, dowel, joint)
    warn_outside_tests(dowel, joint, foundation, crack)
    caution("Cross tested one or two bars", beam.bars > 2)

    def solve(shear: Value) -> ShearTestResult:
        # Held and loaded so, each bar with its strip of the beam is a T253 specimen.
        each = Load(shear=shear + np.zeros(count))
        return shear_test("t253", dowel, concrete, joint, strip, each, foundation, None, None)

    solved = solve(load.shear)
    with gathering():  # the first solution has warned
        unit = solve(1.0)
    return CrackedBeamResult._around(solved, crack=crack, load=load, unit_shear=unit, beam=beam)


def _strip(beam: CrackedBeam, dowel: Dowel, joint: Joint) -> Specimen:
    """One bar's share of the middle block, up to the line of symmetry."""
    width, length = beam.width / beam.bars, beam.crack_spacing / 2
    beam.refuse("width", "is too narrow for the bars", width <= dowel.section.width)
    _, embedment = dowel.embedments(joint.width)
    overlap = length < embedment * (1 - ROUNDING)
    beam.refuse("crack_spacing", "must be at least twice the bar's embedment", overlap)
    return Specimen(width=width, block_length=length)
