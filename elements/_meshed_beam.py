"""What the beams that need a mesh share: their springs feel only a cubic through the nodes."""

from collections.abc import Callable
from math import factorial

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import State

from ._beam import ExactBeam
from ._hermite import POINTS, WEIGHTS


class MeshedBeam(ExactBeam):
    """An exact free beam, on which the springs act as a load.

    So its shear and moment follow from statics, and meet its end forces.
    """

    def __init__(self, nodes: ArrayLike, EI: ArrayLike, GA: ArrayLike | None) -> None:
        super().__init__(nodes, EI, k=0.0, kb=0.0, GA=GA)

    def _on_springs(
        self, state: State, x: Array, springs: Callable[[Array], list[Array]]
    ) -> dict[str, Array]:
        """The fields, given the deflection, rotation, moment and shear that the springs add.

        ``springs`` gives those at (n, p) distances, each starting from zero at the first node.
        """
        span = self.span(state.xyz)
        w, theta, moment, shear = springs(np.column_stack([x, np.abs(span)]))
        ends, forces = state.displacements.copy(), state.end_forces.copy()
        ends[:, 2:] -= np.column_stack([w[:, -1], theta[:, -1]])
        forces[:, 2:] -= np.sign(span)[:, None] * np.column_stack([-shear[:, -1], moment[:, -1]])
        fields = dict(super().fields(state._replace(displacements=ends, end_forces=forces), x))
        added = {"deflection": w, "rotation": theta, "moment": moment, "shear": shear}
        return fields | {name: fields[name] + values[:, :-1] for name, values in added.items()}


def integrals(
    function: Callable[[Array], Array], span: Array, x: Array, panels: int = 1
) -> list[Array]:
    """The first to fourth integrals along +x from the first node, at (n, p) distances.

    They are exact, by Cauchy's formula, if the function of the (n, q) fractions of the length is a
    cubic on each of so many equal panels.
    """
    reach = (x / np.abs(span)[:, None])[..., None, None]
    starts = np.arange(panels)[:, None] / panels
    covered = np.clip(reach - starts, 0.0, 1 / panels)
    points, scale = starts + covered * POINTS, span[:, None, None, None]
    parts = function(points.reshape(len(x), -1)).reshape(points.shape) * covered * WEIGHTS * scale
    arms = (reach - points) * scale
    return [(parts * arms**power).sum(axis=(2, 3)) / factorial(power) for power in range(4)]
