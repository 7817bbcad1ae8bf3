"""The blocks and dowels of a shear test, as they are drawn."""

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import Element
from fem_dowel.core.solution import Solution

from ..dowels.model import Segment
from ..dowels.view import Block, DowelProfile


def block_axis(
    solution: Solution, twin: Segment, beyond: Element | None, length: float
) -> tuple[Array, Array, Array]:
    """x, downward deflection and rotation of the loaded block: round the dowel, then beyond it."""
    face, end = twin.start.item(), twin.end.item()
    near = solution.along(twin.element, np.linspace(0, end - face, 21))
    axis = np.vstack([face + near.x, -near.concrete_deflection, near.concrete_rotation])
    if beyond is not None:
        far = solution.along(beyond, np.linspace(0, face + length - end, 6)[1:])
        axis = np.hstack([axis, np.vstack([end + far.x, -far.deflection, far.rotation])])
    axis[0, -1] = face + length  # a stub has no beam of its own
    return axis[0], axis[1], axis[2]


def whole_specimen(
    dowel: DowelProfile, blocks: list[Block], symmetric: bool
) -> tuple[list[DowelProfile], list[Block]]:
    """What was modelled, and its mirror image if the last block ends on a line of symmetry."""
    if not symmetric:
        return [dowel], blocks
    middle = float(blocks[-1].x[-1])
    return [dowel, dowel.mirrored(middle)], blocks + [block.mirrored(middle) for block in blocks]
