"""A straight dowel in its concrete: the parts that recipes build their models from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem_dowel.core.arrays import Indices, Value
from fem_dowel.core.element import Element
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.elements import (
    SemiInfiniteBeam,
    Spring,
    ThreeParameterBeam,
    TimoshenkoBeam,
    TwoParameterBeam,
)
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation

from .bedding import Bedding


class Segment(NamedTuple):
    """A stretch of the dowel, from its element's first node at ``start`` to ``end``.

    An embedded segment starts at the joint face.
    """

    element: Element
    start: Value
    end: Value
    embedded: bool = False
    #: How far the ground under its springs has moved down, which the model does not see.
    drop: Value = 0.0

    def movement(self, solution: Solution) -> Value:
        """The dowel's deflection against its concrete, at the start."""
        nodes = self.element.nodes
        twin = isinstance(self.element, ThreeParameterBeam)
        concrete = solution.displacement(nodes[:, 1], "w") if twin else 0.0
        return solution.displacement(nodes[:, 0], "w") - concrete


@dataclass(frozen=True, eq=False)
class Bar:
    """One dowel, or a flat array of them, with its foundation resolved."""

    dowel: Dowel
    concrete: Concrete
    foundation: Foundation
    bedding: Bedding
    #: Axial force. It stiffens the embedded bar as spreading does (Cross 1975).
    tension: Value = 0.0

    @property
    def springs(self) -> dict[str, Value]:
        """The arguments that every embedded element takes."""
        return {
            "EI": self.dowel.EI,
            "k": self.bedding.k,
            "kb": self.bedding.kb + self.tension,
            "GA": self.dowel.GA if self.foundation.shear_strain else None,
        }

    def embed(self, model: Model, face: Indices, end: Indices) -> Segment:
        """Add the segment in rigid concrete that runs from a face to the dowel's end."""
        start, stop = model.coordinates[[face, end], 0]
        if self.foundation.semi_infinite:
            direction = 1 if stop[0] > start[0] else -1
            element: Element = SemiInfiniteBeam(face[:, None], **self.springs, direction=direction)
        else:
            element = TwoParameterBeam(np.column_stack([face, end]), **self.springs)
        return Segment(model.add(element), start, stop, embedded=True)

    def span(self, model: Model, left: Indices, right: Indices) -> list[Segment]:
        """Add the free segment between two nodes; none where the joint is closed."""
        start, stop = model.coordinates[[left, right], 0]
        gap = stop - start > 1e-6 * self.dowel.section.height
        element = join(model, left, right, gap, TimoshenkoBeam, self.dowel.EI, self.dowel.GA)
        return [Segment(element, start, stop)] if element is not None and gap.all() else []


def join(
    model: Model,
    left: Indices,
    right: Indices,
    apart: NDArray[np.bool_],
    beam: Callable[..., Element],
    *properties: Value,
) -> Element | None:
    """Put a beam between the nodes that are ``apart``, and tie the others.

    A beam of next to no length would be so stiff that rounding would swamp its neighbours.
    """
    if not apart.all():
        for dof in ("w", "theta"):
            # A node has only the DOFs that an element names, so an idle spring names them.
            model.add(Spring(np.column_stack([left[~apart], right[~apart]]), 0.0, dof))
            model.tie(left[~apart], right[~apart], dof)
    if not apart.any():
        return None
    own = (value[apart] if np.shape(value) == apart.shape else value for value in properties)
    return model.add(beam(np.column_stack([left[apart], right[apart]]), *own))
