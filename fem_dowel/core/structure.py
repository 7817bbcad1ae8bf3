"""A finished model without its loads: its elements, its numbered DOFs, and what holds them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from .arrays import Array
from .constraints import Constraints
from .dofs import DofMap
from .element import Element
from .errors import Mechanism, ModelError
from .solver import Block, Singular, Solve, factorise


class HeldReading(NamedTuple):
    """The constraint g . u = ``value`` on the displacements u, as a jack under displacement
    control.

    It is met exactly by a Lagrange multiplier, which is the jack's force.
    """

    #: g, over all DOFs.
    weights: Array
    value: float
    #: A movement that the supports and ties allow, and that raises the reading by one.
    unit_movement: Array

    @classmethod
    def of(cls, structure: "Structure", weights: Array) -> Self:
        constraints = structure.constraints
        movement = constraints.expand(constraints.reduce(weights[:, None]))[:, 0]
        if not (reading := weights @ movement) > 1e-12 * (weights @ weights):
            raise ModelError("the gauge cannot move: supports or ties hold all that it reads")
        return cls(weights, 0.0, movement / reading)

    def spring(self, blocks: Sequence[Block]) -> Block:
        """A spring on the reading, about as stiff as the elements there. It changes no answer, for
        the reading is held; but with it, a model that only the jack holds can be factored."""
        diagonal = sum(
            np.bincount(dofs.ravel(), k.diagonal(axis1=1, axis2=2).T.ravel(), len(self.weights))
            for dofs, k in blocks
        )
        read = np.flatnonzero(self.weights)
        weights = self.weights[read]
        stiffnesses = np.asarray(diagonal)[read] / weights**2
        stiffness = stiffnesses[stiffnesses > 0].min() if stiffnesses.any() else 1.0
        return Block(read[:, None], stiffness * np.outer(weights, weights)[None])

    def holding(self, solve: Solve) -> Solve:
        """``solve``, with the force on the gauge that brings its reading back to zero."""
        shape = solve(self.weights[:, None])
        shape = shape / (self.weights @ shape)

        def held(forces: Array) -> Array:
            moved = solve(forces)
            return np.asarray(moved - shape * (self.weights @ moved))

        return held


@dataclass(frozen=True, eq=False)
class Structure:
    """What a model is once it is assembled. No later edit of the model can reach it."""

    coordinates: Array
    elements: tuple[Element, ...]
    dofs: DofMap
    constraints: Constraints
    held: HeldReading | None = None

    @property
    def prescribed(self) -> Array | None:
        """Displacements that suit the supports and any held reading; None if zeros do."""
        moved, held = self.constraints.prescribed, self.held
        if held is not None:
            return np.asarray(moved + (held.value - held.weights @ moved) * held.unit_movement)
        return moved if self.constraints.constrained and moved.any() else None

    def position(self, element: Element) -> int:
        """Where a set stands in ``elements``."""
        try:
            return self.elements.index(element)
        except ValueError:
            raise ModelError(
                f"this {element} was not in the model when it was solved. A solution that was "
                "pickled has its own copies: take them from solution.elements"
            ) from None

    def factor(self, blocks: Sequence[Block]) -> Solve:
        """The map from (DOFs, cases) forces to displacements, with all that is held kept at
        zero."""
        constraints = self.constraints
        if self.held is not None:
            blocks = [*blocks, self.held.spring(blocks)]
        if constraints.constrained:
            blocks = [Block(constraints.equations[dofs], k) for dofs, k in blocks]
        try:
            substitute = factorise(blocks, constraints.size)
        except Singular as singular:
            dof = self.dofs.describe(int(np.argmax(constraints.equations == singular.equation)))
            raise Mechanism(
                f"the model is a mechanism, or too near one to solve accurately: {dof} moves "
                "freely. Add a support or a foundation, or use fewer and longer elements",
                dof,
            ) from None

        def solve(forces: Array) -> Array:
            return constraints.expand(substitute(constraints.reduce(forces)))

        return solve if self.held is None else self.held.holding(solve)
