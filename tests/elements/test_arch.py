"""The arch against closed forms, a Fourier series and the straight beam."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import read_vtu

from fem_dowel import Model, ModelError
from fem_dowel.elements import Arch, WinklerBeam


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
        found.append(vars(model.solve().along(member, length * np.linspace(0, 1, 21) ** 3)))
    for name, wanted in found[1].items():
        assert_allclose(found[0][name], wanted, rtol=0, atol=1e-9 * np.abs(wanted).max())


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
