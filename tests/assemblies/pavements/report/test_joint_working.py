"""The working in the report of a joint can be followed by hand, and names its sources."""

import re

import pytest
from by_hand import assert_can_be_followed, follow, report_of, working_in
from support import ROOT, case

import fem_dowel as fd
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.units import INCH

STRENGTHS = {"strength": "4000 psi", "flexural_strength": "650 psi", "cube_strength": "35 MPa"}
LIMITS = {
    "load_factor": 1.6,
    "safety_factor": 1.2,
    "relative_deflection": "0.01 in",
    "joint_stability": "0.02 in",
    "load_transfer_efficiency": "70 %",
}
TIES = {"allowable_stress": "27 ksi", "bond_stress": "350 psi"}
CROOKED = [
    {
        "y": f"{y} in",
        "skew": f"{(-1) ** n * 0.5} in",
        "offset": f"{n / 4} in",
        "depth": f"{4 + n / 6} in",
    }
    for n, y in enumerate(range(18, 144, 12))
]
PLATES = {"shape": "rectangle", "height": "0.5 in", "width": "2 in", "diameter": None}
DIAMONDS = {
    "shape": "diamond",
    "height": "0.5 in",
    "side": "5 in",
    "diameter": None,
    "length": None,
}
JOINTS = {
    "tied shoulder": {"checks": {"practice": "highway"}, "ties": TIES},
    "irc": {"checks": {"bearing": "irc", "shoulder_share": "30 %"}},
    "two lanes": {"checks": {"practice": "airfield"}, "joint": {"lanes": None, "missing": [11]}},
    "plates": {"checks": {"practice": "aci-360"}, "dowel": PLATES},
    "diamonds": {
        "checks": {"bearing_stress": "3 ksi"},
        "dowel": DIAMONDS,
        "foundation": {"support_modulus": "700 kci"},
    },
    "own standard": {
        "checks": {"bearing": "aci"},
        "equivalent": {"diameter": "1 in", "length": "16 in", "spacing": "15 in"},
    },
    "moved": {
        "checks": {"practice": "highway"},
        "joint": {"spacing": None, "lanes": None, "dowel_stiffness": None, "movement": "0.1 in"},
        "bars": CROOKED,
    },
}


def tables(checks, **changes):
    given = case("shoulder", concrete=STRENGTHS, checks=LIMITS | checks, **changes)
    for name in ("dowel", "joint"):
        given[name] = {key: value for key, value in given[name].items() if value is not None}
    return given


def solved(name):
    with gathering():
        return fd.run(tables(**JOINTS[name]))


@pytest.mark.parametrize("name", JOINTS)
def test_each_check_can_be_followed_by_hand(name, tmp_path):
    assert_can_be_followed(solved(name), tmp_path)


def test_a_design_shows_the_working_of_its_winner(tmp_path):
    search = {"diameters": ["1.5 in"], "spacings": ["12 in"]}
    given = tables({"practice": "highway"}, joint={"dowel_stiffness": None}, design=search)
    with gathering():
        assert_can_be_followed(fd.design(given | {"moving": {}}), tmp_path)


def test_punching_names_the_dowels_of_its_run(tmp_path):
    result = solved("tied shoulder")
    working = working_in(report_of(result, tmp_path), "punching")
    numbers = re.search(r"the worst holds dowels? ([\d, ]+)\.", working)[1]
    run = [int(number) - 1 for number in numbers.split(", ")]
    values, _ = follow(working)
    assert values["Vd"] == pytest.approx(1.6 * abs(result.dowel_shear[run].sum()), rel=1e-4)
    assert values["s"] == pytest.approx(12 * INCH * (len(run) - 1))
    assert values["de"] == pytest.approx(0.75 * (5 - 0.625) * INCH, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "works"),
    [
        ("tied shoulder", ["Federal Highway", "NPTEL", "Report 34", "Eurocode", "Slabs-on-Ground"]),
        ("irc", ["Indian Roads", "Portland Cement"]),
        ("two lanes", ["Design for Airfields"]),
        ("plates", ["Plate dowels for slabs"]),
    ],
)
def test_the_sources_cover_the_rules(name, works, tmp_path):
    sources = report_of(solved(name), tmp_path).split("<h2>Sources</h2>")[1]
    assert [work for work in works if work not in sources] == []


def test_the_traffic_is_listed_and_its_checks_can_be_followed(tmp_path):
    with gathering():
        result = fd.run(case("traffic_wander"))
    assert_can_be_followed(result, tmp_path)
    assert "<caption>traffic.spectrum</caption>" in report_of(result, tmp_path)


def test_an_inspection_shows_the_working_of_its_worst_joint(tmp_path):
    examples = ROOT / "examples"
    with gathering():
        result = fd.inspect(examples / "as_built.toml", examples / "as_built_scan.csv")
    assert_can_be_followed(result, tmp_path)
