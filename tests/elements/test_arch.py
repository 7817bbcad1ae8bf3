"""The arch against closed forms, a Fourier series and the straight beam."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import read_vtu

from fem_dowel import Model, ModelError
from fem_dowel.elements import Arch, LinearLoad, PointLoad, WinklerBeam


def on_circle(model, radius, degrees):
    """Nodes at angles counter-clockwise from the bottom of a circle."""
    phi = np.radians(degrees)
    return model.add_nodes(radius * np.column_stack([np.sin(phi), 0 * phi, -np.cos(phi)]))


def pinched_ring(degrees, radius, **properties):
    """A whole ring, squeezed by unit forces at its bottom and top."""
    model = Model()
    nodes = on_circle(model, radius, degrees)
    turns = np.radians(np.diff([*degrees, 360]))
    ring = model.add(Arch(np.column_stack([nodes, np.roll(nodes, -1)]), turns, **properties))
    model.load(nodes[[0, degrees.index(180)]], "w", [1.0, -1.0])
    model.fix(nodes[0], "u")
    return model.solve(), ring


@pytest.mark.parametrize("k", [1e-3, 1.0, 1e3, 1e8])
@pytest.mark.parametrize("EA", [2.0, 5e3])
@pytest.mark.parametrize("degrees", [[0, 180], [0, 7, 180, 290]])
def test_ring_matches_its_fourier_series(degrees, EA, k):
    R, EI = 2.0, 3.0
    solution, ring = pinched_ring(degrees, R, EI=EI, EA=EA, k=k)
    phi = np.radians(np.diff([*degrees, 360]))[:, None] * np.linspace(0, 1, 7)
    found = solution.along(ring, R * phi).deflection

    n = np.arange(2, 40_000, 2.0)
    waves = np.cos(n * (phi + np.radians(degrees)[:, None])[..., None])
    stiffness = k + (n**2 - 1) ** 2 / (R**2 / EA + R**4 / EI)
    series = (1 / (k + EA / R**2) + 2 * (waves / stiffness).sum(axis=-1)) / (np.pi * R)
    assert_allclose(found, series, rtol=0, atol=1e-6 * series.max())


@pytest.mark.parametrize("backwards", [False, True])
def test_quarter_circle_without_springs_follows_castigliano(backwards):
    R, EI, EA, P = 2.0, 3.0, 50.0, 7.0
    model = Model()
    root, tip = on_circle(model, R, [0, 90])
    nodes, angle = ([tip, root], -np.pi / 2) if backwards else ([root, tip], np.pi / 2)
    arch = model.add(Arch(nodes, angle, EI, EA, k=0.0))
    for dof in arch.dofs:
        model.fix(root, dof)
    model.load(tip, "u", P)
    solution = model.solve()
    assert solution.displacement(tip, "u") == pytest.approx(np.pi / 4 * P * (R**3 / EI + R / EA))

    phi = np.linspace(0, np.pi / 2, 5)
    along = solution.along(arch, R * (np.pi / 2 - phi if backwards else phi))
    assert_allclose(along.tension, P * np.cos(phi), atol=1e-11)
    assert_allclose(along.moment, (1 if backwards else -1) * P * R * np.cos(phi), atol=1e-11)


@pytest.mark.parametrize("length", [0.3, 4.0, 300.0])
def test_straight_arch_is_a_winkler_beam(length):
    found = []
    for make in (lambda n: Arch(n, 0.0, 2.0, 9.0, 5.0), lambda n: WinklerBeam(n, 2.0, 5.0)):
        model = Model()
        nodes = model.add_nodes([0.0, length])
        member = model.add(make(nodes))
        if "u" in member.dofs:
            model.fix(nodes[0], "u")
        model.load(nodes, "w", [-1.0, 0.4])
        model.load(nodes[0], "theta", 0.3)
        model.distribute(member, -0.2)
        model.distribute(member, LinearLoad(0.5, -0.8, 0.1 * length, 0.7 * length))
        for share in (0.0, 1e-9, 0.125, 1.0):
            model.distribute(member, PointLoad(0.7, share * length, moment=-0.4))
        found.append(vars(model.solve().along(member, length * np.linspace(0, 1, 21) ** 3)))
    for name, wanted in found[1].items():
        assert_allclose(found[0][name], wanted, rtol=0, atol=1e-9 * np.abs(wanted).max())


def clamped(model, arch, node):
    for dof in arch.dofs:
        model.fix(node, dof)
    return model.solve()


@pytest.mark.parametrize("backwards", [False, True])
def test_two_hinged_half_circle_has_the_thrust_of_the_closed_forms(backwards):
    """By Castigliano: P sin^2(phi) / pi under a force, and q R / 2 under its own weight."""
    R, phi = 2.0, 0.6
    for load, weight, thrust in [
        (PointLoad(-5.0, at=R * phi), 5.0, 5 * np.sin(phi) ** 2 / np.pi),
        (-3.0, 3 * np.pi * R, 3 * R / 2),
    ]:
        model = Model()
        left, right = ends = model.add_nodes([-R, R])
        nodes, angle = ([right, left], np.pi) if backwards else ([left, right], -np.pi)
        arch = model.add(Arch(nodes, angle, EI=3.0, EA=1e10, k=0.0))
        model.fix(ends, "u")
        model.fix(ends, "w")
        model.distribute(arch, load)
        solution = model.solve()
        assert solution.reaction(left, "u") == pytest.approx(thrust)
        assert solution.reaction(ends, "w").sum() == pytest.approx(weight)


@pytest.mark.parametrize("k", [0.0, 2.0, 1e7])
def test_loads_inside_an_arch_act_as_on_the_arch_split_there(k):
    R, places = 2.0, np.radians([0, 50, 170, 300])
    solutions = []
    for kept in ([0, 3], [0, 1, 2, 3]):
        model = Model()
        nodes = on_circle(model, R, np.degrees(places[kept]))
        pairs = np.column_stack([nodes[:-1], nodes[1:]])
        arch = model.add(Arch(pairs, np.diff(places[kept]), EI=3.0, EA=50.0, k=k))
        if len(kept) == 2:
            model.distribute(arch, PointLoad(-2.0, R * places[1], moment=0.7))
            model.distribute(arch, LinearLoad(1.0, -3.0, R * places[1], R * places[2]))
        else:
            model.load(nodes[1], "w", -2.0)
            model.load(nodes[1], "theta", 0.7)
            model.distribute(arch, LinearLoad([0.0, 1.0, 0.0], [0.0, -3.0, 0.0]))
        solutions.append((clamped(model, arch, nodes[0]), arch))
    (whole, one), (split, three) = solutions
    x = R * np.diff(places)[:, None] * np.linspace(0, 0.999, 9)
    found = vars(whole.along(one, (R * places[:-1, None] + x).reshape(1, -1)))
    for name in found.keys() - {"x"}:
        wanted = getattr(split.along(three, x), name)
        size = np.abs(wanted).max()
        assert_allclose(found[name].ravel(), wanted.ravel(), rtol=0, atol=1e-8 * size)
    for name in ("shear", "moment"):
        assert whole.peak(one, name).value == pytest.approx(split.peak(three, name).value.max())


def test_a_sloping_member_takes_its_load_vertically():
    model = Model()
    root, tip = model.add_nodes([[0, 0, 0], [-3, 0, 4]])
    rafter = model.add(Arch([root, tip], 0.0, EI=3.0, EA=50.0, k=0.0))
    model.distribute(rafter, LinearLoad(0.0, -2.0))
    solution = clamped(model, rafter, root)
    reactions = [solution.reaction(root, dof) for dof in rafter.dofs]
    assert reactions == pytest.approx([0.0, 5.0, -10.0], abs=1e-10)
    assert solution.along(rafter, 0.0).tension == pytest.approx(-4.0)


def test_a_table_lies_on_the_arc():
    model, ends, arch = half_ring()
    table = clamped(model, arch, ends[0]).table(arch)
    phi = table["distance"] / 0.75
    assert_allclose(
        [table["x"], table["z"]], [-0.75 * np.cos(phi), -0.75 * np.sin(phi)], atol=1e-12
    )


def half_ring():
    model = Model()
    ends = on_circle(model, 0.75, [-90, 90])
    arch = model.add(Arch(ends, np.pi, EI=1e7, EA=1e7, k=4.0))
    model.load(ends, "w", -0.5)
    return model, ends, arch


def test_rigid_half_ring_bears_as_a_cosine_and_draws_as_an_arc(tmp_path):
    model, ends, _ = half_ring()
    model.tie(ends[0], ends[1], "w")
    model.solve().write(tmp_path / "arch.vtu")
    points, fields, _ = read_vtu(tmp_path / "arch.vtu")
    peak = 4 / np.pi / 1.5
    assert_allclose(np.linalg.norm(points, axis=1), 0.75)
    assert_allclose(fields["reaction"], peak * -points[:, 2] / 0.75, atol=1e-6)
    assert_allclose(fields["displacement"] - [0, 0, -peak / 4.0], 0, atol=1e-6)


def test_arch_that_can_spin_is_a_mechanism():
    with pytest.raises(ModelError, match="mechanism"):
        half_ring()[0].solve()


@pytest.mark.parametrize(
    ("end", "angle", "message"),
    [([1, 0, 0], 90, "in radians"), ([1, 1, 0], 1, "one y"), ([0, 0, 0], 1, "zero length")],
)
def test_bad_geometry_is_refused(end, angle, message):
    model = Model()
    nodes = model.add_nodes([[0, 0, 0], end])
    with pytest.raises(ModelError, match=message):
        model.add(Arch(nodes, angle, 1.0, 1.0, 1.0))
        model.solve()
