"""The circular arch on an elastic foundation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import Element, State, Surroundings
from fem_dowel.core.mesh import Mesh, vectors

from ._arc import Arcs
from ._beam import beam_fields, graded_stations, smooth_stretches
from ._joins import lies_inside, parts, suspects, unjoined
from ._loading import Loading, Ramp
from ._repeats import Distinct


class Arch(Distinct):
    """An exact curved beam in the x-z plane, on radial springs (Lorenz 2014, eq. 3-14).

    Its DOFs are ``u`` (along x), ``w`` and ``theta``. Radial springs let it spin about its centre,
    so something else must hold that.

    Its fields are those of a beam that runs along the arc from left to right, with "up" on the
    left hand of that direction; and ``slip`` along the arc, and ``tension``. A ``Curl`` is positive
    towards that "up". Other loads are placed by distance along the arc, and their forces are
    vertical, positive along z as on any beam, however the arc slopes.

    Any consistent units serve; below, F is a force and L a length. Each property is one value, or
    one for each row of ``nodes``.

    Args:
        nodes: The two end nodes, or a row of them for each member. They share one y.
        angle: How far it turns counter-clockwise from its first node to its second, in radians.
            From left to right, pi is the lower half of a circle, and 0 is a straight member.
        EI: The bending stiffness, in F L^2.
        EA: The axial stiffness, in F.
        k: The radial springs' force per length per deflection, in F / L^2.

    Example:
        A straight column of height 3 sways by P L^3 / (3 EI):

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> foot, top = model.add_nodes([[0, 0, 0], [0, 0, 3]])
        >>> column = model.add(fd.elements.Arch([foot, top], angle=0, EI=9.0, EA=1e3, k=0))
        >>> model.fix(foot, ["u", "w", "theta"])
        >>> model.load(top, "u", 2.0)
        >>> print(model.solve().displacement(top, "u").round(6))
        2.0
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
        return graded_stations(self.lengths(xyz), self._arcs(xyz).rate, count)

    def stretches(self, state: State, count: int) -> list[Array]:
        loading = Loading.of(self, state.xyz, state.loads)
        return smooth_stretches(
            loading, self._arcs(state.xyz).rate, self.stations(state.xyz, count)
        )

    def stiffness(self, xyz: Array) -> Array:
        turn = self._to_local(xyz)
        return np.asarray(turn.mT @ self._arcs(xyz).stiffness @ turn)

    def fixed_end_forces(self, xyz: Array, load: Any) -> Array:
        arcs, loading = self._arcs(xyz), Loading.of(self, xyz, [load])
        moved, forces = self._ends_under(xyz, arcs, loading)
        # A uniform moment undoes a curl, and nothing moves.
        forces += np.outer(self._EI * loading.uniform[1], [0.0, 0.0, 1.0, 0.0, 0.0, -1.0])
        clamped = forces - np.matvec(arcs.stiffness, moved)
        return np.asarray(np.matvec(self._to_local(xyz).mT, clamped))

    def _course(self) -> Array:
        return np.asarray(self._angle * np.sign(self.nodes[:, 1] - self.nodes[:, 0]))

    def doubts(self, xyz: Array, model: Surroundings) -> Iterable[str]:
        yield from super().doubts(xyz, model)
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
        xyz = state.xyz
        arcs, loading = self._arcs(xyz), Loading.of(self, xyz, state.loads)
        moved, _ = self._ends_under(xyz, arcs, loading)
        rest = np.matvec(self._to_local(xyz), state.displacements) - moved
        found = self._under(xyz, arcs, loading, x) + arcs.unloaded(rest[:, None], x)
        slip, w, theta, tension, force, moment = np.moveaxis(found, -1, 0)
        moment = moment - (self._EI * loading.uniform[1])[:, None]
        fields = beam_fields(w, theta, moment, -force, -self._k[:, None] * w)
        return fields | {"slip": slip, "tension": tension}

    def cells(self, state: State) -> Mesh:
        xyz = state.xyz
        x = np.hstack(self.stretches(state, int(np.clip(20_000 // len(xyz), 2, 81))))
        fields = self.fields(state, x)
        # A movement in the plane is a complex number, u + i w.
        moved = (fields["slip"] + 1j * fields["deflection"]) * np.exp(1j * self._headings(xyz, x))
        return Mesh.grids(
            self.coordinates_at(xyz, x), vectors(x=moved.real, z=moved.imag), **fields
        )

    def coordinates_at(self, xyz: Array, x: Array) -> Array:
        turned = x * (self._angle / self.lengths(xyz))[:, None]
        chord, heading = x * np.sinc(turned / (2 * np.pi)), self._headings(xyz, x / 2)
        return xyz[:, :1] + vectors(x=chord * np.cos(heading), z=chord * np.sin(heading))

    def _arcs(self, xyz: Array) -> Arcs:
        lengths = self.lengths(xyz)
        return Arcs(lengths, self._angle / lengths, self._EI, self._EA, self._k)

    def _under(self, xyz: Array, arcs: Arcs, loading: Loading, x: Array) -> Array:
        """(n, p, 6) states at x that meet the loads on the arcs, whatever their ends do."""

        def under(force: Array, moment: Array, at: Array, x: Array) -> Array:
            heading = self._headings(xyz, at)
            local = np.stack([force * np.sin(heading), force * np.cos(heading), moment], axis=-1)
            return arcs.under(local, at, x)

        states = np.zeros((*x.shape, 6))
        for at, size in loading.jumps:
            _, moment, force, _ = -size[..., None]
            states += under(force, moment, at[:, None], x)
        for ramp in loading.spread:
            for force, at in _as_point_forces(ramp, x, arcs.quadrature()):
                each = under(
                    force, np.zeros_like(force), at, x.repeat(at.shape[1] // x.shape[1], 1)
                )
                states += each.reshape(*x.shape, -1, 6).sum(axis=2)
        return states

    def _ends_under(self, xyz: Array, arcs: Arcs, loading: Loading) -> tuple[Array, Array]:
        """The (n, 6) movements and end forces of ``_under``, just outside any load at an end."""
        before = np.full(len(xyz), -np.finfo(float).tiny)
        outside = np.column_stack([before, np.nextafter(arcs.lengths, np.inf)])
        first, last = self._under(xyz, arcs, loading, outside).swapaxes(0, 1)
        return np.hstack([first[:, :3], last[:, :3]]), np.hstack([-first[:, 3:], last[:, 3:]])

    def _headings(self, xyz: Array, x: Array) -> Array:
        """Directions of the arc at (n, p) distances, counter-clockwise from the x axis."""
        run, _, rise = (xyz[:, 1] - xyz[:, 0]).T
        from_crown = x / self.lengths(xyz)[:, None] - 0.5
        return np.asarray(np.arctan2(rise, run)[:, None] + self._angle[:, None] * from_crown)

    def _to_local(self, xyz: Array) -> Array:
        """(n, 6, 6) rotations from (u, w) to along and across the arc."""
        turn = np.tile(np.eye(6), (len(xyz), 1, 1))
        headings = self._headings(xyz, self.lengths(xyz)[:, None] * [0.0, 1.0])
        for u, heading in zip((0, 3), headings.T, strict=True):
            turn[:, u, u] = turn[:, u + 1, u + 1] = np.cos(heading)
            turn[:, u, u + 1], turn[:, u + 1, u] = np.sin(heading), -np.sin(heading)
        return turn


def _as_point_forces(
    ramp: Ramp, x: Array, panels: list[tuple[Array, Array]]
) -> Iterator[tuple[Array, Array]]:
    """(n, p q) forces and places that stand for a linear load, as seen from each of (n, p) cuts.

    The effect of a force jumps at the cut, so the parts before and behind it are summed apart.
    """
    start, stop = ramp.start[:, None, None], ramp.stop[:, None, None]
    first, last = ramp.first[0, :, None, None], ramp.last[0, :, None, None]
    gradient = np.divide(last - first, stop - start, out=np.zeros_like(first), where=stop > start)
    cut = x[..., None].clip(start, stop)
    for (low, high), (points, weights) in product([(start, cut), (cut, stop)], panels):
        at = low + (high - low) * points
        forces = (first + gradient * (at - start)) * (high - low) * weights
        yield forces.reshape(len(x), -1), at.reshape(len(x), -1)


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
