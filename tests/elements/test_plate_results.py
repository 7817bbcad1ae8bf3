"""Tables, peaks and curls of both plates."""

import numpy as np
import pytest
from pytest import approx

from fem_dowel import Model, envelope
from fem_dowel.elements import Curl, PlateGrid, ThickPlate, ThinPlate


def test_moments_are_not_averaged_across_a_rib():
    model = Model()
    grid = PlateGrid(model, np.linspace(0, 100, 11), [0.0, 12.0, 24.0, 36.0])
    D = np.where(model.coordinates[grid.cells, 1].mean(axis=1) == 18, 8e6, 1e6)
    plate = model.add(ThinPlate(grid.cells, D, poisson=0.0))
    for dof in ("w", "wy", "wxy"):
        model.fix(grid.nodes[[0, -1]], dof)
    model.fix(grid.nodes[[0, -1]], "wx", [[-0.05], [0.05]])
    solution = model.solve()
    assert solution.mesh().fields["moment_x"] == approx(0.001 * D.repeat(4))
    table = solution.table(plate)
    assert table["moment_x"] == approx(0.001 * D[table["element"]])


def one_element(thick):
    """100 by 60, on three corners."""
    model = Model()
    if not thick:
        grid = PlateGrid(model, [0, 100], [0, 60])
        model.fix(grid.nodes[[0, 0, 1], [0, 1, 0]], "w")
        return model, model.add(ThinPlate(grid.cells, 3e8, 0.15))
    nodes = model.add_nodes([[x, y] for y in (0, 30, 60) for x in (0, 50, 100)])
    model.fix([0, 2, 6], "w")
    return model, model.add(ThickPlate(nodes, 3e8, 1e7, 0.15))


@pytest.mark.parametrize("thick", [False, True])
def test_a_free_plate_curls_without_stress_and_peaks_between_its_nodes(thick):
    model, plate = one_element(thick)
    model.distribute(plate, Curl(1e-5), "night")
    solution = model.solve("night")
    table = solution.table(plate)
    x, y = table["x"], table["y"]
    assert table["deflection"] == approx(5e-6 * (x * (x - 100) + y * (y - 60)), abs=1e-12)
    for name in ("moment_x", "moment_y", "moment_xy"):
        assert table[name] == approx(0, abs=1e-6)
    value, place = solution.peak(plate, "deflection", "signed")
    assert (value.item(), *place.ravel()) == approx((-0.017, 50, 30))
    low, high = envelope([solution, model.solve({"night": -2})], plate, "deflection")
    assert (low.min(), high.max()) == approx((-0.017, 0.034))


@pytest.mark.parametrize("thick", [False, True])
def test_a_plate_held_flat_takes_the_whole_moment_of_its_curl(thick):
    model, plate = one_element(thick)
    for dof in plate.dofs:
        model.fix(plate.nodes, dof)
    model.distribute(plate, Curl(1e-5))
    assert model.solve().table(plate)["moment_y"] == approx(-3e8 * 1.15 * 1e-5)
