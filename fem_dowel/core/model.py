"""The model that a user or a recipe builds: nodes, elements, supports and loads."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping, Sequence
from copy import deepcopy
from math import isfinite
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Indices, every, frozen
from .constraints import Constraints, NodalValues, Tie
from .contact import settle
from .dofs import DofMap, existing
from .element import Element, census, node_numbers
from .errors import ModelError, doubt
from .gauge import Gauge
from .history import Follower, History
from .jack import Jack
from .loads import Loads, require_loads
from .solution import Solution
from .structure import Structure
from .surroundings import ModelSurroundings
from .system import System
from .threads import single_threaded
from .words import counted

_E = TypeVar("_E", bound=Element)


class Model:
    """A structure that you build from nodes, elements, supports and loads.

    It takes any consistent units; below, F is your unit of force and L your unit of length. z is
    up, and rotations are counter-clockwise, in radians. A DOF (degree of freedom) is named by the
    elements at its node: a beam has the deflection ``"w"`` and the rotation ``"theta"``.

    Args:
        checked: Whether to warn of elements that are probably not joined as was meant.

    Example:
        A cantilever of length 2, with a load of 3 at its tip:

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> root, tip = model.add_nodes([0.0, 2.0])
        >>> beam = model.add(fd.elements.TimoshenkoBeam([root, tip], EI=8.0))
        >>> model.fix(root, ["w", "theta"])
        >>> model.load(tip, "w", -3.0)
        >>> print(model.solve().displacement(tip, "w").round(6))
        -1.0
    """

    def __init__(self, *, checked: bool = True) -> None:
        self._checked = checked
        self._coordinates: list[Array] = []
        self._node_count = 0
        self._elements: dict[Element, None] = {}
        self._supports: list[NodalValues] = []
        self._ties: list[Tie] = []
        self._nodal: dict[Hashable, list[NodalValues]] = {}
        self._distributed: dict[Hashable, list[tuple[Element, Any]]] = {}

    def __repr__(self) -> str:
        cases = f"; {counted(len(self._named), 'load case')}" if self._named else ""
        return f"<Model of {counted(self._node_count, 'node')}: {census(self._elements)}{cases}>"

    @property
    def coordinates(self) -> Array:
        """The x, y and z of each node, in L, as a read-only (nodes, 3) array."""
        return frozen(np.concatenate(self._coordinates or [np.empty((0, 3))]))

    @property
    def elements(self) -> tuple[Element, ...]:
        """The sets of elements, in the order they were added."""
        return tuple(self._elements)

    def add_nodes(self, coordinates: ArrayLike) -> Indices:
        """Add nodes. Nodes at the same place stay separate.

        Args:
            coordinates: n values of x, or n rows of (x, y) or (x, y, z), in L.

        Returns:
            The numbers of the n new nodes.

        Example:
            >>> import fem_dowel as fd
            >>> fd.Model().add_nodes([0.0, 4.5, 9.0]).tolist()
            [0, 1, 2]
        """
        given = _numbers(coordinates, "coordinates")
        given = given.reshape(-1, 1) if given.ndim < 2 else given
        if given.ndim > 2 or given.shape[1] > 3:
            raise ModelError(f"coordinates must be (n,), (n, 2) or (n, 3), not {given.shape}")
        first = self._node_count
        if not every(np.isfinite(given)):
            bad = first + np.isfinite(given).all(axis=1).argmin()
            raise ModelError(f"node {bad} has a coordinate that is not finite")
        points = np.zeros((len(given), 3))
        points[:, : given.shape[1]] = given
        self._coordinates.append(points)
        self._node_count += len(points)
        return np.arange(first, self._node_count)

    def add(self, element: _E) -> _E:
        """Add a set of elements.

        Args:
            element: The set, such as one of the classes in ``fem_dowel.elements``.

        Returns:
            The same set, by which to load it and to ask for its results.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> model.add(fd.elements.WinklerBeam(model.add_nodes([0.0, 9.0]), EI=7e6, k=2e6))
            <WinklerBeam on nodes [0, 1]: EI=7e+06, k=2e+06>
        """
        if not isinstance(element, Element):
            raise ModelError(f"add one set of elements at a time, not a {type(element).__name__}")
        if element in self._elements:
            raise ModelError(f"this {element} is in the model already")
        existing(element.nodes, self._node_count)
        self._elements[element] = None
        return element

    def fix(self, nodes: ArrayLike, dof: str | Sequence[str], value: ArrayLike = 0.0) -> None:
        """Hold DOFs at zero or at a prescribed displacement, in every load case.

        Args:
            nodes: One node or an array of them.
            dof: The name of a DOF, or a list of names, such as ``["w", "theta"]`` for a clamp.
            value: The displacement in L, or the rotation in radians. It is one value, or one for
                each node. With a list of DOFs it is one value, or a row for each node with a
                value for each DOF.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> root, tip = model.add_nodes([0.0, 2.0])
            >>> beam = model.add(fd.elements.TimoshenkoBeam([root, tip], EI=8.0))
            >>> model.fix(root, ["w", "theta"], [0.0, 0.1])
            >>> print(model.solve().displacement(tip, "w").round(6))
            0.2
        """
        if isinstance(value, str) and value.isidentifier():
            raise ModelError(f"give several DOFs as one list, such as {[dof, value]}")
        if isinstance(dof, str):
            self._supports.append(_nodal_values(nodes, dof, value))
            return
        if not (isinstance(dof, Collection) and len(dof) and all(isinstance(n, str) for n in dof)):
            raise ModelError(f"dof must be a name such as 'w', or a list of names, not {dof!r}")
        values = _numbers(value, f"values on {dof!r}")
        shape = (*node_numbers(nodes).shape, len(dof))
        if values.ndim and values.shape != shape:  # a list could mean either nodes or DOFs
            raise ModelError(
                f"several DOFs take one value, or one for each node and DOF in the shape {shape}"
            )
        columns = np.moveaxis(np.broadcast_to(values, shape), -1, 0)
        self._supports += [_nodal_values(nodes, *one) for one in zip(dof, columns, strict=True)]

    def tie(
        self, nodes: ArrayLike, others: ArrayLike, dof: str, other_dof: str | None = None
    ) -> None:
        """Make the DOFs of pairs of nodes move as one.

        Args:
            nodes: One node or an array of them.
            others: The node that each is tied to, or one node for all.
            dof: The name of the DOF of ``nodes``.
            other_dof: The name of the DOF of ``others``, if it is not the same.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> a, b = model.add_nodes([0.0, 1.0])
            >>> springs = model.add(fd.elements.Spring([[a], [b]], k=[1.0, 3.0]))
            >>> model.tie(a, b, "w")
            >>> model.load(a, "w", 8.0)
            >>> model.solve().displacement([a, b], "w")
            array([2., 2.])
        """
        try:
            one, other = np.broadcast_arrays(node_numbers(nodes), node_numbers(others))
        except ValueError as error:
            raise ModelError(f"cannot pair the nodes of a tie: {error}") from None
        self._ties.append(Tie(one.ravel(), dof, other.ravel(), other_dof or dof))

    def load(self, nodes: ArrayLike, dof: str, value: ArrayLike, case: Hashable = None) -> None:
        """Add forces or moments at nodes.

        Args:
            nodes: One node or an array of them.
            dof: The DOF that is loaded, such as "w" for a force or "theta" for a moment.
            value: The force in F, positive up, or the moment in F L, positive counter-clockwise.
                It is one value, or one for each node.
            case: The name of a load case. A load without one acts in every case.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.load(node, "w", -2.0, case="wheel")
            >>> model.solve("wheel").displacement(node, "w")
            array([-0.5])
        """
        self._nodal.setdefault(case, []).append(_nodal_values(nodes, dof, value))

    def distribute(self, element: Element, load: Any, case: Hashable = None) -> None:
        """Add a load over a set of elements.

        Args:
            element: A set that is in the model.
            load: A force per length on beams, in F / L, or a pressure on plates, in F / L^2. It is
                positive up, and is one value or one for each element. Beams also take a
                ``PointLoad`` or a ``LinearLoad``, and both take a ``Curl``.
            case: The name of a load case. A load without one acts in every case.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> ends = model.add_nodes([0.0, 4.0])
            >>> beam = model.add(fd.elements.TimoshenkoBeam(ends, EI=2.0))
            >>> model.fix(ends, "w")
            >>> model.distribute(beam, -3.0)
            >>> model.solve().reaction(ends, "w")
            array([6., 6.])
        """
        if element not in self._elements:
            raise ModelError(f"add this {element} to the model before loading it")
        self._distributed.setdefault(case, []).append((element, deepcopy(load)))

    def apply(self, loads: Loads, case: Hashable = None) -> None:
        """Add the loads of a gauge, such as a tyre that is spread over a plate.

        Args:
            loads: What ``Gauge.loads`` returns. Several add with ``+``.
            case: The name of a load case. A load without one acts in every case.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.apply(fd.Gauge.at(node).loads(-2.0))
            >>> model.solve().displacement(node, "w")
            array([-0.5])
        """
        require_loads(loads)
        for nodes, dof, values in loads.nodal:
            self.load(nodes, dof, values, case)
        for element, load in loads.distributed:
            self.distribute(element, load, case)

    @single_threaded
    def assemble(self) -> System:
        """Number the DOFs, and assemble and factor the stiffness matrix.

        Returns:
            The ``System``, with its ``stiffness``, ``flexibility`` and ``compliance``.

        Raises:
            ModelError: The model is a mechanism.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.assemble().stiffness.toarray()
            array([[4.]])
        """
        return self._system().factored()

    def _system(self, jack: Gauge | None = None) -> System:
        """Assembled and checked, but not factored. A ``jack`` counts as a load."""
        if not self._elements:
            raise ModelError("the model has no elements")
        dofs = DofMap(self._node_count, self.elements)
        constraints = Constraints(dofs, self._supports, self._ties)
        system = System(Structure(self.coordinates, self.elements, dofs, constraints))
        system.matrices  # noqa: B018  (an element that is wrong is refused before any warning)
        if self._checked:
            self._warn_of_slips(system, () if jack is None else jack.loads(1.0).nodal)
        return system

    @single_threaded
    def solve(self, case: Hashable | Mapping[Any, float] = None) -> Solution:
        """Solve one load case, or a combination of them.

        Args:
            case: The name of a load case, which is needed only if the loads have cases. A dict of
                factors, such as ``{"dead": 1.2, "live": 1.6}``, is a combination. It is solved as
                one load, in which loads without a case count once.

        Returns:
            The ``Solution``, in the model's units.

        Raises:
            ModelError: The model is a mechanism, or collapses under the load.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.load(node, "w", -10.0, "dead")
            >>> model.load(node, "w", -5.0, "live")
            >>> model.solve({"dead": 1.2, "live": 1.6}).displacement(node, "w")
            array([-5.])
        """
        loads = self._loads(case)
        # No name here holds the system, so that the contact solver can free it.
        return Solution(*settle(self._system().factored(), loads), loads, checked=self._checked)

    @single_threaded
    def solve_cases(self) -> dict[Hashable, Solution]:
        """Solve every load case on one factorisation; only changing contacts need more.

        Returns:
            The ``Solution`` of each case, by its name.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.load(node, "w", -10.0, "dead")
            >>> model.load(node, "w", -5.0, "live")
            >>> model.solve_cases()["live"].displacement(node, "w")
            array([-1.25])
        """
        cases, system = self._cases(), self.assemble()
        linear = system.displacements(list(cases.values())).T
        return {
            name: Solution(*settle(system, loads, trial), loads, checked=self._checked)
            for (name, loads), trial in zip(cases.items(), linear, strict=True)
        }

    @single_threaded
    def follow(
        self,
        gauge: Gauge,
        *,
        forces: ArrayLike | None = None,
        readings: ArrayLike | None = None,
        case: Hashable | Mapping[Any, float] = None,
        after: History | None = None,
    ) -> History:
        """Take the model along a path, on which beds crush for good and links slide.

        The steps between the points are chosen automatically. The model itself is left as it was.

        Args:
            gauge: A gauge of one reading, which acts as a jack.
            forces: The jack's forces, in F, to pass through in turn.
            readings: In place of ``forces``, the gauge's readings to pass through, in L.
            case: A load case or a combination, as for ``solve``. The model's own loads are applied
                first, and act throughout.
            after: An earlier history of this model and gauge, to go on from under either control.
                By default it starts from rest.

        Returns:
            A ``History``: the ``Solution`` at each point, with its ``forces`` and ``readings``.

        Raises:
            ModelError: The model collapses. The message says how far it came.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> jack = fd.Gauge.at(model.add_nodes([0.0]))
            >>> slider = model.add(fd.elements.Link(jack, k=100.0, limit=2.0))
            >>> model.follow(jack, readings=[0.05, 0.04, 0.0]).forces.round(6).tolist()
            [2.0, 1.0, -2.0]
        """
        if not isinstance(gauge, Gauge) or len(gauge.nodes) != 1:
            raise ModelError("follow takes a gauge of one reading, such as Gauge.at(node)")
        given = forces if readings is None else readings
        if given is None or not (forces is None or readings is None):
            raise ModelError("follow takes either forces or readings")
        name = "forces" if readings is None else "readings"
        values = np.atleast_1d(_numbers(given, name))
        if values.ndim > 1 or not values.size or not every(np.isfinite(values)):
            raise ModelError(f"{name} must be a plain list of one or more finite numbers")
        loads, system = self._loads(case), self._system(gauge)
        jack = Jack(system, loads, gauge, by_reading=readings is not None)
        return Follower(jack, after).follow(values, self._checked)

    def _loads(self, case: Hashable | Mapping[Any, float]) -> Loads:
        if case is None and not self._named:
            return self._own(None)
        if isinstance(case, Mapping):
            return self._combination(case)
        if not isinstance(case, Hashable):
            raise ModelError(f"a combination is a dict of each case's factor, not {case!r}")
        if case not in (cases := self._cases()):
            raise self._unknown_case(case)
        return cases[case]

    @property
    def _named(self) -> list[Hashable]:
        return [case for case in self._nodal | self._distributed if case is not None]

    def _own(self, case: Hashable) -> Loads:
        return Loads(tuple(self._nodal.get(case, ())), tuple(self._distributed.get(case, ())))

    def _cases(self) -> dict[Hashable, Loads]:
        common = self._own(None)
        return {case: common + self._own(case) for case in self._named} or {None: common}

    def _unknown_case(self, case: Hashable) -> ModelError:
        if not self._named:
            return ModelError(f"there is no load case {case!r}: no load was given a case")
        unknown = "" if case is None else f"there is no load case {case!r}; "
        known = f"name one of the load cases {self._named}, or call solve_cases()"
        return ModelError(unknown + known)

    def _combination(self, factors: Mapping[Any, float]) -> Loads:
        total = self._own(None)
        for case, given in factors.items():
            if case not in self._named:
                raise self._unknown_case(case)
            factor = _numbers(given, f"the factor of case {case!r}")
            if factor.ndim or not np.isfinite(factor):
                raise ModelError(f"the factor of case {case!r} must be one finite number")
            if factor:
                total += self._factored(self._own(case), float(factor))
        return total

    def _factored(self, loads: Loads, factor: float) -> Loads:
        """An element's own kind of load may hold places as well as forces, so this is checked."""
        scaled = loads.scaled(factor)
        for (element, load), (_, larger) in zip(loads.distributed, scaled.distributed, strict=True):
            if not hasattr(load, "scaled"):
                xyz = self.coordinates[element.nodes]
                wanted = factor * np.asarray(element.fixed_end_forces(xyz, load))
                error = np.abs(element.fixed_end_forces(xyz, larger) - wanted).max()
                if error > 1e-9 * np.abs(wanted).max():
                    raise ModelError(
                        f"{element}: its load {load!r:.60} cannot take a factor; give that kind of "
                        "load a method scaled(factor)"
                    )
        return scaled

    def _warn_of_slips(self, system: System, more: Sequence[NodalValues]) -> None:
        nodal = [load for loads in (*self._nodal.values(), more) for load in loads]
        loads = nodal if nodal or self._distributed else None
        model = ModelSurroundings(system.structure, loads, self._ties)
        for element, xyz in zip(system.elements, system.xyz, strict=True):
            for message in element.doubts(xyz, model):
                doubt(f"{element}: {message}")


def _numbers(value: ArrayLike, what: str) -> Array:
    try:
        return np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise ModelError(f"{what} must be numbers, not {value!r}") from None


def _nodal_values(nodes: ArrayLike, dof: str, value: ArrayLike) -> NodalValues:
    at = node_numbers(nodes)
    if at.size == 1 and isinstance(value, float) and isfinite(value):
        return NodalValues(at.ravel(), dof, np.array([value]))  # most loads, and quickly
    values = _numbers(value, f"values on {dof!r}")
    if values.shape != at.shape:
        try:
            values = np.broadcast_to(values, at.shape)
        except ValueError:
            raise ModelError(f"{values.size} values on {dof!r} for {at.size} nodes") from None
    if not every(np.isfinite(values)):
        node = at[~np.isfinite(values)][0]
        raise ModelError(f"the value on DOF {dof!r} of node {node} is not finite")
    return NodalValues(at.ravel(), dof, values.ravel())
