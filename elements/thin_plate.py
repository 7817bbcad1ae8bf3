"""The Bogner-Fox-Schmit rectangle: a thin plate on a Winkler subgrade."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.element import State, Surroundings
from fem_dowel.core.mesh import Mesh, vectors

from ._hermite import POINTS, WEIGHTS, shapes
from ._joins import unjoined
from ._plate import LiftingPlate
from .loads import Curl, free_curvature

CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
# Each of the 16 shapes is one cubic in x times one in y.
_IN_X = (2 * CORNERS[:, :1] + [0, 1, 0, 1]).ravel()
_IN_Y = (2 * CORNERS[:, 1:] + [0, 0, 1, 1]).ravel()
_GAUSS = np.stack([POINTS.repeat(4), np.tile(POINTS, 4)], axis=1)
_SHARES = np.outer(WEIGHTS, WEIGHTS).ravel()
_MOMENTS = ("moment_x", "moment_y", "moment_xy")
#: What other elements call this plate's slopes.
_SLOPES = {"theta": "wx", "theta_y": "wy"}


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


class ThinPlate(LiftingPlate):
    """Kirchhoff rectangles on springs: the element of Bogner, Fox and Schmit.

    The DOFs are ``w`` (up) and its derivatives ``wx``, ``wy`` and ``wxy``. ``Model.distribute``
    takes a pressure (up) or a ``Curl``. Deflections converge as the fourth power of the element's
    size, and moments as its square.

    Any consistent units serve; below, F is a force and L a length. Each property is one value, or
    one for each row of ``nodes``.

    Args:
        nodes: One row for each element, such as the ``cells`` of a ``PlateGrid``. A row runs
            counter-clockwise from the corner of least x and y, and the sides follow the axes.
        D: The flexural rigidity, E h^3 / (12 (1 - poisson^2)) for a thickness h, in F L.
        poisson: Poisson's ratio.
        k: The springs' pressure per deflection, in F / L^3.
        lift_off: Whether the springs only push, as decided at 16 Gauss points.

    Example:
        A slab on springs of 4, under a pressure of 2, sinks by 0.5:

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> grid = fd.elements.PlateGrid(model, x=[0, 1, 2], y=[0, 1])
        >>> plate = model.add(fd.elements.ThinPlate(grid.cells, D=1.0, poisson=0.2, k=4.0))
        >>> model.distribute(plate, -2.0)
        >>> model.solve().read(grid.gauge(0.5, 0.5))
        array([-0.5])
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
        self._lift_off = self._switch("lift_off", lift_off)
        self._touching = np.broadcast_to(self._k[:, None] > 0, (len(self.nodes), 16))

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
        moment = self._D * (1 + self._poisson) * free_curvature(self, [load])
        laplacian = np.outer(b / a, _SHARES @ _XX) + np.outer(a / b, _SHARES @ _YY)
        return np.asarray(-moment[:, None] * laplacian * scale)

    def _at_springs(self, xyz: Array, displacements: Array) -> Array:
        return np.asarray((displacements * self._sides(xyz)[2]) @ _W.T)

    def supported_share(self, xyz: Array) -> float:
        """The part of the area that bears on springs."""
        a, b, _ = self._sides(xyz)
        return float((a * b) @ self._touching @ _SHARES / (a @ b))

    def corner_fields(self, state: State) -> dict[str, Array]:
        """(n, 4) results at the nodes. Moments are means over the like elements that meet there."""
        fields, groups = self._fields(state, CORNERS), self._like_corners(state)
        return fields | {name: _means(fields[name], groups) for name in _MOMENTS}

    def surface(self, state: State, count: int = 5) -> dict[str, Array]:
        """Named (n, count, count) fields on an even grid over each element.

        Its moments are shifted bilinearly, so that they meet those of ``corner_fields``.
        """
        points = np.indices((count, count)).reshape(2, -1).T / (count - 1)
        bilinear = np.where(CORNERS[:, None], points, 1 - points).prod(axis=2)
        fields, own = self._fields(state, points), self._fields(state, CORNERS)
        groups = self._like_corners(state)
        for name in _MOMENTS:
            fields[name] += (_means(own[name], groups) - own[name]) @ bilinear
        places = dict(zip("xyz", np.moveaxis(state.xyz, 2, 0) @ bilinear, strict=True))
        return {
            name: values.reshape(-1, count, count) for name, values in (places | fields).items()
        }

    def _perimeters(self) -> Indices:
        return self.nodes

    def doubts(self, xyz: Array, model: Surroundings) -> Iterable[str]:
        yield from super().doubts(xyz, model)
        for theirs, ours in _SLOPES.items():
            if (nodes := unjoined(self, model, has=theirs)).size:
                yield (
                    f"it is only hinged to the element at node {nodes[0]}, whose slope is "
                    f"{theirs!r}, not {ours!r}. Join them with tie(nodes, nodes, {theirs!r}, "
                    f"{ours!r}); for a hinge, give each its own nodes and tie 'w'"
                )

    def cells(self, state: State) -> Mesh:
        square = np.array([[0, 3], [1, 2]])
        fields = {name: values[:, square] for name, values in self.corner_fields(state).items()}
        return Mesh.grids(state.xyz[:, square], vectors(z=fields["deflection"]), **fields)

    @staticmethod
    def moments(D: Any, poisson: Any, free: Any, *curvatures: Array) -> tuple[Array, Array, Array]:
        """Sagging Mx and My, and Mxy, per width, from w_xx, w_yy, w_xy and the free curvature."""
        xx, yy, xy = curvatures[0] - free, curvatures[1] - free, curvatures[2]
        return D * (xx + poisson * yy), D * (yy + poisson * xx), D * (1 - poisson) * xy

    def _fields(self, state: State, points: Any) -> dict[str, Array]:
        """Each element's own (n, p) results at these points of the unit square."""
        a, b, scale = self._sides(state.xyz)
        unit = state.displacements * scale
        curvatures = [
            _shapes(points, i, j) @ unit.T / (a**i * b**j) for i, j in ((2, 0), (0, 2), (1, 1))
        ]
        free = free_curvature(self, state.loads)
        moments = (m.T for m in self.moments(self._D, self._poisson, free, *curvatures))
        w = unit @ _shapes(points).T
        pressed = np.minimum(w, 0.0) if self._lift_off else w
        named = dict(zip(_MOMENTS, moments, strict=True))
        return {"deflection": w, **named, "reaction": -self._k[:, None] * pressed}

    def _like_corners(self, state: State) -> Indices:
        """(n, 4) labels, equal at one node unless a change of section or curl parts the moments."""
        section = np.broadcast_arrays(self._D, self._poisson, free_curvature(self, state.loads))
        kinds = np.unique(np.column_stack(section), axis=0, return_inverse=True)[1].reshape(-1, 1)
        labels = self.nodes * (kinds.max() + 1) + kinds
        return np.unique(labels, return_inverse=True)[1].reshape(labels.shape)

    def _sides(self, xyz: Array) -> tuple[Array, Array, Array]:
        """The (n,) sides, and the (n, 16) factors that turn the DOFs into the unit square's."""
        diagonal = xyz[:, 2, :2] - xyz[:, 0, :2]
        a, b = diagonal.T
        misfit = xyz - xyz[:, :1]
        misfit[:, :, :2] -= CORNERS * diagonal[:, None]
        self.refuse(
            (np.abs(misfit).sum(axis=(1, 2)) > 1e-9 * (a + b)) | (a <= 0) | (b <= 0),
            "it must be a level rectangle, counter-clockwise from its corner of least x and y",
        )
        return a, b, np.tile(np.column_stack([np.ones_like(a), a, b, a * b]), 4)


def _means(values: Array, groups: Indices) -> Array:
    """Each value replaced by the mean of its group."""
    return np.asarray(np.bincount(groups.ravel(), values.ravel()) / np.bincount(groups.ravel()))[
        groups
    ]
