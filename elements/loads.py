"""The loads that ``Model.distribute`` takes beside a uniform intensity."""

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
    """The curvature that a plate or a beam would take if it were free, positive as a dish."""

    curvature: ArrayLike

    def scaled(self, factor: float) -> Self:
        return type(self)(_times(factor, self.curvature))


@dataclass(frozen=True)
class PointLoad(ElementLoad):
    """A ``force`` (up) and a ``moment`` (counter-clockwise), ``at`` a distance along a beam.

    The distance is from each member's first node, and must be given.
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
    """A force per length (up) on a beam, from ``first`` at ``start`` to ``last`` at ``stop``.

    The distances are from each member's first node. By default it covers the whole member.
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
