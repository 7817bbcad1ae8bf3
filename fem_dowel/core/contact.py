"""Gaps and one-way supports: Newton's method on their piecewise-linear laws."""

import numpy as np

from .arrays import Array
from .element import Element
from .errors import ModelError
from .loads import Loads
from .system import System

MAX_PASSES = 50


def settle(system: System, loads: Loads, linear: Array | None = None) -> tuple[System, Array]:
    """The system in which no contact opens or closes any more, and its displacements.

    ``linear`` is the first answer, if it is known.
    """
    structure, reached = system.structure, None
    trial = system.displacements([loads])[:, 0] if linear is None else linear
    for _ in range(MAX_PASSES):
        elements = _acting(system, trial)
        if elements == system.elements:
            return system, trial
        if reached is not None:
            step = trial - reached
            energy = _energy(system, step)
            if energy <= 1e-20 * _energy(system, trial):
                # Only contacts that just touch, and so carry nothing, are still changing.
                return system, trial
            fraction = _step_length(system, reached, step, energy)
            if fraction < 1.0:
                trial = reached + fraction * step
                elements = _acting(system, trial)
        reached = trial
        del system  # two factors at once would double the memory
        try:
            system = System(structure, elements)
        except ModelError as error:
            raise ModelError(
                f"the loads lift the model off its supports, for with the contacts open {error}"
            ) from None
        trial = system.displacements([loads])[:, 0]
    raise ModelError(f"the contact iteration did not converge in {MAX_PASSES} passes")


def _acting(system: System, displacements: Array) -> tuple[Element, ...]:
    return tuple(
        element
        if type(element).contact is Element.contact
        else element.contact(system.xyz[position], system.gather(position, displacements))
        for position, element in enumerate(system.elements)
    )


def _work(matrices: Array, left: Array, right: Array) -> float:
    return float((left[..., None, :] @ matrices @ right[..., None]).sum())


def _energy(system: System, vector: Array) -> float:
    """vector . K vector"""
    ends = (system.gather(position, vector) for position in range(len(system.blocks)))
    return sum(_work(block.matrices, u, u) for block, u in zip(system.blocks, ends, strict=True))


def _step_length(system: System, start: Array, step: Array, energy: float) -> float:
    """The fraction of a Newton step at which the convex energy is least; full steps can cycle."""
    from scipy.optimize import brentq

    def slope(fraction: float) -> float:
        at = start + fraction * step
        total = (fraction - 1.0) * energy
        for position, acting in enumerate(_acting(system, at)):
            assembled, xyz = system.elements[position], system.xyz[position]
            if acting is not assembled:
                along, u = system.gather(position, step), system.gather(position, at)
                total += _work(acting.stiffness(xyz) - system.blocks[position].matrices, along, u)
                for sign, element in ((1.0, acting), (-1.0, assembled)):
                    if (forces := element.initial_forces(xyz)) is not None:
                        total += sign * float(np.sum(along * forces))
        return total

    if slope(1.0) <= 1e-3 * energy:
        return 1.0
    return float(brentq(slope, 0.0, 1.0, xtol=1e-12, rtol=1e-3))
