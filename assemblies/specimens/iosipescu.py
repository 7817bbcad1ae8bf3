"""The Iosipescu test: one joint in pure shear, between blocks that a frame holds level."""

from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint, Subgrade
from fem_dowel.inputs.specimen import Load, Specimen

from .._recipe import recipe
from .model import ShearTestResult, shear_test


@recipe(arrays=True)
def iosipescu(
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
    """Analyse an Iosipescu specimen, with ``load.shear`` on the concrete at the joint face."""
    return shear_test(
        "iosipescu", dowel, concrete, joint, specimen, load, foundation, subgrade, checks
    )
