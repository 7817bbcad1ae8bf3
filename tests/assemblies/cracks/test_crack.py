"""A bar across a crack. Lengths are in mm, stresses in MPa and forces in N.

Reference values come from a separate solution of Cross's (1975) model; they are not his data.
"""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import ROOT, read_vtu

import fem_dowel as fd
from fem_dowel.benchmarks.tables import cross_1975
from fem_dowel.physics.cautions import gathering

MM, MPA = 1e-3, 1e6
PLATE = {"shape": "rectangle", "diameter": None, "width": "150 mm", "height": "8 mm"}
CODE = {"design_strength": "20 MPa", "design_yield_strength": "300 MPa"}


def solve(b=10.0, a=8.0, fcu=30.0, P=1000.0, T=0.0, L=125.0, fy=250.0, model="crack", **changes):
    b, a, fcu, P, T, L, fy = map(np.asarray, (b, a, fcu, P, T, L, fy))
    steel = {"modulus": 210e9, "yield_strength": fy * MPA}
    tables = {
        "dowel": {"diameter": b * MM, "embedment": L * MM, **steel},
        "concrete": {"cube_strength": fcu * MPA},
        "joint": {"width": a * MM},
        "load": {"shear": P, "tension": T},
    }
    tables |= {name: tables.get(name, {}) | change for name, change in changes.items()}
    with gathering():
        return fd.run({"model": model, **tables})


def area(b):
    return np.pi * b**2 / 4


def long_bar(b, a, fcu, V, T):
    """Cross's closed form for an endless bar: slip, p0 and the peak moment."""
    k0, EI = 130 * np.sqrt(fcu), 210_000 * np.pi * b**4 / 64
    S, w, M0 = 4900 * np.sqrt(fcu) / 2.4 + T, np.sqrt(k0 * b / EI), V * a / 2
    alpha, beta, D = np.sqrt(w / 2 + S / (4 * EI)), np.sqrt(w / 2 - S / (4 * EI)), EI * w + S
    y0, theta0 = (2 * alpha * V / w + M0) / D, (V + 2 * alpha * M0) / D
    x = np.linspace(0, 2 / alpha, 20_001)
    waves = M0 * np.cos(beta * x) + (V - S * theta0 + alpha * M0) * np.sin(beta * x) / beta
    return 2 * y0 + a * theta0 + V * a**3 / (12 * EI), k0 * y0, (np.exp(-alpha * x) * waves).max()


@pytest.mark.parametrize(
    ("spreading", "y0", "slip", "p0", "moment", "depth", "rigid_gap"),
    [
        (None, 0.05356872, 0.1584337, 37.43722, 6290.851, 5.675288, 6414.861),
        (0.0, 0.05531762, 0.1636816, 38.65946, 6520.634, 5.833981, 6205.943),
    ],
)
def test_elastic_reference(spreading, y0, slip, p0, moment, depth, rigid_gap):
    bar = solve(6.35, fcu=28.9, foundation={"spreading": spreading})
    found = (bar.face_deflection / MM, bar.relative_deflection / MM, bar.max_moment / MM)
    assert found == approx((y0, slip, moment), rel=1e-6)
    assert bar.bearing_stress_uniform / MPA == approx(p0, rel=1e-6)
    assert bar.stiffness_rigid_gap * MM == approx(rigid_gap, rel=1e-6)
    assert bar.solution.peak(bar.segments[-1].element, "moment").x / MM == approx(depth, rel=1e-5)


@given(
    b=st.floats(6, 25),
    a=st.just(0.0) | st.floats(0.1, 20),
    fcu=st.floats(10, 60),
    stress=st.integers(0, 140),
    angle=st.floats(10, 90),
)
def test_closed_form_with_tension_and_inclination(b, a, fcu, stress, angle):
    delta, T0 = np.radians(angle), stress * area(b)
    bar = solve(b, a, fcu, T=T0, L=40 * b, dowel={"angle": delta})
    found = (bar.relative_deflection / MM, bar.bearing_stress_uniform / MPA, bar.max_moment / MM)
    assert found == approx(long_bar(b, a, fcu, 1e3 * np.sin(delta), T0 + 1e3 * np.cos(delta)))


def test_inclined_reference():
    bar = solve(6.35, 6, dowel={"angle": "40 deg"})
    assert bar.bearing_stress_uniform / MPA == approx(22.55358, rel=1e-6)
    assert bar.bending_stress / MPA == approx(164.3516, rel=1e-6)


def test_finite_length():
    y0 = solve(6.35, fcu=28.9, L=[34.829, 63.5, 500]).face_deflection
    assert y0[:2] / y0[2] == approx([1.002752, 1.000041], abs=1e-6)


def test_the_cross_rule_is_the_same_in_the_dowel_model_but_for_shear_strain():
    cross, G = solve(), 80e9
    shear = {"shear_modulus": G, "shear_factor": 1.0}
    plain = solve(model="dowel", dowel=shear, foundation={"rule": "cross"})
    assert plain.spreading == approx(11182.67, rel=1e-6)
    strain = 1000 * 8 * MM / (G * area(10 * MM))
    assert plain.relative_deflection - cross.relative_deflection == approx(strain)
    strained = solve(dowel=shear)
    assert strained.relative_deflection == approx(plain.relative_deflection)
    assert strained.stiffness_rigid_gap == approx(cross.stiffness_rigid_gap)


def test_slope_and_yield_load_from_closed_to_open():
    bars = solve(b=[6.35] * 4 + [10] * 3, a=[0, 3, 6, 8, 0, 3, 8])
    slopes = [12850.24, 9825.641, 7559.34, 6382.893, 27883.66, 23004.97, 16812.05]
    yields = [3138.658, 2427.446, 1941.354, 1700.379, 8455.718, 7028.702, 5368.482]
    assert bars.stiffness * MM == approx(slopes, rel=1e-6)
    assert bars.yield_load == approx(yields, rel=1e-6)
    assert solve(fcu=[9.2, 39.5], L=300).stiffness * MM == approx([11518.72, 18335.77], rel=1e-6)


def test_the_beam_with_a_rigid_block_is_the_single_bar():
    beam, bar = solve(a=[0, 8], model="cracked_beam", concrete={"modulus": 1e16}), solve(a=[0, 8])
    for name in ("stiffness", "relative_deflection", "max_moment", "working_load", "yield_load"):
        assert getattr(beam, name) == approx(getattr(bar, name), rel=1e-6), name


@pytest.mark.parametrize("L", [70, 125])
def test_the_middle_block_carries_what_the_bar_leaves_of_a_constant_moment(L):
    beam = solve(6.35, L=L, model="cracked_beam")
    x = np.linspace(0, L, 2001)
    in_bar = np.trapezoid(beam.solution.along(beam.segments[-1].element, x * MM).moment / MM, x)
    EIc = 4900 * np.sqrt(30) * 101**4 / 12
    assert beam.block_rotation == approx((1000 * 4 * 125 - in_bar) / EIc, rel=0.001)
    assert beam.stiffness == approx(solve(6.35).stiffness, rel=0.002)
    assert beam.joint_shear == approx(1000)


def test_two_bars_share_the_shear(tmp_path):
    beam = solve(model="cracked_beam", beam={"bars": 2})
    assert beam.machine_load == 4000
    assert beam.machine_yield_load == approx(4 * 5368.482, rel=0.002)
    assert beam.crack_stiffness * MM == approx(2 * 16812.05, rel=0.002)
    beam.write(tmp_path / "beam.vtu")
    points, fields, _ = read_vtu(tmp_path / "beam.vtu")
    assert np.ptp(points[:, 1:], axis=0) == approx([101, 101])
    assert np.abs(points[fields["part"] == 1, 1]).min() == approx(101 / 4 - 5)
    block = fields["displacement"][fields["part"] == 0, 2]
    assert block.min() == approx(-beam.relative_deflection / MM, rel=0.01)


@pytest.mark.parametrize("model", ["crack", "cracked_beam"])
def test_arrays_match_single_runs(model):
    sizes, covers = np.array([[6.35], [10]]), np.array([0.02, 0.04, 0.06])
    many = solve(sizes, [0, 4, 8], model=model, crack={"cover": covers}).to_dict()["results"]
    one = solve(10, 4, model=model, crack={"cover": 0.04}).to_dict()["results"]
    assert {name: values[1][1] for name, values in many.items()} == approx(one)
    by_cover = solve(model=model, crack={"cover": covers})
    assert list(by_cover.governing) == ["cover"] * 3
    assert by_cover.profile().moment[2] == approx(solve(model=model).profile().moment, abs=1e-9)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"b": 25, "L": 300}, "bars of 6.35 to 10 mm"),
        ({"fcu": 60}, "cube strengths of 9.2 to 39.5"),
        ({"a": 12}, "openings up to 8 mm"),
        ({"fy": 900}, "steel bars"),
        ({"L": 30}, "no short bars"),
        ({"L": 15}, "too short to form a hinge"),
        ({"dowel": PLATE}, "round bars only"),
        ({"dowel": {"angle": "45 deg"}}, "inclined bar"),
        ({"crack": {"cover": "20 mm"}}, "spall"),
        ({"foundation": {"support_modulus": "400 N/mm^3"}}, "only a guide"),
        ({"a": 0, "foundation": {"bearing_strength": "200 MPa"}}, "yields in shear"),
        ({"crack": {"rough_area": 0.01}, "concrete": {"strength": 24e6}}, "no shear friction"),
        ({"joint": {"spacing": "300 mm"}}, "no effect on the crack model"),
        ({"model": "cracked_beam", "beam": {"bars": 3}}, "one or two bars"),
        ({"model": "cracked_beam", "concrete": {"unit_weight": "145 pcf"}}, "no effect"),
    ],
)
def test_warns_once_outside_the_tests(changes, words):
    assert sum(words in warning for warning in solve(**changes).warnings) == 1


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"concrete": {"cube_strength": None, "strength": "30 MPa"}}, "concrete.cube_strength"),
        ({"dowel": {"yield_strength": None}}, "dowel.yield_strength"),
        ({"T": 151 * area(10)}, "load.tension"),
        ({"P": -1, "dowel": {"angle": "45 deg"}}, "load.shear"),
        ({"crack": {"permissible_stress": "300 MPa"}}, "crack.permissible_stress"),
        ({"crack": CODE}, "crack.design_yield_strength"),
        ({"fy": 300, "fcu": 15, "crack": CODE}, "crack.design_strength"),
        ({"crack": {"kappa2": 1}}, "crack.design_strength"),
        ({"crack": {"rough_area": 0.01}}, "concrete.strength"),
        ({"model": "cracked_beam", "crack": {"cover": "95 mm"}}, "crack.cover"),
        ({"model": "cracked_beam", "T": 1}, "load.tension"),
        ({"model": "cracked_beam", "dowel": {"angle": "45 deg"}}, "dowel.angle"),
        ({"model": "cracked_beam", "L": 130}, "beam.crack_spacing"),
        ({"model": "cracked_beam", "beam": {"bars": 1.5}}, "beam.bars"),
        ({"model": "cracked_beam", "beam": {"bars": 11}}, "beam.width"),
    ],
)
def test_refuses(changes, key):
    with pytest.raises(fd.InputError) as refusal:
        solve(**changes)
    assert refusal.value.key == key


@pytest.mark.parametrize("name", ["crack", "cracked_beam"])
def test_the_examples_pass_without_a_warning(name):
    result = fd.run(ROOT / "examples" / f"{name}.toml")
    assert result.warnings == ()
    assert result.utilisation < 1


def test_the_printed_values():
    with gathering():
        assert [cell for cell in cross_1975.cells() if cell.status == "miss"] == []
