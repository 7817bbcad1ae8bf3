"""A solved load case: displacements, reactions, and fields anywhere along a member."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Value, frozen
from .columns import Columns
from .contact import settle
from .element import Element, State, census
from .errors import ModelError, doubt
from .files import PathLike
from .gauge import Gauge
from .loads import Loads, require_loads
from .mesh import Mesh
from .peaks import highest
from .system import System
from .threads import single_threaded
from .words import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Peak(Columns):
    """A field's peak, and its distance from the member's first node; in a plate, its (x, y)."""

    value: Value
    x: Value


@dataclass(frozen=True, eq=False)
class Envelope(Columns):
    """The least and the greatest value of a field over several solutions."""

    low: Array
    high: Array


Extreme = Literal["magnitude", "signed", "max", "min"]
#: What each kind of peak makes as large as it can.
_MEASURES = {"magnitude": np.abs, "signed": np.abs, "max": np.positive, "min": np.negative}


class Fields(Columns):
    """Results along a member, as attributes. ``vars(fields)`` lists them."""

    def __init__(self, values: Mapping[str, Value]) -> None:
        vars(self).update(values)
        self.__post_init__()

    def __reduce__(self) -> tuple[Any, ...]:
        return Fields, (vars(self),)

    def __getattr__(self, name: str) -> Value:
        raise AttributeError(f"no field {name!r}; there are {', '.join(vars(self))}")


class Solution:
    """The answer to one load case. Later changes to the model do not reach it."""

    def __init__(
        self, system: System, displacements: Array, loads: Loads, *, checked: bool = False
    ) -> None:
        self._system, self._loads, self._displacements = system, loads, displacements
        self._structure = system.structure
        self._states: dict[int, State] = {}
        self._checked = checked
        if checked:
            self._warn_of_doubts()

    def __repr__(self) -> str:
        structure = self._structure
        nodes, dofs = counted(len(structure.coordinates), "node"), structure.dofs.size
        return f"<Solution of {nodes} and {counted(dofs, 'DOF')}: {census(self.elements)}>"

    @property
    def elements(self) -> tuple[Element, ...]:
        """x"""
        return self._structure.elements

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

    @single_threaded
    def peak(self, element: Element, field: str, extreme: Extreme = "magnitude") -> Peak:
        """The peak of a field in each element, between the nodes too.

        It is the largest "magnitude", that same value "signed", or the "max" or "min".
        """
        if extreme not in _MEASURES:
            raise ModelError(f"extreme must be one of {list(_MEASURES)}, not {extreme!r}")
        acting, state, measure = self.acting(element), self.state(element), _MEASURES[extreme]

        def along(x: Array) -> Array:
            return _field(element, acting.fields(state, x), field)

        if samples := acting.samples(state):
            values = _field(element, samples, field)
            places = np.stack([samples["x"], samples["y"]], axis=-1)
        else:
            peaks = [highest(along, measure, stations) for stations in acting.stretches(state, 33)]
            values, places = np.stack(peaks, axis=-1)
        winner = np.arange(len(values)), measure(values).argmax(axis=1)
        value = np.abs(values[winner]) if extreme == "magnitude" else values[winner]
        return Peak(value[0], places[winner][0]) if element.single else Peak(value, places[winner])

    @single_threaded
    def table(self, element: Element, points: int = 21) -> dict[str, Value]:
        """A set's results as equal columns, which ``pandas.DataFrame`` takes as they are.

        ``element`` is the row of the set, and ``x``, ``y`` and ``z`` are global. A member has
        ``points`` rows between any two point loads, with their ``distance`` from its first node.
        """
        if not isinstance(points, int | np.integer) or points < 2:
            raise ModelError(f"points must be a whole number of at least 2, not {points!r}")
        acting, state = self.acting(element), self.state(element)
        if not (columns := acting.samples(state)):
            distance = np.hstack(acting.stretches(state, points))
            if not (fields := acting.fields(state, distance)):
                raise ModelError(f"{element} has no fields; see Solution.end_forces")
            xyz = acting.coordinates_at(state.xyz, distance)
            places = dict(zip("xyz", np.moveaxis(xyz, -1, 0), strict=True))
            columns = {**places, "distance": distance, **fields}
        rows = np.indices(columns["x"].shape)[0]
        return {name: np.ravel(values) for name, values in {"element": rows, **columns}.items()}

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

    @single_threaded
    def under(self, loads: Loads) -> "Solution":
        """The same structure under other loads, from this factorisation and these contacts."""
        require_loads(loads)
        return Solution(*settle(self._system, loads), loads, checked=self._checked)

    @single_threaded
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

    def _warn_of_doubts(self) -> None:
        for element, acting in zip(self._structure.elements, self._system.elements, strict=True):
            if type(acting).doubts_when_solved is not Element.doubts_when_solved:
                for message in acting.doubts_when_solved(self.state(element)):
                    doubt(f"{element}: {message}")

    @cached_property
    def _fixed_end_forces(self) -> dict[int, Array]:
        return self._system.fixed_end_forces(self._loads)

    @cached_property
    def _reactions(self) -> Array:
        unbalanced = -self._system.nodal_forces(self._loads)
        for position, element in enumerate(self._structure.elements):
            unbalanced += self._system.scatter(position, self.state(element).end_forces)
        return self._structure.constraints.reactions(unbalanced)


def envelope(
    solutions: Iterable[Solution] | Mapping[Hashable, Solution],
    element: Element,
    field: str,
    x: ArrayLike | None = None,
) -> Envelope:
    """The least and greatest of a field at distances ``x`` along a member, as ``along`` takes them.

    A plate needs no ``x``: its values are at the rows of ``Solution.table``.
    """
    each = list(solutions.values() if isinstance(solutions, Mapping) else solutions)
    if not each:
        raise ModelError("an envelope needs at least one solution")
    if x is None and not each[0].acting(element).samples(each[0].state(element)):
        raise ModelError(f"give the distances x along the {element} at which to take the envelope")
    tables = (s.table(element) if x is None else vars(s.along(element, x)) for s in each)
    values = np.array([_field(element, table, field) for table in tables])
    return Envelope(values.min(axis=0), values.max(axis=0))


def _field(element: Element, fields: Mapping[str, Array], name: str) -> Array:
    if name not in fields:
        raise ModelError(f"{element} has no field {name!r}; it has {list(fields)}")
    return fields[name]
