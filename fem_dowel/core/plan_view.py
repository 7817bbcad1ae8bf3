"""The surfaces of a mesh, seen in plan. Importing this loads matplotlib."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import FigureBase
from matplotlib.tri import Triangulation

from .arrays import Array
from .mesh import Mesh

#: The fields that are drawn where the surfaces have them. The first is always drawn.
_SHOWN = ("deflection (up)", "reaction", "moment_x", "moment_y")
#: In inches: the width of the panels in a row, and the room for a panel's ticks and title.
_WIDTH, _MARGIN = 5.0, 0.7


class PlanView:
    """A panel for each main field of a mesh's surfaces, with dots for its springs and links."""

    def __init__(self, mesh: Mesh, fields: Mapping[str, Array]) -> None:
        halves = {"triangle": [[0, 1, 2]], "quad": [[0, 1, 2], [0, 2, 3]]}
        blocks = [nodes[:, halves[kind]] for kind, nodes in mesh.cells if kind in halves]
        dots = [nodes for kind, nodes in mesh.cells if kind == "vertex"]
        self._triangles, self._dots = (
            np.concatenate([np.empty(0, np.intp), *map(np.ravel, each)]) for each in (blocks, dots)
        )
        self._xy = mesh.points[:, :2]
        self._fields = {
            name: fields[name]
            for name in _SHOWN
            if name == _SHOWN[0] or (name in fields and fields[name][self._triangles].any())
        }
        #: The inches that it needs; none if the mesh has no surface.
        self.height = 0.0
        if blocks:
            width, depth = np.ptp(self._xy[self._triangles], axis=0)
            aspect = float(np.clip(depth / (width or depth), 0.15, 1.3))
            columns = 2 if len(self._fields) > 1 and aspect > 0.45 else 1
            self._grid = -(-len(self._fields) // columns), columns
            self.height = self._grid[0] * (min(aspect * _WIDTH / columns, 3.5) + _MARGIN)

    def draw(self, figure: FigureBase) -> None:
        """Draw the panels in a figure, or in a part of one."""
        x, y = self._xy.T
        surface = Triangulation(x, y, self._triangles.reshape(-1, 3))
        panels = [figure.add_subplot(*self._grid, n + 1) for n in range(len(self._fields))]
        for panel, (name, values) in zip(panels, self._fields.items(), strict=True):
            shown = values[self._triangles]
            shading = panel.tripcolor(surface, values, shading="gouraud")
            shading.set(clim=(shown.min(), shown.max()), rasterized=True)
            figure.colorbar(shading, cax=panel.inset_axes((1.03, 0.0, 0.04, 1.0)))
            panel.plot(
                *self._xy[self._dots].T, "o", color="white", markersize=2.5, mec="k", mew=0.4
            )
            panel.set(aspect="equal", xlabel="x", ylabel="y", title=name)
