"""Diamond and rectangular plate dowels between two slabs."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_gives_expected, case, read_vtu

import fem_dowel as fd
from fem_dowel.assemblies.dowels.diamond.model import Plate, solve
from fem_dowel.benchmarks import tables
from fem_dowel.physics.units import INCH, LBF, PCI, PSI

A, K0, SHEAR = 4.5 * INCH / np.sqrt(2), 700_000 * PCI, 1000 * LBF
RESULTS = (
    "stiffness",
    "face_deflection",
    "relative_deflection",
    "bearing_stress",
    "bearing_stress_uniform",
    "bending_stress",
    "shear_stress",
)
# From a separate thick-plate solution, for 1 kip: deflection in 0.001 in, bearing and bending in
# ksi. Rows are heights; the whole diamond has offsets of 0, 0.5 and 1 in.
HEIGHTS = np.array([1 / 4, 3 / 8, 1 / 2, 3 / 4]) * INCH
WHOLE = [
    [(2.208, 0.6623, 5.42), (2.397, 0.9195, 5.98), (2.908, 1.1687, 7.29)],
    [(1.633, 0.5098, 3.03), (1.775, 0.7043, 3.49), (2.141, 0.8851, 4.41)],
    [(1.368, 0.4355, 1.95), (1.493, 0.6060, 2.39), (1.788, 0.7464, 3.16)],
    [(1.162, 0.3761, 1.01), (1.245, 0.4990, 1.39), (1.421, 0.5815, 1.89)],
]
EDGE_LOADED = [
    (3.55058, 1.01184, 6.11398),
    (2.34857, 0.704781, 3.37017),
    (1.79832, 0.555339, 2.20854),
    (1.35097, 0.429627, 1.15064),
]


def diamond(**changes):
    return fd.run(case("diamond_offset", **changes))


def test_reference_case():
    assert_gives_expected("diamond_offset")


@pytest.mark.parametrize(
    ("dowel", "expected"),
    [
        ({"height": HEIGHTS[:, None], "offset": np.array([0, 0.5, 1]) * INCH}, WHOLE),
        ({"height": HEIGHTS, "offset": None, "edge_loaded": True}, EDGE_LOADED),
    ],
)
def test_a_separate_plate_solution(dowel, expected):
    result = diamond(dowel=dowel)
    deflection, bearing, bending = np.moveaxis(expected, -1, 0) * 1e3
    np.testing.assert_allclose(result.relative_deflection / INCH, deflection / 1e6, rtol=5e-4)
    np.testing.assert_allclose(result.bearing_stress / PSI, bearing, rtol=5e-4)
    np.testing.assert_allclose(result.bending_stress / PSI, bending, rtol=5e-3)


@pytest.mark.filterwarnings("ignore::fem_dowel.RangeWarning")
@pytest.mark.parametrize(("offset", "width"), [(0, 0), (0, 0.2), (0.05, 0.2), (-1, 0), (1.5, 1)])
def test_a_very_stiff_diamond_is_a_rigid_body_on_springs(offset, width):
    e, arm = offset * INCH, width * INCH / 2
    result = diamond(dowel={"offset": e, "modulus": 1e17}, joint={"width": 2 * arm})
    before, after = np.linspace(e - A, -arm, 4001), np.linspace(arm, e + A, 4001)

    def moments(x):
        return np.trapezoid(K0 * 2 * (A - abs(x - e)) * x ** np.arange(3)[:, None], x)

    both = moments(before) + moments(after)
    line = np.linalg.solve([both[:2], both[1:]], moments(after)[:2])
    stiffness = line @ moments(before)[:2]
    movement = np.r_[line[0] + line[1] * before, line[0] + line[1] * after - 1] * SHEAR / stiffness
    assert result.stiffness == pytest.approx(stiffness, rel=1e-4)
    assert result.bearing_stress == pytest.approx(K0 * abs(movement).max(), rel=1e-4)
    assert result.face_deflection == pytest.approx(abs(movement[4000:4002]).max(), rel=1e-4)
    narrower = 2 * (A - abs(e) - arm)
    assert result.shear_stress == pytest.approx(SHEAR / (narrower * 0.375 * INCH))


@settings(max_examples=8)
@given(
    height=st.floats(0.04, 0.3),
    arm=st.sampled_from([0.0, 1e-7, 1e-4, 0.03, 0.2]),
    offset=st.floats(-0.7, 0.7),
    stiffness=st.floats(1, 4),
)
def test_a_finer_mesh_changes_little(height, arm, offset, stiffness):
    plate = Plate(1.0, height, offset, arm, 1.0, 3.5 / height**2, 0.3, 10**stiffness)
    usual, finer = (solve(plate, False, fineness).response for fineness in (1, 2))
    assert usual[:3] == pytest.approx(finer[:3], rel=1e-3)
    assert usual.bending_stress == pytest.approx(finer.bending_stress, rel=0.02)


@pytest.mark.parametrize(("offset", "width"), [(0.1, 0.2), (0.0, 0.0)])
def test_mesh_lines_that_nearly_meet_do_no_harm(offset, width):
    nudge = np.array([0, 1e-12, 1e-6, 4e-5, 1e-4])
    for change in (
        {"offset": offset + nudge, "width": width},
        {"offset": offset, "width": width + nudge},
    ):
        result = diamond(
            dowel={"offset": change["offset"] * INCH}, joint={"width": change["width"] * INCH}
        )
        for name in RESULTS:
            values = getattr(result, name)
            np.testing.assert_allclose(values, values[0], rtol=2e-3, err_msg=name)


def test_each_entry_of_an_array_is_the_single_run():
    offsets, shears = np.array([[0.5], [-0.5], [0.0]]) * INCH, np.array([SHEAR, -2 * SHEAR, 0.0])
    many = diamond(dowel={"offset": offsets}, load={"shear": shears}, concrete={"strength": 3e7})
    for i, j in [(0, 0), (1, 1), (2, 1), (2, 2)]:
        changes = {"dowel": {"offset": offsets[i, 0]}, "load": {"shear": shears[j]}}
        one = diamond(**changes, concrete={"strength": 3e7})
        for name in (*RESULTS, "utilisation"):
            assert getattr(many, name)[i, j] == getattr(one, name), name
    np.testing.assert_allclose(many.bending_stress[0], many.bending_stress[1], rtol=1e-6)
    assert many.relative_deflection[0, 1] < 0 < many.bearing_stress[0, 1]


def test_only_different_plates_count_towards_the_limit():
    many = np.linspace(1, 2, 10_001)
    assert diamond(load={"shear": many}).stiffness.shape == many.shape
    with pytest.raises(fd.InputError, match="10,000 different diamonds"):
        diamond(dowel={"height": many / 200})


@pytest.mark.parametrize("dowel", [{}, {"offset": None, "edge_loaded": True}])
def test_the_solid_and_the_solution_agree_with_the_numbers(dowel, tmp_path):
    result = diamond(dowel=dowel)
    result.write(tmp_path / "diamond.vtu", "us")
    points, fields, volumes = read_vtu(tmp_path / "diamond.vtu")
    numbers, steel = result.to_dict("us")["results"], fields["part"] == 1
    plate = volumes[: len(result._mesh().cells[0][1])]
    assert plate.min() > 0
    assert plate.sum() == pytest.approx(4.5**2 * 0.375)
    drop = -fields["displacement"][:, 2]
    assert np.all(drop[~steel & (points[:, 0] < 0)] == 0)
    np.testing.assert_allclose(drop[~steel & (points[:, 0] > 0)], numbers["relative_deflection"])
    for name in ("bearing_stress", "bending_stress"):
        assert np.abs(fields[name]).max() == pytest.approx(numbers[name], rel=0.01)
    # The plate hogs over the slab that holds it up, and leans towards the other.
    top = steel & (points[:, 2] > 0) & (points[:, 1] == 0) & (np.abs(points[:, 0] + 0.7) < 0.2)
    assert fields["bending_stress"][top].min() > 0
    assert fields["bearing_stress"][top].min() > 0
    assert fields["displacement"][top, 0].min() > 0

    (element,) = result.model.elements
    state = result.solution.state(element)
    held = K0 * (state.xyz[..., 0].mean(axis=1) < -0.1 * INCH)
    reaction = np.vdot(element.fixed_end_forces(state.xyz, held), state.displacements)
    assert reaction == pytest.approx(SHEAR / 2)


@pytest.mark.parametrize("shear", [0.0, -SHEAR])
def test_a_closed_joint_plots_under_any_load(shear):
    result = diamond(joint={"width": "0 in"}, load={"shear": shear})
    axis, edge, *_ = result.plot(units="us").axes[2].lines
    for line in (axis, edge):
        assert np.ptp(line.get_xdata()) == pytest.approx(2 * A / INCH)
        assert np.diff(line.get_xdata()).min() > -1e-9


NO_MODULUS = {"support_modulus": None}


@pytest.mark.parametrize(
    ("key", "changes"),
    [
        ("dowel.angle", {"dowel": {"angle": "60 deg"}}),
        ("dowel.offset", {"dowel": {"edge_loaded": True}}),
        ("dowel.offset", {"dowel": {"offset": "3.1 in"}}),
        ("dowel.offset", {"dowel": {"offset": "3.0819 in"}}),
        ("dowel.side", {"joint": {"width": "7 in"}}),
        ("dowel.height", {"dowel": {"height": "5 in"}}),
        ("dowel.height", {"dowel": {"height": "0.1 mm"}}),
        ("dowel.modulus", {"dowel": {"modulus": "29 Pa"}}),
        ("load.tension", {"load": {"tension": "1 kip"}}),
        ("checks.bearing", {"checks": {"bearing": "aci"}, "concrete": {"strength": "4 ksi"}}),
        ("foundation.spreading", {"foundation": {"spreading": "1 kip"}}),
        ("foundation.semi_infinite", {"foundation": {"semi_infinite": True}}),
        ("foundation.bearing_strength", {"foundation": {"bearing_strength": "9 ksi"}}),
        ("foundation.contact_modulus", {"foundation": NO_MODULUS | {"contact_modulus": "4e6 psi"}}),
        ("foundation.rule", {"foundation": NO_MODULUS | {"rule": "vlasov"}}),
        ("foundation.support_modulus", {"foundation": None}),
    ],
)
def test_what_does_not_apply_is_refused_by_key(key, changes):
    with pytest.raises(fd.InputError) as refusal:
        diamond(**changes)
    assert refusal.value.key == key


def test_only_a_diamond_is_edge_loaded():
    with pytest.raises(fd.InputError, match=r"dowel\.edge_loaded"):
        fd.Dowel(diameter="1 in", edge_loaded=True)


@pytest.mark.parametrize(
    ("message", "changes"),
    [
        ("plate theory is rough", {"dowel": {"offset": "2.9 in"}}),
        ("shear_strain has no effect", {"foundation": {"shear_strain": False}}),
    ],
)
def test_warnings(message, changes):
    with pytest.warns(fd.RangeWarning, match=message):
        diamond(**changes)


@pytest.mark.parametrize("offset", [0.0, 2.5])
@pytest.mark.parametrize("width", [0.0, 0.2, 1.0])
def test_deflection_without_slope_is_the_sum_of_its_terms(offset, width):
    z = width * INCH
    changes = {"dowel": {"offset": offset * INCH}, "joint": {"width": z}, "load": {"shear": SHEAR}}
    result = fd.run(case("plate_dowel", **changes))
    faces = sum(abs(part.movement(result.solution)) for part in result.segments if part.embedded)
    opening = SHEAR * (z**3 / (12 * result.dowel.EI) + z / result.dowel.GA)
    assert result.relative_deflection_without_slope == pytest.approx(faces.item() + opening)


def test_walker_and_holland():
    cells = tables.recompute("walker_holland_1998")["walker_holland_1998"]
    assert Counter((cell.table, cell.status) for cell in cells) == {
        ("Appendix B", "match"): 26,
        ("Appendix B", "rough"): 2,
        ("Appendix C", "match"): 9,
        ("Appendix C", "rough"): 14,
        ("Appendix C", "erratum"): 1,
        ("Appendix D, from Appendix C", "match"): 4,
        ("Table 1", "match"): 102,
        ("Table 1", "rough"): 16,
        ("Table 2, from Appendix C", "match"): 22,
        ("Table 2, from Appendix C", "erratum"): 1,
        ("Table 2, from the model", "rough"): 23,
    }
    assert all(c.computed >= c.printed for c in cells if c.table == "Table 2, from the model")
