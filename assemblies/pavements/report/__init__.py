"""How a joint is shown: in words, in plots and in ParaView.

``view.py`` loads matplotlib, so it is imported where a plot is drawn.
"""

from . import life, summary
from .drawings import curve_figure, draw_as_built, layout_figure
from .solids import joint_mesh, joint_scene
from .working import working_of

__all__ = [
    "curve_figure",
    "draw_as_built",
    "joint_mesh",
    "joint_scene",
    "layout_figure",
    "life",
    "summary",
    "working_of",
]
