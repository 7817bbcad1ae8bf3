"""A finished model without its loads: its elements, its numbered DOFs, and what holds them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from .arrays import Array, Indices, frozen
from .constraints import Constraints
from .dofs import DofMap
from .element import Element
from .errors import Mechanism, ModelError
from .solver import Block, Pattern, Singular, Solve, factorise


class HeldReading(NamedTuple):
    """The constraint that a reading g . u of the displacements u does not change, as under a jack
    in displacement control. It is met exactly by a Lagrange multiplier, which is the jack's force.
    """

    #: g, over all DOFs.
    weights: Array
    #: A spring on the reading, about as stiff as the elements there. It changes no answer, for the
    #: reading is held; but with it, a model that only the jack holds can be factored.
    stiffness: float
    spring: Block

    @classmethod
    def of(cls, weights: Array, constraints: Constraints, diagonal: Array) -> Self:
        """The reading with these ``weights``, in a model whose stiffness has this ``diagonal``."""
        allowed = constraints.reduce(weights[:, None])[:, 0]
        if not allowed @ allowed > 1e-12 * (weights @ weights):
            raise ModelError("the gauge cannot move: supports or ties hold all that it reads")
        read = np.flatnonzero(weights)
        stiffnesses = diagonal[read] / weights[read] ** 2
        stiffness = float(stiffnesses[stiffnesses > 0].min()) if stiffnesses.any() else 1.0
        matrix = stiffness * np.outer(weights[read], weights[read])
        return cls(weights, stiffness, Block(read[:, None], matrix[None]))


class HeldSolve:
    """The map from forces to displacements while a reading is ``held``, made from the ``solve`` of
    the stiffness with its spring."""

    def __init__(self, held: HeldReading, solve: Solve) -> None:
        self._weights, self._solve = held.weights, solve
        under_unit_force = solve(held.weights[:, None])[:, 0]
        flexibility = float(held.weights.dot(under_unit_force))
        #: How the model moves when the jack raises the reading by one, and the force that it takes.
        self.movement = under_unit_force / flexibility
        self.force = 1 / flexibility - held.stiffness

    def __call__(self, forces: Array) -> Array:
        moved = self._solve(forces)
        return np.asarray(moved - self.movement[:, None] * self._weights.dot(moved))


@dataclass(frozen=True, eq=False)
class Structure:
    """What a model is once it is assembled. No later edit of the model can reach it."""

    coordinates: Array
    elements: tuple[Element, ...]
    dofs: DofMap
    constraints: Constraints
    held: HeldReading | None = None

    @cached_property
    def xyz(self) -> list[Array]:
        """The (n, m, 3) coordinates of each set's nodes."""
        return [frozen(self.coordinates.take(e.nodes, axis=0)) for e in self.elements]

    @cached_property
    def end_dofs(self) -> Indices:
        """The DOF of every end force: set by set, and within a set element by element."""
        return np.concatenate([dofs.T for dofs in self.dofs.of_elements], axis=None)

    @property
    def prescribed(self) -> Array | None:
        """Displacements that suit the supports; None if zeros do."""
        moved = self.constraints.prescribed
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

    def factor(self, matrices: Sequence[Array]) -> Solve:
        """The map from (DOFs, cases) forces to displacements, with all that is held kept at zero.
        ``matrices`` are the (n, d, d) stiffnesses of each set."""
        constraints = self.constraints
        if self.held is not None:
            matrices = [*matrices, self.held.spring.matrices]
        try:
            substitute = factorise(self._pattern, matrices)
        except Singular as singular:
            dof = self.dofs.describe(int(np.argmax(constraints.equations == singular.equation)))
            raise Mechanism(
                f"the model is a mechanism, or too near one to solve accurately: {dof} moves "
                "freely. Add a support or a foundation, or use fewer and longer elements",
                dof,
            ) from None

        def solve(forces: Array) -> Array:
            return constraints.expand(substitute(constraints.reduce(forces)))

        return solve if self.held is None else HeldSolve(self.held, solve)

    @cached_property
    def _pattern(self) -> Pattern:
        numbers = self.dofs.of_elements
        if self.held is not None:
            numbers = [*numbers, self.held.spring.equations]
        if self.constraints.constrained:
            numbers = [self.constraints.equations[dofs] for dofs in numbers]
        return Pattern(numbers, self.constraints.size)
