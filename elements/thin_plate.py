"""The Bogner-Fox-Schmit rectangle: a thin plate on a Winkler subgrade."""

from copy import copy
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import Element, State
from fem_dowel.core.mesh import Mesh, vectors

from ._hermite import POINTS, WEIGHTS, shapes
from .loads import Curl

_CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
# Each of the 16 shapes is one cubic in x times one in y.
_IN_X = (2 * _CORNERS[:, :1] + [0, 1, 0, 1]).ravel()
_IN_Y = (2 * _CORNERS[:, 1:] + [0, 0, 1, 1]).ravel()
_GAUSS = np.stack([POINTS.repeat(4), np.tile(POINTS, 4)], axis=1)
_SHARES = np.outer(WEIGHTS, WEIGHTS).ravel()


def _shapes(points: Any, in_x: int = 0, in_y: int = 0) -> Array:
    """(points, 16) derivatives of the shapes on the unit square."""
    return shapes(points[:, 0], 1.0, in_x)[:, _IN_X] * shapes(points[:, 1], 1.0, in_y)[:, _IN_Y]


_W, _XX, _YY, _XY = (_shapes(_GAUSS, *order) for order in ((0, 0), (2, 0), (0, 2), (1, 1)))
_BENDING = np.array(
    [(a.T * _SHARES) @ b for a, b in ((_XX, _XX), (_YY, _YY), (_XX, _YY), (_XY, _XY))]
)
_BENDING[2] += _BENDING[2].T.copy()
# The four terms of the bending energy, then the subgrade at each Gauss point.
_TERMS = np.concatenate([_BENDING, np.einsum("g,gi,gj->gij", _SHARES, _W, _W)]).reshape(20, 256)


class ThinPlate(Element):
    """Kirchhoff rectangles of rigidity ``D`` on springs ``k`` (pressure per deflection).

    Nodes run counter-clockwise from the corner of least x and y, and the sides follow the axes;
    ``PlateGrid`` lays them out. The DOFs are w (up) and its derivatives. With ``lift_off`` the
    springs only push, as decided at 16 Gauss points. ``Model.distribute`` takes a pressure (up) or
    a ``Curl``. Deflections converge as the fourth power of the size, and moments as its square.
    """

    dofs = ("w", "wx", "wy", "wxy")
    node_counts = (4,)

    def __init__(
        self,
        nodes: ArrayLike,
        D: ArrayLike,
        poisson: ArrayLike,
        k: ArrayLike = 0.0,
        lift_off: bool = False,
    ) -> None:
        super().__init__(nodes)
        self._D = self.per_element("D", D)
        self._poisson = self.per_element("poisson", poisson, zero=True)
        self.refuse(self._poisson > 0.5, "poisson must be 0 to 0.5")
        self._k = self.per_element("k", k, zero=True)
        self._lift_off = lift_off
        self._touching = np.broadcast_to(self._k[:, None] > 0, (len(self.nodes), 16))

    @property
    def linear(self) -> bool:
        return not self._lift_off

    def stiffness(self, xyz: Array) -> Array:
        a, b, scale = self._sides(xyz)
        D, nu, area = self._D, self._poisson, a * b
        bending = [D * b / a**3, D * a / b**3, D * nu / area, 2 * D * (1 - nu) / area]
        weights = np.column_stack([*bending, (self._k * area)[:, None] * self._touching])
        K = (weights @ _TERMS).reshape(-1, 16, 16)
        K *= scale[:, :, None]
        K *= scale[:, None, :]
        return np.asarray(K)

    def fixed_end_forces(self, xyz: Array, load: Any) -> Array:
        a, b, scale = self._sides(xyz)
        if not isinstance(load, Curl):
            force = self.per_element("pressure", load, signed=True) * a * b
            return np.asarray(-force[:, None] * (_SHARES @ _W) * scale)
        moment = self._D * (1 + self._poisson) * self._free_curvature(load)
        laplacian = np.outer(b / a, _SHARES @ _XX) + np.outer(a / b, _SHARES @ _YY)
        return np.asarray(-moment[:, None] * laplacian * scale)

    def contact(self, xyz: Array, displacements: Array) -> Self:
        if not self._lift_off:
            return self
        w = (displacements * self._sides(xyz)[2]) @ _W.T
        touching = (w <= 0) & (self._k[:, None] > 0)
        if np.array_equal(touching, self._touching):
            return self
        acting = copy(self)
        acting._touching = touching
        return acting

    def supported_share(self, xyz: Array) -> float:
        """The part of the area that bears on springs."""
        a, b, _ = self._sides(xyz)
        return float((a * b) @ self._touching @ _SHARES / (a @ b))

    def corner_fields(self, state: State) -> dict[str, Array]:
        """(n, 4) results at the nodes. The moments are means over the elements that meet there."""
        a, b, scale = self._sides(state.xyz)
        unit, w = state.displacements * scale, state.displacements[:, ::4]
        curvatures = [
            _shapes(_CORNERS, i, j) @ unit.T / (a**i * b**j) for i, j in ((2, 0), (0, 2), (1, 1))
        ]
        free = self._free_curvature(*state.loads)
        moments = self.moments(self._D, self._poisson, free, *curvatures)
        at = self.nodes.ravel()
        fields = {
            name: np.bincount(at, moment.T.ravel())[self.nodes] / np.bincount(at)[self.nodes]
            for name, moment in zip(("moment_x", "moment_y", "moment_xy"), moments, strict=True)
        }
        pressed = np.minimum(w, 0.0) if self._lift_off else w
        return {"deflection": w, **fields, "reaction": -self._k[:, None] * pressed}

    def cells(self, state: State) -> Mesh:
        square = np.array([[0, 3], [1, 2]])
        fields = {name: values[:, square] for name, values in self.corner_fields(state).items()}
        return Mesh.grids(state.xyz[:, square], vectors(z=fields["deflection"]), **fields)

    @staticmethod
    def moments(D: Any, poisson: Any, free: Any, *curvatures: Array) -> tuple[Array, Array, Array]:
        """Sagging Mx and My, and Mxy, per width, from w_xx, w_yy, w_xy and the free curvature."""
        xx, yy, xy = curvatures[0] - free, curvatures[1] - free, curvatures[2]
        return D * (xx + poisson * yy), D * (yy + poisson * xx), D * (1 - poisson) * xy

    def _free_curvature(self, *loads: Any) -> Array:
        curls = (load.curvature for load in loads if isinstance(load, Curl))
        return sum((self.per_element("curvature", c, signed=True) for c in curls), np.zeros(1))

    def _sides(self, xyz: Array) -> tuple[Array, Array, Array]:
        """The (n,) sides, and the (n, 16) factors that turn the DOFs into the unit square's."""
        diagonal = xyz[:, 2, :2] - xyz[:, 0, :2]
        a, b = diagonal.T
        misfit = xyz - xyz[:, :1]
        misfit[:, :, :2] -= _CORNERS * diagonal[:, None]
        self.refuse(
            (np.abs(misfit).sum(axis=(1, 2)) > 1e-9 * (a + b)) | (a <= 0) | (b <= 0),
            "it must be a level rectangle, counter-clockwise from its corner of least x and y",
        )
        return a, b, np.tile(np.column_stack([np.ones_like(a), a, b, a * b]), 4)
