"""The beams against 80-digit matrices and closed forms."""

import json

import numpy as np
import pytest
from support import DATA

from fem_dowel import Model
from fem_dowel.elements import (
    CubicBeam,
    SemiInfiniteBeam,
    ThreeParameterBeam,
    TimoshenkoBeam,
    TwinBeam,
    TwoParameterBeam,
    WinklerBeam,
)

REFERENCE = json.loads((DATA / "element_matrices.json").read_text())
EI, K = 29e6 * np.pi * 1.5**4 / 64, 2.25e6
BETA = (K / (4 * EI)) ** 0.25


def reference_element(case):
    """The simplest class that holds a case, its nodes' x, and its load."""
    EI, k, kb, GA, length = (case[name] for name in ("EI", "k", "kb", "GA", "length"))
    if len(EI) == 2:
        nodes, x = [0, 1, 2, 3], [0, 0, length, length]
        if case["ks"]:
            return ThreeParameterBeam(nodes, *EI, k, case["ks"], kb, GA), x, case["load"]
        return TwinBeam(nodes, *EI, k, kb, GA), x, case["load"]
    if kb:
        element = TwoParameterBeam([0, 1], EI[0], k, kb, GA)
    else:
        element = WinklerBeam([0, 1], EI[0], k, GA) if k else TimoshenkoBeam([0, 1], EI[0], GA)
    return element, [0, length], case["load"][0]


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: f"{case['name']}-{case['length']:g}")
def test_matrices_match_80_digit_arithmetic(case):
    element, x, load = reference_element(case)
    xyz = np.outer(x, [1.0, 0, 0])[None]
    exact, forces = np.array(case["stiffness"]), np.array(case["fixed_end_forces"])
    scale = np.sqrt(exact.diagonal())
    assert (np.abs(element.stiffness(xyz)[0] - exact) / np.outer(scale, scale)).max() < 1e-9
    error = np.abs(element.fixed_end_forces(xyz, load)[0] - forces) / scale
    assert error.max() < 1e-9 * np.abs(forces / scale).max()


@pytest.mark.parametrize("direction", [1, -1])
def test_semi_infinite_beam_is_fribergs(direction):
    model = Model()
    (face,) = model.add_nodes([0.0])
    bar = model.add(SemiInfiniteBeam([face], EI, K, direction=direction))
    off = 2 * BETA**2 * direction
    np.testing.assert_allclose(
        bar.stiffness(model.coordinates[None])[0],
        EI * np.array([[4 * BETA**3, off], [off, 2 * BETA]]),
        rtol=1e-12,
    )
    model.load(face, "w", -1000.0)
    x = np.array([0.0, 1.0, 5.0, 30.0, 1e6])
    along, decay = model.solve().along(bar, x), np.exp(-BETA * x)
    deflection = -2000 * BETA / K * decay * np.cos(BETA * x)
    np.testing.assert_allclose(along.deflection, deflection, atol=1e-15)
    np.testing.assert_allclose(along.moment, -1000 / BETA * decay * np.sin(BETA * x), atol=1e-9)


def face_deflection(beam, count, length=9.0):
    model = Model()
    nodes = model.add_nodes(np.linspace(0, length, count + 1))
    model.add(beam(np.column_stack([nodes[:-1], nodes[1:]]), EI, K))
    model.load(nodes[0], "w", -1000.0)
    return -model.solve().displacement(nodes[0], "w")


@pytest.mark.parametrize("beta_length", [0.05, 1.0, 4.0, 30.0])
def test_one_winkler_element_is_hetenyis_finite_beam(beta_length):
    s, c, sh, ch = (f(beta_length) for f in (np.sin, np.cos, np.sinh, np.cosh))
    exact = 2000 * BETA / K * (sh * ch - s * c) / (sh**2 - s**2)
    assert face_deflection(WinklerBeam, 1, beta_length / BETA) == pytest.approx(exact, rel=1e-8)


def test_cubic_beam_converges_at_the_fourth_power():
    exact = face_deflection(WinklerBeam, 1)
    coarse, fine = (abs(face_deflection(CubicBeam, count) - exact) for count in (8, 16))
    assert np.log2(coarse / fine) == pytest.approx(4, abs=0.1)


def test_timoshenko_cantilever_under_its_own_weight():
    model = Model()
    root, tip = model.add_nodes([0.0, 5.0])
    beam = model.add(TimoshenkoBeam([root, tip], EI=300.0, GA=40.0))
    model.fix(root, "w")
    model.fix(root, "theta")
    model.distribute(beam, -2.0)
    solution, x = model.solve(), np.linspace(0, 5, 11)
    bending = x**2 * (6 * 25 - 4 * 5 * x + x**2) / (24 * 300)
    along = solution.along(beam, x)
    np.testing.assert_allclose(along.deflection, -2 * (bending + x * (10 - x) / 80), atol=1e-13)
    np.testing.assert_allclose(along.moment, -((5 - x) ** 2), atol=1e-11)
    assert solution.reaction(root, "w") == pytest.approx(10.0)
    assert solution.reaction(root, "theta") == pytest.approx(25.0)


def test_one_beam_has_the_stiffness_that_it_has_in_a_set():
    rng = np.random.default_rng(0)
    EI, k, kb, GA, length = 10.0 ** rng.uniform(-2, 3, (5, 300))
    kb[:100], GA[:50] = 0.0, 1e30
    xyz = np.zeros((300, 2, 3))
    xyz[:, 1, 0] = length * rng.choice([-1, 1], 300)
    together = TwoParameterBeam(np.zeros((300, 2), int), EI, k, kb, GA).stiffness(xyz)
    for row, wanted in enumerate(together):
        alone = TwoParameterBeam([0, 1], EI[row], k[row], kb[row], GA[row]).stiffness(xyz[[row]])[0]
        scale = np.sqrt(wanted.diagonal())
        assert (np.abs(alone - wanted) / np.outer(scale, scale)).max() < 1e-10
