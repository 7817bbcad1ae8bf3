"""The tie bars' area and length, against the drag of the slabs on their base."""

import numpy as np
import pytest
from pytest import approx
from random_joints import changed
from verdict_support import used

import fem_dowel as fd

pytestmark = pytest.mark.usefixtures("quiet")

#: The worked example in chapter 29 of NPTEL's Introduction to Transportation Engineering.
EXAMPLE = {
    "model": "joint",
    "slabs": {"lengths": ["5 m"], "widths": ["3.5 m", "3.5 m"]},
    "concrete": {"strength": "30 MPa", "thickness": "20 cm", "unit_weight": "2400 kg/m^3"},
    "subgrade": {"modulus": "50 MPa/m"},
    "ties": {
        "diameter": "1 cm",
        "spacing": "50 cm",
        "length": "40 cm",
        "allowable_stress": "1750 kg/cm^2",
        "bond_stress": "24.6 kg/cm^2",
    },
    "loads": [{"force": "40 kN", "x": "2 m", "y": "1 m", "length": "0.3 m", "width": "0.3 m"}],
}
PRINTED_AREA = 1.44e-4


def checks(**changes):
    return {check.name: check for check in fd.run(changed(EXAMPLE, **changes)).checks}


def test_the_printed_example():
    found = checks()
    assert found["tie_area"].limit == approx(PRINTED_AREA)
    assert found["tie_area"].demand == approx(np.pi / 4 * 1e-4 / 0.5)
    assert found["tie_length"].limit == approx(0.36, abs=0.005)


@pytest.mark.parametrize(
    ("ties", "governing"),
    [({"spacing": "55.5 cm"}, "tie_area"), ({"length": "35 cm"}, "tie_length")],
)
def test_too_little_steel_fails(ties, governing):
    assert fd.run(EXAMPLE).outcome == "pass"
    result = fd.run(changed(EXAMPLE, ties=ties))
    assert (result.outcome, result.governing) == ("fail", governing)


@pytest.mark.parametrize(
    ("widths", "dragged"),
    [([3.5, 2.0], 2.0), ([2.0, 3.5], 2.0), ([3.5, 3.5, 2.0], 3.5), ([2.0, 3.5, 3.5, 3.0], 5.5)],
)
def test_the_worst_joint_drags_its_narrower_side(widths, dragged):
    assert checks(slabs={"widths": widths})["tie_area"].limit == approx(
        PRINTED_AREA * dragged / 3.5
    )


def test_the_area_follows_the_friction_and_the_weight_that_is_dragged():
    assert checks(ties={"friction": 3})["tie_area"].limit == approx(2 * PRINTED_AREA)
    thin = checks(slabs={"thicknesses": ["20 cm", "15 cm"]})
    assert thin["tie_area"].limit == approx(0.75 * PRINTED_AREA)
    base = {"thickness": "10 cm", "modulus": "5 GPa", "unit_weight": "1200 kg/m^3"}
    assert checks(base=base | {"bonded": True})["tie_area"].limit == approx(1.25 * PRINTED_AREA)
    assert checks(base=base | {"bonded": False})["tie_area"].limit == approx(PRINTED_AREA)


def test_the_slab_with_the_fewest_bars_for_its_length_governs_from_either_end():
    one, other = (checks(slabs={"lengths": lengths}) for lengths in ([5.0, 4.4], [4.4, 5.0]))
    assert one["tie_area"].demand == other["tie_area"].demand == approx(8 * np.pi / 4e4 / 4.4)


def test_usual_highway_tie_bars_pass():
    """5/8 in bars of Grade 60 steel at 30 in, between two 12 ft lanes that are 11 in thick."""
    stresses = {"allowable_stress": "40 ksi", "bond_stress": "450 psi"}
    result = fd.run(
        changed(
            EXAMPLE,
            slabs={"lengths": ["15 ft"], "widths": ["12 ft"] * 2},
            concrete={"thickness": "11 in", "unit_weight": None},
            ties={"diameter": "5/8 in", "spacing": "30 in", "length": "30 in"} | stresses,
        )
    )
    needed = 1.5 * 145 / 1728 * 11 * 144 / 40_000
    by_hand = {"tie_area": needed / (np.pi / 4 * 0.625**2 / 30), "tie_length": 0.625 / 30 * 400 / 9}
    assert used(result) == approx(by_hand)
    assert result.outcome == "pass"


def test_what_is_not_given_is_said_to_be_unchecked():
    def unchecked(**ties):
        return fd.run(changed(EXAMPLE, ties=ties)).to_dict()["not_checked"]

    assert not [what for what in unchecked() if "tie" in what]
    assert "the tie bars' length" in unchecked(bond_stress=None)
    assert "the tie bars" in unchecked(bond_stress=None, allowable_stress=None)
    with pytest.raises(fd.InputError, match=r"ties\.allowable_stress"):
        unchecked(allowable_stress=None)


def test_a_friction_that_no_check_uses_is_named():
    ties = {"friction": 2.0, "allowable_stress": None, "bond_stress": None}
    warnings = fd.run(changed(EXAMPLE, ties=ties)).warnings
    assert "ties.friction has no effect without ties.allowable_stress" in warnings
