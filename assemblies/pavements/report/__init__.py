"""How a joint is shown: in words, in plots and in ParaView.

``view.py`` loads matplotlib, so it is imported where a plot is drawn.
"""

from . import summary
from .solids import joint_mesh

__all__ = ["joint_mesh", "summary"]
