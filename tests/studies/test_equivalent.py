"""The spacing at which one dowel matches another."""

import json

import numpy as np
import pytest
from support import ROOT, case

import fem_dowel as fd
from fem_dowel.physics.units import INCH, LBF

ROUND = {"diameter": "3/4 in", "embedment": "9 in", "spacing": "12 in"}
CRITERIA = {
    "deflection": "relative_deflection",
    "bearing": "bearing_stress_uniform",
    "bending": "bending_stress",
    "shear": "shear_stress",
}


def plate(against=ROUND, **changes):
    return case("plate_dowel", equivalent=against, **changes)


@pytest.mark.parametrize("name", ["plate_dowel", "diamond_offset"])
def test_at_each_spacing_the_two_joints_give_the_same_value(name):
    result = fd.equivalent(case(name, equivalent=ROUND))
    per_length = 1000 * LBF / (12 * INCH)
    bars = case(name, load={"shear": per_length * 12 * INCH})
    bars = fd.run(bars | {"dowel": {"diameter": "3/4 in", "embedment": "9 in"}})
    for criterion, value in CRITERIA.items():
        spacing = getattr(result, f"spacing_by_{criterion}")
        spaced = fd.run(case(name, load={"shear": per_length * spacing}))
        assert getattr(spaced, value) == pytest.approx(getattr(bars, value))


def test_the_papers_deflection_is_an_option():
    """Appendix B: 0.00606 in under 1 kip and 0.00593 in under 13/12 kip."""
    against = ROUND | {"shear_modulus": "11154 ksi", "shear_factor": 10 / 9}
    paper = fd.equivalent(plate(against | {"without_slope": True})).spacing_by_deflection
    assert paper / INCH == pytest.approx(13 * 0.00606 / 0.00593, rel=1e-3)
    complete = fd.equivalent(plate(against)).spacing_by_deflection
    assert complete / paper == pytest.approx(1.078 / 1.093, rel=1e-3)


def test_swapping_the_dowels_inverts_each_ratio():
    tables = case("diamond_offset", equivalent=ROUND)
    there = fd.equivalent(tables)
    bar = {"diameter": "3/4 in", "embedment": "9 in"}
    back = fd.equivalent(tables | {"dowel": bar, "equivalent": tables["dowel"] | {"spacing": 0.5}})
    for criterion in CRITERIA:
        product = np.prod([getattr(one, f"spacing_by_{criterion}") for one in (there, back)])
        assert product == pytest.approx(12 * INCH * 0.5)


def test_arrays_of_both_dowels_broadcast_and_the_cap_holds():
    widths, diameters = np.array([[1.0], [3.0]]) * INCH, np.array([0.75, 1.0, 1.25]) * INCH
    many = fd.equivalent(plate(ROUND | {"diameter": diameters}, dowel={"width": widths}))
    for i, j in np.ndindex(2, 3):
        one = fd.equivalent(
            plate(ROUND | {"diameter": diameters[j]}, dowel={"width": widths[i, 0]})
        )
        assert many.spacing[i, j] == pytest.approx(one.spacing)
        assert many.governing[i, j] == one.governing
    assert (many.spacing[1, 0], many.governing[1, 0]) == (pytest.approx(24 * INCH), "max_spacing")
    assert (many.spacing[0, 2], many.governing[0, 2]) == (many.spacing_by_bending[0, 2], "bending")
    assert "set by" in many.summary()
    wider = fd.equivalent(plate(ROUND | {"max_spacing": "30 in"}, dowel={"width": "3 in"}))
    assert wider.spacing == pytest.approx(30 * INCH)


@pytest.mark.parametrize(
    ("key", "tables"),
    [
        ("equivalent", plate(None)),
        ("equivalent.spacing", plate(ROUND | {"spacing": None})),
        ("equivalent.diamter", plate(ROUND | {"diamter": "1 in"})),
        ("equivalent.length", plate(ROUND | {"embedment": None})),
        ("equivalent.angle", plate(ROUND | {"angle": "45 deg"})),
        ("equivalent.spacing", plate(ROUND | {"spacing": [0.2, 0.3]}, load={"shear": [1, 2, 3]})),
        ("load.shear", plate(load={"shear": "0 lbf"})),
        ("load.tension", plate(load={"tension": "1 kip"})),
        ("model", case("t253", equivalent=ROUND)),
    ],
)
def test_bad_input_is_named(key, tables):
    with pytest.raises(fd.InputError) as refusal:
        fd.equivalent(tables)
    assert refusal.value.key == key


def test_warnings_about_the_reference_name_its_table():
    with pytest.warns(fd.RangeWarning, match=r"equivalent\.spacing is far outside"):
        result = fd.equivalent(plate(ROUND | {"spacing": "12 mm"}))
    assert len(result.warnings) == 1


def test_command_line(cli, tmp_path):
    example = ROOT / "examples" / "diamond.toml"
    plot, report = tmp_path / "a.png", tmp_path / "a.html"
    files = ("--plot", plot, "--report", report)
    code, out, err = cli("equivalent", example, "--json", "--units", "si", *files)
    assert (code, err) == (0, "")
    document = json.loads(out)
    assert document["results"]["spacing"] == pytest.approx(1000 * fd.equivalent(example).spacing)
    assert document["results"]["spacing"] == min(document["results"].values())
    assert (document["model"], document["governing"]) == ("equivalent", "bending")
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert "At equal shear" in report.read_text(encoding="utf-8")

    code, out, err = cli("equivalent", ROOT / "examples" / "dowel.toml")
    assert (code, out) == (2, "")
    assert "dowel.toml: equivalent: must be a table" in err


@pytest.mark.parametrize("width", ["2 in", ["1.5 in", "2 in"]])
def test_a_contact_modulus_is_that_of_the_cases_own_dowel(width):
    by_k0 = fd.equivalent(plate(dowel={"width": width}, foundation={"support_modulus": "700 kci"}))
    given = {"support_modulus": None, "contact_modulus": by_k0.candidate.contact_modulus}
    by_k = fd.equivalent(plate(dowel={"width": width}, foundation=given))
    assert by_k.spacing_by_deflection == pytest.approx(by_k0.spacing_by_deflection)
    assert by_k.spacing_by_bearing == pytest.approx(by_k0.spacing_by_bearing)
