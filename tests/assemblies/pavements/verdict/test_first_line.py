"""The first line of a joint's summary can be trusted alone, and the named rules hold in a joint."""

import pytest
from pytest import approx
from random_joints import by_tyres, changed
from verdict_support import first_line, opening, used, warned

import fem_dowel as fd
from fem_dowel.physics.strength import pca_repetitions
from fem_dowel.physics.units import INCH, MM, MPA, PSI

pytestmark = pytest.mark.usefixtures("quiet")

WHEEL = {"force": "9 kip", "x": "175 in", "y": "66 in", "length": "10 in", "width": "10 in"}
#: A synthetic floor with ACI 360's bars, and a wheel over one of them.
FLOOR = {
    "model": "joint",
    "slabs": {"lengths": ["15 ft", "15 ft"], "widths": ["12 ft"]},
    "concrete": {"strength": "4000 psi", "thickness": "8 in"},
    "subgrade": {"modulus": "200 pci"},
    "dowel": {"diameter": "1 in", "length": "16 in"},
    "joint": {"width": "1/8 in", "spacing": "12 in"},
    "loads": [WHEEL],
    "checks": {"practice": "aci-360"},
}


def floor(**tables):
    return fd.run(changed(FLOOR, **tables))


def test_the_outcome_is_the_first_lines_and_the_jsons():
    for tables, outcome, start in (
        ({}, "pass", "PASSES: "),
        ({"loads": [WHEEL | {"force": "25 kip"}]}, "qualified", "PASSES ONLY IF THE SLAB DOES NOT"),
        ({"joint": {"spacing": "18 in"}}, "fail", "FAILS: "),
    ):
        result = floor(**tables)
        assert result.outcome == result.to_dict()["outcome"] == outcome
        assert first_line(result).startswith(start)


def test_there_is_no_outcome_where_nothing_is_checked():
    result = floor(dowel=None, joint=None, checks=None)
    assert result.outcome is None
    assert result.to_dict().get("outcome") is None


def test_a_slab_qualifies_the_pass_once_it_is_above_the_strength_that_its_concrete_implies():
    at_strength = 9 * 7.5 * 4000**0.5 * PSI / floor().slab_stress
    for share, outcome in ((0.98, "pass"), (1.02, "qualified")):
        assert floor(loads=[WHEEL | {"force": f"{share * at_strength} kip"}]).outcome == outcome


@pytest.mark.parametrize(
    ("ratio", "fixed", "outcome"),
    [(0.54, False, "pass"), (0.57, False, "qualified"), (0.9, True, "pass")],
)
def test_a_short_fatigue_life_qualifies_the_pass_of_a_load_that_moves(ratio, fixed, outcome):
    strength = f"{floor().slab_stress / ratio / PSI} psi"
    result = floor(concrete={"flexural_strength": strength}, loads=[WHEEL | {"fixed": fixed}])
    assert result.allowable_repetitions == approx(pca_repetitions(ratio), rel=0.01)
    assert result.outcome == outcome
    assert ("PCA's fatigue law allows" in first_line(result)) == (outcome == "qualified")


@pytest.mark.parametrize(
    ("moving", "only"), [(None, "WHERE THE LOAD STANDS"), ({}, "ON ITS OWN PATHS")]
)
def test_a_position_nearby_that_fails_qualifies_the_pass(moving, only):
    between_bars = {"loads": [WHEEL | {"y": "72 in"}], "moving": moving}
    limit = 1.01 * floor(**between_bars).bearing_stress
    result = floor(**between_bars, checks={"practice": None, "bearing_stress": limit})
    assert result.outcome == "qualified"
    assert first_line(result).startswith(f"PASSES ONLY {only}: moved a little, it fails bearing")


@pytest.mark.parametrize(("fixed", "outcome"), [(False, "qualified"), (True, "pass")])
def test_a_wheel_parked_at_mid_slab_does_not_pass_dowels_that_it_would_overload(fixed, outcome):
    loads = [WHEEL | {"x": "90 in", "fixed": fixed}]
    result = floor(loads=loads, checks={"practice": None, "bearing_stress": "1000 psi"})
    assert result.outcome == outcome
    assert ("moved to the joint, it fails bearing stress" in first_line(result)) != fixed


def test_fatigue_counts_the_wheel_that_moves_and_not_the_post_that_stands():
    post = WHEEL | {"force": "20 kip", "x": "90 in", "y": "110 in", "fixed": True}
    strength = {"flexural_strength": floor(loads=[post]).slab_stress / 0.7}
    beside_a_light_wheel = floor(concrete=strength, loads=[post, WHEEL | {"force": "2 kip"}])
    assert beside_a_light_wheel.allowable_repetitions < 1e4
    assert beside_a_light_wheel.outcome == "pass"

    wheel = WHEEL | {"force": "15 kip", "case": "truck"}
    alone = floor(concrete=strength, loads=[wheel])
    with_a_rack = floor(concrete=strength, loads=[wheel, post | {"case": "rack"}])
    assert with_a_rack.slab_stress > alone.slab_stress
    assert with_a_rack.outcome == alone.outcome == "qualified"


@pytest.mark.parametrize("joint", [{"looseness": "0.1 in"}, {"missing": list(range(1, 13))}])
def test_dowels_that_carry_nothing_get_no_plain_pass(joint):
    result = floor(joint=joint, checks={"practice": None})
    assert first_line(result).startswith(
        "PASSES ONLY IF THE JOINT NEED NOT TRANSFER LOAD: its load transfer efficiency is 0 %"
    )


def test_a_layout_that_lacks_a_bar_far_from_the_wheel_is_not_called_the_standard():
    result = floor(slabs={"widths": ["24 ft"]}, joint={"missing": [20]})
    assert result.utilisation == 1
    assert "equals the standard" not in first_line(result)


def test_dowels_that_nothing_loads_get_no_plain_pass():
    result = floor(loads=None, temperature={"difference": "10 degF"}, checks={"practice": None})
    assert first_line(result).startswith("PASSES ONLY WITHOUT TRAFFIC")


def test_a_verdict_says_when_a_free_end_of_the_slabs_governs_and_the_cure_works():
    pair = [WHEEL | {"force": "25 kip"}, WHEEL | {"force": "25 kip", "x": "75 in"}]
    whole = floor(loads=pair, moving={})
    confined = floor(loads=pair, moving={"start": "170 in", "stop": "290 in"})
    assert "by a free end" in opening(whole)
    assert "by a free end" not in opening(confined)
    assert confined.slab_stress < 0.9 * whole.slab_stress


def test_a_mesh_qualifies_the_pass_only_if_it_is_too_coarse():
    assert floor(mesh={"size": "6 in"}).outcome == "pass"
    assert first_line(floor(mesh={"size": "96 in"})).startswith("PASSES ONLY ON ITS OWN MESH")


def test_the_standard_layout_says_so_and_names_its_real_margin():
    result = floor(checks={"relative_deflection": "0.002 in"})
    step = used(result)["relative_deflection"]
    assert first_line(result).startswith(
        "PASSES: it equals the standard, and the highest other check is relative deflection at "
        f"utilisation {step:.2f}"
    )
    assert "equals" not in first_line(floor(dowel={"diameter": "1.25 in"}))


def test_a_verdict_names_the_paths_of_a_wander():
    assert "the paths from y = 60 in to 72 in" in opening(floor(moving={"wander": "6 in"}))
    short = floor(moving={"start": "150 in", "stop": "200 in"})
    assert "travel only from x = 150 in to 200 in" in opening(short)
    assert "with the loads where they stand" in opening(floor())


@pytest.mark.parametrize(
    ("thickness", "diameter", "length"), [(5, 0.75, 13), (6.5, 1, 16), (8, 1, 16), (11, 1.25, 18)]
)
def test_the_bars_of_aci_360_equal_their_standard(thickness, diameter, length):
    """ACI 360R-10, Table 6.1, for a contraction joint; between two rows, the larger bar."""
    result = floor(
        concrete={"thickness": f"{thickness} in"},
        dowel={"diameter": f"{diameter} in", "length": f"{length} in"},
    )
    assert "it equals the standard" in first_line(result)
    assert not warned(result, "ACI 360")
    assert "joint stability (give checks.joint_stability)" in opening(result)


def test_aci_360_warns_outside_its_table():
    assert warned(floor(concrete={"thickness": "13 in"}), "slabs of 5 to 11 in")
    assert warned(floor(joint={"width": "0.3 in"}), "open by up to 0.20 in")


def test_joint_stability_is_the_step_between_two_probes_with_the_wheel_beside_the_joint():
    probed = floor(probes=[{"x": f"{x} in", "y": "66 in"} for x in (174, 186)])
    loaded, unloaded = probed.probe_deflection
    far_away = [WHEEL | {"x": "120 in"}]
    result = floor(loads=far_away, checks={"joint_stability": "0.001 in"})
    assert result.joint_stability == approx(loaded - unloaded, rel=0.01)
    assert used(result)["joint_stability"] == approx(result.joint_stability / (0.001 * INCH))
    assert first_line(result).startswith("FAILS: joint stability")


#: A design sheet to IRC:58-2015; docs/verification.md cites it.
IRC_SHEET = {
    "model": "joint",
    "slabs": {"lengths": ["4.5 m", "4.5 m"], "widths": ["3.6 m"]},
    "concrete": {
        "cube_strength": "40 MPa",
        "modulus": "30000 MPa",
        "poisson": 0.15,
        "thickness": "250 mm",
    },
    "subgrade": {"modulus": "50.3 MPa/m"},
    "dowel": {"diameter": "36 mm", "length": "450 mm", "modulus": "200 GPa"},
    "joint": {"width": "20 mm", "spacing": "300 mm"},
    "axles": [
        {"force": "190 kN", "tyres": "dual", "pressure": "0.8 MPa", "x": "3 m", "y": "1.8 m"}
    ],
    "checks": {"bearing": "irc", "shoulder_share": "30 %"},
}


def test_the_irc_check_of_a_joint_gives_the_printed_values():
    result = fd.run(IRC_SHEET)
    checks = {check.name: check for check in result.checks}
    assert result.irc_shear == approx(15883, rel=1e-3)
    assert checks["irc_bearing"].demand == approx(23.453 * MPA, rel=1e-3)
    assert checks["irc_bearing"].limit == approx(27.549 * MPA, rel=1e-4)
    assert "bearing_stress" not in checks


def test_the_irc_check_takes_its_shares_and_dual_tyres_as_one_wheel():
    whole = 15883 / 0.7
    assert fd.run(changed(IRC_SHEET, checks={"shoulder_share": None})).irc_shear == approx(
        whole, rel=1e-3
    )
    assert fd.run(changed(IRC_SHEET, checks={"joint_share": "40 %"})).irc_shear == approx(
        0.8 * 15883, rel=1e-3
    )
    assert fd.run(by_tyres(IRC_SHEET)).irc_shear == approx(15883 / 2, rel=1e-3)


def test_a_design_by_irc_takes_the_lightest_bar_within_its_limit():
    sizes = {"diameters": ["28 mm", "32 mm", "36 mm", "40 mm"], "spacings": ["300 mm"]}
    assert fd.design(changed(IRC_SHEET, moving={}, design=sizes)).best.dowel.diameter == approx(
        36 * MM
    )


def test_the_irc_check_asks_for_a_cube_strength():
    cylinder = {"cube_strength": None, "strength": "32 MPa"}
    with pytest.raises(fd.InputError, match="cube_strength"):
        fd.run(changed(IRC_SHEET, concrete=cylinder))
