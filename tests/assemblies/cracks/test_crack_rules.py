"""Design rules and collapse loads of a bar across a crack, in the units of test_crack.py."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, linprog
from test_crack import CODE, MM, MPA, PLATE, area, solve


@pytest.mark.parametrize(
    ("b", "a", "at_150", "at_250", "at_bearing_45"),
    [
        (6.35, 0, 1109.293, 1848.822, 1624.238),
        (6.35, 8, 600.9634, 1001.606, 1195.293),
        (10, 0, 2988.498, 4980.829, 3524.425),
        (10, 8, 1897.378, 3162.297, 2803.802),
    ],
)
def test_working_load_and_elastic_limit(b, a, at_150, at_250, at_bearing_45):
    mild, high = solve(b, a), solve(b, a, fy=540, crack={"permissible_stress": "250 MPa"})
    assert mild.working_load == approx(at_150, rel=1e-6)
    assert high.working_load == approx(min(at_250, at_bearing_45), rel=1e-6)
    assert ("set by bearing" in high.summary()) == (at_bearing_45 < at_250)
    assert mild.elastic_limit == approx(at_250, rel=1e-6)
    assert high.elastic_limit == approx(at_bearing_45 * 2.5 / 1.5, rel=1e-6)
    assert solve(b, a, crack={"cyclic": True}).working_load == approx(at_150 / 2, rel=1e-6)


@pytest.mark.parametrize(
    ("stress", "factor", "full"),
    [(37.5, 0.75, 0.7524916), (75, 0.5, 0.5033212), (112.5, 0.25, 0.2524902)],
)
def test_tension_factor_against_the_full_model(stress, factor, full):
    bar = solve(T=stress * area(10))
    assert bar.tension_factor == approx(factor)
    assert bar.working_load == approx(factor * 1897.378, rel=1e-6)
    assert 1000 * (150 - stress) / (bar.bending_stress / MPA - stress) == approx(full * 1897.378)


def test_tension_leaves_the_bearing_limit_alone():
    bar = solve(a=0, fy=540, T=20 * area(10), crack={"permissible_stress": "250 MPa"})
    assert bar.working_load == approx(3524.425, rel=1e-6)


@pytest.mark.parametrize("angle", [5, 40, 90])
def test_a_bar_at_its_limit_loads_is_just_within_the_limits(angle):
    given = {"T": 50 * area(10), "dowel": {"angle": f"{angle} deg"}}
    bar = solve(**given)
    at = solve(P=[bar.working_load, bar.elastic_limit, bar.yield_load], **given)
    plastic = at.max_moment[2] / MM / (250e3 / 6) + at.bar.tension[2] / (250 * area(10))
    used = np.array([*(at.bending_stress[:2] / MPA / [150, 250]), plastic])
    assert np.all((used > 0.99) & (used <= 1))


def test_cover_and_embedment():
    bar = solve(L=80, crack={"cover": "45 mm"})
    assert (bar.safe_cover / MM, bar.spalling_cover / MM) == approx((54.77226, 40.16632))
    used = {check.name: check.utilisation for check in bar.checks}
    assert (used["embedment"], used["cover"]) == approx((1.25, 54.77226 / 45))
    assert "stirrup" in bar.summary()
    assert "Not checked: cover" in solve().summary()
    assert solve(concrete={"thickness": "101 mm"}).cover == approx(45.5 * MM)
    assert solve(L=100).utilisation <= 1
    soft = solve(foundation={"support_modulus": "10 N/mm^3"})
    assert soft.safe_embedment / MM == approx(np.pi * (4 * 210_000 * 490.8739 / 100) ** 0.25)


def limit_analysis(r, Mp, e, L, n=200):
    """The largest shear that n strips of pressure within r can balance with moments within Mp."""
    h = L / n
    centres, cuts = (np.arange(n) + 0.5) * h, np.arange(1, n + 1) * h
    moments = np.column_stack([e + cuts, -h * np.maximum(cuts[:, None] - centres, 0)])
    best = linprog(
        [-1] + [0] * n,
        A_ub=np.vstack([moments, -moments]),
        b_ub=np.full(2 * n, Mp),
        A_eq=[[1] + [-h] * n, moments[-1]],
        b_eq=[0, 0],
        bounds=[(0, None)] + [(-r, r)] * n,
    )
    return best.x[0]


@pytest.mark.parametrize(
    ("shape", "r", "Mp", "L"),
    [
        ({}, 750, 250e3 / 6, 15),
        ({}, 750, 250e3 / 6, 30),
        (PLATE, 75 * 150, 250 * 150 * 16, 15),
        (PLATE, 75 * 150, 250 * 150 * 16, 30),
    ],
)
def test_collapse_against_limit_analysis(shape, r, Mp, L):
    assert solve(L=L, dowel=shape).collapse_load == approx(limit_analysis(r, Mp, 4, L), rel=2e-4)


def test_collapse_reference_and_the_least_length_for_a_hinge():
    stronger = solve(foundation={"bearing_strength": ["75 MPa", "90 MPa", "120 MPa"]})
    assert stronger.collapse_load == approx([5455.767, 5778.699, 6292.34], rel=1e-6)
    assert solve().hinge_embedment / MM == approx(22.18148, rel=1e-6)
    short, nearly, enough = solve(L=[15, 22.1, 22.18149]).collapse_load
    assert (short, enough) == approx((3344.295, 5455.767), rel=1e-6)
    assert nearly < 0.999 * enough


def test_dulacska_in_both_conventions():
    assert solve([6.35, 10]).dulacska_load == approx([2492.068, 6180.34], rel=1e-6)
    from_normal = solve([6.35, 10], crack={"dulacska_angle": "0 deg"})
    assert from_normal.dulacska_load == approx([4032.25, 10_000], rel=1e-6)


@pytest.mark.parametrize(("angle", "T0"), [(90, 5890.49), (40, 0), (2, 11_000)])
def test_dulacska_counts_all_the_tension_at_failure(angle, T0):
    delta = np.radians(angle)

    def excess(P):
        rho = 1 - ((T0 + P * np.cos(delta)) / (250 * area(10))) ** 2
        return P**2 + 2 * P * rho * 5000 * np.sin(delta) - rho * 1e8

    assert solve(T=T0, dowel={"angle": delta}).dulacska_load == approx(brentq(excess, 0, 1e4))


def test_mast():
    def mast(rough_area, fc=24, **more):
        tables = {"crack": {"rough_area": rough_area * MM**2}, "concrete": {"strength": fc * MPA}}
        return solve(**{"a": 0} | more, **tables).mast_load

    assert mast(10_000, a=[0, 1]) == approx([27488.94, 0])
    assert mast(10_000, T=5000) == approx(27488.94 - 7000)
    assert mast(1000) == approx(1.4 * 3600)
    assert mast(1000, fc=40) == approx(1.4 * 4136.854)


def test_later_formulas_for_a_round_bar():
    def bar(**more):
        given = {"b": 20, "a": 10, "fy": 300, "concrete": {"strength": "20 MPa"}} | more
        return solve(**{"crack": CODE | {"kappa2": 1.1}} | given)

    root, pulled = np.sqrt(20 * 300), bar(a=0, T=0.4 * 300 * area(20))
    assert bar().model_code_1990_load == approx(31395.76 / 1.3, rel=1e-6)
    assert bar().model_code_2010_term == approx(1.1 * 314.1593 * root)
    assert bar().vintzeleou_tassios_load == approx(520 * root)
    assert pulled.vintzeleou_tassios_load == approx(520 * root * np.sqrt(0.84))
    assert pulled.model_code_1990_load == approx(400 * root * np.sqrt(0.84))
    assert pulled.model_code_2010_term is pulled.collapse_load is bar().tr34_bearing_load is None
    strong = bar(a=0, fcu=100, crack=CODE | {"design_strength": "70 MPa"})
    assert strong.model_code_1990_load == approx(300 * area(20) / np.sqrt(3))


def test_later_formulas_for_a_plate():
    plate = solve(a=10, fy=345, dowel=PLATE, crack=CODE)
    assert plate.tr34_bearing_load == approx(77413.23, rel=1e-6)
    assert plate.tr34_shear_load == approx(223_560)
    assert plate.dulacska_load is plate.model_code_1990_load is plate.safe_cover is None


def test_formulas_for_a_square_bar_are_left_out_for_an_inclined_one():
    more = {"crack": CODE | {"rough_area": 0.01}, "concrete": {"strength": "24 MPa"}}
    bar = solve(a=0, P=0, fy=300, dowel={"angle": "60 deg"}, **more)
    left_out = {"collapse_load", "mast_load", "model_code_1990_load", "vintzeleou_tassios_load"}
    assert not left_out & bar.to_dict()["results"].keys()
    assert "left out" in bar.summary()


@pytest.mark.parametrize(
    ("b", "a", "P", "p0", "allowable"),
    [(32, 15, 15437.5, 27.10227, 29.22835), (36, 20, 15883.055, 23.44958, 27.54856)],
)
def test_friberg_and_aci_worked_examples(b, a, P, p0, allowable):
    tables = {
        "dowel": {"modulus": "200 GPa"},
        "concrete": {"strength": "32 MPa"},
        "foundation": {"support_modulus": "415 N/mm^3", "semi_infinite": True},
        "checks": {"bearing": "aci"},
    }
    check = solve(b, a, P=P, model="dowel", **tables).checks[0]
    assert (check.demand / MPA, check.limit / MPA) == approx((p0, allowable), rel=1e-6)


def test_upward_shear_is_checked_as_downward():
    assert solve(P=-2500).utilisation == approx(2500 / 1897.378)


def test_a_verdict_names_the_anchorage_of_a_bar_in_tension():
    pulled = solve(load={"shear": "1 kN", "tension": "2 kN"})
    assert pulled.to_dict()["not_checked"] == ["cover", "the anchorage of the bar in tension"]
