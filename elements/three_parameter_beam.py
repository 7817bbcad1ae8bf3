"""A dowel on springs in a concrete beam, which rests on an elastic support."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import State
from fem_dowel.core.errors import ModelError
from fem_dowel.core.loads import ElementLoad
from fem_dowel.core.mesh import Mesh, vectors

from ._beam import Beam, beam_fields
from ._kernel import Member
from ._loading import Layers, Loading, clamped_forces, solution
from .loads import Curl

# The kernel's layers are the dowel's movement against the concrete, and the concrete's own, so
# that only bending couples them. This gives its DOFs from the element's.
_LAYERS = np.kron(np.eye(2), [[1, 0, -1, 0], [0, 0, 1, 0], [0, 1, 0, -1], [0, 0, 0, 1]])
_DOWEL = Layers(force=np.array([[1.0], [1.0]]), curl=np.array([[1.0], [0.0]]))
_CONCRETE = Layers(force=np.array([[0.0], [1.0]]), curl=np.array([[-1.0], [1.0]]))


class ThreeParameterBeam(Beam):
    """Two exact beams joined by springs, the lower on a bed (Lorenz 2014, eq. 4-8).

    With zd and zc the deflections of the dowel and the concrete, and pd and pc their loads::

        EI zd'''' + k (zd - zc) = pd
        EIc zc'''' - k (zd - zc) + ks zc = pc

    The fields are the dowel's, and the concrete's under names such as ``concrete_deflection``. A
    load is a pair (dowel, concrete), such as ``(0, -weight)`` or ``(0, PointLoad(...))``. Given
    alone, a ``PointLoad`` or a ``LinearLoad`` is on the dowel, and a ``Curl`` is of both.

    Any consistent units serve; below, F is a force and L a length. Each property is one value, or
    one for each row of ``nodes``.

    Args:
        nodes: For each member, (dowel, concrete) at one end and then at the other.
        EI: The dowel's bending stiffness, in F L^2.
        EIc: The concrete's bending stiffness, in F L^2.
        k: The force per length per deflection of the springs between them, in F / L^2.
        ks: The same for the bed: the subgrade modulus times the width, in F / L^2.
        kb: The springs' spreading of load to their neighbours, in F.
        GA: The dowel's shear stiffness, already divided by the shear factor, in F; None for no
            shear strain.

    Example:
        An even load on the dowel passes through both sets of springs in turn:

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> nodes = model.add_nodes([0.0, 0.0, 9.0, 9.0])
        >>> beams = model.add(fd.elements.ThreeParameterBeam(nodes, EI=1, EIc=50, k=4, ks=2))
        >>> model.distribute(beams, (-4.0, 0.0))
        >>> model.solve().displacement(nodes[:2], "w")
        array([-3., -2.])
    """

    node_counts = (4,)

    def __init__(
        self,
        nodes: ArrayLike,
        EI: ArrayLike,
        EIc: ArrayLike,
        k: ArrayLike,
        ks: ArrayLike,
        kb: ArrayLike = 0.0,
        GA: ArrayLike | None = None,
    ) -> None:
        super().__init__(nodes)
        dowel, concrete = 1 / self.per_element("EI", EI), 1 / self.per_element("EIc", EIc)
        self._member = Member(
            bending=_stack(dowel + concrete, -concrete, -concrete, concrete).reshape(2, 2, -1),
            shear=_stack(self.shear_flexibility(GA), 0.0),
            k=_stack(self.per_element("k", k, zero=True), self.per_element("ks", ks, zero=True)),
            kb=_stack(self.per_element("kb", kb, zero=True), 0.0),
        )

    def stiffness(self, xyz: Array) -> Array:
        span = self.span(xyz)
        apart = np.abs(xyz[:, ::2, 0] - xyz[:, 1::2, 0]).max(axis=1) > 1e-9 * np.abs(span)
        self.refuse(apart, "give (dowel, concrete) at one x, then (dowel, concrete) at the other")
        return np.asarray(_LAYERS.T @ self._member.stiffness(span).transpose(2, 0, 1) @ _LAYERS)

    def fixed_end_forces(self, xyz: Array, load: Any) -> Array:
        forces = clamped_forces(self._member, self.span(xyz), self.loading(xyz, [load]))
        return np.asarray(forces.T @ _LAYERS)

    def loading(self, xyz: Array, loads: Iterable[Any]) -> Loading:
        loading = Loading(self, self.lengths(xyz), np.zeros((4, len(xyz))))
        for load in loads:
            if isinstance(load, ElementLoad):
                load = (load, load if isinstance(load, Curl) else 0.0)
            try:
                on_dowel, on_concrete = load
            except (TypeError, ValueError):
                raise ModelError(f"a load on a {self} is a pair: (dowel, concrete)") from None
            loading.add(on_dowel, _DOWEL)
            loading.add(on_concrete, _CONCRETE)
        return loading

    def fields(self, state: State, x: Array) -> Mapping[str, Array]:
        ends = _LAYERS @ state.displacements.T
        forces = np.linalg.inv(_LAYERS).T @ state.end_forces.T
        span, loading = self.span(state.xyz), self.loading(state.xyz, state.loads)
        w, theta, moment, force = solution(self._member, span, loading, ends, forces, x)
        springs, bed = -self._member.k[:, :, None] * w
        dowel = beam_fields(w[0] + w[1], theta[0] + theta[1], moment[0], -force[0], springs)
        concrete = beam_fields(w[1], theta[1], moment[1] - moment[0], force[0] - force[1], bed)
        return dowel | {f"concrete_{name}": values for name, values in concrete.items()}

    def cells(self, state: State) -> Mesh:
        x = np.hstack(self.stretches(state, 81))
        fields = self.fields(state, x)
        along = x[..., None] * self.direction(state.xyz)[:, None]
        lines = []
        for node, prefix in enumerate(("", "concrete_")):
            own = {name: fields[prefix + name] for name in fields if "concrete_" not in name}
            points = state.xyz[:, node, None] + along
            lines.append(Mesh.grids(points, vectors(z=own["deflection"]), **own))
        return Mesh.join(lines)


def _stack(*rows: ArrayLike) -> Array:
    return np.stack(np.broadcast_arrays(*rows))
