"""The working in the report of one dowel can be followed by hand, and names its sources."""

import pytest
from by_hand import assert_can_be_followed, follow, report_of, working_in
from support import ROOT

import fem_dowel as fd
from fem_dowel.output.listing import Check
from fem_dowel.output.working import Working, known
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.units import FORCE, INCH, PSI

AT_FAILURE = {
    "checks": {"load_factor": 1.6},
    "concrete": {"thickness": "8 in", "strength": "6000 psi"},
}
NOT_ROUND = {"diameter": None, "height": "0.5 in", "width": "2 in"}
TUBE = {"shape": "tube", "diameter": "1.5 in", "wall": "3 mm", "height": None, "width": None}
METRIC_PLATE = {"shape": "rectangle", "diameter": None, "height": "8 mm", "width": "60 mm"}
DESIGN_STRENGTHS = {"design_strength": "16 MPa", "design_yield_strength": "217 MPa"}


def solved(name, **changes):
    tables = fd.read_case(ROOT / "examples" / f"{name}.toml")
    for table, change in changes.items():
        merged = tables.get(table, {}) | change
        tables[table] = {key: value for key, value in merged.items() if value is not None}
    with gathering():
        return fd.run(tables)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("t253", AT_FAILURE),
        ("t253", {"checks": {"bearing": "aci", "safety_factor": 1.5}}),
        ("t253", {"checks": {"bearing": "elastic", "bearing_stress": "9 ksi"}}),
        ("t253", {"foundation": {"rule": "vlasov"}}),
        ("iosipescu", {"checks": {"shear_stress": "9 ksi", "relative_deflection": "0.01 in"}}),
        ("cantilever", AT_FAILURE),
        (
            "t253",
            {
                "checks": {"bearing": "irc"},
                "concrete": {"cube_strength": "40 MPa", "strength": "32 MPa"},
            },
        ),
        ("dowel", AT_FAILURE | {"dowel": {"offset": "2 in", "depth": "2.5 in"}}),
        ("dowel", AT_FAILURE | {"dowel": TUBE}),
        ("dowel", AT_FAILURE | {"dowel": {"shape": "ellipse", **NOT_ROUND}}),
        ("dowel", AT_FAILURE | {"dowel": {"shape": "rectangle", **NOT_ROUND}}),
        ("diamond", AT_FAILURE),
        ("crack", {}),
        ("crack", {"dowel": {"angle": "60 deg"}, "load": {"tension": "2 kN"}}),
        ("crack", {"crack": {"cyclic": True}, "concrete": {"cube_strength": "10 MPa"}}),
        ("crack", {"dowel": METRIC_PLATE, "crack": DESIGN_STRENGTHS}),
        ("cracked_beam", {}),
    ],
)
def test_each_check_can_be_followed_by_hand(name, changes, tmp_path):
    assert_can_be_followed(solved(name, **changes), tmp_path)


def test_the_report_of_bearing_shows_its_working(tmp_path):
    assert_can_be_followed(solved("t253").bearing(), tmp_path)


def test_punching_shows_its_three_factors_and_both_its_sources(tmp_path):
    page = report_of(solved("t253", **AT_FAILURE), tmp_path)
    values, _ = follow(working_in(page, "punching"))
    assert values["de"] == pytest.approx(0.75 * (4 - 0.75) * INCH)
    assert values["v"] == pytest.approx(0.035 * 2**1.5 * (6000 * PSI * 1e6) ** 0.5, rel=1e-5)
    assert values["R"] == pytest.approx(values["v"] * values["u"] * values["de"], rel=1e-5)
    sources = page.split("<h2>Sources</h2>")[1]
    assert "Technical Report 34" in sources and "Eurocode 2" in sources
    assert "Indian Roads" not in sources


def test_a_working_that_does_not_give_its_check_is_not_shown():
    check = Check("shear", 10.0, 20.0, FORCE, "as given")
    wrong = Working(known("V", 10.0, FORCE, "shear"), known("R", 21.0, FORCE, "limit"), "")
    assert check.shown_by(wrong).working.limit.value == 20.0
    assert check._replace(limit=21.0).shown_by(wrong).working is wrong
