"""The inputs that a specimen refuses. Its stresses have the checks of any dowel."""

from fem_dowel.core.arrays import Value
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.joint import Joint, Subgrade
from fem_dowel.inputs.specimen import Load, Specimen
from fem_dowel.physics.cautions import ROUNDING

from ..dowels.checks import require_plain_bar


def refuse_other_models_keys(
    test: str, dowel: Dowel, joint: Joint, specimen: Specimen, load: Load, subgrade: Subgrade | None
) -> None:
    """Keys of other models, which a shear test would ignore."""
    require_plain_bar(test, dowel, load)
    joint.uses_only(test, "width")
    specimen.uses_only(test, "width", "block_length")
    if subgrade is not None:
        subgrade.refuse("lift_off", "applies only to slabs", subgrade.lift_off)


def refuse_small_block(dowel: Dowel, specimen: Specimen, embedment: Value) -> None:
    """A block that does not hold the dowel."""
    too_narrow = specimen.width <= dowel.section.width
    specimen.refuse("width", "must exceed the dowel's width", too_narrow)
    too_short = specimen.block_length < embedment * (1 - ROUNDING)
    specimen.refuse("block_length", "is shorter than the dowel's embedment", too_short)
