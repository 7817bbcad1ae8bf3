"""Joints on which a verdict easily goes wrong, each with its right outcome.

The cases in tests/cases/pitfalls are synthetic, but for the sizes in the twelfth (Cross 1975). The
utilisations of punching come from a separate calculation by hand.
"""

import pytest
from pytest import approx
from random_joints import changed
from support import CASES, ROOT
from verdict_support import first_line, opening, used, warned

import fem_dowel as fd
from fem_dowel.physics.units import INCH, MM, MPA, PSI

pytestmark = pytest.mark.usefixtures("quiet")


def pitfall(number, **tables):
    (path,) = (CASES / "pitfalls").glob(f"{number}_*.toml")
    return changed(fd.read_case(path), **tables)


def example(name, **tables):
    return changed(fd.read_case(ROOT / "examples" / f"{name}.toml"), **tables)


def test_a_truck_fails_whichever_axle_is_listed_first():
    steering_first, driving_first = fd.run(pitfall("01a")), fd.run(pitfall("01b"))
    assert steering_first.outcome == driving_first.outcome == "fail"
    assert steering_first.slab_stress == approx(478 * PSI, rel=0.003)
    assert used(driving_first) == approx(used(steering_first), rel=0.003)


@pytest.mark.parametrize(
    ("tables", "punching"),
    [
        ({"concrete": {"thickness": "200 mm"}}, 0.75),
        ({}, 0.68),
        ({"dowel": {"depth": "75 mm"}}, 1.11),
    ],
)
def test_punching_falls_in_a_thicker_slab_and_rises_over_a_high_bar(tables, punching):
    assert used(fd.run(pitfall("02a", **tables)))["punching"] == approx(punching, abs=0.01)


def test_the_standard_highway_does_not_punch_under_a_legal_tandem():
    result = fd.run(pitfall("02b"))
    assert used(result)["punching"] == approx(0.67, abs=0.01)
    assert result.outcome == "pass"


@pytest.mark.parametrize(
    ("name", "factor", "punching"),
    [("highway", 1.6, 0.68), ("motorway", 1.6, 0.62), ("apron", 1, 0.83)],
)
def test_a_standard_layout_passes_with_a_load_factor(name, factor, punching):
    result = fd.run(example(name, checks={"load_factor": factor}))
    assert used(result)["punching"] == approx(punching, abs=0.01)
    assert result.outcome != "fail"


def test_the_standard_bus_stop_wins_its_design():
    result = fd.design(pitfall("02c"))
    assert (result.best.dowel.diameter, result.spacing) == approx((25 * MM, 250 * MM))
    assert used(result)["punching"] == approx(0.9, abs=0.03)


def test_the_warehouse_keeps_its_winner():
    best = fd.design(example("warehouse")).best
    assert (best.dowel.diameter, best.joint.spacing) == approx((25 * MM, 300 * MM))


def test_bars_by_their_positions_pass_as_they_do_by_their_spacing():
    spaced = {"positions": None, "spacing": "12 in", "edge_distance": "12 in"}
    one, other = fd.run(pitfall("03a")), fd.run(pitfall("03a", joint=spaced))
    assert one.outcome == other.outcome == "pass"
    assert used(one) == approx(used(other), rel=1e-6)


def test_an_edge_that_no_wheel_reaches_does_not_fail_a_widened_lane():
    result = fd.run(pitfall("03b"))
    assert result.outcome == "pass"
    assert result.utilisation == approx(0.97, abs=0.01)


def test_missing_bars_leave_a_gap_that_fails():
    listed = [f"{y} in" for y in (9, 27, 81, 99, 117, 135)]
    for joint in ({}, {"spacing": None, "missing": None, "positions": listed}):
        assert used(fd.run(pitfall("03c", joint=joint)))["spacing"] == approx(54 / 24, rel=1e-3)


def test_bars_typed_in_falling_order_warn_of_their_two_numberings():
    loose = fd.run(pitfall("04"))
    missing = fd.run(pitfall("04", joint={"looseness": None, "missing": [1]}))
    assert warned(loose, "not typed in rising y")
    assert warned(missing, "not typed in rising y")
    assert list(loose.dowel_shear == 0) == [False, False, True]  # the bar at 30 in
    assert list(missing.dowel_shear == 0) == [True, False, False]  # the bar at 6 in
    rising = {"positions": ["6 in", "18 in", "30 in"], "looseness": ["0 in", "0 in", "0.02 in"]}
    assert not warned(fd.run(pitfall("04", joint=rising)), "rising y")


def test_a_coarse_mesh_gives_no_plain_pass():
    result = fd.run(pitfall("05"))
    assert result.outcome == "qualified"
    assert "on the default mesh, it fails bearing stress at 1.09" in first_line(result)
    assert warned(result, "too coarse to trust")


def test_a_design_passes_over_a_built_in_size_that_does_not_fit():
    sizes = [one.dowel.diameter for one in fd.design(pitfall("06")).candidates]
    assert max(sizes) == approx(1.75 * INCH)


def test_a_verdict_says_which_paths_it_covers():
    one, every = fd.run(pitfall("07")), fd.run(pitfall("07", moving={"wander": "1.5 m"}))
    assert one.outcome == "pass"
    assert "covers one path alone, at y = 2,000 mm" in opening(one)
    assert "every position" not in one.summary()
    assert every.utilisation == approx(2.16, abs=0.01)
    assert "covers the paths from edge to edge" in opening(every)


@pytest.mark.parametrize(
    ("number", "reason"),
    [
        ("08a", "is above the flexural strength of 474.3 psi"),
        ("08b", "allows the slab 9 such loads"),
        ("08c", "the slab's stress of 1,195 psi is above"),
    ],
)
def test_a_slab_that_would_crack_qualifies_the_pass(number, reason):
    result = fd.run(pitfall(number))
    assert result.outcome == result.to_dict()["outcome"] == "qualified"
    assert first_line(result).startswith("PASSES ONLY")
    assert reason in first_line(result)
    assert "a load's own punching through the slab" in opening(result).split("Not checked")[1]


def test_tying_a_shoulder_lowers_the_stress_that_is_checked():
    tied, untied = fd.run(pitfall("09")), fd.run(pitfall("09", ties=None))
    assert tied.max_tensile_stress == approx(193 * PSI, rel=0.005)  # the peak at one tie bar
    assert untied.slab_stress == approx(174 * PSI, rel=0.005)
    assert used(tied)["slab_stress"] == approx(tied.slab_stress / (650 * PSI))
    assert tied.slab_stress < 0.9 * untied.slab_stress


def test_the_deflectometer_stands_in_the_wheel_path():
    assert fd.run(pitfall("10")).fwd_efficiency == approx(86, abs=0.5)


def test_only_the_irc_check_takes_a_cube_strength():
    with pytest.raises(fd.InputError, match='bearing = "irc" takes a cube strength'):
        fd.run(pitfall("11"))
    checks = {c.name: c for c in fd.run(pitfall("11", checks={"bearing": "irc"})).checks}
    assert checks["irc_bearing"].demand == approx(23.453 * MPA, rel=1e-3)
    assert checks["irc_bearing"].limit == approx(27.549 * MPA, rel=1e-4)


def test_a_curve_warns_that_a_thin_cover_may_fail_first():
    curve = fd.run(pitfall("12")).curve()
    assert warned(curve, "may fail first: its design resistance to punching is 690")
