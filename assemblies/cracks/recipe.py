"""One bar across a crack in reinforced concrete, and the beam that Cross (1975) tested it in."""

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.crack import Crack, CrackedBeam
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.history import LoadHistory
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.specimen import Load
from fem_dowel.physics.cautions import caution, gathering
from fem_dowel.physics.units import MM

from .._recipe import designs, recipe
from ..dowels.checks import require_plain_bar
from ..dowels.recipe import dowel as across_joint
from ..specimens.recipe import shear_test
from ..specimens.result import ShearTestResult
from .checks import refuse_contradictions, warn_outside_tests
from .model import as_cross_assumes, bare, strip_of
from .result import CrackedBeamResult, CrackResult


@recipe(arrays=True)
def crack(
    dowel: Dowel,
    concrete: Concrete,
    *,
    joint: Joint,
    load: Load,
    foundation: Foundation | None = None,
    crack: Crack | None = None,
    history: LoadHistory | None = None,
    title: str = "",
) -> CrackResult:
    """Analyse a bar that carries ``load.shear`` along a crack that is ``joint.width`` open.

    Returns:
        A result with the bar's stresses, and its working, yield and collapse loads.
        Its quantities are attributes in SI base units, and ``print`` shows its summary.

    Example:
        >>> import fem_dowel as fd
        >>> result = fd.assemblies.crack(
        ...     fd.Dowel(diameter="10 mm", embedment="120 mm", yield_strength="250 MPa"),
        ...     fd.Concrete(cube_strength="30 MPa"),
        ...     joint=fd.Joint(width="8 mm"),
        ...     load=fd.Load(shear="1.5 kN"),
        ... )
        >>> round(result.yield_load)
        5410
    """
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
    return CrackResult.around(solved, crack=crack, load=load, unit_shear=unit)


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
    history: LoadHistory | None = None,
    title: str = "",
) -> CrackedBeamResult:
    """Analyse Cross's specimen, 101 mm deep unless ``concrete.thickness`` is given.

    ``load.shear`` is on one bar: the machine's load over twice the number of bars.

    Returns:
        A result with the bar's stresses, and its working, yield and collapse loads.
        Its quantities are attributes in SI base units, and ``print`` shows its summary.

    Example:
        >>> import fem_dowel as fd
        >>> result = fd.assemblies.cracked_beam(
        ...     fd.Dowel(diameter="10 mm", embedment="120 mm", yield_strength="250 MPa"),
        ...     fd.Concrete(cube_strength="30 MPa"),
        ...     joint=fd.Joint(width="8 mm"),
        ...     load=fd.Load(shear="1.5 kN"),
        ... )
        >>> round(result.yield_load)
        5408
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
    strip = strip_of(beam, dowel, joint)
    warn_outside_tests(dowel, joint, foundation, crack)
    caution("Cross tested one or two bars", beam.bars > 2)

    def solve(shear: Value) -> ShearTestResult:
        # Held and loaded so, each bar with its strip of the beam is a T253 specimen.
        each = Load(shear=shear + np.zeros(count))
        return shear_test("t253", dowel, concrete, joint, strip, each, foundation, None, None)

    solved = solve(load.shear)
    with gathering():  # the first solution has warned
        unit = solve(1.0)
    return CrackedBeamResult.around(solved, crack=crack, load=load, unit_shear=unit, beam=beam)
