"""The AASHTO T253 test: a loaded block between two fixed ones, with a dowel at each joint."""

from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint, Subgrade
from fem_dowel.inputs.specimen import Load, Specimen

from .._recipe import recipe
from .model import ShearTestResult, shear_test


@recipe(arrays=True)
def t253(
    dowel: Dowel,
    concrete: Concrete,
    *,
    joint: Joint,
    load: Load,
    specimen: Specimen,
    foundation: Foundation | None = None,
    subgrade: Subgrade | None = None,
    checks: Checks | None = None,
    title: str = "",
) -> ShearTestResult:
    """Analyse half of a T253 specimen. ``load.shear`` is per joint: half the machine's load."""
    return shear_test("t253", dowel, concrete, joint, specimen, load, foundation, subgrade, checks)
