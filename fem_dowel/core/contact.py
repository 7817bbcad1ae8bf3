"""Gaps, one-way supports and yield: Newton's method on their piecewise-linear laws.

The energy is convex, so a line search along each step makes the iteration converge from anywhere.
Where the open contacts leave a mechanism, the step follows it until something closes.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array
from .element import Element
from .errors import Mechanism, ModelError, doubt
from .loads import Loads
from .solver import Block, Solve
from .system import System

MAX_PASSES = 200
#: The shares of its first stiffness that are lent to a mechanism, tried in turn.
_LOANS = (1e-7, 1e-5, 1e-3)
#: A step whose energy is this share of the whole changes nothing but rounding.
_NEGLIGIBLE = 1e-20


class _Step(NamedTuple):
    direction: Array
    #: Of the unbalanced forces along it.
    work: float
    #: The multiple of it past which nothing is going to resist.
    farthest: float = 1.0


def settle(system: System, loads: Loads, linear: Array | None = None) -> tuple[System, Array]:
    """The system in which no contact opens or closes any more, and its displacements.

    ``linear`` is the first answer, if it is known.
    """
    structure = system.structure
    try:
        at = system.displacements([loads])[:, 0] if linear is None else linear
    except Mechanism:  # an earlier answer may have left a part afloat in its play
        system = System(structure)
        at = system.displacements([loads])[:, 0]
    elements = _acting(system, at)
    if elements == system.elements:
        return system, at

    first: System | None = None
    for _ in range(MAX_PASSES):
        del system  # two factors at once would double the memory
        system, mechanism = System(structure, elements), None
        try:
            direction = system.displacements([loads])[:, 0] - at
        except Mechanism as error:
            mechanism = error
            first = first or System(structure)
            solve, loan = _on_loan(system, first, mechanism)
            step = _free_step(system, solve, loan, system.forces(loads) - _times(system, at))
        else:
            step = _Step(direction, _energy(system, direction))
            if _acting(system, at + direction) == system.elements:
                return system, at + direction

        if step.work <= _NEGLIGIBLE * abs(_energy(system, at)):
            # Only contacts that just touch, and so carry nothing, are still changing.
            if mechanism is not None:
                _warn_if_afloat(system, at, mechanism)
            return system, at
        length = _step_length(system, at, step)
        if mechanism is not None and length == step.farthest:
            raise _collapse(mechanism)
        at = at + length * step.direction
        elements = _acting(system, at)
    if mechanism is not None:
        raise _collapse(mechanism)
    raise ModelError(f"the contact iteration did not converge in {MAX_PASSES} passes")


def _acting(system: System, displacements: Array) -> tuple[Element, ...]:
    return tuple(
        element
        if type(element).contact is Element.contact
        else element.contact(system.xyz[position], system.gather(position, displacements))
        for position, element in enumerate(system.elements)
    )


def _times(system: System, vector: Array) -> Array:
    """K vector"""
    total = np.zeros(len(vector))
    for position, block in enumerate(system.blocks):
        forces = block.matrices @ system.gather(position, vector)[..., None]
        total += system.scatter(position, forces[..., 0])
    return total


def _energy(system: System, vector: Array) -> float:
    """vector . K vector"""
    return float(vector @ _times(system, vector))


def _on_loan(system: System, first: System, mechanism: Mechanism) -> tuple[Solve, float]:
    """The factor of a mechanism that is lent a little of the stiffness it began with."""
    diagonal = np.zeros(system.structure.dofs.size)
    for position, block in enumerate(system.blocks):
        diagonal += system.scatter(position, block.matrices.diagonal(axis1=1, axis2=2))
    lent = []
    for position, block in enumerate(first.blocks):
        # Even a little of a nearly rigid hinge would hold the mechanism, so it lends less.
        then, now = block.matrices.diagonal(axis1=1, axis2=2), system.gather(position, diagonal)
        shares = np.divide(now, then, out=np.ones(now.shape), where=(then > now) & (now > 0))
        lent.append(block.matrices * shares.min(axis=1)[:, None, None])
    for loan in _LOANS:
        pairs = zip(system.blocks, lent, strict=True)
        blocks = [Block(now.equations, now.matrices + loan * then) for now, then in pairs]
        try:
            return system.structure.factor(blocks), loan
        except Mechanism:
            continue
    raise _collapse(mechanism)


def _free_step(system: System, solve: Solve, loan: float, unbalanced: Array) -> _Step:
    """The mechanism's mode, if the forces drive it. An elastic step would resist at 1 / loan."""
    direction = solve(unbalanced[:, None])[:, 0]
    # Its elastic part would grow with it, and hide a collapse behind contacts that it disturbs.
    mode = direction - solve(_times(system, direction)[:, None])[:, 0]
    if mode @ unbalanced > 0.9 * direction @ unbalanced:
        direction = mode
    return _Step(direction, float(direction @ unbalanced), 0.01 / loan)


def _step_length(system: System, start: Array, step: _Step) -> float:
    """The multiple of a step at which the energy is least; full steps can cycle."""
    from scipy.optimize import brentq

    energy = _energy(system, step.direction)

    def slope(length: float) -> float:
        at = start + length * step.direction
        total = length * energy - step.work
        for position, acting in enumerate(_acting(system, at)):
            assembled, xyz = system.elements[position], system.xyz[position]
            if acting is not assembled:
                change = acting.stiffness(xyz) - system.blocks[position].matrices
                forces = (change @ system.gather(position, at)[..., None])[..., 0]
                for sign, element in ((1.0, acting), (-1.0, assembled)):
                    if (initial := element.initial_forces(xyz)) is not None:
                        forces = forces + sign * initial
                total += float(np.sum(system.gather(position, step.direction) * forces))
        return total

    at_farthest = slope(step.farthest)
    if at_farthest <= 0 or (step.farthest == 1 and at_farthest <= 1e-3 * step.work):
        return step.farthest
    # A hair past the least, so that the contact which stops a mechanism has closed. Any more
    # would carry a stiff hinge across its whole elastic range.
    least = float(brentq(slope, 0.0, step.farthest, xtol=1e-300, rtol=1e-10, maxiter=500))
    return (1 + 1e-9) * least


def _warn_if_afloat(system: System, at: Array, mechanism: Mechanism) -> None:
    """Balanced loads leave a mechanism at rest. That is an answer only if its play is bounded."""
    first, dofs = System(system.structure), system.structure.dofs
    solve, loan = _on_loan(system, first, mechanism)
    everywhere = np.arange(len(system.structure.coordinates))
    for name in dofs.names:
        numbers, shift = dofs.find(everywhere, name), np.zeros(dofs.size)
        # So gentle a push that a support which can yield still stops it.
        shift[numbers[numbers >= 0]] = 10 * loan * (np.abs(at).max() or 1.0)
        for push in (shift, -shift):
            step = _free_step(system, solve, loan, _times(first, push))
            if step.work > 0 and _step_length(system, at, step) == step.farthest:
                raise _collapse(mechanism)
    doubt(
        f"{mechanism.dof} floats in its play, for the loads press it to neither side: the forces "
        "are right, but its position is one of many"
    )


def _collapse(mechanism: Mechanism) -> ModelError:
    return ModelError(
        "the loads lift the model off its supports or are past its collapse load: with the "
        "contacts open or yielding it is a mechanism, or too near one to solve, in which "
        f"{mechanism.dof} moves freely"
    )
