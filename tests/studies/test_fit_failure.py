"""The bearing strength from a record to failure: the right one, or none and the reason."""

import csv
import pickle

import numpy as np
import pytest
from support import DATA

import fem_dowel as fd
from fem_dowel.physics.units import PSI

pytestmark = pytest.mark.filterwarnings("ignore::fem_dowel.RangeWarning")

WHOLE = DATA / "records" / "whole"
#: Synthetic, from an independent solution, with a bearing strength of 13,000 psi.
LOAD, SLIP = np.loadtxt(WHOLE / "to_failure.csv", delimiter=",", skiprows=1, unpack=True)


def fit(load, slip, **dowel):
    tables = fd.read_case(WHOLE / "specimen.toml")
    tables["dowel"] |= dowel
    units = {"load_unit": "lbf", "deflection_unit": "in"}
    return fd.fit(tables, load=load, deflection=slip, to_failure=True, **units)


def assert_no_number(result, reason):
    assert result.bearing_strength is None
    assert "bearing_strength" not in result.to_dict()["results"]
    assert any("no bearing strength" in w and reason in w for w in result.warnings)


def test_unloading_and_what_follows_the_peak_are_left_out():
    back = np.r_[np.linspace(0, 3e4, 30), np.linspace(3e4, 0, 30)]
    after = np.linspace(0, 1, 40)
    load = np.r_[LOAD[:330], LOAD[330] - back, LOAD[330:], LOAD[-1] * (1 - after / 2)]
    slip = np.r_[SLIP[:330], SLIP[330] - back / 1.4e6, SLIP[330:], SLIP[-1] + after / 10]
    result = pickle.loads(pickle.dumps(fit(-load, -slip)))
    assert result.bearing_strength == pytest.approx(13000 * PSI, rel=0.01)


def test_a_loose_bar_gives_no_strength():
    assert_no_number(fit(LOAD, SLIP + 0.012 * (1 - np.exp(-LOAD / 500))), "slack")


def test_a_metal_bar_needs_its_yield_strength():
    assert_no_number(fit(LOAD, SLIP, yield_strength=None), "dowel.yield_strength")


def test_a_wrong_yield_strength_is_not_taken_for_crushing():
    assert_no_number(fit(LOAD, SLIP, yield_strength="36 ksi"), "stronger than 36,000 psi")


def test_a_bend_that_is_all_yield_gives_no_strength():
    tables = {
        "model": "cantilever",
        "dowel": {"diameter": "25 mm", "embedment": "150 mm", "yield_strength": "300 MPa"},
        "joint": {"width": "100 mm"},
        "load": {"shear": 0.0},
        "foundation": {"support_modulus": 3e11, "bearing_strength": "400 MPa"},
    }
    curve = fd.run(tables).curve()
    assert curve.first_crushing is None
    load = np.linspace(0, 0.97 * curve.shear[-1], 150)
    slip = np.interp(load, curve.shear, curve.relative_deflection)
    assert_no_number(fd.fit(tables, load=load, deflection=slip, to_failure=True), "yield governs")


def test_a_record_that_stops_early_has_an_empty_cell(cli, tmp_path):
    lines = (WHOLE / "to_failure.csv").read_text().splitlines()
    (early := tmp_path / "early.csv").write_text("\n".join(lines[:250]))
    out, page = tmp_path / "out.csv", tmp_path / "fit.html"
    files = (WHOLE / "specimen.toml", WHOLE / "to_failure.csv", early)
    code, text, _ = cli("fit", *files, "--to-failure", "--out", out, "--report", page)
    assert code == 0
    assert "not fixed" in text
    whole, short = csv.DictReader(out.read_text("utf-8-sig").splitlines())
    assert float(whole["bearing_strength (psi)"]) == pytest.approx(13000, rel=0.01)
    assert short["bearing_strength (psi)"] == ""
    assert "stops too early" in short["warnings"]


def test_one_measurement_is_refused():
    with pytest.raises(fd.InputError, match="needs a record"):
        fit(4000, 0.003)
