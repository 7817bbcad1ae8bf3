"""Checks, and the search for the lightest dowels that pass them."""

import json

import numpy as np
import pint
import pytest
from support import ROOT, case

import fem_dowel as fd
from fem_dowel.physics.units import INCH, PSI

SEARCH = {"diameters": ["1 in", "1.25 in", "1.5 in"], "spacings": ["12 in", "18 in"]}
pytestmark = pytest.mark.filterwarnings("ignore:the winner is lighter")


def joint(**changes):
    base = {"concrete": {"strength": "6000 psi"}, "probes": None, "design": SEARCH}
    return case("joint_corner", **(base | changes))


def test_checks_of_a_run():
    checks = {
        "safety_factor": 1.5,
        "relative_deflection": "2 mils",
        "load_transfer_efficiency": "70 %",
    }
    result = fd.run(joint(checks=checks, dowel={"yield_strength": "60 ksi"}))
    limits = {check.name: check.limit for check in result.checks}
    assert limits == pytest.approx(
        {
            "bearing_stress": 0.45 * 6000 * PSI / 1.5,
            "bending_stress": 40_000 * PSI,
            "shear_stress": 40_000 * PSI / 3**0.5,
            "relative_deflection": 0.002 * INCH,
            "load_transfer_efficiency": 70,
        }
    )
    found = result.to_dict()["checks"]
    assert found["bearing_stress"]["utilisation"] == pytest.approx(1.291 * 2517.74 / 1800, 1e-3)
    assert found["load_transfer_efficiency"]["utilisation"] == pytest.approx(70 / 79.16, 1e-3)
    assert result.governing == "relative_deflection"
    aci = fd.run(joint(checks={"bearing": "ACI"}))
    assert aci.utilisation == pytest.approx(2517.74 / (2.75 * 2000), 1e-3)


def test_design_agrees_with_a_run_of_each_candidate(factorisations):
    tables = joint(loads=[case("joint_corner")["loads"][0] | {"y": "72 in"}])
    result = fd.design(tables)
    assert sum(size > 100 for size in factorisations) <= 3  # for all, and the winner's stress
    passing = []
    for candidate in result.candidates:
        own = tables | {"dowel": candidate.dowel, "joint": candidate.joint}
        run = fd.run(own | {"moving": {"wander": "144 in"}, "mesh": {"size": "12 in"}})
        assert candidate.utilisation == pytest.approx(run.utilisation, rel=2e-3)
        assert candidate.worst_position[1] / INCH in (pytest.approx(5), pytest.approx(139))
        pounds = (
            len(run.dowel_shear) * np.pi * (candidate.dowel.diameter / INCH) ** 2 / 4 * 18 * 490
        )
        assert candidate.mass == pytest.approx(pounds / 1728 * 0.45359237)
        passing += [candidate.mass] * (run.utilisation <= 1)
    assert 0 < result.passing == len(passing) < 6
    assert result.mass == min(passing)


def test_with_lift_off_a_candidate_meets_every_position_of_a_run():
    night = {"subgrade": {"lift_off": True}, "temperature": {"difference": "-20 degF"}}
    tables = joint(design={"diameters": ["1.5 in"], "spacings": ["18 in"]}, **night)
    tables |= {"mesh": {"size": "18 in"}, "moving": {"wander": "60 in", "wander_step": "10 in"}}
    tables["moving"]["step"] = "30 in"
    (candidate,) = fd.design(tables).candidates
    run = fd.run(tables | {"dowel": candidate.dowel, "joint": candidate.joint})
    assert candidate.max_dowel_shear == pytest.approx(run.max_dowel_shear, rel=1e-6)


def test_when_nothing_passes_it_says_what_came_nearest():
    result = fd.design(joint(checks={"load_transfer_efficiency": "95 %"}))
    assert (result.best, result.mass, result.passing) == (None, None, 0)
    text = " ".join(result.summary().split())
    assert (
        "Nearest is round 1.5 in at 12 in, 18 in long, which fails on load transfer efficiency"
        in text
    )


def test_a_contact_modulus_scales_with_each_candidates_width():
    by_k = fd.design(joint(foundation={"support_modulus": None, "contact_modulus": "1875 ksi"}))
    assert by_k.utilisation == pytest.approx(fd.design(joint()).utilisation)


def test_the_floor_example_compares_plates_with_bars(cli, tmp_path):
    files = ("--plot", tmp_path / "a.png", "--report", tmp_path / "a.html")
    code, out, _ = cli("design", ROOT / "examples" / "floor.toml", "--json", *files)
    document = json.loads(out)
    candidates = document["candidates"]
    assert code == 0
    assert {c["dowel"]["shape"] for c in candidates if c["passes"]} == {
        "round",
        "rectangle",
        "diamond",
    }
    masses = [c["mass"] for c in candidates if c["passes"]]
    assert np.all(np.diff(masses) > -1e-6)
    assert document["results"]["mass"] == pytest.approx(10 * 4.5**2 / 4 * 490 / 1728)
    assert fd.Dowel(**candidates[0]["dowel"]).height == pytest.approx(INCH / 4)
    assert "Lightest that pass" in (tmp_path / "a.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"design": {"shapes": ["rund"]}}, "did you mean 'round'"),
        ({"design": {"dowels": [{"diameter": "1 in"}, {"diamter": "1 in"}]}}, r"diamter.*dowel 2"),
        ({"design": {"diameters": ["11 in"]}}, "for the candidate .*diameter = 11 in"),
        ({"joint": {"dowel_stiffness": "7e5 lbf/in"}}, "would hide"),
        ({"joint": {"missing": [1]}}, r"design\.spacings: cannot change"),
        ({"model": "t253"}, 'must be "joint"'),
    ],
)
def test_bad_searches_are_refused(changes, message):
    with pytest.raises(fd.InputError, match=message):
        fd.design(joint(**changes))


def test_sizes_to_try_keep_their_pint_units():
    Q = pint.Quantity
    search = {"diameters": Q(np.array([1.0, 1.5]), "in"), "spacings": Q(1.5, "ft")}
    tried = fd.design(joint(design=search, moving={})).candidates
    assert sorted(one.dowel.diameter / INCH for one in tried) == pytest.approx([1, 1.5])
    assert [one.joint.spacing / INCH for one in tried] == pytest.approx([18, 18])


@pytest.mark.parametrize(
    ("changes", "unchecked"),
    [
        ({}, []),
        ({"dowel": {"modulus": "6e3 ksi", "shear_modulus": "450 ksi"}}, ["bending"]),
    ],
)
@pytest.mark.filterwarnings("ignore:the mass of an FRP dowel")
def test_a_search_says_what_it_did_not_check(changes, unchecked):
    summary = fd.design(joint(moving={}, **changes)).summary()
    named = [name for name in ("bearing", "bending") if f"Not checked: {name}" in summary]
    assert named == unchecked


def test_a_limit_that_the_model_cannot_check_warns():
    checks = {"load_transfer_efficiency": "90 %"}
    with pytest.warns(fd.RangeWarning, match="load_transfer_efficiency has no effect"):
        fd.run(case("t253", checks=checks))
    one_slab = {"slabs": {"lengths": ["200 in"]}, "dowel": None, "joint": None, "foundation": None}
    with pytest.warns(fd.RangeWarning, match=r"\[checks\] has no effect"):
        fd.run(joint(checks=checks, **one_slab))


def test_the_users_own_limits_on_one_dowel():
    checks = {"bending_stress": "20 ksi", "shear_stress": "10 ksi", "relative_deflection": "1 mil"}
    result = fd.run(case("t253", checks=checks))
    used = {check.name: check.utilisation for check in result.checks}
    assert used["bending_stress"] == pytest.approx(result.bending_stress / (20_000 * PSI))
    assert used["shear_stress"] == pytest.approx(result.shear_stress / (10_000 * PSI))
    assert used["relative_deflection"] == pytest.approx(result.relative_deflection / (INCH / 1000))


def test_a_joint_with_given_positions_keeps_its_layout():
    layout = {"spacing": None, "positions": ["6 in", "18 in", "30 in"]}
    tried = fd.design(joint(joint=layout, design={"diameters": "2 in"}, moving={})).candidates
    assert [one.dowels_per_joint for one in tried] == [3]


ONE = {"diameters": ["1.25 in"], "spacings": ["12 in"]}


def test_every_joint_is_crossed():
    slabs, checks = {"lengths": ["15 ft"] * 3}, {"load_transfer_efficiency": "60 %"}
    common = {"slabs": slabs, "checks": checks, "design": {"diameters": ["1.25 in"]}}
    first, second = (
        fd.design(joint(joint={"missing": gone}, **common)) for gone in ([1, 2, 3], [13, 14, 15])
    )
    assert first.utilisation == pytest.approx(second.utilisation, rel=1e-3)
    assert second.governing == "load_transfer_efficiency"
    assert second.best is None


def test_other_loads_do_not_keep_a_wheel_from_the_edge_or_the_joint():
    (wheel,) = case("joint_corner")["loads"]
    wheel |= {"x": "120 in", "y": "72 in"}
    corners = (("30 in", "10 in"), ("330 in", "134 in"))
    posts = [wheel | {"force": "1 lbf", "x": x, "y": y} for x, y in corners]
    alone, among = (fd.design(joint(loads=on, design=ONE)) for on in ([wheel], [wheel, *posts]))
    assert among.utilisation == pytest.approx(alone.utilisation, rel=2e-3)
