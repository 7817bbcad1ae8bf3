"""Thick plates on meshes of every kind, against closed forms and independent solutions."""

import json

import meshio
import numpy as np
import pytest
from meshes import KINDS, plated, square
from pytest import approx
from scipy.spatial import Delaunay
from support import DATA, ROOT, read_vtu

import fem_dowel as fd
from fem_dowel import Model, ModelError
from fem_dowel.elements import Curl, Link, PlateGrid, PlateMesh, ThickPlate, ThinPlate

NU = 0.3
EXPECTED = json.loads((DATA / "outlines" / "expected.json").read_text())
every_kind = pytest.mark.parametrize("kind", KINDS)


def linear(kind):
    return not kind[-1].isdigit()


def concrete(h, E, nu):
    """D, GA and Poisson's ratio."""
    return E * h**3 / (12 * (1 - nu**2)), 5 / 6 * E / (2 * (1 + nu)) * h, nu


def reference(name):
    case, model = EXPECTED[name], Model()
    slabs = [PlateMesh(model, DATA / "outlines" / file) for file in case["meshes"]]
    section = concrete(case["h"], case["E"], case["nu"])
    for cells in (cells for slab in slabs for cells in slab.cells):
        plate = model.add(ThickPlate(cells, *section, case["k"], case.get("lift_off", False)))
        model.distribute(plate, case.get("pressure", 0.0))
        model.distribute(plate, Curl(case.get("curl", 0.0)))
    wheel = slabs[0].gauge(*case["wheel"][:4])
    model.apply(wheel.loads(-case["wheel"][4]))
    return case, model, slabs, wheel


def close_to(case, key):
    return approx(case[key], abs=case["tolerance"] * np.abs(case[key]).max())


def test_the_skewed_joint():
    case, model, (before, after), wheel = reference("skew")
    ends = np.swapaxes(case["dowels"], 0, 1)
    dowels = model.add(Link(after.line(*ends) - before.line(*ends), case["dowel_stiffness"]))
    solution = model.solve()
    assert -solution.read(wheel)[0] == close_to(case, "deflection")
    assert dowels.forces(solution.state(dowels)) == close_to(case, "dowel_shear")
    drawn = solution.mesh()
    dots = drawn.points[dict(drawn.cells)["vertex"][:, 0], :2]
    assert dots == approx(ends.mean(axis=0), abs=60)


def test_the_curled_slab_round_a_manhole(tmp_path):
    case, model, (slab,), wheel = reference("manhole")
    solution = model.solve()
    assert -solution.read(wheel)[0] == close_to(case, "deflection")
    probes = slab.gauge(*np.transpose(case["probes"]))
    assert -solution.read(probes) == close_to(case, "probe_deflection")

    titles = [axes.get_title() for axes in solution.plot().axes]
    assert titles == ["deflection (up)", "reaction", "moment_x", "moment_y"]

    solution.write(tmp_path / "slab.vtu")
    points, fields, _ = read_vtu(tmp_path / "slab.vtu")
    assert fields["deflection"] == approx(solution.read(slab.gauge(*points.T[:2])), abs=1e-9)
    assert fields["reaction"] == approx(case["k"] * np.maximum(-fields["deflection"], 0))


def simply_supported(model, plates):
    """The solution of the unit square under a unit pressure."""
    for axis, along in enumerate(("theta_y", "theta")):
        edges = np.flatnonzero(np.abs(model.coordinates[:, axis] - 0.5) > 0.4999)
        model.fix(edges, "w")
        model.fix(edges, along)
    for plate in plates:
        model.distribute(plate, 1.0)
    return model.solve()


def navier(GA):
    """The deflection at the centre for D = 1, by Navier's series."""
    m, n = np.pi * np.mgrid[1:400:2, 1:400:2]
    wave = m**2 + n**2
    return np.sum(16 / (m * n) * np.sin(m / 2) * np.sin(n / 2) * (1 / wave**2 + 1 / (GA * wave)))


def navier_error(kind, count, thickness, jitter):
    GA = 5 * (1 - NU) / thickness**2
    model, slab, plates = plated(square(kind, count, jitter), 1.0, GA, NU)
    centre = simply_supported(model, plates).read(slab.gauge(0.5, 0.5))[0]
    return abs(centre / navier(GA) - 1)


@every_kind
@pytest.mark.parametrize("thickness", [0.2, 1e-2, 1e-4])
def test_naviers_plate_from_thick_to_very_thin(kind, thickness):
    count, tolerance = (16, 0.012) if linear(kind) else (8, 1e-3)
    assert navier_error(kind, count, thickness, jitter=0.15) < tolerance


@pytest.mark.parametrize(("kind", "rate"), [("triangle", 1.8), ("triangle6", 3.0)])
def test_thin_triangles_converge_at_their_rate(kind, rate):
    coarse, fine = (navier_error(kind, count, 1e-3, jitter=0.0) for count in (6, 12))
    assert np.log2(coarse / fine) > rate


@pytest.mark.parametrize("thickness", [1e-2, 1e-3])
@pytest.mark.parametrize(
    ("kind", "order", "count", "shear"),
    [("triangle", 1, 16, 0.07), ("triangle6", 2, 8, 0.25), (None, 1, 16, 0.07), (None, 2, 8, 0.3)],
)
def test_triangles_give_the_forces_of_a_thin_plate(kind, order, count, shear, thickness):
    """Timoshenko and Woinowsky-Krieger, table 8. Without a kind, each is a collapsed square."""
    section = 1.0, 5 * (1 - NU) / thickness**2, NU
    if kind:
        model, _, (plate,) = plated(square(kind, count), *section)
    else:
        mesh, model = square("triangle", count), Model()
        r, s = np.indices((order + 1,) * 2).reshape(2, -1, 1) / order
        a, b, c = mesh.points[mesh.cells[0].data].transpose(1, 0, 2)[:, :, None]
        places = ((1 - r) * ((1 - s) * a + s * b) + r * c).round(12).reshape(-1, 2)
        places, cells = np.unique(places, axis=0, return_inverse=True)
        model.add_nodes(places)
        plate = model.add(ThickPlate(cells.reshape(len(a), -1), *section))
    solution = simply_supported(model, [plate])
    w, M, Q = (solution.peak(plate, f).value.max() for f in ("deflection", "moment_x", "shear_x"))
    assert w == approx(0.004062, rel=0.01)
    assert approx(0.0479, rel=0.04) == M
    assert approx(0.338, rel=shear) == Q


def test_a_linear_triangle_is_the_same_however_it_is_listed():
    corners = [[0.0, 0.0], [3.0, 0.5], [1.0, 2.0]]
    found = []
    for row in ([0, 1, 2], [2, 1, 0], [0, 1, 2, 2], [1, 1, 0, 2], [0, 2, 0, 1]):
        model = Model()
        model.add_nodes(corners)
        model.add(ThickPlate(row, 1.0, 30.0, NU, k=2.0))
        found.append(model.assemble().stiffness.toarray())
    np.testing.assert_allclose(found, [found[0]] * 5, atol=1e-12)


@every_kind
@pytest.mark.parametrize("GA", [10.0, 1e6])
def test_a_patch_takes_constant_curvature(kind, GA):
    model, slab, plates = plated(square(kind, 3, jitter=0.25), 1.0, GA, NU)
    x, y, _ = model.coordinates.T
    exact = {
        "w": 1 + x - y + x**2 + 3 * x * y - 2 * y**2,
        "theta": 1 + 2 * x + 3 * y,
        "theta_y": -1 + 3 * x - 4 * y,
    }
    for dof, values in exact.items():
        model.fix(slab.boundary, dof, values[slab.boundary])
    solution = model.solve()
    assert solution.displacement(slab.nodes, "w") == approx(exact["w"], abs=1e-8)
    moments = {"moment_x": 2 - 4 * NU, "moment_y": 2 * NU - 4, "moment_xy": 3 * (1 - NU)}
    for table in map(solution.table, plates):
        for name, value in (moments | {"shear_x": 0, "shear_y": 0}).items():
            np.testing.assert_allclose(table[name], value, atol=1e-5, err_msg=name)


@pytest.mark.parametrize("size", [3, 6])
def test_only_rigid_motions_of_a_triangle_are_free_of_energy(size):
    xyz = np.array([[0, 0], [2, 0], [0.5, 1], [1, -0.1], [1.3, 0.5], [0.25, 0.5]])[:size]
    K = ThickPlate(range(size), 1.0, 100.0, NU).stiffness(np.pad(xyz, ((0, 0), (0, 1)))[None])
    assert np.sum(np.linalg.eigvalsh(K[0]) < 1e-9) == 3


def circle(rings, quadratic):
    """Triangles in a circle of radius 1, whose edge is curved if they are quadratic."""
    turns = [
        r / rings * np.exp(2j * np.pi * np.arange(6 * r) / (6 * r)) for r in range(1, rings + 1)
    ]
    points = np.concatenate([[0], *turns])
    cells = Delaunay(np.c_[points.real, points.imag]).simplices
    if quadratic:
        pairs = np.sort(np.stack([cells, np.roll(cells, -1, axis=1)], axis=2).reshape(-1, 2))
        pairs, sides = np.unique(pairs, axis=0, return_inverse=True)
        middles, on_edge = points[pairs].mean(axis=1), (np.abs(points[pairs]) > 0.999).all(axis=1)
        middles[on_edge] /= np.abs(middles[on_edge])
        points, cells = np.r_[points, middles], np.c_[cells, len(points) + sides.reshape(-1, 3)]
    return meshio.Mesh(np.c_[points.real, points.imag], {"triangle" + "6" * quadratic: cells})


@pytest.mark.parametrize(("rings", "quadratic", "tolerance"), [(12, False, 0.01), (6, True, 1e-3)])
@pytest.mark.parametrize("thickness", [0.2, 1e-3])
@pytest.mark.parametrize("clamped", [True, False])
def test_a_circular_plate(rings, quadratic, tolerance, thickness, clamped):
    """Kirchhoff's closed forms, plus the shear deflection q (1 - r^2) / (4 GA)."""
    GA = 5 * (1 - NU) / thickness**2
    model, slab, (plate,) = plated(circle(rings, quadratic), 1.0, GA, NU)
    for dof in plate.dofs if clamped else ["w"]:
        model.fix(slab.boundary, dof)
    model.distribute(plate, 1.0)
    r = np.array([0.0, 0.3, 0.55, 0.9])
    exact = (1 - r**2) * (((1 if clamped else (5 + NU) / (1 + NU)) - r**2) / 64 + 1 / (4 * GA))
    found = model.solve().read(slab.gauge(0.6 * r, 0.8 * r))
    assert found == approx(exact, abs=tolerance * exact[0])


def test_gauges_follow_a_curved_edge():
    model, slab, _ = plated(circle(3, True), 1.0, 10.0, NU, k=1.0)
    x, y, _ = model.coordinates.T
    model.fix(slab.nodes, "w", 1 + 2 * x - y)
    solution, turn = model.solve(), np.linspace(0, 6, 50)
    x, y = np.cos(turn), np.sin(turn)
    assert solution.read(slab.gauge(x, y)) == approx(1 + 2 * x - y, abs=1e-3)
    inscribed = slab.gauge(0.4, 0.3, 2 * 0.4, 2 * 0.3)
    assert solution.read(inscribed) == approx(1.5, abs=1e-4)
    with pytest.raises(ModelError, match="off the edge"):
        slab.gauge(0.41, 0.31, 2 * 0.4, 2 * 0.3)


@pytest.mark.parametrize("kind", ["triangle", "triangle6+quad9"])
def test_a_stiff_slab_lifts_off_as_a_rigid_footing_does(kind):
    """Under a force e from its edge it bears over 3 e, with a peak pressure of 2 P / (3 e)."""
    model, slab, plates = plated(square(kind, 10), 1e4, 1e6, NU, k=1.0, lift_off=True)
    model.apply(slab.line([0.2, 0], [0.2, 1]).loads(-1.0))
    solution = model.solve()
    assert solution.read(slab.gauge([0, 0.6, 1], 0.5)) == approx([-10 / 3, 0, 20 / 9], abs=1e-3)
    for plate in plates:
        share = solution.acting(plate).supported_share(solution.state(plate).xyz)
        assert share == approx(0.6)
    with pytest.raises(ModelError, match="lift"):
        solution.under(slab.gauge(0.5, 0.5).loads(1.0))


def test_a_thin_curled_slab_lifts_off_as_a_thin_plate_does():
    D, k, places = 1.0, 3000.0, ([0.0, 0.5, 0.5], [0.0, 0.0, 0.5])
    model, slab, _ = plated(square("triangle6+quad9", 8), D, 1e6, NU, k, lift_off=True)
    thin = Model()
    grid = PlateGrid(thin, *[np.linspace(0, 1, 13)] * 2)
    thin.add(ThinPlate(grid.cells, D, NU, k, lift_off=True))
    for each in (model, thin):
        for plate in each.elements:
            each.distribute(plate, -1.0)
            each.distribute(plate, Curl(0.03))
    wanted = thin.solve().read(grid.gauge(*places))
    assert wanted[0] > 0 > wanted[2]
    assert model.solve().read(slab.gauge(*places)) == approx(wanted, abs=0.005 * wanted[0])


def test_rectangles_agree_with_the_joint_recipe():
    """The recipe's slabs are thin plates, so here the shear strain is made negligible."""
    recipe = fd.run(ROOT / "examples" / "joint.toml").to_dict("us")["results"]
    model, slabs = Model(), []
    for way in (-1, 1):  # in inches and pounds, with cells that shrink towards the loaded corner

        def graded(points, way=way):
            return [180, 0] + (0.3 * points + 0.7 * points**2) * [way * 180, 144]

        slabs.append(PlateMesh(model, square("triangle6+quad9", 14, 0.1, graded)))
        for cells in slabs[-1].cells:
            D, GA, poisson = concrete(10.0, 4e6, 0.15)
            model.add(ThickPlate(cells, D, 1e4 * GA, poisson, k=200.0))
    before, after = (slab.gauge(180, recipe["dowel_positions"], 0, 1.25) for slab in slabs)
    dowels = model.add(Link(after - before, recipe["dowel_stiffness"]))
    model.apply(slabs[0].gauge(175, 5, 10, 10).loads(-9000.0))
    solution = model.solve()
    shears = dowels.forces(solution.state(dowels))
    assert shears == approx(recipe["dowel_shear"], abs=0.005 * recipe["max_dowel_shear"])
    deflections = -solution.read(slabs[0].gauge(180, [0, 36]))
    assert deflections == approx([recipe["max_deflection"], *recipe["probe_deflection"]], rel=0.003)
