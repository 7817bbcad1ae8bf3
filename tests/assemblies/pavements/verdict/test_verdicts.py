"""Verdicts that an engineer can sign. The cases in tests/cases/verdicts are synthetic."""

import re

import numpy as np
import pytest
from pytest import approx
from support import CASES, ROOT
from verdict_support import opening, used, warned

import fem_dowel as fd
from fem_dowel.physics.practice import standard_layout
from fem_dowel.physics.strength import pca_repetitions
from fem_dowel.physics.units import INCH, MM, PSI

pytestmark = pytest.mark.usefixtures("quiet")
ROUND = {"shapes": ["round"]}


def tables(number, **changes):
    (path,) = (CASES / "verdicts").glob(f"{number}_*.toml")
    found = fd.read_case(path)
    for name, change in changes.items():
        merge = isinstance(change, dict) and isinstance(found.get(name), dict)
        found[name] = found[name] | change if merge else change
    return found


def astride_moved(**keys):
    return tables("01b", axles=[tables("01b")["axles"][0] | keys])


@pytest.mark.parametrize("moving", [None, {}])
def test_an_undoweled_joint_transfers_nothing_though_a_tandem_stands_astride(moving):
    result = fd.run(tables("01a", moving=moving))
    assert result.load_transfer_efficiency == 0
    assert result.summary().startswith("FAILS: load transfer efficiency")


def test_an_axle_astride_the_joint_warns_of_the_failure_beside_it():
    result, beside = fd.run(tables("01b")), fd.run(astride_moved(x="175.9621 in"))
    assert beside.to_dict()["results"]["max_dowel_shear"] == approx(2643, rel=2e-3)
    assert beside.utilisation == approx(6.84, abs=0.01)
    assert warned(result, "Moved 4.038 in, it fails bearing stress at utilisation 6.8")
    assert result.load_transfer_efficiency == approx(beside.load_transfer_efficiency, abs=0.05)
    assert opening(result).startswith("PASSES ONLY WHERE THE LOAD STANDS")
    assert not warned(beside, "only where")


def test_a_step_sideways_onto_a_dowel_warns_too():
    load = {"force": "9 kip", "x": "175 in", "y": "72 in", "length": "10 in", "width": "10 in"}
    between = tables("01b", axles=None, loads=[load])
    limit = 1.02 * fd.run(between).bearing_stress
    result = fd.run(between | {"checks": {"bearing_stress": limit}})
    assert result.utilisation < 1
    assert warned(result, "pass only where the load stands")


def test_a_wheel_at_mid_slab_is_in_the_envelope():
    fixed, moving = fd.run(tables("01c")), fd.run(tables("02"))
    assert fixed.load_transfer_efficiency == approx(89, abs=0.5)
    assert fixed.max_tensile_stress / PSI == approx(370.6, rel=2e-3)
    assert 370.6 <= moving.max_tensile_stress / PSI < 375
    assert "elastic limit, which standard layouts exceed too; checks.practice" in opening(moving)


def test_a_light_winner_warns_without_a_practice():
    result = fd.design(tables("03a", design=ROUND))
    assert result.best.dowel.diameter / INCH == approx(0.75)
    assert warned(result, "than practice has it in this slab: highway (round 1.5 in at 12 in)")


def test_design_checks_bearing_on_the_strength_that_the_modulus_implies():
    result = fd.design(tables("03b", design={"diameters": ["3/4 in"], "spacings": ["24 in"]}))
    assert warned(result, "4,925 psi that the modulus implies")
    assert result.best is None
    # On 4,000 psi it fails by 6.9.
    assert result.utilisation == approx(6.9 * 4000 / 4925, rel=0.05)


@pytest.mark.parametrize(
    ("number", "practice", "layout"),
    [
        ("03a", "highway", (1.5 * INCH, 12 * INCH)),
        ("03c", "highway-de", (25 * MM, 250 * MM)),
        ("04a", "highway", (1.5 * INCH, 12 * INCH)),
        ("04b", "highway-de", (25 * MM, 250 * MM)),
        ("04c", "airfield", (1.5 * INCH, 18 * INCH)),
    ],
)
def test_the_standard_layout_passes_under_its_practice_and_wins(number, practice, layout):
    case = tables(number, design=ROUND) | {"checks": {"practice": practice}}
    result = fd.design(case)
    assert (result.best.dowel.diameter, result.spacing) == approx(layout)
    assert result.standard.mass == approx(result.mass)
    assert result.to_dict()["standard"]["passes"]
    assert not result.warnings
    assert fd.run(case).utilisation == approx(1)


@pytest.mark.parametrize(
    ("practice", "thickness", "units", "layout"),
    [
        ("highway", 7.9, "us", (1, 18, 12)),
        ("highway", 8, "us", (1.25, 18, 12)),
        ("highway", 10, "us", (1.25, 18, 12)),
        ("highway", 260, "si", (38, 450, 300)),
        ("airfield", 7, "us", (0.75, 16, 12)),
        ("airfield", 15.5, "us", (1.25, 20, 15)),
        ("airfield", 26, "us", (3, 30, 18)),
        ("floor", 5, "us", (0.625, 12, 12)),
        ("floor", 6.5, "us", (0.875, 14, 12)),
        ("floor", 150, "si", (20, 350, 300)),
    ],
)
def test_standard_layouts(practice, thickness, units, layout):
    unit = INCH if units == "us" else MM
    assert np.divide(standard_layout(practice, thickness * unit, units), unit) == approx(layout)


def test_the_users_own_standard_is_the_result_of_its_own_run():
    own = {"diameter": "1.25 in", "length": "18 in"}
    case = tables("04a", moving={}, equivalent=own | {"spacing": "9 in"})
    theirs = fd.run(tables("04a", moving={}, dowel=own, joint={"spacing": "9 in"}))
    ours = fd.run(case)
    assert "bearing_stress" not in used(ours)
    for check, name in (("bearing", "bearing_stress"), ("step", "relative_deflection")):
        ratio = getattr(ours, name) / getattr(theirs, name)
        assert used(ours)[f"{check}_against_standard"] == approx(ratio, rel=1e-3)
    limited = fd.run(case | {"checks": {"bearing_stress": "500 psi"}})
    assert used(limited)["bearing_stress"] == approx(ours.bearing_stress / (500 * PSI))


@pytest.mark.parametrize("number", ["01a", "01b"])
def test_a_load_astride_the_joint_does_not_pass_a_weak_one_under_a_practice(number):
    assert used(fd.run(tables(number, checks={"practice": "highway"})))["step_against_standard"] > 2


def test_shear_strain_counts_in_the_design_of_frp_and_a_run_says_what_it_adds():
    def search(**foundation):
        one = {"diameters": ["1.25 in"], "spacings": ["12 in"]}
        return fd.design(tables("05", design=one, foundation=foundation)).utilisation

    assert search() == approx(search(shear_strain=True))
    assert search() > 1.3 * search(shear_strain=False)
    without, counted = fd.run(tables("05")), fd.run(tables("05", foundation={"shear_strain": True}))
    more, less = (run.bearing_stress / run.max_dowel_shear for run in (counted, without))
    assert warned(without, f"add {100 * (more / less - 1):.0f} % to bearing stress")
    assert not counted.warnings
    assert "Not checked: bending of the bar" in opening(counted)


@pytest.mark.parametrize(
    ("dowel", "what"), [({}, "embedment"), ({"offset": 0, "depth": "2 in"}, "cover")]
)
def test_too_little_embedment_or_cover_warns_and_fails_under_a_practice(dowel, what):
    case = tables("06", dowel=dowel, moving=None)
    assert warned(fd.run(case), f"the dowel's {what}")
    assert fd.run(case | {"checks": {"practice": "highway"}}).governing == what


def test_punching_of_the_cover_stands_beside_the_capacity_of_a_plate():
    results = [fd.run(tables("07a", concrete={"thickness": f"{h} mm"})) for h in (100, 150, 300)]
    assert len({result.tr34_bearing_load for result in results}) == 1
    # de = 34.5 mm, ks = 2, v = 0.56 MPa and u = 128 + 150 + 216.8 mm
    assert results[0].punching_load == approx(0.56 * 494.77 * 34.5, rel=1e-4)
    assert results[0].punching_load < results[1].punching_load < results[2].punching_load
    assert results[0].governing == "punching"


def test_a_floor_is_checked_at_failure_while_its_rack_stays_behind():
    case = tables("07b", checks={"load_factor": 1.5, "bearing_stress": "60 MPa"})
    case["loads"] = [post | {"fixed": True} for post in case["loads"]]
    case["moving"] = {"start": "5.5 m", "stop": "6.5 m"}
    result = fd.run(case)
    checks = {check.name: check for check in result.checks}
    assert checks["dowel_capacity"].limit == approx(fd.run(tables("07a")).tr34_bearing_load, 1e-3)
    assert checks["punching"].demand == approx(1.5 * result.max_dowel_shear)
    assert checks["punching"].limit == approx(0.56 * (278 + 2 * np.pi * 53.25) * 53.25)
    assert (result.governing, result.warnings) == ("punching", ())
    # At 300 mm the perimeters overlap, and a run of dowels bursts out within one.
    close = fd.run(case | {"joint": {"width": "20 mm", "spacing": "300 mm"}})
    (punching,) = (check for check in close.checks if check.name == "punching")
    first, last = map(int, re.findall(r"\d+", punching.where.what))
    perimeter = 300 * (last - first) + 278 + 2 * np.pi * 53.25
    assert punching.limit == approx(0.56 * perimeter * 53.25)
    assert punching.utilisation < result.utilisation
    search = {"dowels": [case["dowel"]], "spacings": ["600 mm"]}
    assert fd.design(case | {"design": search}).utilisation == approx(result.utilisation, 1e-3)


def test_loose_dowels_at_failure_take_the_shear_of_the_factored_loads():
    case = tables("04a", joint={"looseness": "0.004 in"}, checks={"load_factor": 2})
    demand = {check.name: check.demand for check in fd.run(case).checks}["dowel_capacity"]
    axle = case["axles"][0] | {"force": "36 kip", "pressure": "200 psi"}
    assert demand == approx(fd.run(case | {"axles": [axle]}).max_dowel_shear, rel=1e-3)
    assert demand > 2.05 * fd.run(case).max_dowel_shear


def test_one_dowel_is_checked_at_failure():
    case = {name: table for name, table in tables("07a").items() if name != "crack"}
    case |= {"model": "dowel", "checks": {"load_factor": 1.5}}
    assert used(fd.run(case))["punching"] == approx(30_000 / (0.56 * 494.77 * 34.5), rel=1e-4)


def test_a_verdict_names_the_ties_and_the_base():
    case = tables("01b")
    assert not {"stress in the base", "the tie bars"} & set(fd.run(case).to_dict()["not_checked"])
    case["slabs"] = case["slabs"] | {"widths": ["12 ft", "12 ft"]}
    case["ties"] = {"diameter": "5/8 in", "length": "30 in", "spacing": "30 in"}
    case["base"] = {"thickness": "6 in", "modulus": "1000 ksi"}
    assert "; stress in the base; the tie bars (give ties.allowable_stress" in opening(fd.run(case))


def test_overlapping_vehicles_warn_and_name_the_cure():
    case = tables("08")
    assert warned(fd.run(case), "`case`")
    case["axles"] = [axle | {"case": str(n)} for n, axle in enumerate(case["axles"])]
    assert not warned(fd.run(case), "overlap")


def test_the_slab_is_checked_against_its_flexural_strength():
    result = fd.run(tables("02", concrete={"flexural_strength": "650 psi"}))
    assert used(result)["slab_stress"] == approx(result.bottom_stress / (650 * PSI))
    assert result.allowable_repetitions == approx(10 ** (11.737 - 12.077 * result.stress_ratio))
    assert "slab stress (give concrete.flexural_strength" in opening(fd.run(tables("02")))
    weak = tables("02", concrete={"flexural_strength": "360 psi"}, checks={"practice": "highway"})
    search = fd.design(weak | {"design": {"diameters": ["1.25 in"], "spacings": ["12 in"]}})
    assert (search.best, search.governing) == (None, "slab_stress")


def test_the_fatigue_law_is_continuous_and_has_an_endurance_limit():
    assert pca_repetitions(0.45) is None
    assert pca_repetitions(0.55 - 1e-12) == approx(pca_repetitions(0.55), rel=2e-3)


def test_a_report_opens_with_the_verdict(tmp_path):
    result = fd.run(astride_moved(x="175.9 in", case="<b>"))
    result.report(tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    line = result.summary().splitlines()[0]
    assert line.startswith("FAILS: bearing stress governs at utilisation 6.")
    assert line.endswith('dowel 1 at (180, 12) in with the load at (175.9, 48) in (case "<b>").')
    assert page.index(line[:60]) < page.index("<h2>")
    assert "<b>" not in page


@pytest.mark.parametrize("name", ["highway", "motorway", "apron"])
def test_in_a_worked_example_no_lighter_round_bars_pass_than_the_standard(name):
    case = fd.read_case(ROOT / "examples" / f"{name}.toml")
    del case["concrete"]["flexural_strength"]  # it could only fail more of them
    if name == "motorway":
        case["moving"] = {
            "start": "4.7 m",
            "stop": "5.3 m",
            "wander": "150 mm",
            "wander_step": "1 m",
        }
    result = fd.design(case | {"design": ROUND})
    assert result.mass == approx(result.standard.mass)
    assert result.best.dowel.diameter == approx(fd.Dowel(**case["dowel"]).diameter)


def wheel(x, y, force="9 kip", side="10 in", **more):
    return {"force": force, "x": f"{x} in", "y": f"{y} in", "length": side, "width": side} | more


def highway(*loads, **changes):
    changes = {"axles": None, "loads": list(loads), "checks": {"practice": "highway"}} | changes
    return tables("04a", **changes)


SHOULDER = {
    "slabs": {"widths": ["12 ft", "8 ft"]},
    "ties": {"diameter": "5/8 in", "spacing": "30 in"},
}


def test_an_undoweled_shoulder_does_not_hide_the_step_of_the_lane():
    joint = {"lanes": [1], "spacing": "18 in"}
    truck, car = wheel(175, 72, case="truck"), wheel(175, 235, "3 kip", case="car")
    alone, both = (
        fd.run(highway(*loads, joint=joint, **SHOULDER)) for loads in ([truck], [truck, car])
    )
    assert both.relative_deflection > 2 * alone.relative_deflection
    assert (
        1.1
        < used(alone)["step_against_standard"]
        == approx(used(both)["step_against_standard"], 1e-2)
    )


@pytest.mark.parametrize(
    "joint",
    [
        {"lanes": [2]},
        {"edge_distance": "7 ft"},
        {"looseness": "0.012 in"},
        {"looseness": "0.05 in"},
    ],
)
def test_the_standard_does_not_share_a_joints_faults(joint):
    assert (
        used(fd.run(highway(wheel(175, 20), joint=joint, **SHOULDER)))["step_against_standard"]
        > 1.5
    )


def test_a_pass_against_the_standard_is_tried_a_little_to_the_side():
    layout = {
        "concrete": {"thickness": "10 in"},
        "joint": {"spacing": "18 in", "edge_distance": "3 in"},
    }
    here, aside = (fd.run(highway(wheel(175, y), **layout)) for y in (15, 18))
    assert here.utilisation < 1 < aside.utilisation
    assert opening(here).startswith("PASSES ONLY WHERE THE LOAD STANDS")
    assert warned(here, "it fails step against standard")


def test_a_load_astride_a_doweled_longitudinal_joint_warns():
    square = {"slabs": {"widths": ["15 ft"] * 2}, "joint": {"longitudinal": True}}
    case = highway(wheel(90, 180, side="16 in"), checks={"bearing_stress": "500 psi"}, **square)
    assert warned(fd.run(case), "Moved 8 in, it fails bearing stress")


def test_a_coarse_mesh_does_not_pass_a_weak_slab():
    case = highway(wheel(90, 72, side="6 in"), concrete={"flexural_strength": "500 psi"})
    coarse = fd.run(case | {"mesh": {"size": "48 in"}})
    assert coarse.bottom_stress == approx(fd.run(case).bottom_stress, rel=0.01)


def test_a_slab_that_only_a_test_load_would_tip_still_solves():
    void = {"x": "180 in", "y": "72 in", "length": "72 in", "width": "150 in"}
    case = tables("01a", axles=None, loads=[wheel(90, 72, "60 kip")], voids=[void])
    case["subgrade"]["lift_off"] = True
    result = fd.run(case | {"checks": None})
    assert result.load_transfer_efficiency is None
    assert warned(result, "would tip a slab")
    with pytest.raises(fd.InputError, match="load_transfer_efficiency: cannot be checked"):
        fd.run(case)


def test_a_pass_is_qualified_in_its_first_line():
    frp = tables("05", moving={})
    limit = 1.05 * fd.run(frp).bearing_stress
    result = fd.run(frp | {"checks": {"bearing_stress": limit}})
    assert opening(result).startswith("PASSES ONLY WITHOUT SHEAR STRAIN")
    short = tables("04a", moving={"start": "40 in", "stop": "90 in"}, design=ROUND)
    for result in (fd.run(short), fd.design(short)):
        assert opening(result).startswith("PASSES ONLY ON A ROUTE THAT MISSES THE JOINT")
    tired = fd.run(tables("01c", concrete={"flexural_strength": "420 psi"}))
    assert f"allows the slab {tired.allowable_repetitions:,.0f} such loads" in opening(tired)


def test_the_bearing_of_a_joint_is_held_to_its_standard():
    result = fd.run(highway(wheel(175, 5)))
    assert result.bearing_stress > 0.45 * 4000 * PSI
    assert result.bearing().utilisation == approx(1) and result.bearing().utilisation <= 1


def test_a_design_that_fails_still_checks_the_slab_and_passes_over_what_does_not_fit():
    narrow = {"slabs": {"widths": ["12 ft", "20 in"]}, "ties": SHOULDER["ties"], "moving": {}}
    case = tables("04a", concrete={"flexural_strength": "60 psi"}, design=ROUND, **narrow)
    result = fd.design(case | {"checks": {"bearing_stress": "10 psi"}})
    assert used(result)["slab_stress"] > 1
    assert max(one.joint.spacing for one in result.candidates) == approx(18 * INCH)


def test_a_load_over_a_whole_slab_has_no_edge_stress_to_lower():
    stock = wheel(90, 72) | {"length": "180 in", "width": "144 in"}
    assert fd.run(highway(stock)).edge_stress_reduction is None
