"""The circular arch on an elastic foundation."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import Element, State, Surroundings
from fem_dowel.core.errors import ModelError
from fem_dowel.core.mesh import Mesh, vectors

from ._beam import beam_fields, graded_stations
from ._joins import lies_inside, parts, suspects, unjoined
from .loads import Curl, free_curvature

_FIRST, _SECOND = slice(3), slice(3, None)


class Arch(Element):
    """An exact curved beam in the x-z plane, on radial springs ``k`` (Lorenz 2014, eq. 3-14).

    From its first node to its second it turns counter-clockwise through ``angle``, in radians:
    pi, from left to right, is the lower half of a circle. Radial springs let it spin about its
    centre, so something else must hold that.

    Its fields are those of a beam that runs along the arc from left to right, with "up" on the
    left hand of that direction; and ``slip`` along the arc, and ``tension``. It takes
    forces at its nodes only, and a ``Curl`` that is positive towards that "up".
    """

    dofs = ("u", "w", "theta")
    node_counts = (2,)

    def __init__(
        self, nodes: ArrayLike, angle: ArrayLike, EI: ArrayLike, EA: ArrayLike, k: ArrayLike
    ) -> None:
        super().__init__(nodes)
        self._angle = self.per_element("angle", angle, signed=True)
        self.refuse(np.abs(self._angle) >= 2 * np.pi, "angle must be under 2 pi, in radians")
        self._EI, self._EA = self.per_element("EI", EI), self.per_element("EA", EA)
        self._k = self.per_element("k", k, zero=True)

    def lengths(self, xyz: Array) -> Array:
        chord = super().lengths(xyz)
        self.refuse(chord == 0, "it has zero length")
        self.refuse(np.abs(xyz[:, 1, 1] - xyz[:, 0, 1]) > 1e-9 * chord, "it must keep to one y")
        return np.asarray(chord / np.sinc(self._angle / (2 * np.pi)))

    def stations(self, xyz: Array, count: int) -> Array:
        return graded_stations(self.lengths(xyz), self._equations(xyz)[1], count)

    def stiffness(self, xyz: Array) -> Array:
        turn = self._to_local(xyz)
        return np.asarray(turn.mT @ self._pieces(xyz)[0][1] @ turn)

    def fixed_end_forces(self, xyz: Array, load: Any) -> Array:
        if not isinstance(load, Curl):
            raise ModelError(
                f"{self} takes no distributed force, so not this {type(load).__name__}: split it, "
                "which loses nothing, and load its nodes"
            )
        # A uniform moment undoes the curl, and nothing moves.
        moment = self._EI * free_curvature(self, [load]) + np.zeros(len(xyz))
        return np.outer(moment, [0.0, 0.0, 1.0, 0.0, 0.0, -1.0])

    def doubts(self, xyz: Array, model: Surroundings) -> Iterable[str]:
        if len(model.coordinates) == 2 and len(model.elements) == 1:
            return
        if (nodes := unjoined(self, model, has="theta", lacks="u")).size:
            yield (
                f"a member meets it at node {nodes[0]}, but has no DOF 'u', so it carries no axial "
                "force. Make that member an Arch of angle 0, or tie or fix 'u' there"
            )
        if (found := model.once(_passed_over).get(self)) is not None:
            yield found

    def fields(self, state: State, x: Array) -> Mapping[str, Array]:
        """Halve the arch down to the short piece that holds x, and go on from that one's start."""
        pieces = self._pieces(state.xyz)
        ends = (self._to_local(state.xyz) @ state.displacements[..., None])[:, None]
        for (whole, _), (half, K) in pairwise(pieces):
            middle = _middle(K)[:, None] @ ends
            beyond = x > half[:, None]
            start, end = ends[..., _FIRST, :], ends[..., _SECOND, :]
            halves = np.concatenate([middle, end], -2), np.concatenate([start, middle], -2)
            halved = (half < whole)[:, None]
            inner = np.where(beyond[..., None, None], *halves)
            ends = np.where(halved[..., None, None], inner, ends)
            x = x - half[:, None] * (beyond & halved)
        forces = -pieces[-1][1][:, None, _FIRST] @ ends
        start = np.concatenate([ends[..., _FIRST, :], forces], axis=-2)
        found = _exponential(self._equations(state.xyz)[0][:, None] * x[..., None, None], start)
        slip, w, theta, tension, force, moment = np.moveaxis(found[..., 0], -1, 0)
        moment = moment - (self._EI * free_curvature(self, state.loads))[:, None]
        fields = beam_fields(w, theta, moment, -force, -self._k[:, None] * w)
        return fields | {"slip": slip, "tension": tension}

    def cells(self, state: State) -> Mesh:
        xyz = state.xyz
        x = self.stations(xyz, int(np.clip(20_000 // len(xyz), 2, 81)))
        fields = self.fields(state, x)
        # Points and movements in the plane are complex numbers, x + i z.
        start, turned = self._headings(xyz)[:, :1], x * (self._angle / self.lengths(xyz))[:, None]
        place = x * np.sinc(turned / (2 * np.pi)) * np.exp(1j * (start + turned / 2))
        moved = (fields["slip"] + 1j * fields["deflection"]) * np.exp(1j * (start + turned))
        points = xyz[:, :1] + vectors(x=place.real, z=place.imag)
        return Mesh.grids(points, vectors(x=moved.real, z=moved.imag), **fields)

    def _equations(self, xyz: Array) -> tuple[Array, Array]:
        """A of y' = A y, and a bound on its eigenvalues.

        y is the movement along and across the arc and the rotation, then the matching forces.
        """
        curvature = self._angle / self.lengths(xyz)
        A = np.zeros((len(xyz), 6, 6))
        A[:, 0, 1] = A[:, 3, 4] = curvature
        A[:, 1, 0] = A[:, 4, 3] = -curvature
        A[:, 1, 2], A[:, 5, 4] = 1.0, -1.0
        A[:, 0, 3], A[:, 2, 5], A[:, 4, 1] = 1 / self._EA, 1 / self._EI, self._k
        return A, np.abs(curvature) + (self._k * (1 / self._EI + curvature**2 / self._EA)) ** 0.25

    def _pieces(self, xyz: Array) -> list[tuple[Array, Array]]:
        """Length and local stiffness of the whole, its half, and so on down to a short piece.

        A transfer matrix is sound only over a short piece, so that is doubled by condensation.
        An arch that needs fewer doublings than others of its set stays as it is once it is whole.
        """
        (A, rate), whole = self._equations(xyz), self.lengths(xyz)
        doublings = np.ceil(np.log2(np.maximum(rate * whole / 2, 1.0)))
        length = whole * 0.5**doublings
        T = _exponential(A * length[:, None, None], np.eye(6))
        ends = np.eye(6)
        start = np.linalg.solve(T[:, _FIRST, _SECOND], ends[_SECOND] - T[:, :3, :3] @ ends[_FIRST])
        end = T[:, _SECOND, _FIRST] @ ends[_FIRST] + T[:, _SECOND, _SECOND] @ start
        K: Array = np.concatenate([-start, end], axis=1)
        pieces = [(length, K)]
        for done in range(int(doublings.max())):
            joined = np.concatenate([K[:, _FIRST, _SECOND], K[:, _SECOND, _FIRST]], 1) @ _middle(K)
            joined[:, _FIRST, _FIRST] += K[:, _FIRST, _FIRST]
            joined[:, _SECOND, _SECOND] += K[:, _SECOND, _SECOND]
            more = done < doublings
            length, K = np.where(more, 2 * length, length), np.where(more[:, None, None], joined, K)
            pieces.insert(0, (length, K))
        return [(length, (K + K.mT) / 2) for length, K in pieces]

    def _headings(self, xyz: Array) -> Array:
        """(n, 2) directions of the arc at its ends, counter-clockwise from x."""
        run, _, rise = (xyz[:, 1] - xyz[:, 0]).T
        return np.asarray(np.arctan2(rise, run)[:, None] + self._angle[:, None] * [-0.5, 0.5])

    def _to_local(self, xyz: Array) -> Array:
        """(n, 6, 6) rotations from (u, w) to along and across the arc."""
        turn = np.tile(np.eye(6), (len(xyz), 1, 1))
        for u, heading in zip((0, 3), self._headings(xyz).T, strict=True):
            turn[:, u, u] = turn[:, u + 1, u + 1] = np.cos(heading)
            turn[:, u, u + 1], turn[:, u + 1, u] = np.sin(heading), -np.sin(heading)
        return turn


def _passed_over(model: Surroundings) -> dict[Element, str]:
    """For each set of arches, a node that lies on one of its arcs."""
    from scipy.spatial import KDTree

    arches = [element for element in model.elements if isinstance(element, Arch)]
    ends = np.concatenate([arch.nodes for arch in arches])
    of_own_part, of_all = suspects(model, ends)
    nodes = (of_own_part | of_all).nonzero()[0]
    if not nodes.size:
        return {}
    tree, solid = KDTree(model.coordinates[nodes]), model.once(parts).solid
    plane, y = model.coordinates @ np.array([1, 0, 1j]), model.coordinates[:, 1]
    found: dict[Element, str] = {}
    for arch in arches:
        first, last, angle = arch.nodes[:, :1], arch.nodes[:, 1:], arch._angle[:, None]
        chord = plane[last] - plane[first]
        crown = plane[first] + chord / 2 * (1 - 1j * np.tan(angle / 4))
        nearest = range(1, min(len(nodes), 8) + 1)
        near = nodes[tree.query(np.hstack([crown.real, y[first], crown.imag]), list(nearest))[1]]
        # From any point of an arc, the chords to its two ends differ by half its angle.
        turn = (plane[last] - plane[near]) * np.conj(
            (plane[near] - plane[first]) * np.exp(0.5j * angle)
        )
        hair = 1e-9 * np.abs(chord)
        on_arc = (np.abs(turn.imag) < hair * np.abs(chord)) & (turn.real > hair * np.abs(chord))
        on_arc &= np.abs(y[near] - y[first]) < hair
        on_arc &= of_all[near] | (solid[near] == solid[first])
        for row, column in np.argwhere(on_arc)[:1]:
            found[arch] = lies_inside(arch, row, near[row, column])
    return found


def _middle(K: Array) -> Array:
    """(n, 3, 6): the movement of the node between two like pieces, from that of their far ends."""
    coupling = np.concatenate([K[:, _SECOND, _FIRST], K[:, _FIRST, _SECOND]], axis=2)
    return np.asarray(-np.linalg.solve(K[:, _FIRST, _FIRST] + K[:, _SECOND, _SECOND], coupling))


def _exponential(A: Array, y: Array) -> Array:
    """exp(A) y for eigenvalues up to 2. Unlike scipy's expm, a series does not mind the units."""
    total = y
    for term in range(28, 0, -1):
        total = y + A @ total / term
    return total
