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

from functools import cached_property
from math import sqrt
from typing import NamedTuple

import numpy as np

from .arrays import Array
from .element import Element
from .errors import Collapse, Mechanism, ModelError, doubt
from .loads import Loads
from .solver import Solve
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
#: A step that is much too long is cut by this factor. A line search tries so many lengths at most.
_CUT, _TRIALS = 100.0, 100


class Equilibrium(NamedTuple):
    """The elements as they act, assembled, and the displacements that balance the loads."""

    system: System
    displacements: Array
    #: The residual from which the last pass started. A held reading's force follows from it.
    residual: Array
    #: If a part of the model can still move without resistance, the error that says which.
    mechanism: Mechanism | None = None


class _Step(NamedTuple):
    """A direction d, and the work d . r of the residual along it."""

    direction: Array
    work: float
    #: That with which K was regularised; zero for Newton's own step.
    regularisation: float = 0.0


class _Trial(NamedTuple):
    """A length t along a step, with E'(t) and E''(t) there."""

    length: float
    slope: float
    curvature: float


def settle(system: System, loads: Loads, linear: Array | None = None) -> tuple[System, Array]:
    """The system in which no contact opens or closes any more, and its displacements.

    It starts from the answer of ``system`` as it is assembled, which is ``linear`` if that is
    given.
    """
    try:
        start = system.displacements([loads])[:, 0] if linear is None else linear
    except Mechanism:  # an earlier answer may have left a part afloat in its play
        start = System(system.structure).displacements([loads])[:, 0]
    else:
        if (acting := acting_at(system, start)) is system:
            return system, start
        system = acting  # this frees the factor
    # A copy, so that no name here comes to hold a factor.
    found = iterate(system.with_elements(system.elements), loads, start)
    check_if_afloat(found)
    return found.system, found.displacements


def iterate(system: System, loads: Loads, start: Array) -> Equilibrium:
    """Newton's method, from displacements that suit the supports."""
    system = acting_at(system, start)
    displacements, suspect_size = start, None
    for _ in range(MAX_PASSES):
        residual, mechanism = system.residual(loads, displacements), None
        try:
            direction = system.substitution(residual[:, None])[:, 0]
            step = _Step(direction, float(direction.dot(residual)))
        except Mechanism as error:
            mechanism = error
            step = _along_mechanism(system, *_regularised(system, mechanism), residual)

        line = _Line(system, displacements, step)
        if mechanism is None and line.acting(1.0) is system:
            return Equilibrium(system, displacements + step.direction, residual)
        of_loads = _ROUNDING * np.abs(system.forces(loads)) @ np.abs(step.direction)
        if step.work <= line.rounding(0.0) + of_loads:
            # Only contacts that just touch, and so carry nothing, are still changing.
            return Equilibrium(system, displacements, residual, mechanism)
        if (length := line.least()) is None:
            assert mechanism is not None
            raise _collapse(mechanism)
        displacements = displacements + length * step.direction
        if (size := np.abs(displacements).max()) > (suspect_size or _LEAP * np.abs(start).max()):
            suspect_size = 3 * size
            _refuse_runaway(system, loads, start, displacements)
        system = line.acting(length)
        del line  # it holds the last factor, and two at once would double the memory
    near = "" if mechanism is None else "; the loads may be very near to its collapse load"
    raise ModelError(f"the contact iteration did not converge in {MAX_PASSES} passes{near}")


def acting_at(system: System, displacements: Array) -> System:
    """The system of the linear elements that its own act as, at these displacements. It is the
    same system if none has changed."""
    acting = tuple(
        element
        if type(element).contact is Element.contact
        else element.contact(system.xyz[position], system.gather(position, displacements))
        for position, element in enumerate(system.elements)
    )
    return system if acting == system.elements else system.with_elements(acting)


class _Line:
    """The energy at u + t d, as a function of the length t. With K and f0 those at u, its slope is

        E'(t) = t d . K d - d . r + d . [(K(t) - K) (u + t d) + f0(t) - f0]

    The last term is zero for every element that acts as it did at u. The slope rises along straight
    pieces, each with E''(t) = d . K(t) d.
    """

    def __init__(self, system: System, start: Array, step: _Step) -> None:
        self._system, self._start, self._step = system, start, step
        self._acting: dict[float, System] = {}

    def acting(self, length: float) -> System:
        if length not in self._acting:
            displacements = self._start + length * self._step.direction
            self._acting = {length: acting_at(self._system, displacements)}
        return self._acting[length]

    def least(self) -> float | None:
        """The length at which the energy is about least; None if it falls without end."""
        if not self._step.regularisation:  # Newton's step is not lengthened, for it is nearly right
            whole = self._trial(1.0)
            return 1.0 if whole.slope <= 0 else self._root(0.0, whole)
        too_short, length = 0.0, self._step.regularisation
        for _ in range(_LEAPS):
            if (trial := self._trial(length)).slope > self.rounding(length) or self._level(trial):
                return self._root(too_short, trial)
            too_short, length = length if trial.slope < 0 else too_short, length * _LEAP
        return None

    def rounding(self, length: float) -> float:
        """How far rounding may have moved the slope. Far along a mechanism it hides everything."""
        at_start, per_length = self._roundings
        return at_start + length * per_length

    @cached_property
    def _roundings(self) -> tuple[float, float]:
        size = np.abs(self._step.direction)
        errors = _ROUNDING * self._system.times(size, magnitudes=True)
        return float(errors.dot(np.abs(self._start))), float(errors.dot(size))

    @cached_property
    def _curvature(self) -> float:
        """d . K d, which for Newton's step is d . r."""
        direction, work, regularisation = self._step
        if not regularisation:
            return work
        return max(float(direction @ self._system.times(direction)), 0.0)

    def _root(self, too_short: float, trial: _Trial) -> float:
        """The zero of the slope, between a length that is too short and a trial that is too long.

        It is Newton's method, which is exact once it is on the right straight piece. Where that
        would leave the bracket, the bracket is halved on a logarithmic scale.
        """
        too_long = trial.length
        for _ in range(_TRIALS):
            if self._level(trial):
                break
            length = trial.length - trial.slope / trial.curvature if trial.curvature > 0 else 0.0
            if min(abs(length - trial.length), too_long - too_short) <= 1e-13 * trial.length:
                break
            if not too_short < length < too_long:
                length = sqrt(too_short * too_long) or too_long / _CUT
            trial = self._trial(length)
            too_short, too_long = (length, too_long) if trial.slope < 0 else (too_short, length)
        return trial.length

    def _level(self, trial: _Trial) -> bool:
        """Whether the slope is surely near enough to zero to end the search."""
        return abs(trial.slope) + self.rounding(trial.length) <= _SLOPE_LEFT * self._step.work

    def _trial(self, length: float) -> _Trial:
        """E'(t) and E''(t). What has changed is summed set by set, so that the other sets add no
        rounding error."""
        system, acting, (direction, work, _) = self._system, self.acting(length), self._step
        displacements = self._start + length * direction
        slope, curvature = length * self._curvature - work, self._curvature
        for position, element in enumerate(acting.elements):
            if element is not system.elements[position]:
                old, new = system.assembled(position), acting.assembled(position)
                along = system.gather(position, direction)
                gained = np.matvec(new.matrices - old.matrices, along)
                slope += float(np.vdot(gained, system.gather(position, displacements)))
                slope += float((along * (new.initial - old.initial)).sum())
                curvature += float(np.vdot(gained, along))
        return _Trial(length, slope, curvature)


def _refuse_runaway(system: System, loads: Loads, start: Array, displacements: Array) -> None:
    """Raise ``Collapse`` if the movement so far, less its elastic part, is a collapse mechanism.

    That is the upper-bound theorem of plasticity. Stiff hinges need it: each pass opens or closes
    only one of them, so the passes could run out before they came upon the mechanism.
    """
    movement = displacements - start
    far = displacements + movement
    system = acting_at(system, far)
    try:
        system.factored()
    except Mechanism as mechanism:
        solve, regularisation = _regularised(system, mechanism)
        mode = _mode(system, solve, _mode(system, solve, movement))
        work = float(mode @ system.residual(loads, far))
        line = _Line(system, far, _Step(mode, work, regularisation))
        if work > line.rounding(0.0) and line.least() is None:
            raise _collapse(mechanism) from None


def _regularised(system: System, mechanism: Mechanism) -> tuple[Solve, float]:
    """The factor of K + e K0, with K0 the stiffness that the model began with, and that e."""
    diagonal, added = system.diagonal, []
    for position, matrices in enumerate(System(system.structure).matrices):
        # Even a little of a nearly rigid hinge would hold the mechanism, so no element adds more
        # than its share of the stiffness that its DOFs have now.
        first, now = matrices.diagonal(axis1=1, axis2=2), system.gather(position, diagonal)
        shares = np.divide(now, first, out=np.ones(now.shape), where=(first > now) & (now > 0))
        added.append(matrices * shares.min(axis=1)[:, None, None])
    for regularisation in _REGULARISATIONS:
        stiffer = [
            now + regularisation * own for now, own in zip(system.matrices, added, strict=True)
        ]
        try:
            return system.structure.factor(stiffer), regularisation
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
    system, displacements, _, mechanism = found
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
