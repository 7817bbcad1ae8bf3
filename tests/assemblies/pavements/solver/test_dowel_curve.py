"""Joints whose dowels follow a curve, against the linear dowels that must do the same."""

import csv

import numpy as np
import pytest
from pytest import approx
from support import CASES, ROOT, case

import fem_dowel as fd
from fem_dowel.elements import Link

pytestmark = pytest.mark.filterwarnings("ignore::fem_dowel.RangeWarning")

TIGHT = {"looseness": None}
STIFFNESS, PLAY = 1e8, 5e-5
STRAIGHT = {"slips": [PLAY, PLAY + 0.01], "shears": [0.0, 0.01 * STIFFNESS]}
#: Soft at first, as a worn dowel is; then stiff, and then crushing.
WORN = {"slips": [2e-5, 6e-5, 1e-4, 2e-4, 1e-3], "shears": [0.0, 1e3, 6e3, 12e3, 30e3]}
NIGHT = {"subgrade": {"lift_off": True}, "temperature": {"difference": "-10 degC"}}
MOVING = {"moving": {"step": "30 in"}}


def joint(**changes):
    return case("joint_loose", **{"joint": TIGHT, "mesh": {"refinement": 0.5}, **changes})


@pytest.mark.parametrize("more", [{}, NIGHT, MOVING, NIGHT | MOVING], ids=" ".join)
def test_a_dead_band_and_a_line_are_a_looseness_and_a_stiffness(more):
    spring = fd.run(joint(joint={"looseness": PLAY, "dowel_stiffness": STIFFNESS}, **more))
    curved = fd.run(joint(dowel_curve=STRAIGHT, **more))
    assert np.count_nonzero(spring.dowel_shear) not in (0, len(spring.dowel_shear))
    for name, value in spring.to_dict()["results"].items():
        scale = np.abs(value).max()
        assert curved.to_dict()["results"][name] == approx(np.array(value), abs=1e-4 * scale), name


@pytest.mark.parametrize("more", [{}, NIGHT], ids=" ".join)
@pytest.mark.parametrize("seed", range(2))
def test_linear_dowels_of_the_secant_stiffnesses_carry_the_same_shears(seed, more):
    """The linear joint is built by hand, of another plate element, with no curve in it."""
    random = np.random.default_rng(seed)
    slips = np.cumsum(random.uniform(1e-5, 6e-5, 6))
    shears = np.cumsum(random.uniform(0, 4e3, 6) * (random.random(6) < 0.8))
    result = fd.run(joint(dowel_curve={"slips": slips, "shears": shears}, **more))
    (curved,) = [one for one in result.solution.elements if isinstance(one, Link)]
    steps = result.solution.read(curved.gauge)
    on_curve = np.sign(steps) * np.interp(np.abs(steps), [0, *slips], [0, *shears])
    scale = np.abs(result.dowel_shear).max()
    assert np.abs(result.dowel_shear) == approx(np.abs(on_curve), abs=0.01 * scale)

    linear = fd.Model(checked=False)
    linear.add_nodes(result.model.coordinates)
    (plate,) = [one for one in result.solution.elements if one is not curved]
    linear.add(plate)
    linear.add(Link(curved.gauge, on_curve / steps))
    secant = linear.solve().under(result.solution._loads)
    assert secant.read(curved.gauge) * on_curve / steps == approx(on_curve, abs=1e-4 * scale)


def test_a_softer_curve_passes_less_load():
    soft = WORN | {"slips": 2 * np.array(WORN["slips"])}
    stiffer, softer = (fd.run(joint(dowel_curve=curve)) for curve in (WORN, soft))
    assert softer.load_transfer_efficiency < stiffer.load_transfer_efficiency - 1
    assert softer.relative_deflection > stiffer.relative_deflection


def test_a_missing_dowel_carries_nothing_and_a_looseness_comes_before_the_curve():
    shifted = STRAIGHT | {"slips": np.array(STRAIGHT["slips"]) + 2e-5}
    both = fd.run(joint(dowel_curve=STRAIGHT, joint={"looseness": 2e-5, "missing": [2]}))
    alone = fd.run(joint(dowel_curve=shifted, joint=TIGHT | {"missing": [2]}))
    assert both.dowel_shear[1] == 0 < both.dowel_shear[0]
    assert both.dowel_shear == approx(alone.dowel_shear, abs=1e-4 * alone.max_dowel_shear)
    assert any("added to any play" in warning for warning in both.warnings)


def test_stresses_round_the_dowel_are_the_elastic_models_and_it_says_so():
    result = fd.run(joint(dowel_curve=WORN))
    tables = {name: case("joint_loose")[name] for name in ("dowel", "concrete", "foundation")}
    tables |= {"joint": {"width": "0.25 in"}, "load": {"shear": result.max_dowel_shear}}
    elastic = fd.run({"model": "dowel", **tables})
    assert result.bearing_stress == approx(elastic.bearing_stress)
    assert "those of the elastic model under its shear" in " ".join(result.summary().split())


@pytest.mark.parametrize("checks", [None, {"relative_deflection": "0.1 in"}])
def test_a_joint_says_when_a_dowel_passes_the_last_point(checks):
    short = fd.run(joint(dowel_curve={"slips": [1e-4], "shears": [3e3]}, checks=checks))
    assert short.max_dowel_shear == approx(3e3)
    assert short.relative_deflection > 1e-4
    assert "greatest shear of its curve" in " ".join(short.summary().split())
    assert short.outcome != "pass"
    within = fd.run(joint(dowel_curve=WORN, checks=checks))
    assert "greatest shear of its curve" not in " ".join(within.summary().split())


def test_sweep_varies_the_load_and_a_point_of_the_curve(out):
    grid = {"loads.force": [2e4, 4e4], "dowel_curve.shears.3": [3e3, 6e3]}
    fd.sweep(joint(dowel_curve=WORN), vary=grid, out=out)
    rows = list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))
    (column,) = [name for name in rows[0] if name.startswith("max_dowel_shear (")]
    load = case("joint_loose")["loads"][0] | {"force": 4e4}
    last = fd.run(joint(dowel_curve=WORN, loads=[load])).to_dict()["results"]["max_dowel_shear"]
    shears = [float(row[column]) for row in rows]
    assert (len(set(shears)), shears[-1]) == (4, approx(last))


def test_the_report_lists_the_curve(tmp_path):
    curve = {"slips": ["0.002 in", "0.0137 in"], "shears": ["0 lbf", "7531 lbf"]}
    fd.run(joint(dowel_curve=curve)).report(tmp_path / "joint.html")
    page = " ".join((tmp_path / "joint.html").read_text("utf-8").split())
    assert all(text in page for text in ("0.0137 in", "7531 lbf", "elastic model under its shear"))


def test_design_refuses_it_by_name():
    with pytest.raises(fd.InputError, match="one size") as error:
        fd.design(joint(dowel_curve=WORN, checks={"load_transfer_efficiency": "70 %"}))
    assert error.value.key == "dowel_curve"


@pytest.mark.parametrize(
    ("curve", "key"),
    [
        ({"slips": [1e-4]}, "shears"),
        ({"slips": [], "shears": []}, "slips"),
        ({"slips": [1e-4, 2e-4], "shears": [1e3]}, "shears"),
        ({"slips": [2e-4, 1e-4], "shears": [1e3, 2e3]}, "slips"),
        ({"slips": [1e-4, 1e-4], "shears": [1e3, 2e3]}, "slips"),
        ({"slips": [0.0, 1e-4], "shears": [1e3, 2e3]}, "slips"),
        ({"slips": [-1e-4, 1e-4], "shears": [0.0, 2e3]}, "slips"),
        ({"slips": [1e-4, 2e-4], "shears": [2e3, 1e3]}, "shears"),
        ({"slips": [1e-4, 2e-4], "shears": [0.0, 0.0]}, "shears"),
        ({"slips": [0.0], "shears": [0.0]}, "shears"),
        ({"slips": [1e-4], "shears": [np.nan]}, "shears"),
        ({"slips": ["1 kN"], "shears": ["1 kN"]}, "slips"),
        ({"slips": np.arange(1, 502) * 1e-6, "shears": np.arange(1, 502)}, "slips"),
        ({"slips": [1e-4], "shears": [1e3], "shear": [1e3]}, "shear"),
    ],
)
def test_a_bad_curve_is_refused_by_name(curve, key):
    with pytest.raises(fd.InputError) as error:
        fd.run(joint(dowel_curve=curve))
    assert error.value.key == f"dowel_curve.{key}"


def test_it_conflicts_with_a_stiffness():
    with pytest.raises(fd.InputError, match=r"joint\.dowel_stiffness: conflicts"):
        fd.run(joint(dowel_curve=WORN, joint={"dowel_stiffness": STIFFNESS}))


def test_a_dowels_reloading_curve_goes_straight_into_a_joint():
    one = {name: case("joint_loose")[name] for name in ("dowel", "foundation")}
    one["foundation"] |= {"bearing_strength": "8 ksi"}
    dowel = fd.run({"model": "dowel", "joint": {"width": "0.25 in"}, "load": {"shear": 0}, **one})
    elastic = fd.run(joint())
    new, gentle, worn = (
        fd.run(joint(dowel_curve=dowel.curve(history).reloading))
        for history in (None, {"shears": ["2 kip", "-2 kip"]}, {"shears": ["15 kip", "-15 kip"]})
    )
    for sound in (new, gentle):
        assert sound.dowel_shear == approx(elastic.dowel_shear, abs=0.002 * new.max_dowel_shear)
    assert worn.load_transfer_efficiency < new.load_transfer_efficiency - 5


def test_the_command_saves_a_reloading_curve_that_a_joints_file_takes(cli, tmp_path):
    history, table = ROOT / "examples" / "history.toml", tmp_path / "worn.toml"
    assert cli("curve", history, "--reloading", table)[0] == 0
    text = (CASES / "joint_loose.toml").read_text().replace('looseness = "0.004 in"', "")
    (tmp_path / "joint.toml").write_text(text + table.read_text())
    direct = case("joint_loose", joint=TIGHT, dowel_curve=fd.run(history).curve().reloading)
    assert fd.run(tmp_path / "joint.toml").dowel_shear == approx(fd.run(direct).dowel_shear)
