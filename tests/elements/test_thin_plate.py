"""The thin plate, its grid and the link, against closed forms."""

import numpy as np
import pytest

from fem_dowel import Model, ModelError
from fem_dowel.core import contact
from fem_dowel.elements import Curl, Link, PlateGrid, ThinPlate

X, Y = [0, 0.7, 2.0, 2.4, 4.0], [0, 1.1, 1.5, 3.0]


def plate(x=X, y=Y, **options):
    model = Model()
    grid = PlateGrid(model, x, y)
    return model, grid, model.add(ThinPlate(grid.cells, 5.0, 0.3, **options))


def test_patch_test():
    """With its edge held to a quadratic, an uneven mesh takes it inside, with constant moments."""
    model, grid, element = plate()
    x, y, _ = model.coordinates.T
    exact = {
        "w": x**2 + 3 * x * y - 2 * y**2,
        "wx": 2 * x + 3 * y,
        "wy": 3 * x - 4 * y,
        "wxy": 3 + 0 * x,
    }
    edge = np.setdiff1d(grid.nodes, grid.nodes[1:-1, 1:-1])
    for dof, values in exact.items():
        model.fix(edge, dof, values[edge])
    solution = model.solve()
    np.testing.assert_allclose(
        solution.displacement(np.arange(len(x)), "w"), exact["w"], atol=1e-11
    )
    fields = element.corner_fields(solution.state(element))
    for name, moment in (("x", 5 * (2 - 1.2)), ("y", 5 * (0.6 - 4)), ("xy", 5 * 0.7 * 3)):
        np.testing.assert_allclose(fields[f"moment_{name}"], moment, rtol=1e-10)
    # The mean of the quadratic over a rectangle that follows no lines.
    mean = 1.9**2 + 2.2**2 / 12 + 3 * 1.9 * 1.3 - 2 * (1.3**2 + 0.9**2 / 12)
    assert solution.read(grid.gauge(1.9, 1.3, 2.2, 0.9)) == pytest.approx(mean)


def test_convergence_to_naviers_plate():
    m, n = np.meshgrid(*[np.arange(1, 2000, 2.0)] * 2)
    terms = (
        16
        * (-1) ** ((m + n) / 2 - 1)
        / (np.pi**2 * m * n * (5 * np.pi**4 * (m**2 + n**2) ** 2 + 70))
    )
    exact = np.array([terms.sum(), -5 * np.pi**2 * (terms * (m**2 + 0.3 * n**2)).sum()])
    errors = []
    for count in (8, 16):
        model, grid, element = plate(*[np.linspace(0, 1, count + 1)] * 2, k=70.0)
        for nodes, slope in ((grid.nodes[[0, -1]], "wy"), (grid.nodes[:, [0, -1]], "wx")):
            model.fix(nodes, "w")
            model.fix(nodes, slope)
        model.distribute(element, 1.0)
        solution = model.solve()
        centre = element.nodes == grid.nodes[count // 2, count // 2]
        fields = element.corner_fields(solution.state(element))
        errors.append([fields[name][centre][0] for name in ("deflection", "moment_x")] - exact)
    np.testing.assert_allclose(np.log2(errors[0] / errors[1]), [4, 2], atol=0.1)


def test_a_free_plate_curls_without_stress():
    model, grid, element = plate()
    for dof in ("w", "wx", "wy"):
        model.fix(grid.nodes[0, 0], dof)
    model.distribute(element, Curl(0.01))
    solution = model.solve()
    assert solution.displacement(grid.nodes[-1, -1], "w") == pytest.approx(0.01 * 25 / 2)
    fields = element.corner_fields(solution.state(element))
    np.testing.assert_allclose([fields["moment_x"], fields["moment_y"]], 0, atol=1e-11)


def test_reciprocity_and_flexibility():
    model, grid, _ = plate(k=2.0)
    tyre, point = grid.gauge(0.9, 0.6, 1.0, 0.8), grid.gauge(3.3, 2.9)
    model.apply(tyre.loads(1.0), "tyre")
    model.apply(point.loads(1.0), "point")
    under_tyre, under_point = model.solve_cases().values()
    assert under_tyre.read(point) == pytest.approx(under_point.read(tyre), rel=1e-10)
    assert model.assemble().flexibility(tyre, point)[0] == pytest.approx(under_tyre.read(point))


def test_a_stiff_footing_lifts_off_as_statics_says():
    """Loaded at a from its end, it bears over 3 a with a peak pressure of 2 P / (3 a b)."""
    model, grid, element = plate(np.linspace(0, 12, 25), [0, 2], k=1e-5, lift_off=True)
    model.apply(grid.gauge(2.0, 1.0, 0.0, 2.0).loads(-6.0))
    solution = model.solve()
    assert solution.displacement(grid.nodes[0, 0], "w") * 1e-5 == pytest.approx(-1.0, rel=1e-3)
    assert solution.acting(element).supported_share(solution.state(element).xyz) == pytest.approx(
        0.5
    )


def test_a_one_way_support_under_no_load_uplift_and_too_few_passes(monkeypatch):
    model, grid, element = plate(k=2.0, lift_off=True)
    assert not model.solve().displacement(grid.nodes, "w").any()
    model.load(grid.nodes[1, 1], "w", -1.0)
    with monkeypatch.context() as patch:
        patch.setattr(contact, "MAX_PASSES", 1)
        with pytest.raises(ModelError, match="did not converge"):
            model.solve()
    model.distribute(element, 1.0)
    with pytest.raises(ModelError, match="lift the model off its supports"):
        model.solve()


@pytest.mark.parametrize(("force", "shear"), [(0.05, 0.0), (1.0, 0.3), (-1.0, -0.3)])
def test_a_loose_link_bears_once_its_gap_closes(force, shear):
    """Two rigid plates on springs of 1: the step F - 2 V equals the gap 0.1 plus V / 1."""
    model = Model()
    grid = PlateGrid(model, [0, 1, 1, 2], [0, 1])
    model.add(ThinPlate(grid.cells, 1e7, 0.3, 1.0))
    first, second = grid.gauge(0.5, 0.5, 1, 1), grid.gauge(1.5, 0.5, 1, 1)
    link = model.add(Link(first - second, 1.0, looseness=0.1))
    model.apply(first.loads(force))
    assert link.forces(model.solve().state(link)) == pytest.approx(shear, abs=1e-6)


def test_bad_grids_and_gauges_are_refused():
    for lines in ([0, 2, 1], [0, 0, 1], [0, 1, 1, 1, 2], [0]):
        with pytest.raises(ModelError, match="x must be rising"):
            PlateGrid(Model(), lines, Y)
    model, grid, _ = plate(k=1.0)
    with pytest.raises(ModelError, match=r"x = 3\.9 reaches off"):
        grid.gauge(3.9, 1.0, 0.3, 0.3)
    with pytest.raises(ModelError, match="no joint runs along y at 2"):
        grid.sides("y", 2.0, 1.0)
    model.add(ThinPlate(grid.cells[0, ::-1], 1.0, 0.2))
    with pytest.raises(ModelError, match="counter-clockwise"):
        model.solve()
