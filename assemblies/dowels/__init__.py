"""One dowel in its concrete, which the specimens, pavements and cracks build on."""

from .result import DowelResult

__all__ = ["DowelResult"]
