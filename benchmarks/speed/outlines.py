"""A thick slab on an irregular mesh of 20,000 cells, in N and mm: the deflection of its centre.

It lies on springs under an even pressure, and its edges are simply supported, so that Navier's
series gives the answer.
"""

from functools import cache

import meshio
import numpy as np

import fem_dowel as fd
from fem_dowel.core.arrays import Array, Indices, Mask, Value
from fem_dowel.elements import PlateMesh, ThickPlate

SIDES, NU, K, PRESSURE = np.array([4600.0, 3600.0]), 0.2, 0.03, 0.01
D, GA = 28_000 * 250.0**3 / (12 * (1 - NU**2)), 5 / 6 * 28_000 / (2 * (1 + NU)) * 250


@cache
def _mesh(kind: str) -> tuple[Array, Indices]:
    """The points and cells of a synthetic mesh: a grid whose inner corners are moved at random."""
    counts = np.array([160, 125] if kind == "quad" else [100, 100])
    grid = np.moveaxis(np.indices(counts + 1), 0, -1).astype(float)
    grid[1:-1, 1:-1] += np.random.default_rng(0).uniform(-0.2, 0.2, (*(counts - 1), 2))
    points = (grid * SIDES / counts).reshape(-1, 2)
    n = np.arange(len(points)).reshape(counts + 1)
    quads = np.stack([n[:-1, :-1], n[1:, :-1], n[1:, 1:], n[:-1, 1:]], axis=-1).reshape(-1, 4)
    if kind == "quad":
        return points, quads
    corners = np.vstack([quads[:, :3], quads[:, [0, 2, 3]]])
    ends = np.sort(np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2))
    ends, sides = np.unique(ends, axis=0, return_inverse=True)
    cells = np.hstack([corners, len(points) + sides.reshape(-1, 3)])
    return np.vstack([points, points[ends].mean(axis=1)]), cells


def _on_edges(places: Array, axis: int) -> Mask:
    """Which of the (2, n) places lie on the two edges across this axis."""
    return np.asarray(np.isclose(np.abs(places[axis] / SIDES[axis] - 0.5), 0.5))


def ours(kind: str) -> float:
    points, cells = _mesh(kind)
    model = fd.Model()
    slab = PlateMesh(model, meshio.Mesh(points, {kind: cells}))
    model.distribute(model.add(ThickPlate(slab.cells[0], D, GA, NU, K)), PRESSURE)
    for axis, slope in enumerate(("theta_y", "theta")):
        edges = np.flatnonzero(_on_edges(model.coordinates.T, axis))
        model.fix(edges, "w")
        model.fix(edges, slope)
    return float(model.solve().read(slab.gauge(*SIDES / 2))[0])


def scikit_fem(kind: str, tuned: bool = False) -> float:
    """Lagrange elements of the same order, assembled from scalar forms, which is its quickest way.

    The linear quadrilateral's shear is integrated at one point, so that it does not lock. If
    ``tuned``, its own solver gives way to SuperLU with the options that fem-dowel uses.
    """
    import skfem
    from scipy.sparse import bmat

    points, cells = _mesh(kind)
    if kind == "quad":
        mesh = skfem.MeshQuad(points.T.copy(), cells.T.copy())
        basis = skfem.Basis(mesh, skfem.ElementQuad1(), intorder=2)
        shear = skfem.Basis(mesh, basis.elem, quadrature=(np.full((2, 1), 0.5), np.ones(1)))
    else:
        mesh = skfem.MeshTri(points[: cells[:, :3].max() + 1].T.copy(), cells[:, :3].T.copy())
        basis = shear = skfem.Basis(mesh, skfem.ElementTriP2())

    def product(on: skfem.Basis, test: int | None, trial: int | None) -> Array:
        """The integral of two shape functions, each differentiated along its axis if it has one."""
        form = skfem.BilinearForm(
            lambda u, v, _: (
                (u if trial is None else u.grad[trial]) * (v if test is None else v.grad[test])
            )
        )
        matrix: Array = form.assemble(on)
        return matrix

    xx, yy, xy, mass = (product(basis, *axes) for axes in ((0, 0), (1, 1), (0, 1), (None, None)))
    slopes, turns = (xx + yy, mass)
    if shear is not basis:
        slopes, turns = product(shear, 0, 0) + product(shear, 1, 1), product(shear, None, None)
    wx, wy = (-GA * product(shear, axis, None) for axis in (0, 1))
    twist = (1 - NU) / 2
    coupling = D * (NU * xy + twist * xy.T)
    blocks = [
        [GA * slopes + K * mass, wx, wy],
        [wx.T, D * (xx + twist * yy) + GA * turns, coupling],
        [wy.T, coupling.T, D * (yy + twist * xx) + GA * turns],
    ]
    across_x, across_y = (_on_edges(basis.doflocs, axis) for axis in (0, 1))
    free = ~np.concatenate([across_x | across_y, across_y, across_x])
    forces = np.append(mass @ np.full(basis.N, PRESSURE), np.zeros(2 * basis.N))
    system = skfem.condense(bmat(blocks, format="csr"), forces, I=np.flatnonzero(free))
    moved = skfem.solve(*system, solver=_symmetric_lu if tuned else None)
    return float((basis.probes(SIDES[:, None] / 2) @ moved[: basis.N])[0])


def _symmetric_lu(matrix: Value, forces: Array) -> Array:
    from scipy.sparse.linalg import splu

    options = {"SymmetricMode": True}
    factor = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)
    return np.asarray(factor.solve(forces))


def exact() -> float:
    """Navier's double sine series, with the shear deflection of each term."""
    m, n = np.pi * np.mgrid[1:400:2, 1:400:2]
    wave = (m / SIDES[0]) ** 2 + (n / SIDES[1]) ** 2
    stiffness = 1 / (1 / (D * wave**2) + 1 / (GA * wave)) + K
    return float(np.sum(16 * PRESSURE / (m * n) * np.sin(m / 2) * np.sin(n / 2) / stiffness))
