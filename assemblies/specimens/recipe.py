"""The cantilever, Iosipescu and AASHTO T253 tests, from their tables to their results."""

from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.history import LoadHistory
from fem_dowel.inputs.joint import Joint, Subgrade
from fem_dowel.inputs.specimen import Load, Specimen
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.sections import Rectangle

from .._recipe import designs, recipe
from ..dowels.bedding import bedding
from ..dowels.checks import require_plain_bar, resolve_checks
from ..dowels.model import Bar
from .checks import refuse_other_models_keys, refuse_small_block
from .model import solve_cantilever, solve_shear_test
from .result import CantileverResult, ShearTestResult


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
    history: LoadHistory | None = None,
    title: str = "",
) -> CantileverResult:
    """Analyse a cantilever test. An arm of half the joint width matches the shear tests.

    Returns:
        A result with the bar's deflections, stresses and checks, and its ``profile``.
        Its quantities are attributes in SI base units, and ``print`` shows its summary.

    Example:
        >>> import fem_dowel as fd
        >>> result = fd.assemblies.cantilever(
        ...     fd.Dowel(diameter="1.5 in", length="18 in"),
        ...     joint=fd.Joint(width="1/8 in"),
        ...     load=fd.Load(shear="2000 lbf"),
        ...     foundation=fd.Foundation(support_modulus="1500 kci"),
        ... )
        >>> round(result.bearing_stress / fd.unit("psi"))
        1881
    """
    count = designs(dowel, concrete, joint, load, specimen, foundation, subgrade, checks)
    concrete, foundation = concrete or Concrete(), foundation or Foundation()
    require_plain_bar("cantilever", dowel, load)
    joint.uses_only("cantilever", "width")
    caution("[subgrade] has no effect on a cantilever, whose block is fixed", subgrade is not None)
    criteria = resolve_checks(checks, dowel, concrete)
    arm = joint.width / 2 if specimen is None or specimen.arm is None else specimen.arm
    _, embedment = dowel.embedments(joint.width)
    bar = Bar(dowel, concrete, foundation, bedding(dowel, concrete, foundation, embedment, arm))
    solved = solve_cantilever(bar, count, arm, embedment, load.shear)
    return CantileverResult(
        solved.model, solved.solution, bar, criteria, solved.segments, arm, solved.step, joint, load
    )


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
    history: LoadHistory | None = None,
    title: str = "",
) -> ShearTestResult:
    """Analyse an Iosipescu specimen, with ``load.shear`` on the concrete at the joint face.

    Returns:
        A result with the bar's deflections, stresses and checks, and its ``profile``.
        Its quantities are attributes in SI base units, and ``print`` shows its summary.

    Example:
        >>> import fem_dowel as fd
        >>> result = fd.assemblies.iosipescu(
        ...     fd.Dowel(diameter="1.5 in", length="18 in"),
        ...     fd.Concrete(strength="6000 psi", thickness="12 in"),
        ...     joint=fd.Joint(width="1/8 in"),
        ...     specimen=fd.Specimen(width="12 in", block_length="10.5 in"),
        ...     load=fd.Load(shear="2000 lbf"),
        ... )
        >>> round(result.bearing_stress / fd.unit("psi"))
        2327
    """
    return shear_test(
        "iosipescu", dowel, concrete, joint, specimen, load, foundation, subgrade, checks
    )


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
    history: LoadHistory | None = None,
    title: str = "",
) -> ShearTestResult:
    """Analyse half of a T253 specimen. ``load.shear`` is per joint: half the machine's load.

    The loaded block stands between two fixed ones, with a dowel at each joint.

    Returns:
        A result with the bar's deflections, stresses and checks, and its ``profile``.
        Its quantities are attributes in SI base units, and ``print`` shows its summary.

    Example:
        >>> import fem_dowel as fd
        >>> result = fd.assemblies.t253(
        ...     fd.Dowel(diameter="1.5 in", length="18 in"),
        ...     fd.Concrete(strength="6000 psi", thickness="12 in"),
        ...     joint=fd.Joint(width="1/8 in"),
        ...     specimen=fd.Specimen(width="12 in", block_length="10.5 in"),
        ...     load=fd.Load(shear="2000 lbf"),
        ... )
        >>> round(result.bearing_stress / fd.unit("psi"))
        2327
    """
    return shear_test("t253", dowel, concrete, joint, specimen, load, foundation, subgrade, checks)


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
    """What the "iosipescu" and "t253" tests share: all but how the loaded block is held."""
    count = designs(dowel, concrete, joint, specimen, load, foundation, subgrade, checks)
    foundation = foundation or Foundation()
    refuse_other_models_keys(name, dowel, joint, specimen, load, subgrade)
    criteria = resolve_checks(checks, dowel, concrete)
    purpose = f"the {name} test"
    block = Rectangle(concrete.need("thickness", purpose), specimen.need("width", purpose))
    length, arm = specimen.need("block_length", purpose), joint.width / 2
    _, embedment = dowel.embedments(joint.width)
    bar = Bar(dowel, concrete, foundation, bedding(dowel, concrete, foundation, embedment, arm))
    refuse_small_block(dowel, specimen, embedment)

    symmetric = name == "t253"
    model, solution, segments, step, beyond = solve_shear_test(
        bar, count, joint.width, block, length, subgrade, load.shear, symmetric
    )
    return ShearTestResult(
        model, solution, bar, criteria, segments, arm, step, specimen, subgrade, beyond, symmetric
    )
