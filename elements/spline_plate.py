"""A thin plate of cubic splines: one unknown to a node, and moments that are continuous."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array, frozen
from fem_dowel.core.element import State
from fem_dowel.core.errors import ModelError
from fem_dowel.core.gauge import Gauge
from fem_dowel.core.mesh import Mesh, vectors
from fem_dowel.core.model import Model

from ._plate import Plate
from .loads import Curl
from .splines import Splines
from .thin_plate import ThinPlate


class SplineGrid:
    """Adds to a model the nodes of one rectangular ``SplinePlate``.

    ``nodes`` is (len(x) + 2, len(y) + 2). A node's DOF ``c`` is a spline's coefficient, not a
    deflection: load and read the plate through ``gauge``.

    Args:
        model: The model that gains the nodes.
        x, y: The rising places of the lines between the cells, in the model's unit of length.

    Example:
        >>> import fem_dowel as fd
        >>> fd.elements.SplineGrid(fd.Model(), x=[0, 1, 2], y=[0, 1]).nodes.shape
        (5, 4)
    """

    def __init__(self, model: Model, x: ArrayLike, y: ArrayLike) -> None:
        self.x, self.y = Splines(x), Splines(y)
        points = np.stack(np.meshgrid(self.x.centres, self.y.centres, indexing="ij"), axis=-1)
        # Numbering along the shorter direction keeps the band narrow.
        axes = (0, 1) if self.y.size <= self.x.size else (1, 0)
        ordered = points.transpose(*axes, 2)
        numbers = model.add_nodes(ordered.reshape(-1, 2)).reshape(ordered.shape[:2])
        self.nodes = frozen(numbers.transpose(axes))

    def __repr__(self) -> str:
        return f"<SplineGrid of {len(self.x.lines)} by {len(self.y.lines)} lines>"

    def gauge(
        self, x: ArrayLike, y: ArrayLike, length: ArrayLike = 0.0, width: ArrayLike = 0.0
    ) -> Gauge:
        """The deflection, up, at points, or its mean over rectangles.

        Args:
            x, y: The centres, in the model's unit of length.
            length, width: The sides along x and y, in that unit; zero for a point.

        Returns:
            A gauge with one reading for each centre. Its ``loads`` are even pressures.

        Example:
            >>> import fem_dowel as fd
            >>> fd.elements.SplineGrid(fd.Model(), x=[0, 1, 2], y=[0, 1]).gauge([0.5, 1.5], 0.5)
            <Gauge of 2 readings: c at 20 nodes>
        """
        x, y, length, width = map(np.ravel, np.broadcast_arrays(x, y, length, width))
        rows = np.arange(len(x))[:, None]
        touched, weights = [], []
        for name, splines, centre, size in (("x", self.x, x, length), ("y", self.y, y, width)):
            low, high = splines.lines[[0, -1]]
            on = np.abs(centre - (low + high) / 2) + size / 2 <= (high - low) * (0.5 + 1e-9)
            if not (on & (size >= 0)).all():
                raise ModelError(f"a gauge at {name} = {centre[on.argmin()]:g} is off the plate")
            means = splines.means(centre, size)
            nonzero = np.abs(means) > 1e-12
            touched.append(np.argsort(~nonzero, axis=1)[:, : nonzero.sum(axis=1).max()])
            weights.append(means[rows, touched[-1]])
        nodes = self.nodes[touched[0][:, :, None], touched[1][:, None, :]].reshape(len(x), -1)
        products = weights[0][:, :, None] * weights[1][:, None, :]
        return Gauge(nodes, SplinePlate.dofs, products.reshape(*nodes.shape, 1))


class SplinePlate(Plate):
    """A Kirchhoff plate of cubic splines, on springs.

    ``Model.distribute`` takes a pressure (up) or a ``Curl``. It converges as ``ThinPlate`` does,
    with a quarter of the unknowns on the same lines; but curvature cannot jump in it, so ``D`` and
    ``poisson`` are one value each. Any consistent units serve; below, F is a force and L a length.

    Args:
        grid: The ``SplineGrid`` whose cells are the elements. They run along y first.
        D: The flexural rigidity, E h^3 / (12 (1 - poisson^2)) for a thickness h, in F L.
        poisson: Poisson's ratio.
        k: The springs' pressure per deflection, in F / L^3: one value, or one for each cell.

    Example:
        A slab on springs of 4, under a pressure of 2, sinks by 0.5:

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> grid = fd.elements.SplineGrid(model, x=[0, 1, 2], y=[0, 1])
        >>> plate = model.add(fd.elements.SplinePlate(grid, D=1.0, poisson=0.2, k=4.0))
        >>> model.distribute(plate, -2.0)
        >>> model.solve().read(grid.gauge(0.5, 0.5))
        array([-0.5])
    """

    dofs = ("c",)

    def __init__(self, grid: SplineGrid, D: float, poisson: float, k: ArrayLike = 0.0) -> None:
        super().__init__(sliding_window_view(grid.nodes, (4, 4)).reshape(-1, 16))
        self._x, self._y = grid.x, grid.y
        self._note_argument("grid", grid)
        if np.size(D) != 1 or np.size(poisson) != 1:
            raise ModelError(f"{self}: D and poisson are one value each; else use ThinPlate")
        self._D = self.per_element("D", D).item()
        self._poisson = self.per_element("poisson", poisson, zero=True).item()
        self.refuse(self._poisson > 0.5, "poisson must be 0 to 0.5")
        self._k = self.per_element("k", k, zero=True)

    def stiffness(self, xyz: Array) -> Array:
        """Each term of the energy is a matrix along x times one along y."""
        D, nu, x, y = self._D, self._poisson, self._x.products, self._y.products
        usual = self._k.max()
        terms = [
            (D * x(2, 2) + usual * x(0, 0), y(0, 0)),
            (D * x(0, 0), y(2, 2)),
            (D * nu * x(2, 0), y(0, 2)),
            (D * nu * x(0, 2), y(2, 0)),
            (2 * D * (1 - nu) * x(1, 1), y(1, 1)),
        ]
        along, across = (np.stack(side, axis=-1) for side in zip(*terms, strict=True))
        K = np.tensordot(along, across, (3, 3)).transpose(0, 3, 1, 4, 2, 5).reshape(-1, 16, 16)
        if (softer := np.flatnonzero(self._k < usual)).size:
            i, j = np.divmod(softer, len(across))
            springs = np.einsum("nac,nbd->nabcd", x(0, 0)[i], y(0, 0)[j]).reshape(-1, 16, 16)
            K[softer] -= (usual - self._k[softer, None, None]) * springs
        return np.asarray(K)

    def fixed_end_forces(self, xyz: Array, load: Any) -> Array:
        def totals(in_x: int, in_y: int) -> Array:
            both = np.einsum("ia,jb->ijab", self._x.totals(in_x), self._y.totals(in_y))
            return np.asarray(both.reshape(-1, 16))

        if not isinstance(load, Curl):
            return -self.per_element("pressure", load, signed=True)[:, None] * totals(0, 0)
        moment = self._D * (1 + self._poisson) * self._free_curvature(load)
        return np.asarray(-moment * (totals(2, 0) + totals(0, 2)))

    def cells(self, state: State) -> Mesh:
        fields = self.surface(state, 2)
        points = vectors(*(fields.pop(name) for name in "xyz"))
        return Mesh.grids(points, vectors(z=fields["deflection"]), **fields)

    def surface(self, state: State, count: int = 5) -> dict[str, Array]:
        shares = np.linspace(0, 1, count)
        x, y, shape = self._x, self._y, (-1, len(shares), len(shares))

        def derivative(of: Array, in_x: int = 0, in_y: int = 0) -> Array:
            along, across = x.in_cells(shares, in_x), y.in_cells(shares, in_y)
            coefficients = of.reshape(len(along), len(across), 4, 4)
            return np.asarray(along[:, None] @ coefficients @ across.swapaxes(1, 2)).reshape(shape)

        w = derivative(state.displacements)
        curvatures = (derivative(state.displacements, *order) for order in ((2, 0), (0, 2), (1, 1)))
        free = self._free_curvature(*state.loads)
        moments = ThinPlate.moments(self._D, self._poisson, free[..., None], *curvatures)
        return {
            **{name: derivative(state.xyz[..., axis]) for axis, name in enumerate("xyz")},
            "deflection": w,
            **dict(zip(("moment_x", "moment_y", "moment_xy"), moments, strict=True)),
            "reaction": -self._k[:, None, None] * w,
        }

    def _free_curvature(self, *loads: Any) -> Array:
        curls = (load.curvature for load in loads if isinstance(load, Curl))
        total = sum((self.per_element("curvature", c, signed=True) for c in curls), np.zeros(1))
        return total[:, None]
