"""The thick plate against closed forms."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from support import read_vtu

from fem_dowel import Model, ModelError
from fem_dowel.elements import ThickPlate, WinklerBeam

NU = 0.3
ORDERS = pytest.mark.parametrize("order", [1, 2, 3])


def square(order, count, GA, k=0.0, skew=0.0, poisson=NU):
    """A unit square of D = 1, whose inner corners are moved by ``skew`` of an element."""
    ends = np.linspace(0, 1, count + 1)
    corners = np.stack(np.meshgrid(ends, ends, indexing="ij"), axis=-1)
    inner = corners[1:-1, 1:-1]
    inner += np.random.default_rng(1).uniform(-1, 1, inner.shape) * skew / count
    steps = np.linspace(0, 1, order * count + 1)
    blend = np.array([np.interp(steps, ends, unit) for unit in np.eye(count + 1)])
    model = Model()
    grid = model.add_nodes(np.einsum("ia,jb,ijx->abx", blend, blend, corners).reshape(-1, 2))
    grid = grid.reshape(len(steps), -1)
    nodes = sliding_window_view(grid, (order + 1, order + 1))[::order, ::order]
    return model, grid, model.add(ThickPlate(nodes.reshape(count**2, -1), 1.0, GA, poisson, k))


def centre_error(order, count, GA, k=0.0, skew=0.0):
    """Of a simply supported square under pressure, near its middle, against Navier's series."""
    model, grid, plate = square(order, count, GA, k, skew)
    for edges, along in ((grid[[0, -1]], "theta_y"), (grid[:, [0, -1]], "theta")):
        model.fix(edges, "w")
        model.fix(edges, along)
    model.distribute(plate, 1.0)
    middle = grid[len(grid) // 2, len(grid) // 2]
    x, y, _ = model.coordinates[middle]
    m, n = np.pi * np.mgrid[1:800:2, 1:800:2]
    wave = m**2 + n**2
    stiffness = 1 / (1 / wave**2 + 1 / (GA * wave)) + k
    exact = np.sum(16 / (m * n) * np.sin(m * x) * np.sin(n * y) / stiffness)
    return abs(model.solve().displacement(middle, "w") / exact - 1)


@ORDERS
@pytest.mark.parametrize("GA", [10.0, 1e6])
def test_patch_of_distorted_elements_takes_constant_curvature(order, GA):
    model, grid, plate = square(order, 3, GA, skew=0.3)
    x, y, _ = model.coordinates.T
    exact = {
        "w": 1 + x - y + x**2 + 3 * x * y - 2 * y**2,
        "theta": 1 + 2 * x + 3 * y,
        "theta_y": -1 + 3 * x - 4 * y,
    }
    edge = np.setdiff1d(grid, grid[1:-1, 1:-1])
    for dof, values in exact.items():
        model.fix(edge, dof, values[edge])
    solution = model.solve()
    np.testing.assert_allclose(solution.displacement(grid, "w"), exact["w"][grid], atol=1e-8)
    fields = plate.surface(solution.state(plate))
    moments = {"moment_x": 2 - 4 * NU, "moment_y": 2 * NU - 4, "moment_xy": 3 * (1 - NU)}
    for name, value in (moments | {"shear_x": 0, "shear_y": 0}).items():
        np.testing.assert_allclose(fields[name], value, atol=1e-5, err_msg=name)


@ORDERS
def test_only_rigid_motions_are_free_of_energy(order):
    model, _, plate = square(order, 1, 100.0)
    xyz = model.coordinates[plate.nodes]
    xyz[..., 0] *= 1 + xyz[..., 1] / 2
    assert np.sum(np.linalg.eigvalsh(plate.stiffness(xyz)[0]) < 1e-9) == 3


@pytest.mark.parametrize(("order", "tolerance"), [(1, 0.03), (2, 1e-3), (3, 2e-5)])
@pytest.mark.parametrize("thickness", [0.2, 1e-2, 1e-4])
def test_it_does_not_lock_when_thin_or_distorted(order, tolerance, thickness):
    assert centre_error(order, 8, 5 * (1 - NU) / thickness**2, skew=0.15) < tolerance


@ORDERS
def test_convergence_rate_on_springs(order):
    coarse, fine = (centre_error(order, count, GA=100.0, k=500.0) for count in (4, 8))
    assert np.log2(coarse / fine) > order + 0.8


def test_a_strip_on_springs_is_the_exact_beam_with_its_signs():
    model, grid, plate = square(3, 8, GA=50.0, k=400.0, poisson=0.0)
    sides = sliding_window_view(grid[0], 4)[::3]
    model.load(sides, "w", -np.array([1, 3, 3, 1]) / 64)
    fields = plate.surface(model.solve().state(plate))

    line = Model()
    nodes = line.add_nodes([0.0, 1.0])
    beam = line.add(WinklerBeam(nodes, EI=1.0, k=400.0, GA=50.0))
    line.load(nodes[0], "w", -1.0)
    exact = vars(line.solve().along(beam, fields["x"]))
    for name in ("deflection", "rotation", "moment", "shear", "reaction"):
        found = fields.get(name, fields.get(f"{name}_x"))
        np.testing.assert_allclose(found, exact[name], atol=0.01 * np.abs(exact[name]).max())


@ORDERS
def test_a_triangle_on_springs_sinks_evenly_and_is_exported(order, tmp_path):
    model = Model()
    s, t = np.mgrid[1 : order + 1, : order + 1] / order
    tip = model.add_nodes([[0.0, 0.0]])
    rest = model.add_nodes(np.column_stack([s.ravel(), (s * t).ravel()]))
    plate = model.add(ThickPlate([*tip.repeat(order + 1), *rest], 1.0, 100.0, NU, k=4.0))
    model.distribute(plate, -2.0)
    model.solve().write(tmp_path / "plate.vtu")
    _, fields, _ = read_vtu(tmp_path / "plate.vtu")
    np.testing.assert_allclose(fields["displacement"][:, 2], -0.5)
    np.testing.assert_allclose(fields["reaction"], 2.0)
    np.testing.assert_allclose(fields["moment_x"], 0.0, atol=1e-5)


@pytest.mark.parametrize(
    ("corners", "poisson", "message"),
    [
        ([[0, 0], [1, 0], [1, 1], [0, 1]], NU, "row by row"),
        ([[0, 0], [1, 0], [2, 0], [3, 0]], NU, "no area"),
        ([[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 1]], NU, "same z"),
        ([[0, 0], [1, 0], [0, 1], [1, 1]], 0.6, "poisson"),
    ],
)
def test_bad_elements_are_named(corners, poisson, message):
    model = Model()
    with pytest.raises(ModelError, match=message):
        model.add(ThickPlate(model.add_nodes(corners), 1.0, 1.0, poisson, k=1.0))
        model.solve()
