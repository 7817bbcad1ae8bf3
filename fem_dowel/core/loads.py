"""Load cases, and the loads on elements that are more than a uniform intensity."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .constraints import NodalValues
from .element import Element
from .errors import ModelError


class ElementLoad(ABC):
    """A kind of load for ``Model.distribute``, such as a point load.

    It is neither a number nor a sequence, so an element that does not know it cannot misread it.
    """

    @abstractmethod
    def scaled(self, factor: float) -> Self:
        """The same load at the same place, ``factor`` times as large."""


@dataclass(frozen=True, eq=False)
class Loads:
    """One load case. Cases add with ``+``."""

    nodal: tuple[NodalValues, ...] = ()
    distributed: tuple[tuple[Element, Any], ...] = ()

    def __add__(self, other: "Loads") -> "Loads":
        return Loads(self.nodal + other.nodal, self.distributed + other.distributed)

    def scaled(self, factor: float) -> "Loads":
        nodal = (load._replace(values=factor * load.values) for load in self.nodal)
        distributed = ((element, _scaled(load, factor)) for element, load in self.distributed)
        return Loads(tuple(nodal), tuple(distributed))


def require_loads(given: object) -> None:
    """Refuse a bare gauge or force in place of the loads that they make together."""
    if not isinstance(given, Loads):
        raise ModelError(f"give loads, such as gauge.loads(force), not a {type(given).__name__}")


def _scaled(load: Any, factor: float) -> Any:
    """Every number in a load that has no ``scaled`` of its own is taken for an intensity."""
    if hasattr(load, "scaled"):
        return load.scaled(factor)
    if type(load) in (tuple, list):
        return type(load)(_scaled(item, factor) for item in load)
    return factor * load if isinstance(load, int | float | np.number | np.ndarray) else load
