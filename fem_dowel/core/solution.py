"""A solved load case: displacements, reactions, and fields anywhere along a member."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Value, frozen
from .contact import settle
from .element import Element, State
from .errors import ModelError
from .files import PathLike
from .loads import Gauge, Loads
from .mesh import Mesh
from .peaks import largest
from .system import System

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Peak(NamedTuple):
    """The largest magnitude of a field, and its distance from the member's first node."""

    value: Value
    x: Value


class Fields:
    """Results along a member, as attributes. ``vars(fields)`` lists them."""

    def __init__(self, values: Mapping[str, Value]) -> None:
        vars(self).update(values)

    def __getattr__(self, name: str) -> Value:
        raise AttributeError(f"no field {name!r}; there are {', '.join(vars(self))}")


class Solution:
    """The answer to one load case. Later changes to the model do not reach it."""

    def __init__(self, system: System, displacements: Array, loads: Loads) -> None:
        self._system, self._loads, self._displacements = system, loads, displacements
        self._structure = system.structure
        self._states: dict[int, State] = {}

    def displacement(self, nodes: ArrayLike, dof: str) -> Value:
        """The value of a DOF at one node or an array of nodes."""
        return self._displacements[self._structure.dofs.index(nodes, dof)]

    def reaction(self, nodes: ArrayLike, dof: str) -> Value:
        """The force of a support on the model; zero where the DOF is not fixed."""
        return self._reactions[self._structure.dofs.index(nodes, dof)]

    def read(self, gauge: Gauge) -> Array:
        """The readings of a gauge."""
        return np.asarray(gauge.matrix(self._structure.dofs) @ self._displacements)

    def end_forces(self, element: Element) -> Array:
        """Forces on the elements at their DOFs: (d,) for one row of nodes, else (n, d)."""
        forces = self.state(element).end_forces
        return forces[0] if element.single else forces

    def along(self, element: Element, x: ArrayLike) -> Fields:
        """Fields at distances ``x`` from each member's first node.

        For one member they have the shape of ``x``. For a set of n, ``x`` broadcasts to (n, p).
        """
        acting, state = self.acting(element), self.state(element)
        lengths = acting.lengths(state.xyz)[:, None]
        asked = np.asarray(x, dtype=float)
        try:
            at = asked.reshape(1, -1) if element.single else asked + np.zeros((len(lengths), 1))
        except ValueError:
            raise ModelError(f"x must be (p,) or ({len(lengths)}, p), not {asked.shape}") from None
        slack = 1e-9 * np.where(np.isfinite(lengths), lengths, 0.0)  # rounding in the caller's x
        outside = ~((at >= -slack) & (at <= lengths + slack) & np.isfinite(at))
        if outside.any():
            row = int(outside.any(axis=1).argmax())
            reason = f"x = {at[outside][0]:g} is outside its length, 0 to {lengths[row, 0]:g}"
            element.refuse(outside.any(axis=1), reason)
        fields = {"x": at, **acting.fields(state, np.clip(at, 0.0, lengths))}
        if element.single:
            fields = {name: values.reshape(asked.shape)[()] for name, values in fields.items()}
        return Fields(fields)

    def peak(self, element: Element, field: str) -> Peak:
        """The largest magnitude of a field along each member, between the nodes too."""
        acting, state = self.acting(element), self.state(element)

        def values(x: Array) -> Array:
            fields = acting.fields(state, x)
            if field not in fields:
                raise ModelError(f"{element} has no field {field!r}; it has {list(fields)}")
            return fields[field]

        value, x = largest(values, acting.stations(state.xyz, 33))
        return Peak(value[0], x[0]) if element.single else Peak(value, x)

    def acting(self, element: Element) -> Element:
        """The set as it acts in this solution: itself, or the state that contact left it in."""
        return self._system.elements[self._structure.position(element)]

    def state(self, element: Element) -> State:
        """What the set needs to recover its fields."""
        position, system = self._structure.position(element), self._system
        if position not in self._states:
            moved = frozen(system.gather(position, self._displacements))
            forces = np.einsum("nij,nj->ni", system.blocks[position].matrices, moved)
            forces += self._fixed_end_forces.get(position, 0.0)
            loads = tuple(load for on, load in self._loads.distributed if on is element)
            self._states[position] = State(system.xyz[position], moved, frozen(forces), loads)
        return self._states[position]

    def under(self, loads: Loads) -> "Solution":
        """The same structure under other loads, from this factorisation and these contacts."""
        return Solution(*settle(self._system, loads), loads)

    def mesh(self) -> Mesh:
        """The cells and fields of every element."""
        return Mesh.join(self.acting(e).cells(self.state(e)) for e in self._structure.elements)

    def write(self, path: PathLike) -> None:
        """Save a VTU file for ParaView, with ``displacement`` ready for Warp By Vector."""
        self.mesh().write(path)

    def plot(self, path: PathLike | None = None, title: str = "") -> "Figure":
        """Draw the fields, and save the figure if a path is given."""
        from .figure import draw_mesh, save

        return save(draw_mesh(self.mesh(), title), path)

    @cached_property
    def _fixed_end_forces(self) -> dict[int, Array]:
        return self._system.fixed_end_forces(self._loads)

    @cached_property
    def _reactions(self) -> Array:
        unbalanced = -self._system.nodal_forces(self._loads)
        for position, element in enumerate(self._structure.elements):
            unbalanced += self._system.scatter(position, self.state(element).end_forces)
        return self._structure.constraints.reactions(unbalanced)
