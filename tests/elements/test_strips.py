"""The strip elements in a bare model, in kip and inches."""

import numpy as np
import pytest
from support import read_vtu

from fem_dowel import Model, ModelError
from fem_dowel.elements import FlexibleStrip, RigidStrip

L, B, EI, GJ = 576.0, 48.0, 1.98e7, 2.32e7


def nodes_across(model, y, harmonics):
    places = [(0.0, at) for _ in range(harmonics) for at in y]
    return model.add_nodes(places).reshape(harmonics, -1)


def planks(count, harmonics, **options):
    model = Model()
    nodes = nodes_across(model, np.arange(count + 1) * B, harmonics)
    rows = np.stack([nodes[:, :-1], nodes[:, 1:]], axis=-1).reshape(-1, 2)
    harmonic = np.arange(1, harmonics + 1).repeat(count)
    return model, nodes, model.add(RigidStrip(rows, L, harmonic, EI, GJ, **options))


def square_plate(pieces, harmonics):
    """A thin unit plate with D = 1 and Poisson's ratio 0.3, under a unit pressure."""
    model = Model()
    nodes = nodes_across(model, np.linspace(0, 1, 2 * pieces + 1), harmonics)
    rows = nodes[:, :-1:2].reshape(-1, 1) + np.arange(3)
    harmonic = np.arange(1, harmonics + 1).repeat(pieces)
    strips = model.add(FlexibleStrip(rows, 1.0, harmonic, Dx=1, Dxy=0.35, Dy=1, Sy=1e6, D1=0.3))
    model.distribute(strips, (-1.0, 0.5, 0.5, 1.0, 1.0))
    return model.solve(), nodes


@pytest.mark.parametrize("line", [0, 2, 5])
def test_rigid_planks_give_the_closed_form_in_every_harmonic(line):
    n, x0 = 5, 0.31 * L
    model, nodes, strips = planks(n, 40)
    model.distribute(strips, (7.0, x0, line * B, 0.0, 0.0))

    k, i = np.arange(1, 41)[:, None] * np.pi / L, np.arange(n + 1)
    a, g = np.sqrt(EI * k**4 / 4), np.sqrt(GJ) * k / B
    c, apart = (g - a) / (g + a), np.abs(i - line)
    images = c**apart + c ** (i + line) + c ** (2 * n - i - line) + c ** (2 * n - apart)
    expected = 14 / L * np.sin(k * x0) * images / (4 * a * g * (1 - c ** (2 * n)))
    np.testing.assert_allclose(model.solve().displacement(nodes, "w"), expected, rtol=1e-8)


def test_key_between_two_planks_follows_their_flexibilities():
    model, _, strips = planks(2, 1)
    model.distribute(strips, (L / 2, L / 2, B / 2, 0.0, 0.0))  # an amplitude of 1
    k = np.pi / L
    bending, twisting = 1 / (EI * k**4), B**2 / (4 * GJ * k**2)
    shear = model.solve().end_forces(strips)[0, 1]
    assert shear == pytest.approx(-bending / (2 * (bending + twisting)))


def test_square_plate_with_two_free_edges():
    # Levy's solution: w = 0.01309 at the centre, and mx = 0.1225 there and 0.1311 at a free edge.
    mesh = square_plate(16, 99)[0].mesh()
    centre, edge = (np.isclose(mesh.points, [0.5, y, 0]).all(axis=1) for y in (0.5, 0))
    assert mesh.fields["deflection"][centre] == pytest.approx(-0.01309, abs=5e-6)
    assert mesh.fields["moment"][centre] == pytest.approx(0.1225, abs=1e-4)
    assert mesh.fields["moment"][edge] == pytest.approx(0.1311, abs=1e-4)


def test_thin_plate_converges_at_fourth_order_without_locking():
    solved = [square_plate(pieces, 1) for pieces in (4, 8, 16)]
    steps = np.diff([solution.displacement(nodes[0, 0], "w") for solution, nodes in solved])
    assert np.log2(steps[0] / steps[1]) == pytest.approx(4, abs=0.3)


def test_bare_model_draws_the_sum_of_its_harmonics(tmp_path):
    model, _, strips = planks(1, 200)
    model.distribute(strips, (-10.0, L / 2, B / 2, 0.0, 0.0))
    solution = model.solve()
    solution.write(tmp_path / "plank.vtu")
    points, fields, _ = read_vtu(tmp_path / "plank.vtu")
    assert points.max(axis=0) == pytest.approx([L, B, 0])
    assert fields["displacement"][:, 2].min() == pytest.approx(-10 * L**3 / (48 * EI))
    assert fields["moment"].max() * B == pytest.approx(10 * L / 4, rel=3e-3)
    assert solution.plot().axes[0].get_ylabel() == "y"


@pytest.mark.parametrize(
    ("load", "message"),
    [
        ((1, L / 2, 2 * B + 1, 0, 0), "does not lie wholly"),
        ((1, L / 2, 1, 0, 3), "does not lie wholly"),
        ((1, 1, B, 3, 0), "past a support"),
        ((1, 1, B, 0, -1), "a load is"),
        (5.0, "a load is"),
    ],
)
def test_bad_load(load, message):
    model, _, strips = planks(2, 2)
    model.distribute(strips, load)
    with pytest.raises(ModelError, match=message):
        model.solve()


@pytest.mark.parametrize(
    ("places", "rows", "harmonic", "message"),
    [
        ([(0, 0), (B, 0)], [0, 1], 1, "on the y axis"),
        ([(0, B), (0, 0)], [0, 1], 1, "rising y"),
        ([(0, 0), (0, B)], [0, 1], 1.5, "whole number"),
        ([(0, 0), (0, B), (0, 0), (0, B)], [[0, 1], [2, 3]], 1, "same place and harmonic"),
        ([(0, 0), (0, B), (0, 9), (0, B)], [[0, 1], [2, 3]], [1, 2], "overlaps"),
    ],
)
def test_bad_geometry(places, rows, harmonic, message):
    model = Model()
    model.add_nodes(places)
    with pytest.raises(ModelError, match=message):
        model.distribute(model.add(RigidStrip(rows, L, harmonic, EI, GJ)), (1, L / 2, 20, 0, 0))
        model.solve()
