"""Cross's beam as solids: one strip for each of its bars."""

from dataclasses import replace

import numpy as np

from fem_dowel.core.mesh import Mesh, vectors


def side_by_side(strip: Mesh, bars: int, width: float) -> Mesh:
    """Copies of one bar's strip, across the beam."""
    centres = (np.arange(bars) - (bars - 1) / 2) * width
    return Mesh.join(replace(strip, points=strip.points + vectors(y=y)) for y in centres)
