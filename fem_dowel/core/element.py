"""The contract between the assembler and an element."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, wraps
from inspect import signature
from math import inf
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays import Array, Indices, Value, every, frozen
from .errors import ModelError
from .mesh import Mesh, vectors
from .words import briefly, counted

_T = TypeVar("_T")

#: How the warning of an element that is added twice ends.
TWICE = (
    "so both act. If a line was run again, make a new Model; if both are meant, give one of them "
    "the stiffness of both"
)


class State(NamedTuple):
    """A solved set of n elements, each with m nodes and d DOFs, in the model's units.

    Args:
        xyz: The (n, m, 3) coordinates of the nodes.
        displacements: The (n, d) values of the DOFs.
        end_forces: The (n, d) forces that the nodes put on the elements.
        loads: What ``Model.distribute`` put on this set.

    Example:
        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> node = model.add_nodes([0.0])
        >>> spring = model.add(fd.elements.Spring(node, k=4.0))
        >>> model.load(node, "w", -2.0)
        >>> model.solve().state(spring).end_forces
        array([[-2.]])
    """

    xyz: Array  #: (n, m, 3) node coordinates
    displacements: Array  #: (n, d)
    end_forces: Array  #: (n, d), acting on the elements
    loads: tuple[Any, ...]  #: what ``Model.distribute`` put on this set


class Surroundings(Protocol):
    """What an element may ask of the model round it."""

    #: (nodes, 3)
    coordinates: Array
    #: Every set.
    elements: tuple[Element, ...]
    #: The (t, 2) pairs of nodes that are tied.
    ties: Indices

    def once(self, survey: Callable[[Surroundings], _T]) -> _T:
        """``survey(self)``, made once for all the sets that ask."""

    def others(self, element: Element) -> list[Element]:
        """The other sets."""

    def repeats(self, element: Element) -> bool:
        """Whether the set acts just as an earlier one does, on the same nodes and DOFs."""

    def users(self, nodes: Indices, dof: str, kind: type = object) -> Indices:
        """How many elements, of any class or of this one, use this DOF of each node."""

    def held(self, nodes: Indices, dof: str) -> NDArray[np.bool_]:
        """Where this DOF is fixed or tied."""

    def loaded(self, nodes: Indices, dof: str) -> NDArray[np.bool_]:
        """Where this DOF has a nodal load; everywhere, if the model has no loads yet."""


class Element(ABC):
    """A set of n like elements, and the base class of an element of your own.

    A subclass names its ``dofs`` and gives ``stiffness``; all else is optional. Methods work on
    the whole set at once, and ``xyz`` is the (n, m, 3) array of its node coordinates. Each
    property is one value or n, in the model's units.

    Args:
        nodes: One row of m nodes, or an (n, m) array with a row for each element.

    Example:
        >>> import fem_dowel as fd
        >>> class Cable(fd.Element):
        ...     dofs = ("w",)
        ...     def __init__(self, nodes, tension):
        ...         super().__init__(nodes)
        ...         self.tension = self.per_element("tension", tension)
        ...     def stiffness(self, xyz):
        ...         return (self.tension / self.lengths(xyz))[:, None, None] * [[1, -1], [-1, 1]]
        >>> Cable([[0, 1], [1, 2]], tension=100.0)
        <Cable of 2 elements: tension=100>
    """

    #: Names of the DOFs at each node. Elements that meet at a node share DOFs of the same name.
    dofs: tuple[str, ...]
    #: The numbers of nodes that one element may have; empty for any.
    node_counts: tuple[int, ...] = ()

    _made = False

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "__init__" in vars(cls):
            cls.__init__ = _sealing(cls.__init__)  # type: ignore[method-assign]

    def __init__(self, nodes: ArrayLike) -> None:
        given = node_numbers(nodes)
        #: Whether one row of nodes was given, so that results drop the axis over elements.
        self.single = given.ndim < 2
        self.nodes = frozen(given.reshape(1, -1) if self.single else given)
        if given.ndim > 2 or given.size == 0:
            raise ModelError(f"{self}: nodes must be one row or an (n, m) array, and not empty")
        if self.node_counts and self.nodes.shape[1] not in self.node_counts:
            counts = " or ".join(map(str, self.node_counts))
            raise ModelError(f"{self}: each row needs {counts} nodes, not {self.nodes.shape[1]}")

    def __str__(self) -> str:
        return type(self).__name__

    def __repr__(self) -> str:
        if "nodes" not in vars(self):
            return f"<{self}>"
        count, width = self.nodes.shape
        few = count == 1 and width <= 4
        size = f"on nodes {self.nodes[0].tolist()}" if few else f"of {counted(count, 'element')}"
        defaults = _own_arguments(type(self))
        shown = {name: briefly(value) for name, value in _properties(self).items()}
        given = [f"{n}={text}" for n, text in shown.items() if text != briefly(defaults[n])]
        return f"<{self} {size}{': ' if given else ''}{', '.join(given)}>"

    @property
    def properties(self) -> Mapping[str, Value]:
        """The arguments that the set was made with, other than its nodes, by name and read-only.

        Each is a number if one was given, and otherwise an array. Each is an attribute too, unless
        a method has its name. An element of your own shows those that it checks with
        ``per_element``, or keeps under their own names.

        Example:
            >>> import fem_dowel as fd
            >>> beam = fd.elements.WinklerBeam([0, 1], EI=8.0, k=2.0)
            >>> beam.EI, dict(beam.properties)
            (8.0, {'EI': 8.0, 'k': 2.0, 'GA': None})
        """
        found: Mapping[str, Value] = vars(self).get("properties", _properties(self))
        return found

    @properties.setter
    def properties(self, value: Any) -> None:
        """An element of a user's own may keep something else under this name."""
        vars(self)["properties"] = value

    def __getattr__(self, name: str) -> Value:
        """Each of the ``properties`` is an attribute too, once the set is made."""
        is_argument = self._made and name in _own_arguments(type(self))
        if is_argument and name in (properties := _properties(self)):
            return properties[name]
        return super().__getattribute__(name)  # raises the usual error

    def __setattr__(self, name: str, value: object) -> None:
        """Refuse an edit that would do nothing: of an argument that was only read when made."""
        if self._made and name in _arguments(type(self)):
            declared = hasattr(type(self), name) and not callable(getattr(type(self), name))
            if name == "nodes" or not (name in vars(self) or declared):
                raise ModelError(f"{self}.{name} cannot be changed; make a new {self} and model")
        super().__setattr__(name, value)

    @property
    def linear(self) -> bool:
        """False if ``contact`` may give another set."""
        return type(self).contact is Element.contact

    def layout(self) -> Sequence[tuple[int, str]]:
        """(local node, DOF name) for each row of the stiffness. Override if nodes differ."""
        return [(node, name) for node in range(self.nodes.shape[1]) for name in self.dofs]

    @abstractmethod
    def stiffness(self, xyz: Array) -> Array:
        """Symmetric matrices, (n, d, d), or (d, d) if all are alike."""

    def fixed_end_forces(self, xyz: Array, load: Any) -> Array:
        """(n, d) forces on the clamped elements under a load given to ``Model.distribute``."""
        raise ModelError(f"{self} takes no distributed load, so not this {type(load).__name__}")

    def contact(self, xyz: Array, displacements: Array) -> Element:
        """The linear set that a gap or a one-way support acts as, at these (n, d) displacements.

        Return ``self`` when nothing has opened or closed: that is how the solver knows to stop.
        """
        return self

    def after_step(self, xyz: Array, displacements: Array) -> Element:
        """The set as a step of ``Model.follow`` has left it. Override it to yield or to wear.

        Args:
            xyz: The (n, m, 3) coordinates of the nodes.
            displacements: The (n, d) values of the DOFs after the step, in the model's units.

        Returns:
            The set that the next step starts from: itself, or a changed copy on the same nodes. It
            must not change itself, since a step may be tried and then discarded.

        Example:
            >>> import numpy as np
            >>> import fem_dowel as fd
            >>> slider = fd.elements.Link(fd.Gauge.at(0), k=100.0, limit=2.0)
            >>> [slider.after_step(np.zeros((1, 1, 3)), np.array([[w]])) is slider for w in (0, 1)]
            [True, False]
        """
        return self

    def initial_forces(self, xyz: Array) -> Array | None:
        """(n, d) end forces at zero displacement and no load, such as those of a closed gap."""
        return None

    def doubts(self, xyz: Array, model: Surroundings) -> Iterable[str]:
        """Ways in which this set is probably not joined as was meant, each with its cure."""
        if len(model.elements) > 1 and model.repeats(self):
            yield f"it is added twice: a {self} acts alike on node {self.nodes[0, 0]}, {TWICE}"

    def doubts_when_solved(self, state: State) -> Iterable[str]:
        """The same for what only the answer shows, such as too coarse a mesh."""
        return ()

    def lengths(self, xyz: Array) -> Array:
        """(n,) distance from the first node to the last: the range of x in ``fields``."""
        return np.asarray(np.linalg.norm(xyz[:, -1] - xyz[:, 0], axis=1))

    def stations(self, xyz: Array, count: int) -> Array:
        """(n, count) rising values of x that resolve the fields, for plots and peaks."""
        return np.linspace(0.0, self.lengths(xyz), count, axis=1)

    def stretches(self, state: State, count: int) -> list[Array]:
        """Stations for each stretch over which the fields are smooth, as between point loads."""
        return [self.stations(state.xyz, count)]

    def fields(self, state: State, x: Array) -> Mapping[str, Array]:
        """Named (n, p) results of a member, at (n, p) distances x from its first node."""
        return {}

    def samples(self, state: State) -> Mapping[str, Array]:
        """(n, p) ``x``, ``y``, ``z`` and fields of what is no member, such as a plate."""
        return {}

    def cells(self, state: State) -> Mesh:
        """What to draw: lines that carry any ``fields``, bent if those hold a deflection."""
        xyz = state.xyz
        x = np.hstack(self.stretches(state, int(np.clip(200_000 // len(xyz), 2, 81))))
        fields = self.fields(state, x)
        moved = np.zeros(xyz.shape)
        for column, (node, name) in enumerate(self.layout()):
            if name in ("u", "v", "w"):
                moved[:, node, "uvw".index(name)] = state.displacements[:, column]
        if fields:
            points = self.coordinates_at(xyz, x)
            if "deflection" in fields:
                return Mesh.grids(points, vectors(z=fields["deflection"]), **fields)
            share = (x / x[:, -1:])[..., None]
            return Mesh.grids(points, (1 - share) * moved[:, :1] + share * moved[:, -1:], **fields)
        if xyz.shape[1] == 1:
            vertices = np.arange(len(xyz))[:, None]
            return Mesh(xyz[:, 0], (("vertex", vertices),), {"displacement": moved[:, 0]})
        return Mesh.grids(xyz, moved)

    def direction(self, xyz: Array) -> Array:
        """(n, 3) unit vectors along which x runs."""
        return np.asarray((xyz[:, -1] - xyz[:, 0]) / self.lengths(xyz)[:, None])

    def coordinates_at(self, xyz: Array, x: Array) -> Array:
        """(n, p, 3) points at (n, p) distances x from the first node. Override if it is curved."""
        return np.asarray(xyz[:, :1] + x[..., None] * self.direction(xyz)[:, None])

    def per_element(
        self, name: str, value: ArrayLike, *, zero: bool = False, signed: bool = False
    ) -> Array:
        """A property as a checked (1,) or (n,) array: positive unless ``zero`` or ``signed``."""
        if isinstance(value, float) and (0.0 < value < inf or (zero and value == 0.0)):
            # Most properties are one number, which this checks quickly.
            return self._note_argument(name, frozen(np.array([value])))
        try:
            values = np.array(value, dtype=float, ndmin=1)
        except (TypeError, ValueError):
            if hasattr(value, "scaled"):
                raise self.unknown_load(value) from None
            raise ModelError(f"{self}: {name} must be a number, not {value!r}") from None
        if values.shape not in ((1,), (len(self.nodes),)):
            count = len(self.nodes)
            wanted = "1 value" if count == 1 else f"1 or {count} values"
            raise ModelError(f"{self}: {name} needs {wanted}")
        good = np.isfinite(values)
        if not signed:
            good = good & (values >= 0.0 if zero else values > 0.0)
        if not every(good):
            rule = "finite" if signed else "zero or positive" if zero else "positive and finite"
            self.refuse(~good, f"{name} must be {rule}, not {values[~good][0]:g}")
        return self._note_argument(name, frozen(values))

    def _note_argument(self, name: str, value: _T) -> _T:
        """Note a checked argument for ``properties``. Loads are checked later, and are not kept."""
        if not self._made:
            vars(self).setdefault("_checked_arguments", {})[name] = value
        return value

    def _switch(self, name: str, value: object) -> bool:
        """An option that is on or off for the whole set. The text "False" would pass for on."""
        if not isinstance(value, int | np.bool_ | np.integer):
            raise ModelError(f"{self}: {name} must be True or False, not {value!r}")
        return self._note_argument(name, bool(value))

    def unknown_load(self, load: object) -> ModelError:
        """The error for a kind of load that this set does not take."""
        return ModelError(f"{self} does not take a {type(load).__name__}")

    def refuse(self, bad: ArrayLike, reason: str) -> None:
        """Raise an error that names the first element for which ``bad`` holds, if any does."""
        mask = np.asarray(bad)
        if np.count_nonzero(mask):
            row = int(mask.argmax())
            raise ModelError(f"{self} {row} on nodes {self.nodes[row].tolist()}: {reason}")


def _sealing(make: Callable[..., None]) -> Callable[..., None]:
    """An ``__init__`` that marks the element as made, if it is the outermost."""

    @wraps(make)
    def sealed(element: Element, *args: Any, **kwargs: Any) -> None:
        make(element, *args, **kwargs)
        if type(element).__init__ is sealed:
            vars(element)["_made"] = True

    return sealed


@cache
def _arguments(kind: type) -> frozenset[str]:
    constructors = (vars(owner)["__init__"] for owner in kind.__mro__ if "__init__" in vars(owner))
    return frozenset(name for made in constructors for name in signature(made).parameters)


def _properties(element: Element) -> Mapping[str, Value]:
    """``Element.properties``, even of a subclass that uses that name for something else."""
    checked = {
        name: value.item() if isinstance(value, np.ndarray) and value.shape == (1,) else value
        for name, value in vars(element).get("_checked_arguments", {}).items()
    }
    defaults = _own_arguments(type(element))
    omitted = {name: None for name, default in defaults.items() if default is None}
    known = omitted | checked | vars(element)
    return MappingProxyType({name: known[name] for name in defaults if name in known})


@cache
def _own_arguments(kind: type[Element]) -> dict[str, object]:
    """The default of each argument of a class's constructor, other than its nodes."""
    _, *parameters = signature(kind.__init__).parameters.values()
    named = (p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD))
    return {p.name: p.default for p in named if p.name != "nodes"}


def changed(original: _T, **attributes: object) -> _T:
    """A shallow copy with some attributes replaced. An iteration makes thousands, and this takes a
    fifth of the time of ``copy.copy``."""
    other = object.__new__(type(original))
    other.__dict__.update(original.__dict__, **attributes)
    return other


def census(elements: Iterable[Element]) -> str:
    """How many elements there are of each class, such as "17 BeddedBeam, 2 TimoshenkoBeam"."""
    counts: Counter[str] = Counter()
    for element in elements:
        counts[str(element)] += len(element.nodes)
    return ", ".join(f"{count:,} {name}" for name, count in counts.items()) or "no elements"


def node_numbers(nodes: ArrayLike) -> Indices:
    """A copy of node numbers, refusing coordinates passed by mistake."""
    try:
        numbers = np.array(nodes)
    except ValueError:
        raise ModelError("every row of nodes must have the same length") from None
    if numbers.size and numbers.dtype.kind not in "iu":
        raise ModelError("nodes are the whole numbers that Model.add_nodes returns")
    return numbers.astype(np.intp, copy=False)
