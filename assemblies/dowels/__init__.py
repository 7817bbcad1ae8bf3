"""One dowel in its concrete, which the specimens, pavements and cracks build on."""

from .bar_result import BarResult
from .bearing.result import BearingResult
from .curve.result import CurveResult
from .result import DowelResult

__all__ = ["BarResult", "BearingResult", "CurveResult", "DowelResult"]
