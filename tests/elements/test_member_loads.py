"""Point loads, linear loads and curls on beams, against closed forms and split members."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from fem_dowel import Model, ModelError
from fem_dowel import elements as el
from fem_dowel.elements import Curl, LinearLoad, PointLoad

EI, K = 7.0, 28.0  # beta = 1
BEAMS = {
    "free": lambda n: el.TimoshenkoBeam(n, EI, GA=9.0),
    "winkler": lambda n: el.WinklerBeam(n, EI, K, GA=90.0),
    "repeated roots": lambda n: el.TwoParameterBeam(n, EI, K, kb=28.0),
    "string": lambda n: el.TwoParameterBeam(n, EI, 0.0, kb=11.0, GA=50.0),
    "cubic": lambda n: el.CubicBeam(n, EI),
    "twin": lambda n: el.TwinBeam(n, EI, 90.0, K, kb=2.0, GA=60.0),
    "three": lambda n: el.ThreeParameterBeam(n, EI, 90.0, K, ks=3.0),
}


def propped(name, places):
    """Members between these places, clamped at the first and pinned at the last."""
    model, layers = Model(), 2 if name in ("twin", "three") else 1
    nodes = model.add_nodes(np.repeat(places, layers)).reshape(-1, layers)
    beams = [model.add(BEAMS[name](np.r_[a, b])) for a, b in pairwise(nodes)]
    model.fix(nodes[[0, -1]], "w")
    model.fix(nodes[0], "theta")
    return model, nodes, beams


def assert_alike(whole, beam, split, pieces, cuts, tolerance=1e-9):
    shares = np.array([0.001, 0.3, 0.8, 0.999])
    parts = [
        vars(split.along(piece, shares * (b - a)))
        for piece, (a, b) in zip(pieces, pairwise(cuts), strict=True)
    ]
    found = vars(
        whole.along(beam, np.concatenate([a + shares * (b - a) for a, b in pairwise(cuts)]))
    )
    for field in found.keys() - {"x"}:
        wanted = np.concatenate([part[field] for part in parts])
        assert found[field] == approx(wanted, abs=tolerance * np.abs(wanted).max()), field
    for field in ("shear", "moment", "deflection"):
        wanted = max(split.peak(piece, field).value for piece in pieces)
        assert whole.peak(beam, field).value == approx(wanted, rel=1e-6), field


@pytest.mark.parametrize("length", [1e-3, 3.0, 200.0])
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("name", BEAMS)
def test_a_member_acts_as_if_split_at_its_loads(name, way, length):
    cuts = length * np.array([0.0, 0.2, 0.45, 0.7, 1.0])
    model, _, (beam,) = propped(name, way * cuts[[0, -1]])
    model.distribute(beam, PointLoad(-5.0, at=cuts[2], moment=2.0))
    model.distribute(beam, LinearLoad(-3 / length, 7 / length, start=cuts[1], stop=cuts[3]))
    model.distribute(beam, Curl(0.01))
    split, nodes, pieces = propped(name, way * cuts)
    split.load(nodes[2, 0], "w", -5.0)
    split.load(nodes[2, 0], "theta", 2.0)
    split.distribute(pieces[1], LinearLoad(-3 / length, 2 / length))
    split.distribute(pieces[2], LinearLoad(2 / length, 7 / length))
    for piece in pieces:
        split.distribute(piece, Curl(0.01))
    assert_alike(model.solve(), beam, split.solve(), pieces, cuts, 1e-8)


@pytest.mark.parametrize("name", BEAMS)
def test_a_linear_load_is_the_sum_of_its_point_loads(name):
    points, weights = np.polynomial.legendre.leggauss(12)
    model, _, (beam,) = propped(name, [3.0, 0.0])
    model.distribute(beam, LinearLoad(1.0, 5.0, 0.5, 2.5), "linear")
    for point, weight in zip(points, weights, strict=True):
        model.distribute(beam, PointLoad((3 + 2 * point) * weight, 1.5 + point), "points")
    linear, summed = (solution.end_forces(beam) for solution in model.solve_cases().values())
    assert linear == approx(summed, abs=1e-11)


def on_a_bed(length):
    model = Model()
    return model, model.add(el.WinklerBeam(model.add_nodes([0.0, length]), EI, K))


@pytest.mark.parametrize("length", [100.0, 1e7])
def test_hetenyis_infinite_beam(length):
    model, beam = on_a_bed(length)
    at, x = 0.4 * length, np.array([0.0, 0.25, 1.0, 4.0])
    model.distribute(beam, PointLoad(-10.0, at), "force")
    model.distribute(beam, PointLoad(at=at, moment=6.0), "moment")
    model.distribute(beam, LinearLoad(-2.0, -2.0, at - 1, at + 5), "patch")
    force, moment, patch = model.solve_cases().values()
    B, D = np.exp(-x) * np.sin(x), np.exp(-x) * np.cos(x)
    along = force.along(beam, at + x)
    assert along.deflection == approx(-10 / (2 * K) * (D + B))
    assert along.moment == approx(10 / 4 * (D - B))
    assert along.shear == approx(-5 * D)
    assert force.peak(beam, "shear", "max") == approx((5.0, at))
    assert force.peak(beam, "shear", "min") == approx((-5.0, at))
    assert moment.along(beam, at + x).deflection == approx(6 / K * B)
    assert moment.along(beam, at + x).moment == approx(-3 * D)
    assert moment.peak(beam, "moment", "max").value == approx(3.0)
    ends = np.exp(-1 - x) * np.cos(1 + x) + np.exp(x - 5) * np.cos(5 - x)
    assert patch.along(beam, at + x).deflection == approx(-(2 - ends) / K)


@pytest.mark.parametrize("length", [0.01, 1.0, 6.0])
def test_hetenyis_finite_beam_loaded_at_its_middle(length):
    model, beam = on_a_bed(length)
    model.distribute(beam, PointLoad(-10.0, length / 2))
    s, c, sh, ch = (f(length) for f in (np.sin, np.cos, np.sinh, np.cosh))
    along = model.solve().along(beam, length / 2)
    assert along.deflection == approx(-5 / K * (ch + c + 2) / (sh + s), rel=1e-6)
    assert along.moment == approx(2.5 * (ch - c) / (sh + s), rel=1e-6)


def test_a_free_beam_on_a_bed_follows_a_linear_load_without_bending():
    model, beam = on_a_bed(9.0)
    model.distribute(beam, LinearLoad(-1.0, -10.0))
    table = model.solve().table(beam)
    assert table["deflection"] == approx(-(1 + table["x"]) / K)
    assert table["moment"] == approx(0, abs=1e-12)


@pytest.mark.parametrize("at", [0.0, 1e-14, 1e-10, 3 - 1e-10, 3.0, 3 + 1e-12])
@pytest.mark.parametrize("name", BEAMS)
def test_a_load_at_an_end_goes_to_that_node(name, at):
    _, nodes, (beam,) = propped(name, [0.0, 3.0])
    xyz = np.outer(np.repeat([0.0, 3.0], nodes.shape[1]), [1, 0, 0])[None]
    wanted = np.zeros((2, nodes.shape[1], 2))
    wanted[round(at / 3), 0] = 5.0, -2.0
    forces = beam.fixed_end_forces(xyz, PointLoad(-5.0, at, 2.0))[0]
    assert forces == approx(wanted.ravel(), abs=1e-8)


@pytest.mark.parametrize("at", [0.0, 0.3])
def test_a_load_over_a_support_is_no_shear_in_the_member(at):
    model, _, (beam,) = propped("free", [0.1, 0.4])  # its length is 0.3 and a rounding error
    model.distribute(beam, PointLoad(-5.0, at))
    assert model.solve().peak(beam, "shear").value == approx(0, abs=1e-12)


def test_a_narrow_linear_load_is_a_point_load():
    model, beam = on_a_bed(4.0)
    model.distribute(beam, LinearLoad(0.0, -(2.0**31), 1.0, 1 + 2.0**-30), "narrow")
    model.distribute(beam, PointLoad(-1.0, 1.0), "point")
    narrow, point = (s.along(beam, [0.0, 2.0]).deflection for s in model.solve_cases().values())
    assert narrow == approx(point, rel=1e-8)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("at", [0.0, 1.5, 500.0])
def test_an_endless_beam_is_a_very_long_one(way, at):
    found = []
    for ends in ([0.0], [0.0, way * 600.0]):
        model = Model()
        nodes, bed = model.add_nodes(ends), (EI, K, 5.0, 80.0)
        endless = len(ends) == 1
        make = (
            el.SemiInfiniteBeam(nodes, *bed, way) if endless else el.TwoParameterBeam(nodes, *bed)
        )
        beam = model.add(make)
        for load in (PointLoad(-50, at, 2.0), LinearLoad(1, 3, at + 1, at + 4), Curl(0.1), -2.0):
            model.distribute(beam, load)
        solution = model.solve()
        fields = vars(solution.along(beam, [0.0, 0.7, at + 0.1, at + 2, at + 60]))
        found.append([*np.ravel(list(fields.values())), *solution.peak(beam, "shear")])
    assert found[0] == approx(found[1], abs=1e-9)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("name", ["free", "cubic", "twin"])
def test_a_curl_bends_a_free_beam_without_stress(name, way):
    model, layers = Model(), 2 if name == "twin" else 1
    nodes = model.add_nodes(np.repeat([0.0, way * 100.0], layers))
    beam = model.add(BEAMS[name](nodes))
    model.fix(nodes, "w")
    model.distribute(beam, Curl(1e-5))
    solution = model.solve()
    assert solution.along(beam, 50.0).deflection == approx(-0.0125)
    assert solution.peak(beam, "moment").value == approx(0, abs=1e-12)


def test_a_pair_loads_the_concrete():
    model, _, (beam,) = propped("three", [0.0, 3.0])
    model.distribute(beam, (0.0, PointLoad(-5.0, 1.0, 2.0)), "point")
    model.distribute(beam, (LinearLoad(1.0, 1.0), LinearLoad(-4.0, -4.0)), "linear")
    split, nodes, pieces = propped("three", [0.0, 1.0, 3.0])
    split.load(nodes[1, 1], "w", -10.0)
    split.load(nodes[1, 1], "theta", 4.0)
    for piece in pieces:
        split.distribute(piece, (3.0, -12.0))
    assert_alike(model.solve({"point": 2, "linear": 3}), beam, split.solve(), pieces, [0, 1, 3])


def test_each_member_of_a_set_has_its_own_load():
    model = Model()
    nodes = model.add_nodes([0.0, 10.0, 28.0, 20.0, 30.0, 36.0])
    beams = model.add(el.TimoshenkoBeam(nodes.reshape(3, 2), EI))
    model.fix(nodes, "w")
    model.distribute(beams, PointLoad([-1.0, -2.0, -3.0], at=[3.0, 6.0, 6.0]), "point")
    model.distribute(beams, LinearLoad(0.0, [-1.0, -2.0, 0.0]), "triangle")
    point, triangle = model.solve({"point": 2.0}), model.solve("triangle")
    assert point.peak(beams, "moment").value == approx([4.2, 6.0, 0.0])  # P a b / L
    assert point.peak(beams, "moment").x[:2] == approx([3.0, 6.0])
    assert triangle.peak(beams, "moment").value == approx(np.array([100, 128, 0]) / 9 / 3**0.5)
    table = point.table(beams, points=2)
    assert table["shear"][table["element"] == 0] == approx([1.4, 1.4, -0.6, -0.6])


@pytest.mark.parametrize(
    ("load", "message"),
    [
        (PointLoad(1.0, 3.01), "at = 3.01 is outside its length, 0 to 3"),
        (PointLoad(1.0, -1.0), "off the member"),
        (PointLoad(np.nan, 1.0), "force must be finite"),
        (PointLoad([1.0, 2.0], 1.0), "force needs 1"),
        (LinearLoad(1.0, 1.0, stop=4.0), "stop = 4 is outside"),
        (LinearLoad(1.0, 1.0, 2.0, 1.0), "start must not lie past its stop"),
    ],
)
def test_a_bad_load_is_refused(load, message):
    model, beam = on_a_bed(3.0)
    model.distribute(beam, load)
    with pytest.raises(ModelError, match=message):
        model.solve()


def test_a_load_needs_its_place():
    with pytest.raises(ModelError, match="needs at="):
        PointLoad(1.0)
    model = Model()
    beam = model.add(el.SemiInfiniteBeam(model.add_nodes([0.0]), EI, K))
    model.distribute(beam, LinearLoad(1.0, 2.0))
    with pytest.raises(ModelError, match="needs a stop"):
        model.solve()


def test_a_cubic_beams_forces_follow_from_statics():
    model, _, (beam,) = propped("cubic", [0.0, 100.0])
    model.distribute(beam, -1.0)
    assert model.solve().along(beam, [0, 62.5, 100]).moment == approx([-1250, 703.125, 0], abs=1e-9)

    found = []
    for kind in (el.CubicBeam, el.TwoParameterBeam):
        model = Model()
        nodes = model.add_nodes(np.arange(10.0))
        bar = model.add(kind(np.c_[nodes[1:], nodes[:-1]], EI=7.2066e6, k=2.25e6, kb=1e6))
        model.load(0, "w", -1000.0)
        found.append(vars((solution := model.solve()).along(bar, np.linspace(0, 1, 5))))
        assert solution.peak(bar, "shear").value.max() == approx(1000.0)
    for name, exact in found[1].items():
        assert found[0][name] == approx(exact, abs=2e-3 * np.abs(exact).max()), name


def test_a_curl_closes_a_free_arch():
    """A half circle of radius 1, clamped at its left end: its tip turns by pi c."""
    model = Model()
    arch = model.add(el.Arch(model.add_nodes([-1.0, 1.0]), np.pi, EI, 50.0, 0.0))
    for dof in arch.dofs:
        model.fix(0, dof)
    model.distribute(arch, Curl(0.01))
    solution = model.solve()
    moved = [solution.displacement(1, dof) for dof in arch.dofs]
    assert moved == approx([-0.02, 0.01 * np.pi, 0.01 * np.pi])
    assert solution.peak(arch, "moment").value == approx(0, abs=1e-12)
