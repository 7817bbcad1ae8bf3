"""PCA's procedure beside the plate, erosion of the joint in hand, and the studies of both."""

import csv
from functools import cache

import pytest
from pytest import approx
from support import case
from verdict_support import used

import fem_dowel as fd
from fem_dowel.physics.units import INCH

pytestmark = pytest.mark.usefixtures("quiet")
#: Few paths, short slabs and one kind of axle keep these quick.
SPECTRUM = [{"forces": ["26 kip", "20 kip"], "repetitions": [1e5, 2e7]}]
PCA_DOWELS = {"dowel": {"diameter": "1.1875 in"}, "foundation": {"support_modulus": "2000 kci"}}


def road(**changes):
    (single, _) = case("traffic_pca")["axles"]
    tables = case(
        "traffic_pca",
        slabs={"lengths": ["144 in"] * 2},
        axles=[single | {"force": "26 kip", "pressure": "60 psi"}],
        joint={"dowel_stiffness": None},
        traffic={"spectrum": SPECTRUM, "deviation": "0 in"},
        **PCA_DOWELS,
    )
    for name, change in changes.items():
        merge = isinstance(change, dict) and name in tables
        tables[name] = tables[name] | change if merge else change
    return {name: table for name, table in tables.items() if table is not None}


@cache
def standard():
    return fd.run(road())


def test_pcas_own_dowels_give_pcas_answer():
    assert standard().erosion_damage == approx(standard().pca_erosion, rel=1e-6)


@pytest.mark.parametrize(
    "worse",
    [
        {"dowel": {"diameter": "0.875 in"}},
        {"joint": {"spacing": "24 in"}},
        {"joint": {"looseness": "0.003 in"}},
        {"dowel_curve": {"slips": ["0.01 in", "0.1 in"], "shears": ["1 kip", "5 kip"]}},
        {"joint": {"spacing": None}, "bars": [{"y": f"{y} in"} for y in range(24, 130, 12)]},
    ],
    ids=["small", "sparse", "loose", "worn", "as built"],
)
def test_poor_dowels_shorten_the_life_but_never_below_that_with_none(worse):
    result = fd.run(road(**worse))
    assert 1.1 * standard().erosion_damage < result.erosion_damage <= result.pca_erosion_undoweled
    assert result.pca_erosion == standard().pca_erosion


def test_a_joint_with_no_dowels_takes_pcas_undoweled_erosion():
    result = fd.run(road(dowel=None, foundation=None, joint={"spacing": None}))
    assert result.erosion_damage == result.pca_erosion_undoweled > 1
    assert result.summary().startswith("FAILS: erosion governs")


def test_the_utilisation_of_erosion_is_the_factor_on_the_loads():
    factor = 1.2 / used(standard())["erosion"]
    assert fd.run(road(traffic={"load_factor": factor})).erosion_damage == approx(1, rel=1e-6)


@pytest.mark.parametrize(
    ("ending", "spent"), [("", "erosion"), ("_undoweled", "erosion_undoweled")]
)
def test_pcas_thickness_just_spends_the_life(ending, spent):
    thickness = getattr(standard(), f"pca_thickness{ending}")
    result = fd.run(road(concrete={"thickness": thickness}))
    assert max(result.pca_fatigue, getattr(result, f"pca_{spent}")) == approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("thickness", "answer"),
    [
        (8, "needs dowels, and erodes too soon even with them. It is too thin for fatigue"),
        (9.5, "needs dowels. It must"),
        (13, "needs no dowels against erosion. It must"),
    ],
)
def test_the_summary_says_whether_the_road_needs_dowels(thickness, answer):
    result = fd.run(road(concrete={"thickness": f"{thickness} in"}))
    needed = result.pca_thickness / INCH, result.pca_thickness_undoweled / INCH
    said = result.to_dict()["verdict"]
    assert f"this road of {thickness} in {answer}" in said
    assert "{:.4g} in thick with dowels, and {:.4g} in without".format(*needed) in said


def test_pcas_tables_stand_in_the_report_alone(tmp_path):
    standard().report(tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    for heading in ("fatigue", "erosion with no dowels", "erosion with its dowels"):
        assert f"PCA&#39;s {heading}<" in page
    assert "31,200 lbf" in page
    assert "31,200 lbf" not in standard().summary()


def test_an_aircraft_gets_no_answer_from_a_procedure_for_roads():
    gear = road()["axles"][0] | {"track": "34 in", "tyres": "single"}
    document = fd.run(road(axles=[gear])).to_dict()
    assert not [name for name in document["results"] if "pca" in name or "erosion" in name]
    assert any(what.startswith("erosion") for what in document["not_checked"])
    assert "fatigue" in document["checks"]


def test_design_passes_over_dowels_that_erode_and_run_agrees_with_its_winner():
    loads = [SPECTRUM[0] | {"repetitions": [1e5, 2e7 / standard().erosion_damage]}]
    search = {"diameters": ["0.75 in", "1.5 in"], "spacings": ["12 in"]}
    limits = {"checks": {"bearing_stress": "50 ksi"}, "moving": {}, "design": search}
    design = fd.design(road(**limits, traffic={"spectrum": loads}))
    winner, lighter = design.candidates
    assert (winner.passes, lighter.governing.name) == (True, "erosion")
    assert winner.mass > lighter.mass
    again = fd.run(road(**limits, traffic={"spectrum": loads}, dowel={"diameter": "1.5 in"}))
    assert used(again) == approx(used(design), rel=1e-6)
    assert {"fatigue", "erosion"} <= used(design).keys()


def test_no_dowel_passes_in_a_slab_that_fails_by_fatigue():
    search = {"diameters": ["1.5 in", "1.75 in"], "spacings": ["12 in"]}
    weak = {"flexural_strength": 0.95 * standard().fatigue_strength}
    limits = {"checks": {"bearing_stress": "50 ksi"}, "moving": {}, "design": search}
    design = fd.design(road(**limits, concrete=weak))
    assert [candidate.governing.name for candidate in design.candidates] == ["fatigue"] * 2
    assert design.passing == 0


def test_a_sweep_varies_the_traffic(out):
    fd.sweep(road(), {"traffic.load_factor": [1.0, 1.2]}, out=out)
    with out.open(encoding="utf-8-sig") as file:
        light, usual = (float(row["erosion_damage"]) for row in csv.DictReader(file))
    assert light < usual == approx(standard().erosion_damage, rel=1e-5)


def test_without_traffic_a_sweeps_load_factor_is_still_that_of_the_checks(out):
    fd.sweep(road(traffic=None, concrete={"strength": "4 ksi"}), {"load_factor": [1.6]}, out=out)
    assert out.read_text("utf-8-sig").startswith("row,checks.load_factor,")
