"""Sections, moduli and bearing stress, against integration and against published numbers."""

import numpy as np
import pytest
from scipy.integrate import quad
from support import case

import fem_dowel as fd
from fem_dowel.physics import bearing, foundations
from fem_dowel.physics.sections import Ellipse, Rectangle, Tube
from fem_dowel.physics.units import FOOT, INCH, LBF, MM, MPA, PCI, PSI

#: The concrete of the tables in Lorenz (2014).
EC, NU = 4_415_201 * PSI, 0.18


def chord(z, radius):
    return 2 * np.sqrt(max(radius**2 - z**2, 0))


def embedded(foundation, concrete=(), **dowel):
    """The embedded bar of Tables 2-1 to 2-4."""
    return fd.assemblies.cantilever(
        fd.Dowel(**{"diameter": "1.5 in", "embedment": "8.9375 in"} | dowel),
        fd.Concrete(**{"strength": "6000 psi", "thickness": "12 in"} | dict(concrete)),
        joint=fd.Joint(width="1/8 in"),
        load=fd.Load(shear="2127 lbf"),
        foundation=fd.Foundation(**foundation),
    )


@pytest.mark.parametrize(
    ("dowel", "width_at"),
    [
        ({"diameter": 3}, lambda z: chord(z, 1.5)),
        ({"shape": "ellipse", "height": 3, "width": 5}, lambda z: chord(z, 1.5) * 5 / 3),
        ({"shape": "rectangle", "height": 3, "width": 5}, lambda z: 5),
        ({"shape": "tube", "diameter": 3, "wall": 0.5}, lambda z: chord(z, 1.5) - chord(z, 1)),
        ({"shape": "tube", "diameter": 3, "wall": 1.5}, lambda z: chord(z, 1.5)),
    ],
)
def test_sections_against_integration(dowel, width_at):
    section = fd.Dowel(**dowel).section
    area, first, second = (
        2 * quad(lambda z, n: z**n * width_at(z), 0, 1.5, (n,), points=[1])[0] for n in range(3)
    )
    found = (section.area, section.plastic_modulus, section.inertia, section.elastic_modulus)
    assert found == pytest.approx((area, first, second, second / 1.5), rel=1e-9)


@pytest.mark.parametrize("nu", [0, 0.3, 0.5])
def test_cowpers_coefficients(nu):
    """K = 1 / lambda as in Cowper (1966), with a along the shear and m = bore / outside."""
    a, b, m = 2.0, 3.0, 0.6
    ellipse = (40 + 37 * nu) * a**4 + (16 + 10 * nu) * a**2 * b**2 + nu * b**4
    hollow = (7 + 6 * nu) * (1 + m**2) ** 2 + (20 + 12 * nu) * m**2
    for section, K in [
        (Ellipse(1, 1), 6 * (1 + nu) / (7 + 6 * nu)),
        (Rectangle(1, 4), 10 * (1 + nu) / (12 + 11 * nu)),
        (Ellipse(a, b), 12 * (1 + nu) * a**2 * (3 * a**2 + b**2) / ellipse),
        (Tube(1, 1, (1 - m) / 2), 6 * (1 + nu) * (1 + m**2) ** 2 / hollow),
        (Tube(1, 1, 1e-7), 2 * (1 + nu) / (4 + 3 * nu)),
    ]:
        assert 1 / section.shear_factor(nu) == pytest.approx(K, rel=1e-12)


def test_steel_is_isotropic_and_frp_has_its_own_shear_modulus():
    assert pytest.approx(29e6 / 2.58 * PSI) == fd.Dowel(diameter="1 in").G
    frp = fd.Dowel(diameter=0.02, modulus="41 GPa", shear_modulus="3 GPa", shear_factor=1.2)
    assert pytest.approx(3e9 * np.pi * 1e-4 / 1.2) == frp.GA


def test_vesics_moduli():
    """Table 2-1 prints 4,044,050 psi for every round bar in 12 in of concrete."""
    for diameter in ("1 in", "1.5 in"):
        modified = embedded({}, diameter=diameter)
        assert modified.contact_modulus / PSI == pytest.approx(4_044_050, abs=200)
    assert modified.concrete_modulus == pytest.approx(EC, rel=1e-6)
    assert modified.support_modulus / PCI == pytest.approx(4_044_050 / 1.5, abs=200)

    plain = embedded({"rule": "vesic"}, {"thickness": "36 in"}).contact_modulus
    assert plain / PSI == pytest.approx(4_044_050 * 0.8 / (0.8 + 1.2 * np.exp(-12 / 7)), abs=200)
    assert embedded({}, {"thickness": "110 in"}).contact_modulus == pytest.approx(plain, rel=1e-6)


@pytest.mark.parametrize("gamma", [0.01, 2.0, 300.0])
def test_vlasovs_moduli_are_integrals_of_the_mode_of_decay(gamma):
    d, H = 0.038, 0.13
    rate = gamma / H
    G, confined = EC / (2 * (1 + NU)), EC * (1 - NU) / ((1 + NU) * (1 - 2 * NU))
    slopes = quad(lambda z: (rate * np.cosh(rate * z) / np.sinh(gamma)) ** 2, 0, H)[0]
    squares = quad(lambda z: (np.sinh(rate * z) / np.sinh(gamma)) ** 2, 0, H)[0]
    ka, kb = foundations.vlasov(EC, NU, d, 1e12, H, gamma)
    assert (ka, kb) == pytest.approx((confined * d * slopes, G * d * squares), rel=1e-8)
    assert foundations.vlasov(EC, NU, d, 1e-6, H, gamma)[1] == pytest.approx(np.sqrt(4e-6 * ka))


def test_vlasovs_iteration_gives_table_2_2():
    result = embedded({"rule": "vlasov"})
    assert result.vlasov_gamma == pytest.approx(2.0461, abs=2e-4)
    assert result.contact_modulus / PSI == pytest.approx(1_647_050, abs=200)
    assert result.spreading / LBF == pytest.approx(3_213_550, abs=200)
    assert result.face_deflection / MM == pytest.approx(0.0206, abs=6e-5)


@pytest.mark.parametrize(("Es", "nus"), [(50 * MPA, 0.4), (5 * MPA, 0.5)], ids=["soil", "rubber"])
def test_subgrade_modulus_matches_the_slab_on_a_half_space(Es, nus):
    """Vesic and Saxena (1970) equate l with the half-space's (2 D / Es')^(1/3)."""
    support = {"elastic_modulus": Es, "poisson": nus}
    ks = fd.run(case("t253", subgrade=support)).subgrade_modulus
    D = EC * FOOT**3 / (12 * (1 - NU**2))
    # The rule's 0.91 is 12^(1/3) / 2^(4/3) = 0.9086, rounded.
    assert ks == pytest.approx(D / (2 * D * (1 - nus**2) / Es) ** (4 / 3), rel=2e-3)


def test_radius_of_relative_stiffness():
    """Huang (2004), example 4.2."""
    radius = foundations.radius_of_relative_stiffness(4e6 * PSI, 0.15, 10 * INCH, 100 * PCI)
    assert radius / INCH == pytest.approx(42.97, abs=0.005)


def test_joint_width():
    """Lorenz (2014), eq. 4-2."""
    width = fd.joint_width("24 ft", cooling="100 degF", shrinkage="600 microstrain")
    assert width / INCH == pytest.approx(0.331, abs=5e-4)


def test_hetenyis_classes():
    beta = (2.25e6 / (4 * 29e6 * np.pi * 1.5**4 / 64)) ** 0.25 / INCH
    lengths = np.array([0.78, 0.79, 3.14, 3.15])
    result = embedded({"contact_modulus": "2.25e6 psi"}, embedment=lengths / beta)
    assert result.beta_length == pytest.approx(lengths)
    assert list(result.length_class) == ["short", "medium", "medium", "long"]


def test_bearing_stresses():
    given = {"support_modulus": "1500 kci"}
    bar = embedded(given)
    assert bar.bearing_stress_uniform == pytest.approx(1.5e6 * PCI * bar.face_deflection)
    assert bar.bearing_stress == pytest.approx(1.291 * bar.bearing_stress_uniform)
    plate = embedded(given, shape="rectangle", diameter=None, height="1/2 in", width="2 in")
    assert plate.bearing_stress == pytest.approx(1.5e6 * PCI * plate.face_deflection)
    vlasov = embedded({"rule": "vlasov"})
    assert vlasov.bearing_stress_uniform == pytest.approx(
        2 * vlasov.support_modulus * vlasov.face_deflection
    )


def test_radial_stress_carries_the_reaction():
    q, d = 7.0, 3.0
    lift = quad(lambda phi: bearing.radial(q, d, phi) * np.cos(phi) * d / 2, -np.pi / 2, np.pi / 2)
    assert lift[0] == pytest.approx(q)


@pytest.mark.parametrize(
    ("rule", "key", "inside", "outside", "words"),
    [
        ("vesic", "thickness", "914.4 mm", "35 in", "at least 36 in"),
        ("vesic-modified", "thickness", "127 mm", "4.9 in", "at least 5 in"),
        ("vesic-modified", "strength", "2 ksi", "1900 psi", "normal concrete"),
        ("vesic-modified", "strength", "12 ksi", "90 MPa", "normal concrete"),
        ("vlasov", "embedment", "8.9 in", "6 in", "about 9 in"),
        ("vesic-modified", "modulus", "190 GPa", "41 GPa", "suggests FRP"),
    ],
)
def test_formulas_warn_only_outside_their_range(rule, key, inside, outside, words):
    def run(value):
        if key in ("embedment", "modulus"):
            return embedded({"rule": rule}, **{key: value})
        return embedded({"rule": rule}, {key: value})

    assert run(inside).warnings == ()
    with pytest.warns(fd.RangeWarning, match=words):
        assert len(run(outside).warnings) == 1


def test_a_warning_counts_the_designs_and_names_the_first():
    with pytest.warns(fd.RangeWarning, match=r"2 of 3 designs, first in row 1"):
        embedded({}, {"thickness": ["6 in", "4 in", "3 in"]})
