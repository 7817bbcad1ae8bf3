"""A strip of an orthotropic plate that bends and shears across its width."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.polynomial.polynomial import polyder, polyvander
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.element import State

from ._strip import Strip

# Powers of t, by DOF. Both fields are quadratic through the three nodes, and w has a cubic term
# too, so that w' can equal r and a thin plate does not lock.
_W, _R = np.zeros((2, 4, 7))
_W[:3, [0, 2, 5]] = _R[:3, [1, 3, 6]] = [[1, 0, 0], [-3, 4, -1], [2, -4, 2]]
_W[:, 4] = [0, 1, -3, 2]


def _at(t: Array, powers: Value) -> Array:
    return np.tensordot(polyvander(t, len(powers) - 1), powers, 1)


def _integrals() -> Array:
    """Over a unit width, the matrices of w w, r r, w' w', r' r', 2 w' r and 2 w r'."""
    points, weights = leggauss(4)
    w, r, dw, dr = (_at((points + 1) / 2, p) for p in (_W, _R, polyder(_W), polyder(_R)))
    pairs = [(w, w), (r, r), (dw, dw), (dr, dr), (2 * dw, r), (2 * w, dr)]
    products = np.array([(a.T * weights / 2) @ b for a, b in pairs])
    return np.asarray((products + products.transpose(0, 2, 1)) / 2)


_INTEGRALS = _integrals()


class FlexibleStrip(Strip):
    """A strip of an orthotropic plate that bends and shears across its width.

    Its DOFs are ``w`` (up) and the section's ``slope`` r. Its supports, harmonics and loads are
    those of ``RigidStrip``. A key is two nodes whose ``w`` alone is tied. With k = harmonic pi /
    span, its energy is the integral over y of::

        [Dx k^4 w^2 - 2 D1 k^2 w r' + Dy r'^2 + Dxy k^2 (w' + r)^2 + Sy (w' - r)^2] / 2

    Any consistent units serve; below, F is a force and L a length. Each property is one value, or
    one for each row of ``nodes``.

    Args:
        nodes: Three evenly spaced nodes for each strip, on the y axis and in rising y.
        span: The length between the supports, in L.
        harmonic: The number of half waves along the span.
        Dx: The bending stiffness along the span, EI / b for planks of width b, in F L.
        Dxy: The twisting stiffness, GJ / 4b, in F L.
        Dy: The bending stiffness across, in F L.
        Sy: The shear stiffness across, in F / L.
        D1: Poisson's coupling, in F L.

    Example:
        Under a load across its whole width, it sinks as the ``RigidStrip`` of that example does:

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> nodes = model.add_nodes([[0, 0], [0, 0.5], [0, 1]])
        >>> strip = fd.elements.FlexibleStrip(nodes, 4, 1, Dx=4.0, Dxy=1.0, Dy=1.0, Sy=50.0)
        >>> model.distribute(model.add(strip), (-3.0, 2.0, 0.5, 0.0, 1.0))
        >>> model.solve().displacement(nodes, "w").round(3)
        array([-0.986, -0.986, -0.986])
    """

    dofs = ("w", "slope")
    node_counts = (3,)

    def __init__(
        self,
        nodes: ArrayLike,
        span: float,
        harmonic: ArrayLike,
        Dx: ArrayLike,
        Dxy: ArrayLike,
        Dy: ArrayLike,
        Sy: ArrayLike,
        D1: ArrayLike = 0.0,
    ) -> None:
        super().__init__(nodes, span, harmonic)
        self._Dx, self._Dxy = self.per_element("Dx", Dx), self.per_element("Dxy", Dxy, zero=True)
        self._Dy, self._Sy = self.per_element("Dy", Dy), self.per_element("Sy", Sy)
        self._D1 = self.per_element("D1", D1, signed=True)
        self.refuse(self._Dx * self._Dy <= self._D1**2, "D1 must be less than sqrt(Dx Dy)")

    def layout(self) -> Sequence[tuple[int, str]]:
        left, middle, right = ([(node, name) for name in self.dofs] for node in range(3))
        return [*left, *middle, (1, "w_cubic"), *right]

    def stiffness(self, xyz: Array) -> Array:
        h, k2 = self.lengths(xyz), self._k**2
        uneven = np.abs(xyz[:, 1, 1] - xyz[:, 0, 1] - h / 2) > 1e-6 * h
        self.refuse(uneven, "its second node must be midway between the others")
        twist, shear = self._Dxy * k2, self._Sy
        factors = [
            self._Dx * k2**2 * h,
            (twist + shear) * h,
            (twist + shear) / h,
            self._Dy / h,
            twist - shear,
            -self._D1 * k2,
        ]
        return np.tensordot(np.stack(factors, axis=1), _INTEGRALS, 1)

    def shapes(self, t: Array) -> Array:
        return _at(t, _W)

    def moment(self, state: State, t: Array, deflection: Array) -> Array:
        moment = -(self._Dx * self._k**2)[:, None] * deflection
        if self._D1.any():
            turn = np.einsum("npd,nd->np", _at(t, polyder(_R)), state.displacements)
            moment += (self._D1 / self.lengths(state.xyz))[:, None] * turn
        return np.asarray(moment)
