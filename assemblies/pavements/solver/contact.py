"""Loose dowels, dowels that follow a curve, and lift-off: nonlinear conjugate gradients.

With the symbols of ``flexibility.py``, the forces f must satisfy f = -p(r), where r = r0 + C f.
That is the least of the total potential energy

    E(f) = f . C f / 2 + the sum over the springs of the integral of p from 0 to r

Its gradient is -C e, where e = -p(r) - f is the residual. A spring's force never falls as its
movement grows, and a lift-off point cancels no more stiffness than the subgrade has. So E is
convex, and it has one minimum.

Each iteration takes Polak and Ribiere's direction, from the correction z that the links' Newton
step gives for the residual, and searches along it:

    beta = (e - e_before) . C z / (e_before . C z_before), but not below 0
    d    = z + beta d_before

No slab is factored again, and all positions of the wheels iterate together, one to a column.
"""

from typing import NamedTuple, Protocol

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import ModelError

MAX_ITERATIONS = 1000
#: Relative tolerance on the energy of the residual.
_TOLERANCE = 1e-13
#: A direction that has this share of its stiffness on a bonded subgrade meets no resistance.
_UNRESISTED = 1e-5
#: The line search ends when the energy's slope has fallen to this share of its first value.
_SLOPE_LEFT = 0.2
_MAX_TRIALS = 60


class LiftedOff(ModelError):
    """The loads lift a slab off all of its support, so that there is no equilibrium."""


class Flexible(Protocol):
    """The equations to solve, as ``JoinedSlabs`` gives them."""

    def springs(self, movements: Array) -> tuple[Array, Array]: ...

    def correction(self, residual: Array, tangents: Array) -> tuple[Array, Array]: ...

    def subgrade_work(self, movements: Array) -> Array: ...


class _Iterate(NamedTuple):
    """f and r, with the residual e and the springs' tangent stiffnesses there."""

    forces: Array
    movements: Array
    residual: Array
    tangents: Array

    @classmethod
    def at(cls, slabs: Flexible, forces: Array, movements: Array) -> "_Iterate":
        in_springs, tangents = slabs.springs(movements)
        in_springs += forces
        return cls(forces, movements, np.negative(in_springs, out=in_springs), tangents)


def settle(slabs: Flexible, forces: Array, movements: Array) -> Array:
    """The forces at equilibrium, from a first guess and the movements that go with it."""
    settled, unsettled = np.empty(forces.shape), np.arange(forces.shape[1])
    now = _Iterate.at(slabs, forces, movements)
    # The guess counts beside the springs' own forces, which are all zero if it opens every link.
    energy_scale = _dot(np.abs(now.residual + forces) + np.abs(forces), np.abs(movements))
    energy_scale += slabs.subgrade_work(movements)
    direction, direction_movements, residual_before = np.zeros((3, *forces.shape))
    work_before = np.full(len(unsettled), np.inf)
    for _ in range(MAX_ITERATIONS):
        correction, correction_movements = slabs.correction(now.residual, now.tangents)
        work = _dot(now.residual, correction_movements)
        beta = ((work - _dot(residual_before, correction_movements)) / work_before).clip(min=0)
        beta[beta * _dot(now.residual, direction_movements) < -work / 2] = 0  # it would lead uphill
        direction = correction + beta * direction
        direction_movements = correction_movements + beta * direction_movements

        done = np.abs(work) <= _TOLERANCE * energy_scale
        if done.any():
            settled[:, unsettled[done]] = now.forces[:, done] + correction[:, done]
            if done.all():
                return settled
            left = np.flatnonzero(~done)
            now = _Iterate(*(part.take(left, axis=1) for part in now))
            direction = direction.take(left, axis=1)
            direction_movements = direction_movements.take(left, axis=1)
            unsettled, energy_scale, work = unsettled[left], energy_scale[left], work[left]
        residual_before, work_before = now.residual, work
        now = _line_search(slabs, now, direction, direction_movements)
    raise ModelError(f"the contact iteration did not converge in {MAX_ITERATIONS:,} steps")


def _line_search(slabs: Flexible, start: _Iterate, direction: Array, movements: Array) -> _Iterate:
    """The iterate f + t d at which the energy is about least. ``movements`` is m = C d.

    It is Newton's method on the slope of the energy along the line, and bisection wherever that
    would leave the lengths t that are known to bracket the least. With k the tangent stiffnesses,

        E'(t) = -m . e(t)        E''(t) = m . d + the sum of k m^2
    """
    movements_squared, bonded_curvature = movements**2, _dot(movements, direction)
    slope = first_slope = -_dot(movements, start.residual)
    length, too_short = np.zeros((2, len(slope)))
    too_long = np.full(len(slope), np.inf)
    searching, trial = np.ones(len(slope), dtype=bool), start
    for _ in range(_MAX_TRIALS):
        curvature = bonded_curvature + _dot(trial.tangents, movements_squared)
        newton = length - slope / np.maximum(curvature, _UNRESISTED * bonded_curvature)
        bracketed = (newton > too_short) & (newton < too_long)
        length = np.where(
            searching, np.where(bracketed, newton, (too_short + too_long) / 2), length
        )
        if (length * bonded_curvature > -first_slope * 10 / _UNRESISTED).any():
            raise LiftedOff("the loads lift the model off its supports: a slab has none left")
        trial = _Iterate.at(
            slabs, start.forces + length * direction, start.movements + length * movements
        )
        slope = -_dot(movements, trial.residual)
        too_short = np.where(slope < 0, length, too_short)
        too_long = np.where(slope < 0, too_long, length)
        searching = np.abs(slope) > _SLOPE_LEFT * -first_slope
        if not searching.any():
            break
    return trial


def _dot(one: Array, other: Array) -> Array:
    """The dot product of each pair of columns."""
    return np.asarray(np.einsum("ij,ij->j", one, other))
