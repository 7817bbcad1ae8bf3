"""Full joints against an independent solution and the hand methods."""

import csv
import re

import numpy as np
import pytest
from support import DATA, assert_gives_expected
from test_joint import NO_DOWELS, corner, patch, probe, us

import fem_dowel as fd
from fem_dowel.assemblies.pavements.solver.bar_peaks import BarPeaks

REFERENCE = {}
for row in csv.DictReader((DATA / "two_slab_reference.csv").read_text().splitlines()):
    REFERENCE.setdefault(row["case"], {})[row["quantity"]] = float(row["value"])


def assert_matches(reference, **changes):
    """Forces and deflections within 0.1 % of their peak, stresses 1 %, and LTE 0.1 point."""
    pattern = r"(w|w_left|w_right|top|bottom)(?:_s(xx|yy)(?:_slab(\d))?)?\(x=(\S+) y=(\S+)\)"
    points = {name: m for name in reference if (m := re.fullmatch(pattern, name))}
    probes = [
        probe(180 + float(m[4]), m[5], m[3] or 1 + (m[1] == "w_right")) for m in points.values()
    ]
    found = us(corner(probes=probes, **changes))
    peak = max(abs(reference[name]) for name, m in points.items() if not m[2])
    for number, (name, m) in enumerate(points.items()):
        if m[2]:
            stress = found[f"probe_stress_{m[2][0]}"][number] * (-1 if m[1] == "top" else 1)
            assert stress == pytest.approx(reference[name], rel=0.01), name
        else:
            deflection = found["probe_deflection"][number]
            assert deflection == pytest.approx(reference[name], abs=1e-3 * peak), name
    return found


@pytest.mark.parametrize(
    "name",
    [
        "joint_corner",
        "joint_loose",
        "joint_night",
        "envelope_day",
        "envelope_night",
        "rack_and_trucks",
        "bonded_base",
        "unbonded_base",
        "shoulder",
    ],
)
def test_reference_case(name):
    assert_gives_expected(name)


@pytest.mark.parametrize("suffix", ["", "_slope_term"])
@pytest.mark.parametrize(
    ("name", "wheels", "looseness"),
    [("i", [5], 0), ("ii", [72], 0), ("iii", [5, 77], 0), ("iv", [5], 0.004)],
)
def test_two_slab_reference(name, wheels, looseness, suffix):
    reference, stiffness = REFERENCE[name + suffix], REFERENCE["base" + suffix]["dowel_spring_D"]
    joint = {"dowel_stiffness": f"{stiffness} lbf/in", "looseness": f"{looseness} in"}
    found = assert_matches(reference, loads=[patch(175, y) for y in wheels], joint=joint)
    shears = [reference[f"shear_dowel_{number}"] for number in range(1, 13)]
    np.testing.assert_allclose(found["dowel_shear"], shears, atol=1e-3 * max(shears))
    assert found["bearing_stress_uniform"] == pytest.approx(reference["bearing_stress_max"], 1e-3)
    efficiency = reference[f"LTE(y={wheels[0]})"]
    assert found["load_transfer_efficiency"] == pytest.approx(efficiency, abs=0.1)


def test_stress_at_a_spread_dowel_converges():
    joint = {"dowel_stiffness": "708499 lbf/in"}
    found = assert_matches(REFERENCE["ii_spread_1.25in"], loads=[patch(175, 72)], joint=joint)
    assert found["max_tensile_stress"] == pytest.approx(193.318, rel=0.01)


@pytest.mark.parametrize(("name", "lift_off"), [("v", True), ("v_bonded_subgrade", False)])
def test_one_slab_curls_at_night(name, lift_off):
    with fd.physics.cautions.gathering() as warnings:
        found = assert_matches(
            REFERENCE[name],
            slabs={"lengths": ["180 in"], "self_weight": True},
            concrete={"unit_weight": "150 pcf", "thermal_expansion": "5e-6 /degF"},
            subgrade={"lift_off": lift_off},
            temperature={"difference": "-20 degF"},
            loads=None,
            **NO_DOWELS,
        )
    assert found.get("contact_area", 54.08) == pytest.approx(54.08, abs=0.2)
    assert ("contact_area" in found, len(warnings)) == (lift_off, not lift_off)


def test_daytime_curl_beside_bradbury():
    with pytest.warns(fd.RangeWarning, match="holds the curled slabs down"):
        result = corner(
            slabs={"lengths": ["300 in"]},
            concrete={"thickness": "8 in", "thermal_expansion": "5e-6 /degF"},
            temperature={"difference": "20 degF"},
            loads=None,
            probes=[probe(150, 72), probe(150, 0)],
            **NO_DOWELS,
        )
    reference = list(REFERENCE["curl_bonded"].values())
    np.testing.assert_allclose(us(result)["probe_stress_x"], reference, rtol=0.01)
    np.testing.assert_allclose(us(result)["bradbury_stress"], [240.356, 215.77], rtol=1e-5)


@pytest.mark.parametrize(
    ("name", "load"),
    [("edge", patch(450, 5, 10, 1e4)), ("corner", patch(5.316, 5.316, 10.632, 1e4))],
)
def test_a_square_on_a_large_slab(name, load):
    slabs = {"lengths": ["900 in"], "widths": ["450 in"]}
    found = us(corner(slabs=slabs, subgrade={"modulus": "100 pci"}, loads=[load], **NO_DOWELS))
    deflection, stress = REFERENCE[f"large_slab_{name}_square"].values()
    assert found["max_deflection"] == pytest.approx(deflection, rel=1e-3)
    # In the corner the reference reads the bisector; the free edge has 0.5 % more.
    assert found["max_tensile_stress"] == pytest.approx(
        stress * (1 + (name == "corner") / 200), 0.01
    )


@pytest.mark.parametrize("J", [0.1, 1, 3, 10, 30, 100])
def test_aggregate_interlock(J):
    radius = REFERENCE["base"]["radius_of_relative_stiffness"]
    result = corner(
        slabs={"lengths": [f"{10 * radius} in"] * 2, "widths": [f"{20 * radius} in"]},
        joint={"spacing": None, "interlock": f"{J * 200 * radius} psi"},
        loads=[patch(10 * radius - 5, 10 * radius)],
        mesh={"refinement": 0.5},
        dowel=None,
        foundation=None,
    )
    expected = REFERENCE[f"interlock_J={J}"]["LTE"]
    assert result.load_transfer_efficiency == pytest.approx(expected, abs=0.1)


def test_the_hand_methods_stand_beside_the_plate():
    summary = " ".join(corner().summary().split())
    assert "1,411 lbf (Friberg) or 2,278 lbf (Tabatabaie); the plate model gives 2,41" in summary


def test_the_peak_at_a_bar_is_what_a_very_fine_mesh_finds(monkeypatch):
    """One dowel, so that the slab's top is worst right above it."""
    tables = {"loads": [patch(165, 50)], "joint": {"spacing": None, "positions": ["70 in"]}}
    result = corner(**tables)
    assert us(result)["top_stress_position"] == pytest.approx([180, 70])
    mesh_alone = BarPeaks.across
    monkeypatch.setattr(BarPeaks, "across", lambda *given: mesh_alone(*given[:2], 0 * given[2]))
    fine = corner(probes=[probe(180, 70, 1)], mesh={"refinement": 4}, **tables)
    assert result.top_stress == pytest.approx(fine.top_stress, rel=0.01)
    assert corner(**tables).top_stress < 0.97 * fine.top_stress


def test_a_deflectometer_reads_less_than_the_joints_own_edges():
    """A separate solution gives 87.9 % for these dowels, and 96.1 % for a perfect hinge."""
    slab = {"concrete": {"thickness": "9.6 in", "modulus": "5000 ksi"}, "loads": [patch(175, 30)]}
    interlock = {"spacing": None, "interlock": "1e8 psi"}
    hinge = corner(**slab, dowel=None, foundation=None, joint=interlock)
    assert hinge.fwd_efficiency == pytest.approx(96.1, abs=0.3)
    assert hinge.load_transfer_efficiency == pytest.approx(100, abs=0.1)
    assert corner(**slab, foundation=None).fwd_efficiency == pytest.approx(87.9, abs=0.3)


def test_the_edge_stress_reduction_is_that_of_two_runs():
    with_dowels, free = (corner(loads=[patch(175, 72)], **changes) for changes in ({}, NO_DOWELS))
    share = 100 * (1 - with_dowels.bottom_stress / free.bottom_stress)
    assert with_dowels.edge_stress_reduction == pytest.approx(share, abs=0.5)
    assert free.edge_stress_reduction == 0
