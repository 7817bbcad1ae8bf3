"""The model that a user or a recipe builds: nodes, elements, supports and loads."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from copy import deepcopy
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
from .loads import Loads, require_loads
from .solution import Solution
from .structure import Structure
from .surroundings import ModelSurroundings
from .system import System
from .threads import single_threaded
from .words import counted

_E = TypeVar("_E", bound=Element)


class Model:
    """A structure in any consistent units. z is up and rotations are counter-clockwise.

    Unless ``checked`` is false, it warns of elements that are probably not joined as was meant.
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
        """The (nodes, 3) positions."""
        return frozen(np.concatenate(self._coordinates or [np.empty((0, 3))]))

    @property
    def elements(self) -> tuple[Element, ...]:
        """The sets of elements, in the order they were added."""
        return tuple(self._elements)

    def add_nodes(self, coordinates: ArrayLike) -> Indices:
        """Add nodes at n values of x, or n rows of (x, y) or (x, y, z); return their numbers.

        Nodes at the same place stay separate.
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
        """Add a set of elements, and hand it back for loads and results."""
        if not isinstance(element, Element):
            raise ModelError(f"add one set of elements at a time, not a {type(element).__name__}")
        if element in self._elements:
            raise ModelError(f"this {element} is in the model already")
        existing(element.nodes, self._node_count)
        self._elements[element] = None
        return element

    def fix(self, nodes: ArrayLike, dof: str | Sequence[str], value: ArrayLike = 0.0) -> None:
        """Hold a DOF at zero or at a prescribed displacement, in every load case."""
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
        """Make a DOF of ``nodes`` equal to the same DOF, or ``other_dof``, of ``others``."""
        try:
            one, other = np.broadcast_arrays(node_numbers(nodes), node_numbers(others))
        except ValueError as error:
            raise ModelError(f"cannot pair the nodes of a tie: {error}") from None
        self._ties.append(Tie(one.ravel(), dof, other.ravel(), other_dof or dof))

    def load(self, nodes: ArrayLike, dof: str, value: ArrayLike, case: Hashable = None) -> None:
        """Add a force or moment on a DOF. A load without a ``case`` acts in every case."""
        self._nodal.setdefault(case, []).append(_nodal_values(nodes, dof, value))

    def distribute(self, element: Element, load: Any, case: Hashable = None) -> None:
        """Add a load over a set of elements: for beams, a force per length, positive up.

        Beams also take a ``PointLoad``, a ``LinearLoad`` or a ``Curl``.
        """
        if element not in self._elements:
            raise ModelError(f"add this {element} to the model before loading it")
        self._distributed.setdefault(case, []).append((element, deepcopy(load)))

    def apply(self, loads: Loads, case: Hashable = None) -> None:
        """Add ready-made loads, such as the tyres that ``Gauge.loads`` spreads over a plate."""
        require_loads(loads)
        for nodes, dof, values in loads.nodal:
            self.load(nodes, dof, values, case)
        for element, load in loads.distributed:
            self.distribute(element, load, case)

    @single_threaded
    def assemble(self) -> System:
        """Number the DOFs, assemble and factor. Raises ``ModelError`` for a mechanism."""
        return self._system().factored()

    def _system(self, jack: Gauge | None = None) -> System:
        """Assembled and checked, but not factored. A ``jack`` counts as a load."""
        if not self._elements:
            raise ModelError("the model has no elements")
        dofs = DofMap(self._node_count, self.elements)
        constraints = Constraints(dofs, self._supports, self._ties)
        system = System(Structure(self.coordinates, self.elements, dofs, constraints))
        system.blocks  # noqa: B018  (an element that is wrong is refused before any warning)
        if self._checked:
            self._warn_of_slips(system, () if jack is None else jack.loads(1.0).nodal)
        return system

    @single_threaded
    def solve(self, case: Hashable | Mapping[Hashable, float] = None) -> Solution:
        """Solve one load case, or a combination such as ``{"dead": 1.2, "live": 1.6}``.

        A combination is solved as one load, in which loads without a case count once.
        """
        loads = self._loads(case)
        # No name here holds the system, so that the contact solver can free it.
        return Solution(*settle(self.assemble(), loads), loads, checked=self._checked)

    @single_threaded
    def solve_cases(self) -> dict[Hashable, Solution]:
        """Solve every load case on one factorisation; only changing contacts need more."""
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
        case: Hashable | Mapping[Hashable, float] = None,
        after: History | None = None,
    ) -> History:
        """Take the model along a path, on which beds crush for good and links slide.

        ``gauge`` has one reading, and acts as a jack. Give either the ``forces`` on it, or its
        ``readings``, to pass through in turn. The model's own loads, or those of a ``case`` as for
        ``solve``, are applied first and act throughout. The steps between the points are chosen
        automatically. If the model collapses, a ``ModelError`` says how far it came. It starts from
        rest, or goes on ``after`` an earlier history of this model and gauge, under either control.

        The result is a ``History``: the ``Solution`` at each point, with its ``forces`` and
        ``readings``. The model itself is left as it was.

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
        loads, structure = self._loads(case), self._system(gauge).structure
        follower = Follower(structure, loads, gauge, readings is not None, after)
        return follower.follow(values, self._checked)

    def _loads(self, case: Hashable | Mapping[Hashable, float]) -> Loads:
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

    def _combination(self, factors: Mapping[Hashable, float]) -> Loads:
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
    at, values = node_numbers(nodes), _numbers(value, f"values on {dof!r}")
    if values.shape != at.shape:
        try:
            values = np.broadcast_to(values, at.shape)
        except ValueError:
            raise ModelError(f"{values.size} values on {dof!r} for {at.size} nodes") from None
    if not every(np.isfinite(values)):
        node = at[~np.isfinite(values)][0]
        raise ModelError(f"the value on DOF {dof!r} of node {node} is not finite")
    return NodalValues(at.ravel(), dof, values.ravel())
