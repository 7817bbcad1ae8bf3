"""The warnings for a cover that may fail first, and for the default modulus under a small bar."""

import pytest

import fem_dowel as fd
from fem_dowel.benchmarks.tables import Cell

pytestmark = pytest.mark.filterwarnings("ignore::fem_dowel.RangeWarning")

#: A bar that Cross (1975) tested. Under 12 mm of cover it spalled at about 1.34 kN.
BAR = {"diameter": "6.35 mm", "embedment": "125 mm", "yield_strength": "250 MPa"}


def small_bar(**tables):
    return {
        "model": "dowel",
        "dowel": BAR | {"depth": "15.175 mm"},
        "concrete": {"cube_strength": "27.8 MPa", "thickness": "101 mm"},
        "joint": {"width": "8 mm"},
        "foundation": {"bearing_strength": "69.5 MPa"},
        "load": {"shear": "500 N"},
    } | tables


def about(words, result):
    return [warning for warning in result.warnings if words in warning]


@pytest.mark.parametrize(
    "tables",
    [
        {},
        {"concrete": {"strength": "22.24 MPa", "thickness": "101 mm"}},
        {"concrete": {"modulus": "22.32 GPa", "thickness": "101 mm"}},
        {"model": "crack", "dowel": BAR, "crack": {"cover": "12 mm"}},
    ],
)
def test_a_curve_warns_of_the_load_at_which_thin_cover_may_fail(tables):
    curve = fd.run(small_bar(**tables)).curve()
    (warning,) = about("may fail first", curve)
    assert curve.collapse_load > 1340
    assert "cover of 12 mm" in warning
    assert "punching is 691" in warning


def test_a_curve_does_not_warn_of_ample_cover():
    assert not about("may fail first", fd.run(small_bar(dowel=BAR)).curve())


@pytest.mark.parametrize(
    ("diameter", "foundation", "warns"),
    [
        ("16 mm", {}, True),
        ("19 mm", {}, False),
        ("3/4 in", {}, False),
        ("10 mm", {"rule": "cross"}, False),
        ("10 mm", {"support_modulus": "400 N/mm^3"}, False),
    ],
)
def test_the_default_modulus_warns_under_a_small_bar(diameter, foundation, warns):
    result = fd.run(small_bar(dowel=BAR | {"diameter": diameter}, foundation=foundation))
    assert bool(about("default modulus", result)) == warns


def test_tie_bars_do_not_warn_of_the_default_modulus():
    result = fd.run(
        {
            "model": "joint",
            "slabs": {"lengths": ["4 m"], "widths": ["3 m", "3 m"]},
            "concrete": {"strength": "30 MPa", "thickness": "220 mm"},
            "subgrade": {"modulus": "50 MPa/m"},
            "ties": {"diameter": "12 mm", "length": "700 mm", "spacing": "800 mm"},
            "loads": [{"force": "40 kN", "x": 2.0, "y": 2.8, "length": 0.3, "width": 0.3}],
        }
    )
    assert not about("default modulus", result)


@pytest.mark.parametrize(("computed", "status"), [(1.01, "miss"), (0.9, "rough"), (0.4, "miss")])
def test_verify_misses_a_design_resistance_above_a_measured_failure(computed, status):
    assert Cell("", "", "", "kN", 1.0, computed, 0.5, rough=True, lower_bound=True).status == status
