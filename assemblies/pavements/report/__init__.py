"""How a joint is shown: in words, in plots and in ParaView.

``view.py`` and ``drawings.py`` load matplotlib, so they are imported where a plot is drawn.
"""

from . import summary
from .solids import joint_mesh, joint_scene
from .working import working_of

__all__ = ["joint_mesh", "joint_scene", "summary", "working_of"]
