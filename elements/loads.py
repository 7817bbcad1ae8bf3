"""The loads that ``Model.distribute`` takes beside a uniform intensity."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import Element
from fem_dowel.core.errors import ModelError
from fem_dowel.core.loads import ElementLoad


@dataclass(frozen=True)
class Curl(ElementLoad):
    """The curvature that a plate or a beam would take if it were free, for ``Model.distribute``.

    Args:
        curvature: In one over the model's unit of length, and positive as a dish. It is one value,
            or one for each element.

    Example:
        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> ends = model.add_nodes([0.0, 4.0])
        >>> beam = model.add(fd.elements.TimoshenkoBeam(ends, EI=2.0))
        >>> model.fix(ends, "w")
        >>> model.distribute(beam, fd.elements.Curl(0.01))
        >>> model.solve().along(beam, [2.0]).deflection
        array([-0.02])
    """

    curvature: ArrayLike

    def scaled(self, factor: float) -> Self:
        return type(self)(_times(factor, self.curvature))


@dataclass(frozen=True)
class PointLoad(ElementLoad):
    """A force and a moment at a point of a beam, for ``Model.distribute``.

    Each argument is one value, or one for each member, in the model's units.

    Args:
        force: The force, positive up.
        at: Its distance from the member's first node, which must be given.
        moment: The moment, positive counter-clockwise.

    Example:
        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> ends = model.add_nodes([0.0, 4.0])
        >>> beam = model.add(fd.elements.TimoshenkoBeam(ends, EI=2.0))
        >>> model.fix(ends, "w")
        >>> model.distribute(beam, fd.elements.PointLoad(-8.0, at=1.0))
        >>> model.solve().reaction(ends, "w")
        array([6., 2.])
    """

    force: ArrayLike = 0.0
    at: ArrayLike | None = None
    moment: ArrayLike = 0.0

    def __post_init__(self) -> None:
        if self.at is None:
            raise ModelError("a PointLoad needs at=, its distance from the member's first node")

    def scaled(self, factor: float) -> Self:
        return replace(self, force=_times(factor, self.force), moment=_times(factor, self.moment))


@dataclass(frozen=True)
class LinearLoad(ElementLoad):
    """A force per length that varies linearly along a beam, for ``Model.distribute``.

    Each argument is one value, or one for each member, in the model's units.

    Args:
        first: The force per length at ``start``, positive up.
        last: The force per length at ``stop``.
        start: The distance from the member's first node at which the load starts.
        stop: The distance at which it stops; by default the member's end.

    Example:
        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> ends = model.add_nodes([0.0, 4.0])
        >>> beam = model.add(fd.elements.TimoshenkoBeam(ends, EI=2.0))
        >>> model.fix(ends, "w")
        >>> model.distribute(beam, fd.elements.LinearLoad(0.0, -3.0))
        >>> model.solve().reaction(ends, "w")
        array([2., 4.])
    """

    first: ArrayLike
    last: ArrayLike
    start: ArrayLike = 0.0
    stop: ArrayLike | None = None

    def scaled(self, factor: float) -> Self:
        return replace(self, first=_times(factor, self.first), last=_times(factor, self.last))


def free_curvature(element: Element, loads: Iterable[object]) -> Array:
    """The (1,) or (n,) sum of the curls among these loads."""
    curls = (load.curvature for load in loads if isinstance(load, Curl))
    return sum((element.per_element("curvature", c, signed=True) for c in curls), np.zeros(1))


def _times(factor: float, values: ArrayLike) -> Array:
    try:
        return np.asarray(factor * np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        raise ModelError(f"a load must be numbers, not {values!r}") from None
