"""Joints as they are built: bases, temperatures, lanes and layouts."""

import csv

import numpy as np
import pytest
from pytest import approx
from support import case, read_vtu
from test_joint import COARSE, NO_DOWELS, corner, patch, us

import fem_dowel as fd
from fem_dowel.physics.units import INCH, PSI

TWO_LANES = {"widths": ["144 in", "96 in"]}
TIES = {"diameter": "5/8 in", "spacing": "30 in"}
LIFTING = {"subgrade": {"lift_off": True}, "mesh": COARSE}


def test_a_bonded_base_of_the_same_concrete_is_a_thicker_slab():
    common = LIFTING | {"joint": {"dowel_stiffness": "6e5 lbf/in"}}
    base = {"thickness": "4 in", "modulus": "4e6 psi", "bonded": True}
    layered, solid = corner(base=base, **common), corner(concrete={"thickness": "14 in"}, **common)
    assert layered.max_deflection == approx(solid.max_deflection)
    assert layered.top_stress == approx(solid.top_stress)
    assert layered.dowel_shear == approx(solid.dowel_shear)


def test_a_parabola_with_no_gradient_stresses_both_faces_and_does_not_curl():
    temperature = {"difference": "0 degF", "middle": "9 degF"}
    result = corner(temperature=temperature, loads=None, mesh=COARSE)
    restrained = 4e6 * PSI * 5.5e-6 * 9 * 2 / 3 / (1 - 0.15)
    assert (result.top_stress, result.bottom_stress) == approx((restrained, restrained))
    assert result.max_deflection == approx(0, abs=1e-12)


def test_built_in_curl_adds_to_the_difference():
    one, other, alone = (
        corner(temperature=temperature, **LIFTING)
        for temperature in (
            {"difference": "-20 degF"},
            {"difference": "-12 degF", "built_in": "-8 degF"},
            {"built_in": "-20 degF"},
        )
    )
    assert one.top_stress == approx(other.top_stress) == alone.top_stress


def test_each_lane_has_its_own_thickness_and_dowel():
    """Unjoined, the thin lane is a pavement of its own."""
    lanes = TWO_LANES | {"thicknesses": ["10 in", "7 in"]}
    common = {"foundation": None, "mesh": COARSE}
    with pytest.warns(fd.RangeWarning, match="pass no load"):
        both = corner(slabs=lanes, concrete={"thickness": None}, loads=[patch(175, 149)], **common)
    alone = corner(slabs={"widths": ["96 in"]}, concrete={"thickness": "7 in"}, **common)
    assert both.dowel_shear[12:] == approx(alone.dowel_shear)
    for name in ("bearing_stress", "max_tensile_stress", "support_modulus", "fwd_efficiency"):
        assert getattr(both, name) == approx(getattr(alone, name))
    assert both.dowel().bearing_stress == approx(alone.bearing_stress)


def test_an_edge_distance_places_the_dowels_of_each_doweled_lane():
    joint = {"edge_distance": "9 in", "spacing": "40 in", "lanes": 2}
    result = corner(slabs=TWO_LANES, ties=TIES, joint=joint, mesh=COARSE)
    assert us(result)["dowel_positions"] == approx([153, 193, 233])
    assert len(result.dowel_shear) == 3


def test_longitudinal_dowels_are_transverse_ones_turned(tmp_path, quiet):
    square = {"lengths": ["144 in"] * 2, "widths": ["144 in"] * 2}
    common = {"slabs": square, "concrete": {"strength": "9000 psi"}, "mesh": COARSE}
    common["joint"] = {"longitudinal": True, "looseness": "0.001 in"}
    one, turned = (corner(loads=[patch(*at)], **common) for at in ((139, 60), (60, 139)))
    assert one.dowel_shear[:24] == approx(turned.dowel_shear[24:], abs=1e-3)
    for name in ("relative_deflection", "bearing_stress", "utilisation"):
        assert getattr(one, name) == approx(getattr(turned, name))
    turned.write(tmp_path / "a.vtu")
    points, fields, _ = read_vtu(tmp_path / "a.vtu")
    assert points[np.abs(fields["bearing_stress"]).argmax(), 1] == approx(144, abs=0.2)
    assert "along the joint at y = 144 in" in turned.plot().axes[-1].get_xlabel()


def test_the_vtu_holds_the_layers_and_the_envelopes(tmp_path):
    base = {"thickness": "4 in", "modulus": "1e6 psi"}
    result = fd.run(case("shoulder", base=base, moving={}, mesh=COARSE, dowel={"depth": "4 in"}))
    result.write(tmp_path / "a.vtu")
    points, fields, _ = read_vtu(tmp_path / "a.vtu")
    shoulder, z = points[:, 1] > 145, points[:, 2]
    assert np.unique(z[shoulder & (fields["part"] == 0)]) == approx([-2, 5])
    assert np.unique(z[shoulder & (fields["part"] == 3)]) == approx([-6, -2])
    assert z[(fields["part"] == 1) & (points[:, 1] < 100)].mean() == approx(1, abs=1e-6)
    for face in ("top", "bottom"):
        assert fields[f"{face}_stress_envelope"].max() == approx(us(result)[f"{face}_stress"])


def test_the_new_keys_sweep(out):
    tables = case("bonded_base", mesh={"size": "30 in"})
    vary = {"base.thickness": ["4 in", "8 in"], "temperature.built_in": ["-8 degF"]}
    fd.sweep(tables, vary | {"joint.edge_distance": ["6 in"], "base.bonded": [True]}, out=out)
    rows = list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))
    (column,) = (name for name in rows[0] if name.split()[0] == "bottom_stress")
    thick = fd.run(tables | {"base": tables["base"] | {"thickness": "8 in"}})
    assert float(rows[1][column]) == approx(us(thick)["bottom_stress"], rel=1e-5)


def test_a_design_keeps_the_lanes_and_the_edge_distance():
    tables = case("shoulder", joint={"dowel_stiffness": None, "edge_distance": "9 in"}, moving={})
    search = {"design": {"diameters": ["1.25 in"], "spacings": ["12 in", "18 in"]}}
    found = fd.design(tables | search | {"checks": {"practice": "highway"}})
    assert (found.dowels_per_joint, found.best.joint.edge_distance) == (12, pytest.approx(9 * INCH))
    assert found.standard.dowels_per_joint == 11  # from 9 in to 138 in, at 12 in or more
    assert "1.25 in at 12 in, spread to 12.9 in" in " ".join(found.summary().split())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"slabs": {"thicknesses": ["9 in"] * 2}}, r"slabs\.thicknesses: has 2 values"),
        ({"base": {"thickness": "4 in"}}, r"base\.modulus: is missing"),
        ({"base": {"thickness": "4 psi", "modulus": "1 ksi"}}, r"base\.thickness: .* wrong kind"),
        ({"temperature": {"middle": "3 degF"}}, r"temperature\.difference: is missing"),
        ({"joint": {"lanes": [2]}}, r"joint\.lanes: .* from 1 to 1"),
        ({"joint": {"lanes": []}}, r"joint\.lanes"),
        ({"joint": {"edge_distance": "0.3 in"}}, r"joint\.edge_distance: .* past the edge"),
        ({"joint": {"edge_distance": "12 ft"}}, r"joint\.edge_distance: .* past the edge"),
        ({"joint": {"longitudinal": True}}, r"joint\.longitudinal: needs two doweled lanes"),
        ({"dowel": {"depth": "9.5 in"}}, r"dowel\.depth: puts the dowel outside"),
        ({"foundation": {"clearance": "1 mil"}}, r"foundation\.clearance: .* joint\.looseness"),
        ({"loads": [patch(90, 9) | {"fixed": True}], "moving": {}}, "that is not fixed"),
        ({"loads": [patch(90, 9) | {"case": name} for name in ("Van", "van")]}, "is spelt both"),
        (NO_DOWELS | {"slabs": {"lengths": ["200 in"]}, "moving": {}}, "needs a joint to drive"),
    ],
)
def test_bad_input_is_refused_by_key(changes, message):
    with pytest.raises(fd.InputError, match=message):
        corner(**changes)
