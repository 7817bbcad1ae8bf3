"""The loads that ``Model.distribute`` takes beside a uniform intensity."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.loads import ElementLoad


@dataclass(frozen=True)
class Curl(ElementLoad):
    """The curvature that a plate or a beam would take if it were free, positive as a dish."""

    curvature: ArrayLike

    def scaled(self, factor: float) -> Self:
        return type(self)(np.multiply(factor, self.curvature))
