"""What finite strips share: one sine wave along the span, and polynomials across it."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_matrix

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.element import State
from fem_dowel.core.errors import ModelError
from fem_dowel.core.loads import ElementLoad
from fem_dowel.core.mesh import Mesh, vectors

from ._repeats import Distinct

#: Rounding in a place, as a share of the span or of the width of the set.
_SLACK = 1e-8
#: Two Gauss points on 0 to 1, whose mean is exact for a cubic.
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


class Strip(Distinct):
    """A strip, simply supported at x = 0 and x = ``span``, with its nodes on the y axis.

    Its DOFs, forces and fields are amplitudes of sin(k x), with k = ``harmonic`` pi / ``span``.
    Harmonics do not interact, so each has its own copy of the nodes. One set holds them all, and
    draws their sum. Its fields run across it: ``deflection`` up, and ``moment`` sagging per width.

    A load is (force, x, y, length, width), or rows of those: an upward force spread over a
    rectangle with that centre. Either size may be zero.
    """

    def __init__(self, nodes: ArrayLike, span: float, harmonic: ArrayLike) -> None:
        super().__init__(nodes)
        spans = self.per_element("span", span)
        self.refuse(spans != spans[0], "the strips of a set must share one span")
        given = self.per_element("harmonic", harmonic)
        self.refuse(given % 1 != 0, "harmonic must be a whole number")
        self._span = float(spans[0])
        self._k = np.broadcast_to(given * np.pi / self._span, len(self.nodes))
        self._waves, self._wave = np.unique(self._k, return_inverse=True)

    @abstractmethod
    def shapes(self, t: Array) -> Array:
        """(..., d) deflections under a unit value of each DOF, at fractions t of the width."""

    @abstractmethod
    def moment(self, state: State, t: Array, deflection: Array) -> Array:
        """(n, p) sagging moments per width, where the deflections are those given."""

    def lengths(self, xyz: Array) -> Array:
        """(n,) widths."""
        widths = xyz[:, -1, 1] - xyz[:, 0, 1]
        if xyz[..., ::2].any():
            self.refuse(xyz[..., ::2].any(axis=(1, 2)), "its nodes must lie on the y axis")
        self.refuse(widths <= 0, "its nodes must be in rising y")
        return np.asarray(widths)

    def fixed_end_forces(self, xyz: Array, load: Any) -> Array:
        force, x, y, length, width = self._patches(load)
        left, right, place = self._places(xyz)
        k = self._waves[:, None]
        along = 2 * force / self._span * np.sin(k * x) * np.sinc(k * length / (2 * np.pi))
        across = self._across(left, right, y[:, None], width[:, None])
        return np.asarray(-np.tensordot(along, across, 1)[self._wave, place])

    def fields(self, state: State, x: Array) -> Mapping[str, Array]:
        t = x / self.lengths(state.xyz)[:, None]
        deflection = np.einsum("npd,nd->np", self.shapes(t), state.displacements)
        return {"deflection": deflection, "moment": self.moment(state, t, deflection)}

    def cells(self, state: State) -> Mesh:
        """The middle surface, with the harmonics summed."""
        left, right, place = self._places(state.xyz)
        x, t = np.linspace(0.0, self._span, 81), np.linspace(0.0, 1.0, 3)
        sines = np.sin(np.outer(self._waves, x))

        def summed(amplitudes: Array) -> Array:
            table = csr_matrix((amplitudes, (place, self._wave)))
            return np.asarray(table @ sines)

        fields = {
            name: np.stack([summed(column) for column in values.T], axis=-1)
            for name, values in self.fields(state, np.outer(self.lengths(state.xyz), t)).items()
        }
        y = left[:, None] + np.outer(right - left, t)
        return Mesh.grids(
            vectors(x[:, None], y[:, None]), vectors(z=fields["deflection"]), **fields
        )

    def _places(self, xyz: Array) -> tuple[Array, Array, Indices]:
        """The edges of the distinct strips, and which of them each element is a harmonic of."""
        _, first, place = np.unique(xyz[:, 0, 1], return_index=True, return_inverse=True)
        left, right = xyz[first, 0, 1], xyz[first, -1, 1]
        slack = _SLACK * (right[-1] - left[0])
        overlaps = np.append(right[:-1] > left[1:] + slack, False)[place]
        overlaps |= np.abs(xyz[:, -1, 1] - right[place]) > slack
        self.refuse(overlaps, "it overlaps another; give every harmonic the same strips")
        slot = place * len(self._waves) + self._wave
        self.refuse(np.bincount(slot)[slot] > 1, "another has the same place and harmonic")
        return left, right, place

    def _patches(self, load: Any) -> Array:
        """The five columns of a load, once it is known to lie within the span."""
        if isinstance(load, ElementLoad):
            raise self.unknown_load(load)
        try:
            rows = np.array(load, dtype=float, ndmin=2)
        except (TypeError, ValueError):
            rows = np.empty(0)
        if rows.shape[1:] != (5,) or not np.isfinite(rows).all() or (rows[:, 3:] < 0).any():
            raise ModelError(f"{self}: a load is (force, x, y, length, width), not {load!r:.60}")
        reach = np.abs(rows[:, 1] - self._span / 2) + rows[:, 3] / 2
        if (reach > self._span * (0.5 + _SLACK)).any():
            raise ModelError(f"{self}: load {reach.argmax()} reaches past a support")
        return rows.T

    def _across(self, left: Array, right: Array, y: Array, width: Array) -> Array:
        """(loads, places, d) nodal shares of unit loads. Strips that meet halve a line load."""
        slack = _SLACK * (right[-1] - left[0])
        low, high = (np.clip(y + side * width / 2, left, right) for side in (-1, 1))
        touched = (y >= left - 2 * slack) & (y <= right + 2 * slack)
        share = np.where(width > 4 * slack, high - low, touched)
        total = share.sum(axis=1, keepdims=True)
        if (off := (total == 0) | (total < width - 2 * slack)).any():
            raise ModelError(f"{self}: load {off.argmax()} does not lie wholly on these strips")
        points = ((low + at * (high - low) - left) / (right - left) for at in _GAUSS)
        return np.asarray((share / total)[..., None] * sum(map(self.shapes, points)) / 2)
