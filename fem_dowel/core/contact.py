"""Gaps, one-way supports and yield: Newton's method with a line search.

Each such element follows a piecewise-linear law. At the displacements u it *acts as* a linear
element, with the stiffness K(u) and the initial forces f0(u). Under the loads f, the residual is

    r(u) = f - f0(u) - K(u) u

That is minus the gradient of the total potential energy E. No force falls as its movement grows, so
E is convex. Each pass solves K d = r, and then moves along d to where E is about least. That
converges from any start, and it ends when a whole step opens or closes nothing.

Where the open or yielding contacts leave a mechanism, K is singular. It is then regularised with a
little of the stiffness that the model began with (Levenberg's method), and the step follows the
mechanism until something resists it. If nothing ever does, E has no least value: that is collapse.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .arrays import Array
from .element import Element
from .errors import Collapse, Mechanism, ModelError, doubt
from .loads import Loads
from .solver import Block, Solve
from .system import System

MAX_PASSES = 200
#: The shares of its first stiffness that regularise a mechanism, tried in turn.
_REGULARISATIONS = (1e-7, 1e-5, 1e-3)
#: The relative rounding error of a sum of forces.
_ROUNDING = 2 * float(np.finfo(float).eps)
#: A line search ends when the energy's slope has fallen to this share of its first value.
_SLOPE_LEFT = 0.1
#: A mechanism is followed in leaps, each this many times as long as the last, and so many times.
_LEAP, _LEAPS = 30.0, 11


class Equilibrium(NamedTuple):
    """The elements as they act, assembled, and the displacements that balance the loads."""

    system: System
    displacements: Array
    #: If a part of the model can still move without resistance, the error that says which.
    mechanism: Mechanism | None = None


class _Step(NamedTuple):
    """A direction d, and the work d . r of the residual along it."""

    direction: Array
    work: float
    #: That with which K was regularised; zero for Newton's own step.
    regularisation: float = 0.0


def settle(system: System, loads: Loads, linear: Array | None = None) -> tuple[System, Array]:
    """The system in which no contact opens or closes any more, and its displacements.

    It starts from the answer of ``system`` as it is assembled, which is ``linear`` if that is
    given.
    """
    structure, elements = system.structure, system.elements
    try:
        start = system.displacements([loads])[:, 0] if linear is None else linear
    except Mechanism:  # an earlier answer may have left a part afloat in its play
        start = System(structure).displacements([loads])[:, 0]
    else:
        if acting_at(system, start) == elements:
            return system, start
    system = system.with_elements(elements)  # this frees the factor
    found = iterate(system, loads, start)
    check_if_afloat(found)
    return found.system, found.displacements


def iterate(system: System, loads: Loads, start: Array) -> Equilibrium:
    """Newton's method, from displacements that suit the supports."""
    system = system.with_elements(acting_at(system, start))
    displacements, suspect_size = start, _LEAP * np.abs(start).max()
    for _ in range(MAX_PASSES):
        forces, mechanism = system.forces(loads), None
        residual = forces - system.times(displacements)
        try:
            direction = system.substitution(residual[:, None])[:, 0]
            step = _Step(direction, float(direction @ residual))
        except Mechanism as error:
            mechanism = error
            step = _along_mechanism(system, *_regularised(system, mechanism), residual)

        line = _Line(system, displacements, step)
        if mechanism is None and line.acting(1.0) == system.elements:
            return Equilibrium(system, displacements + step.direction)
        if step.work <= line.rounding(0.0) + _ROUNDING * np.abs(forces) @ np.abs(step.direction):
            # Only contacts that just touch, and so carry nothing, are still changing.
            return Equilibrium(system, displacements, mechanism)
        if (length := line.least()) is None:
            assert mechanism is not None
            raise _collapse(mechanism)
        displacements = displacements + length * step.direction
        if (size := np.abs(displacements).max()) > suspect_size:
            suspect_size = 3 * size
            _refuse_runaway(system, loads, start, displacements)
        system = system.with_elements(line.acting(length))
        del line  # it holds the last factor, and two at once would double the memory
    near = "" if mechanism is None else "; the loads may be very near to its collapse load"
    raise ModelError(f"the contact iteration did not converge in {MAX_PASSES} passes{near}")


def acting_at(system: System, displacements: Array) -> tuple[Element, ...]:
    """The linear elements that those of a system act as, at these displacements."""
    return tuple(
        element
        if type(element).contact is Element.contact
        else element.contact(system.xyz[position], system.gather(position, displacements))
        for position, element in enumerate(system.elements)
    )


class _Line:
    """The energy at u + t d, as a function of the length t. With K and f0 those at u, its slope is

        E'(t) = t d . K d - d . r + d . [(K(t) - K) (u + t d) + f0(t) - f0]

    The last term is zero for every element that acts as it did at u.
    """

    def __init__(self, system: System, start: Array, step: _Step) -> None:
        self._system, self._start, self._step = system, start, step
        self._acting: dict[float, tuple[Element, ...]] = {}
        self._slopes = {0.0: -step.work}

    def acting(self, length: float) -> tuple[Element, ...]:
        if length not in self._acting:
            displacements = self._start + length * self._step.direction
            self._acting = {length: acting_at(self._system, displacements)}
        return self._acting[length]

    def least(self) -> float | None:
        """The length at which the energy is about least; None if it falls without end."""
        too_short, length = 0.0, self._step.regularisation or 1.0
        if not self._step.regularisation:  # Newton's step is not lengthened, for it is nearly right
            return length if self._slope(length) <= 0 else self._root(too_short, length)
        for _ in range(_LEAPS):
            if (slope := self._slope(length)) > self.rounding(length) or slope == 0:
                return self._root(too_short, length)
            too_short, length = length if slope < 0 else too_short, length * _LEAP
        return None

    def rounding(self, length: float) -> float:
        """How far rounding may have moved the slope. Far along a mechanism it hides everything."""
        reach = np.abs(self._start) + length * np.abs(self._step.direction)
        return _ROUNDING * float(self._force_sizes @ reach)

    @cached_property
    def _force_sizes(self) -> Array:
        return self._system.times(np.abs(self._step.direction), magnitudes=True)

    @cached_property
    def _curvature(self) -> float:
        return max(float(self._step.direction @ self._system.times(self._step.direction)), 0.0)

    def _root(self, too_short: float, too_long: float) -> float:
        from scipy.optimize import brentq

        if self._slope(too_long) == 0:
            return too_long
        return float(brentq(self._slope, too_short, too_long, xtol=1e-300, rtol=1e-13, maxiter=500))

    def _slope(self, length: float) -> float:
        """E'(t), or zero where that is near enough to zero to end the search."""
        if length not in self._slopes:
            system, (direction, work, _) = self._system, self._step
            displacements, slope = self._start + length * direction, length * self._curvature - work
            slope += work_of_change(system, self.acting(length), displacements, direction)
            near_zero = abs(slope) + self.rounding(length) <= _SLOPE_LEFT * work
            self._slopes[length] = 0.0 if near_zero else slope
        return self._slopes[length]


def _refuse_runaway(system: System, loads: Loads, start: Array, displacements: Array) -> None:
    """Raise ``Collapse`` if the movement so far, less its elastic part, is a collapse mechanism.

    That is the upper-bound theorem of plasticity. Stiff hinges need it: each pass opens or closes
    only one of them, so the passes could run out before they came upon the mechanism.
    """
    movement = displacements - start
    far = displacements + movement
    system = system.with_elements(acting_at(system, far))
    try:
        system.factored()
    except Mechanism as mechanism:
        solve, regularisation = _regularised(system, mechanism)
        mode = _mode(system, solve, _mode(system, solve, movement))
        work = float(mode @ (system.forces(loads) - system.times(far)))
        line = _Line(system, far, _Step(mode, work, regularisation))
        if work > line.rounding(0.0) and line.least() is None:
            raise _collapse(mechanism) from None


def work_of_change(
    system: System, acting: Sequence[Element], displacements: Array, movement: Array
) -> float:
    """The work along a movement of the forces that the sets gain at these displacements, when they
    are ``acting`` so in place of as they were assembled."""
    work = 0.0
    for position, element in enumerate(acting):
        if element is not system.elements[position]:
            change = _change_of_forces(system, position, element, displacements)
            work += float(np.vdot(system.gather(position, movement), change))
    return work


def _change_of_forces(
    system: System, position: int, acting: Element, displacements: Array
) -> Array:
    """The (n, d) end forces of a set as it is ``acting``, less those of the set as assembled."""
    xyz, assembled = system.xyz[position], system.elements[position]
    change = acting.stiffness(xyz) - system.blocks[position].matrices
    forces = (change @ system.gather(position, displacements)[..., None])[..., 0]
    for sign, element in ((1.0, acting), (-1.0, assembled)):
        if (initial := element.initial_forces(xyz)) is not None:
            forces = forces + sign * initial
    return np.asarray(forces)


def _regularised(system: System, mechanism: Mechanism) -> tuple[Solve, float]:
    """The factor of K + e K0, with K0 the stiffness that the model began with, and that e."""
    diagonal = np.zeros(system.structure.dofs.size)
    for position, block in enumerate(system.blocks):
        diagonal += system.scatter(position, block.matrices.diagonal(axis1=1, axis2=2))
    added = []
    for position, block in enumerate(System(system.structure).blocks):
        # Even a little of a nearly rigid hinge would hold the mechanism, so no element adds more
        # than its share of the stiffness that its DOFs have now.
        first, now = block.matrices.diagonal(axis1=1, axis2=2), system.gather(position, diagonal)
        shares = np.divide(now, first, out=np.ones(now.shape), where=(first > now) & (now > 0))
        added.append(block.matrices * shares.min(axis=1)[:, None, None])
    for regularisation in _REGULARISATIONS:
        pairs = zip(system.blocks, added, strict=True)
        blocks = [Block(now.equations, now.matrices + regularisation * own) for now, own in pairs]
        try:
            return system.structure.factor(blocks), regularisation
        except Mechanism:
            continue
    raise mechanism


def _along_mechanism(system: System, solve: Solve, regularisation: float, residual: Array) -> _Step:
    """The regularised step; or the mechanism's own mode, if that is most of the step."""
    direction = solve(residual[:, None])[:, 0]
    # The step's elastic part would grow with it, and hide a collapse behind contacts that it
    # disturbs.
    mode = _mode(system, solve, direction)
    if mode @ residual > 0.9 * direction @ residual:
        direction = mode
    return _Step(direction, float(direction @ residual), regularisation)


def _mode(system: System, solve: Solve, movement: Array) -> Array:
    """The part of a movement u that strains nothing: u - (K + e K0)^-1 K u."""
    return np.asarray(movement - solve(system.times(movement)[:, None])[:, 0])


def check_if_afloat(found: Equilibrium, warn: bool = True) -> None:
    """Balanced loads can leave a mechanism at rest. That is an answer only if its play is bounded,
    so it is given a gentle push each way along each kind of DOF, and something must stop it."""
    system, displacements, mechanism = found
    if mechanism is None:
        return
    first, dofs = System(system.structure), system.structure.dofs
    solve, regularisation = _regularised(system, mechanism)
    everywhere = np.arange(len(system.structure.coordinates))
    for name in dofs.names:
        numbers, shift = dofs.find(everywhere, name), np.zeros(dofs.size)
        # So gentle that a support which can yield still stops it.
        shift[numbers[numbers >= 0]] = 10 * regularisation * (np.abs(displacements).max() or 1.0)
        for push in (shift, -shift):
            step = _along_mechanism(system, solve, regularisation, first.times(push))
            line = _Line(system, displacements, step)
            if step.work > line.rounding(0.0) and line.least() is None:
                raise _collapse(mechanism)
    if warn:
        doubt(
            f"{mechanism.dof} floats in its play, for the loads press it to neither side: the "
            "forces are right, but its position is one of many"
        )


def _collapse(mechanism: Mechanism) -> Collapse:
    return Collapse(
        "the loads lift the model off its supports or are past its collapse load: with the "
        "contacts open or yielding it is a mechanism, or too near one to solve, in which "
        f"{mechanism.dof} moves freely"
    )
