"""IRC:58, tie bars, ACI 360's table and PCA's procedure. ``verify`` has their printed examples."""

import doctest
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx

import fem_dowel as fd
from fem_dowel.physics import irc, pca, practice, strength, tie_bars
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.units import INCH, LBF, MM, PCI, PSI

KIP = 1e3 * LBF
ROAD = pca.Road(9.5 * INCH, 4e6 * PSI, 0.15, 650 * PSI, 130 * PCI, doweled=True, load_factor=1.2)
TRAFFIC = pca.Spectrum(
    np.repeat(["single", "tandem"], 4),
    np.array([30, 26, 22, 18, 50, 44, 38, 30]) * KIP,
    np.array([6e3, 4e4, 2e5, 9e5, 4e4, 2e5, 1e6, 3e6]),
)


def one_axle(kind, kips, count):
    return pca.Spectrum(np.array([kind]), np.array([kips * KIP]), np.array([float(count)]))


def worst(road, traffic=TRAFFIC):
    with gathering():
        damage = road.damage(traffic)
    return max(damage.total_fatigue, damage.total_erosion)


@pytest.mark.parametrize("module", [irc, pca, strength, tie_bars])
def test_the_examples_in_docstrings(module):
    failed, tried = doctest.testmod(module)
    assert tried and not failed


def test_irc_stress_is_that_of_the_endless_beam_element():
    bar = fd.Dowel(diameter="32 mm", length="1 m", modulus="200 GPa")
    solved = fd.assemblies.dowel(
        bar,
        joint=fd.Joint(width="15 mm"),
        load=fd.Load(shear="12 kN"),
        foundation=fd.Foundation(support_modulus="415 N/mm^3", semi_infinite=True),
    )
    assert irc.bearing_stress(12e3, bar.section, 15 * MM) == approx(solved.bearing_stress_uniform)


def test_irc_takes_the_worse_end_of_the_lane_in_any_order():
    dowels = np.array([0.15, 0.75, 1.05, 1.35, 1.65])
    for places in (dowels, dowels[::-1], 3.6 - dowels):
        assert irc.outer_shear(60e3, places, 0.9) == approx(30e3 / (1 + 1 / 3))


def test_irc_refuses_a_dowel_that_its_limit_would_give_no_strength():
    with pytest.raises(fd.InputError, match="or more wide"):
        irc.bearing_limit(40e6, 110 * MM)


def test_a_tie_bar_of_the_least_length_anchors_its_allowable_force():
    diameter, steel, bond = 16 * MM, 200e6, 2.4e6
    half = tie_bars.least_length(diameter, steel, bond) / 2
    assert bond * np.pi * diameter * half == approx(steel * np.pi * diameter**2 / 4)


@pytest.mark.parametrize(
    ("slab", "bar"),
    [
        *((slab, (0.75, 13, 12)) for slab in (4, 5, 6)),
        *((slab, (1, 16, 12)) for slab in (6.5, 7, 8)),
        *((slab, (1.25, 18, 12)) for slab in (8.5, 11, 14)),
    ],
)
def test_aci_360_takes_the_larger_bar_between_rows(slab, bar):
    layout = practice.standard_layout("aci-360", slab * INCH, "us")
    assert np.divide(layout, INCH) == approx(bar)
    as_floor = practice.detailing("floor", layout.diameter, "us")
    assert practice.detailing("aci-360", layout.diameter, "us") == as_floor


@pytest.mark.parametrize(
    ("name", "slab", "opening", "words"),
    [
        ("aci-360", 5, 0.2, []),
        ("aci-360", 11, 0.0, []),
        ("aci-360", 4, 0.1, ["5 to 11 in"]),
        ("aci-360", 12, 0.25, ["5 to 11 in", "0.20 in"]),
        ("floor", 12, 0.25, []),
    ],
)
def test_aci_360_warns_outside_its_table(name, slab, opening, words):
    with gathering() as said:
        practice.warn_of_range(name, slab * INCH, opening * INCH)
    assert all(word in message for word, message in zip(words, said, strict=True))


def test_fatigue_damage_is_zero_to_the_endurance_limit_then_rises_and_stays_finite():
    assert not strength.damage_per_repetition(np.array([[-3.0, 0.0], [0.44, 0.45]])).any()
    assert (np.diff(strength.damage_per_repetition(np.linspace(0.451, 2, 300))) > 0).all()
    assert np.isfinite(strength.damage_per_repetition(1e6))


def test_pca_damage_matches_a_separate_evaluation():
    damage = ROAD.damage(TRAFFIC)
    assert damage.total_fatigue == approx(0.4122, rel=1e-3)
    assert damage.total_erosion == approx(0.3864, rel=1e-3)
    assert replace(ROAD, doweled=False).damage(TRAFFIC).total_erosion == approx(3.0348, rel=1e-3)


@pytest.mark.parametrize(("doweled", "shoulder"), list(product([True, False], repeat=2)))
def test_the_least_thickness_just_passes(doweled, shoulder):
    road = replace(ROAD, doweled=doweled, shoulder=shoulder)
    least = road.least_thickness(TRAFFIC)
    assert worst(replace(road, thickness=least)) <= 1
    assert worst(replace(road, thickness=least - 0.01 * MM)) > 1


def test_the_least_thickness_passes_where_damage_jumps_at_the_endurance_limit():
    road, traffic = replace(ROAD, flexural_strength=350 * PSI), one_axle("single", 12, 1e9)
    assert worst(replace(road, thickness=road.least_thickness(traffic)), traffic) == 0


@pytest.mark.parametrize(
    ("kips", "low", "high", "words"), [(2, 4, 4, "the thinnest"), (70, 14, 24, "extrapolation")]
)
def test_a_thickness_outside_the_fitted_range_says_so(kips, low, high, words):
    with pytest.warns(fd.RangeWarning, match=words):
        assert low * INCH <= ROAD.least_thickness(one_axle("single", kips, 1e6)) <= high * INCH


def test_no_thickness_is_given_for_a_load_that_no_road_carries():
    with pytest.warns(fd.RangeWarning, match="no thickness is given"):
        assert ROAD.least_thickness(one_axle("single", 500, 1e6)) is None


@pytest.mark.parametrize(("doweled", "shoulder"), list(product([True, False], repeat=2)))
def test_a_thinner_slab_never_takes_less_damage_even_outside_the_range(doweled, shoulder):
    for k in (20, 50, 200, 700, 4000):
        road = replace(ROAD, doweled=doweled, shoulder=shoulder, subgrade=k * PCI)
        with gathering():
            sheets = [replace(road, thickness=h * INCH).damage(TRAFFIC) for h in range(2, 25)]
        assert (np.diff([sheet.fatigue for sheet in sheets], axis=0) <= 0).all()
        assert (np.diff([sheet.erosion for sheet in sheets], axis=0) <= 0).all()


@pytest.mark.parametrize("change", [{"thickness": 16 * INCH}, {"subgrade": 30 * PCI}])
def test_a_road_outside_the_fitted_range_warns(change):
    with pytest.warns(fd.RangeWarning, match="extrapolation"):
        replace(ROAD, **change).damage(TRAFFIC)


def test_a_tridem_is_a_tandem_with_the_same_load_on_each_axle():
    with pytest.warns(fd.RangeWarning, match="tridem"):
        tridem = ROAD.damage(one_axle("tridem", 75, 1e5))
    assert np.array(tridem) == approx(np.array(ROAD.damage(one_axle("tandem", 50, 1e5))))


def test_poor_dowels_raise_erosion_but_never_past_that_of_none():
    sound = ROAD.damage(TRAFFIC)
    worn = replace(ROAD, corner_ratios={"tandem": 1.05}).damage(TRAFFIC)
    assert worn.pressure / sound.pressure == approx(np.repeat([1, 1.05], 4))
    useless = replace(ROAD, corner_ratios={"single": 2, "tandem": 2}).damage(TRAFFIC)
    assert useless.erosion == approx(replace(ROAD, doweled=False).damage(TRAFFIC).erosion)


@pytest.mark.parametrize(
    "traffic", [TRAFFIC, one_axle("single", 1, 1), one_axle("tandem", 90, 1e8)]
)
def test_the_erosion_load_factor_spends_the_life_exactly(traffic):
    scaled = traffic._replace(loads=traffic.loads * ROAD.erosion_load_factor(traffic))
    assert ROAD.damage(scaled).total_erosion == approx(1)


def test_no_traffic_does_no_damage():
    nothing = one_axle("single", 30, 0)
    assert worst(ROAD, nothing) == 0
    assert ROAD.erosion_load_factor(nothing) == np.inf
