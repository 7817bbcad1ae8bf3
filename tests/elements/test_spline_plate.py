"""The spline plate against scipy's splines, Navier's series and the element contract."""

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import BSpline
from support import read_vtu

import fem_dowel as fd
from fem_dowel.elements import Curl, PointLoad, SplineGrid, SplinePlate, Splines

X, Y = [0, 1, 2.5, 3, 7], [0, 2, 3]


def test_the_splines_are_scipys():
    ours, theirs = Splines(X), BSpline([0] * 3 + X + [7] * 3, np.eye(7), 3)
    x = np.array([0, 0.3, 1, 2.7, 7])
    for order in range(3):
        assert ours.at(x, order) == approx(theirs(x, order))
    assert ours.integrals(-1.0, 4.0) == approx(theirs.integrate(0, 4))


def plate(x=X, y=Y, k=0.0):
    model = fd.Model()
    grid = SplineGrid(model, x, y)
    return model, grid, model.add(SplinePlate(grid, D=7.0, poisson=0.2, k=k))


def test_it_is_symmetric_and_moves_freely_in_three_ways():
    model, *_ = plate()
    with pytest.raises(fd.ModelError, match="mechanism"):
        model.assemble()
    model.fix([0, 4, 34], "c")
    K = model.assemble().stiffness.toarray()
    values = np.linalg.eigvalsh(K) / K.max()
    assert approx(K.T) == K
    assert np.abs(values[:3]).max() < 1e-12 < 1e-6 < values[3]


def test_a_simply_supported_square_converges_to_naviers_series():
    m, n = np.meshgrid(np.arange(1, 400, 2), np.arange(1, 400, 2))
    terms = 16 / np.pi**6 * (-1.0) ** ((m + n) // 2 - 1) / (m * n * (m**2 + n**2) ** 2)
    exact = [terms.sum() / 7, np.pi**2 * (terms * (m**2 + 0.2 * n**2)).sum()]
    errors = []
    for cells in (8, 16):
        model, grid, element = plate(*[np.linspace(0, 1, cells + 1)] * 2)
        model.fix(np.append(grid.nodes[[0, -1]], grid.nodes[:, [0, -1]]), "c")
        model.distribute(element, -1.0)
        solution = model.solve()
        found = -solution.read(grid.gauge(0.5, 0.5))[0], solution.table(element)["moment_x"].max()
        errors.append(np.abs(np.divide(found, exact) - 1))
    assert np.log2(errors[0] / errors[1]) == approx([4, 2], abs=0.2)


def test_springs_that_vary_carry_the_load(tmp_path):
    k = np.arange(8.0)
    model, grid, element = plate(k=k)
    model.apply(grid.gauge(2.0, 1.5, 3.0, 1.0).loads(-5.0))
    solution = model.solve()
    x, y = np.meshgrid(np.convolve(X, [0.5, 0.5], "valid"), [1, 2.5], indexing="ij")
    length, width = np.meshgrid(np.diff(X), np.diff(Y), indexing="ij")
    pushed = -k * (length * width).ravel() * solution.read(grid.gauge(x, y, length, width))
    assert pushed.sum() == approx(5.0)
    solution.write(tmp_path / "a.vtu")
    points, fields, _ = read_vtu(tmp_path / "a.vtu")
    assert fields["deflection"] == approx(solution.read(grid.gauge(*points[:, :2].T)))
    assert solution.peak(element, "deflection").value.max() >= np.abs(fields["deflection"]).max()


def test_a_free_curl_has_no_moment_and_other_kinds_are_refused():
    model, grid, element = plate()
    model.fix(grid.nodes[[0, 0, -1], [0, -1, 0]], "c")
    model.distribute(element, Curl(0.01))
    solution = model.solve()
    assert solution.read(grid.gauge(3.5, 0.0)) == approx(-0.01 * 7**2 / 8)
    assert solution.table(element)["moment_y"] == approx(0, abs=1e-9)
    model.distribute(element, PointLoad(1.0, at=0.5))
    with pytest.raises(fd.ModelError, match="SplinePlate does not take a PointLoad"):
        model.solve()
    with pytest.raises(fd.ModelError, match="off the plate"):
        grid.gauge(7.5, 1.0)
