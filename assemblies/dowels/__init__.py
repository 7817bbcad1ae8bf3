"""One dowel in its concrete, which the specimens, pavements and cracks build on."""

from .curve.result import CurveResult
from .result import DowelResult

__all__ = ["CurveResult", "DowelResult"]
