"""A solved load case: displacements, reactions, and fields anywhere along a member."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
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
    """A field's peak ``value`` in each element, and its place ``x``.

    ``x`` is the distance from a member's first node, or the point (x, y) in a plate.
    """

    value: Value
    x: Value


@dataclass(frozen=True, eq=False)
class Envelope(Columns):
    """The least (``low``) and the greatest (``high``) value of a field over several solutions."""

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
    """The answer to one load case, as ``Model.solve`` returns it.

    Its values are in the model's units; below, F is the unit of force and L the unit of length.
    Later changes to the model do not reach it. It can be pickled, and then has its own copies of
    the ``elements``.

    Example:
        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> ends = model.add_nodes([0.0, 4.0])
        >>> beam = model.add(fd.elements.TimoshenkoBeam(ends, EI=2.0))
        >>> model.fix(ends, "w")
        >>> model.distribute(beam, -3.0)
        >>> model.solve()
        <Solution of 2 nodes and 4 DOFs: 1 TimoshenkoBeam>
    """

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
        """The sets of elements that were solved, in the order they were added."""
        return self._structure.elements

    def displacement(self, nodes: ArrayLike, dof: str) -> Value:
        """The value of a DOF.

        Args:
            nodes: One node or an array of them.
            dof: The name of the DOF, such as "w" or "theta".

        Returns:
            The displacement in L, or the rotation in radians, in the shape of ``nodes``.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.load(node, "w", -2.0)
            >>> model.solve().displacement(node, "w")
            array([-0.5])
        """
        return self._displacements[self._structure.dofs.index(nodes, dof)]

    def reaction(self, nodes: ArrayLike, dof: str) -> Value:
        """The force of a support on the model.

        Args:
            nodes: One node or an array of them.
            dof: The name of the DOF. Its reaction is zero where it is not fixed.

        Returns:
            The force in F, or the moment in F L, in the shape of ``nodes``.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.fix(node, "w", 0.5)
            >>> model.solve().reaction(node, "w")
            array([2.])
        """
        return self._reactions[self._structure.dofs.index(nodes, dof)]

    def read(self, gauge: Gauge) -> Array:
        """The readings of a gauge.

        Args:
            gauge: A gauge of n readings.

        Returns:
            The n readings: in L for deflections, and in radians for rotations.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.load(node, "w", -2.0)
            >>> model.solve().read(fd.Gauge.at(node))
            array([-0.5])
        """
        return np.asarray(gauge.matrix(self._structure.dofs) @ self._displacements)

    def end_forces(self, element: Element) -> Array:
        """The forces that the nodes put on a set of elements.

        Args:
            element: A set of n elements, each with d DOFs.

        Returns:
            Forces in F and moments in F L, node by node in the order of the element's ``dofs``.
            They are (d,) for one row of nodes, and otherwise (n, d).

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.load(node, "w", -2.0)
            >>> model.solve().end_forces(spring)
            array([-2.])
        """
        forces = self.state(element).end_forces
        return forces[0] if element.single else forces

    def along(self, element: Element, x: ArrayLike) -> Fields:
        """The fields of a member anywhere along it.

        Args:
            element: A set of n members.
            x: Distances from each member's first node, in L: (p,) for all, or (n, p).

        Returns:
            The fields as attributes. A beam has ``deflection`` (L), ``rotation`` (radians),
            ``moment`` (F L), ``shear`` (F) and ``reaction`` (F / L). For one row of nodes they have
            the shape of ``x``, and otherwise they are (n, p).

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> ends = model.add_nodes([0.0, 4.0])
            >>> beam = model.add(fd.elements.TimoshenkoBeam(ends, EI=2.0))
            >>> model.fix(ends, "w")
            >>> model.distribute(beam, -3.0)
            >>> model.solve().along(beam, [1.0, 2.0]).moment
            array([4.5, 6. ])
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

        Args:
            element: A set of members or plates.
            field: The name of one of its fields, such as "moment".
            extreme: The largest "magnitude", that same value "signed", or the "max" or the "min".

        Returns:
            Each element's ``value``, in the field's unit, and its place ``x``, in L. That is the
            distance from a member's first node, or the point (x, y) in a plate.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> ends = model.add_nodes([0.0, 4.0])
            >>> beam = model.add(fd.elements.TimoshenkoBeam(ends, EI=2.0))
            >>> model.fix(ends, "w")
            >>> model.distribute(beam, -3.0)
            >>> value, x = model.solve().peak(beam, "moment")
            >>> print(f"{value:.3f} at {x:.3f}")
            6.000 at 2.000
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

        Args:
            element: A set of members or plates.
            points: The number of rows for a member, or between any two of its point loads.

        Returns:
            A dict of columns, in the model's units. ``element`` is the row of the set, and ``x``,
            ``y`` and ``z`` are global. A member also has the ``distance`` from its first node. The
            other columns are the fields.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> ends = model.add_nodes([0.0, 4.0])
            >>> beam = model.add(fd.elements.TimoshenkoBeam(ends, EI=2.0))
            >>> model.fix(ends, "w")
            >>> model.distribute(beam, -3.0)
            >>> model.solve().table(beam, points=2)["shear"]
            array([ 6., -6.])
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
        """A set as it acts in this solution.

        Args:
            element: A set that was in the model.

        Returns:
            The set itself, or a linear copy whose gaps are open or closed as they are here.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.solve().acting(spring) is spring
            True
        """
        return self._system.elements[self._structure.position(element)]

    def state(self, element: Element) -> State:
        """What a set needs to recover its fields, as ``Link.forces`` does.

        Args:
            element: A set that was in the model.

        Returns:
            Its ``State``: coordinates, displacements, end forces and loads, in the model's units.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.load(node, "w", -2.0)
            >>> model.solve().state(spring).displacements
            array([[-0.5]])
        """
        position, system = self._structure.position(element), self._system
        if position not in self._states:
            moved = frozen(system.gather(position, self._displacements))
            forces = np.einsum("nij,nj->ni", system.assembled(position).matrices, moved)
            forces += self._fixed_end_forces.get(position, 0.0)
            loads = tuple(load for on, load in self._loads.distributed if on is element)
            self._states[position] = State(system.xyz[position], moved, frozen(forces), loads)
        return self._states[position]

    @single_threaded
    def under(self, loads: Loads) -> Solution:
        """Solve the same structure under other loads, from this factorisation and these contacts.

        Args:
            loads: What ``Gauge.loads`` returns. They take the place of all the model's loads.

        Returns:
            A new ``Solution``.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> jack = fd.Gauge.at(node)
            >>> model.solve().under(jack.loads(6.0)).read(jack)
            array([1.5])
        """
        require_loads(loads)
        return Solution(*settle(self._system, loads), loads, checked=self._checked)

    @single_threaded
    def mesh(self) -> Mesh:
        """The cells and fields of every element, as they are plotted and saved.

        Returns:
            One ``Mesh``, in the model's units.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.load(node, "w", -2.0)
            >>> model.solve().mesh().fields["displacement"].tolist()
            [[0.0, 0.0, -0.5]]
        """
        return Mesh.join(self.acting(e).cells(self.state(e)) for e in self._structure.elements)

    def write(self, path: PathLike) -> None:
        """Save a VTU file for ParaView, with ``displacement`` ready for Warp By Vector.

        Args:
            path: The file, whose name ends in .vtu. Its values are in the model's units.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.solve().write("spring.vtu")
        """
        self.mesh().write(path)

    def plot(self, path: PathLike | None = None, title: str = "") -> Figure:
        """Draw the fields: plates in plan, and members along x.

        Args:
            path: A file to save the figure in, such as a .png, .svg or .pdf.
            title: The heading of the figure.

        Returns:
            The matplotlib ``Figure``.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> ends = model.add_nodes([0.0, 4.0])
            >>> beam = model.add(fd.elements.TimoshenkoBeam(ends, EI=2.0))
            >>> model.fix(ends, "w")
            >>> model.distribute(beam, -3.0)
            >>> figure = model.solve().plot(title="A simple span")
        """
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
    solutions: Iterable[Solution] | Mapping[Any, Solution],
    element: Element,
    field: str,
    x: ArrayLike | None = None,
) -> Envelope:
    """The least and the greatest of a field over several solutions.

    Args:
        solutions: A list of solutions, or the dict that ``Model.solve_cases`` returns.
        element: A set of members or plates.
        field: The name of one of its fields, such as "moment".
        x: Distances along a member in the model's unit of length, as ``Solution.along`` takes them.
            A plate needs none: its values are at the rows of ``Solution.table``.

    Returns:
        The arrays ``low`` and ``high``, in the field's unit.

    Example:
        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> ends = model.add_nodes([0.0, 4.0])
        >>> beam = model.add(fd.elements.TimoshenkoBeam(ends, EI=2.0))
        >>> model.fix(ends, "w")
        >>> model.distribute(beam, -3.0, "traffic")
        >>> model.distribute(beam, 1.0, "uplift")
        >>> low, high = fd.envelope(model.solve_cases(), beam, "moment", [2.0])
        >>> print(low, high)
        [-2.] [6.]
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
