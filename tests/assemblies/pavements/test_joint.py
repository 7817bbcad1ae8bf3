"""Full joints against statics and the single dowel; their VTU file, and their refusals."""

import numpy as np
import pytest
from support import case, read_vtu

import fem_dowel as fd
from fem_dowel.physics.units import INCH, LBF

COARSE = {"size": "12 in"}
AXLE = {"force": "34 kip", "pressure": "100 psi", "x": "150 in", "y": "54 in", "kind": "tandem"}
NO_DOWELS = {"dowel": None, "joint": None, "foundation": None}


def patch(x, y, side=10, force=9000):
    sizes = {"x": x, "y": y, "length": side, "width": side}
    return {name: f"{value} in" for name, value in sizes.items()} | {"force": f"{force} lbf"}


def probe(x, y, slab=None):
    return {"x": f"{x} in", "y": f"{y} in", "slab": slab}


def corner(**changes):
    return fd.run(case("joint_corner", **({"probes": None} | changes)))


def us(result):
    return result.to_dict("us")["results"]


def slab_reactions(result):
    """The subgrade's force on each element and its centre, from the elements' end forces."""
    plate = result.model.elements[0]
    state, acting = result.solution.state(plate), result.solution.acting(plate)
    forces = np.einsum("nij,nj->ni", acting.stiffness(state.xyz), state.displacements)
    return -forces[:, ::4].sum(axis=1), state.xyz.mean(axis=1)


def test_a_grid_of_slabs_agrees_with_the_whole_model_which_is_in_equilibrium():
    """``model`` is the same problem by another element and another solver."""
    result = corner(
        slabs={"lengths": ["120 in", "180 in", "100 in"], "widths": ["144 in", "72 in"]},
        subgrade={"lift_off": True},
        temperature={"difference": "-15 degF"},
        joint={"looseness": "0.001 in", "missing": [2, 20]},
        ties={"diameter": "5/8 in", "spacing": "30 in"},
        voids=[{"x": "120 in", "y": "10 in", "length": "40 in", "width": "50 in"}],
        loads=[patch(118, 20), patch(250, 146)],
        mesh={"size": "20 in"},
    )
    forces, centres = slab_reactions(result)
    x, y, _ = centres.T / INCH
    weight, found = 145 / 1728 * 10, us(result)
    assert forces.sum() / LBF == pytest.approx(18_000 + weight * 400 * 216, rel=1e-9)
    dowels, ties = np.array(found["dowel_shear"]), np.array(found["tie_shear"])
    assert (len(dowels), len(ties), dowels[1], dowels[19]) == (36, 13, 0, 0)
    links = result.model.elements[1:]
    whole = [link.forces(result.solution.state(link)) / LBF for link in links]
    np.testing.assert_allclose(
        np.sort(np.concatenate(whole)), np.sort([*dowels, *ties]), atol=2e-3 * dowels.max()
    )
    first = forces[(x < 120) & (y < 144)].sum() / LBF + whole[0].sum() + whole[1].sum()
    assert first == pytest.approx(0.7 * 9000 + weight * 120 * 144, rel=1e-9)
    w = result.solution.displacement(np.arange(len(result.model.coordinates)), "w")
    assert np.abs(w).max() == pytest.approx(result.max_deflection, rel=1e-3)
    over_void = (np.abs(x - 120) < 20) & (y < 35)
    assert np.abs(forces[over_void]).max() < 1e-9 * forces.max()


def test_a_longitudinal_joint_is_a_transverse_one_turned():
    along = corner(joint={"width": "0 in", "interlock": "2000 psi"}, mesh=COARSE)
    across = corner(
        slabs={"lengths": ["144 in"], "widths": ["180 in", "180 in"]},
        ties={
            "diameter": "1.25 in",
            "length": "18 in",
            "spacing": "12 in",
            "interlock": "2000 psi",
        },
        loads=[patch(5, 175)],
        dowel=None,
        joint=None,
        mesh=COARSE,
    )
    np.testing.assert_allclose(across.tie_shear, along.dowel_shear, atol=1e-5)


def test_reciprocity_across_the_joint():
    def deflection(loaded, read):
        with pytest.warns(fd.RangeWarning, match="smaller than half the slab's thickness"):
            result = corner(loads=[patch(*loaded, 0.01)], probes=[probe(*read)], mesh=COARSE)
        return result.probe_deflection[0]

    assert deflection((160, 20), (205, 50)) == pytest.approx(deflection((205, 50), (160, 20)), 1e-6)


def test_dowels_at_given_places_each_with_its_own_looseness():
    joint = {"spacing": None, "positions": ["40 in", "7 in", "19 in"], "looseness": [0, 0, "1 mm"]}
    with pytest.warns(fd.RangeWarning, match="not typed in rising y"):
        result = corner(joint=joint, mesh=COARSE)
    assert us(result)["dowel_positions"] == pytest.approx([7, 19, 40])
    with pytest.warns(fd.RangeWarning, match="not typed in rising y"):
        without = corner(joint=joint | {"looseness": None, "missing": [2]}, mesh=COARSE)
    np.testing.assert_allclose(result.dowel_shear, without.dowel_shear, atol=1e-6)
    assert result.dowel_shear[1] == 0 < result.dowel_shear[2]


@pytest.mark.parametrize(
    ("dowel", "foundation"),
    [
        ({"offset": "7 in"}, {"support_modulus": None, "rule": "vlasov"}),
        ({"shape": "rectangle", "diameter": None, "height": "1/2 in", "width": "2 in"}, {}),
        (
            {
                "shape": "diamond",
                "diameter": None,
                "length": None,
                "height": "3/8 in",
                "side": "4.5 in",
            },
            {},
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:the two-parameter", "ignore:the dowel's embedment")
def test_an_opened_dowel_closes_the_step_of_the_slabs(dowel, foundation):
    width = fd.Dowel(**case("joint_corner", dowel=dowel)["dowel"]).section.width / INCH
    points, weights = np.polynomial.legendre.leggauss(8)
    probes = [probe(180, 18 + at * width / 2, slab) for slab in (1, 2) for at in points]
    result = corner(dowel=dowel, foundation=foundation, probes=probes, mesh={"size": "6 in"})
    step = (result.probe_deflection[:8] - result.probe_deflection[8:]) @ weights / 2
    assert -result.dowel(2).relative_deflection == pytest.approx(step, rel=1e-4)
    assert result.dowel().bearing_stress == pytest.approx(result.bearing_stress)
    assert result.dowel(1).bending_stress == pytest.approx(result.bending_stress)


def test_the_vtu_holds_slabs_and_dowels_in_place(tmp_path):
    result = corner(joint={"missing": [12]}, title="gap<0 & wet $5")
    result.write(tmp_path / "joint.vtu")
    points, fields, volumes = read_vtu(tmp_path / "joint.vtu")
    steel, found = fields["part"] == 1, us(result)
    assert volumes.min() > 0
    bars = volumes.sum() - 359.75 * 144 * 10 - 10 * 10 * 0.5  # less the slabs and the tyre's pad
    assert bars == pytest.approx(11 * 18 * np.pi * 1.25**2 / 4, rel=0.01)
    assert points[steel].min(axis=0) == pytest.approx([171, 5.375, -0.625])
    assert fields["displacement"][fields["part"] == 0, 2].min() == pytest.approx(
        -found["max_deflection"]
    )
    assert fields["principal_stress"].max() == pytest.approx(found["max_tensile_stress"])
    assert np.abs(fields["bearing_stress"]).max() == pytest.approx(found["bearing_stress"])
    # The ends of the first dowel move with their slabs.
    ends = corner(joint={"missing": [12]}, probes=[probe(171, 6), probe(189, 6)])
    tips = [np.linalg.norm(points - [x, 6, 0], axis=1).argmin() for x in (171, 189)]
    np.testing.assert_allclose(fields["deflection"][tips], us(ends)["probe_deflection"], rtol=5e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loads": [patch(175, 72), patch(175, 4)]}, r"loads\.y: .* off the slabs.*entry 2"),
        ({"axles": [AXLE | {"x": "340 in"}]}, r"axles\.x: .* off the slabs"),
        ({"probes": [probe(180, 5)]}, r"probes\.slab: must be 1 or 2"),
        ({"probes": [probe(90, 5, 2)]}, r"probes\.slab: must be 1"),
        ({"probes": [probe(90, 145)]}, r"probes\.y: is off the slabs"),
        ({"joint": {"spacing": None}}, r"joint\.spacing: is missing"),
        ({"joint": {"spacing": "1 in"}}, r"joint\.spacing: .* overlap"),
        ({"joint": {"spacing": None, "positions": ["0.1 in"]}}, "past the edge"),
        ({"joint": {"looseness": ["1 mil"] * 5}}, "has 5 values; give 1 or 12"),
        ({"joint": {"missing": [13]}}, "whole numbers from 1 to 12"),
        ({"dowel": None}, r"dowel: is missing, and is needed for joint\.spacing"),
        ({"dowel": {"diameter": "10 in"}}, r"dowel\.diameter: must be less than"),
        ({"subgrade": {"modulus": "0 pci"}}, r"subgrade\.modulus: must be positive"),
        ({"mesh": {"size": "1e-9 in"}}, "unknowns, over the limit of 250,000"),
        (
            {"voids": [patch(90, 72) | {"force": None, "length": "15 ft", "width": "12 ft"}]},
            "whole",
        ),
        ({"moving": {"step": "1e-6 in"}}, r"moving\.step: gives .* over the limit"),
        ({"moving": {"start": "2 in"}}, r"moving\.start: .* off the slabs"),
        ({"concrete": {"thickness": ["9 in", "10 in"]}}, "must be one value in a joint model"),
    ],
)
def test_bad_input_is_refused_by_key(changes, message):
    with pytest.raises(fd.InputError, match=message):
        corner(**changes)


def test_slabs_under_net_uplift_are_an_error():
    with pytest.raises(fd.ModelError, match="lift the model off"):
        corner(subgrade={"lift_off": True}, loads=[patch(180, 72, 100, -90_000)], mesh=COARSE)


def test_weightless_slabs_that_curl_have_no_one_place_to_lie():
    curled = {"subgrade": {"lift_off": True}, "temperature": {"difference": "-20 degF"}}
    with pytest.raises(fd.ModelError, match=r"concrete\.unit_weight"):
        corner(concrete={"unit_weight": 0}, mesh=COARSE, **curled, **NO_DOWELS)


def test_the_bearing_of_a_joint_is_that_of_its_worst_dowel():
    result = corner(mesh=COARSE)
    shear = result.dowel_shear
    assert result.bearing().bearing_stress == pytest.approx(result.bearing_stress)
    each = [result.dowel(number).bearing_stress for number in (1, 2, 12)]
    assert result.dowel_bearing_stress[[0, 1, 11]] == pytest.approx(each)
    with pytest.raises(fd.InputError, match=f"from 1 to {len(shear)}"):
        result.dowel(len(shear) + 1)


@pytest.mark.parametrize(
    ("changes", "labels"),
    [
        ({}, ["Dowel shear (lbf)", "Deflection, down (in)"]),
        (NO_DOWELS, ["Deflection, down (in)"]),
        (NO_DOWELS | {"slabs": {"lengths": ["200 in"]}}, []),
    ],
)
def test_the_plot_shows_what_the_joint_has(changes, labels):
    result = corner(mesh=COARSE, **changes)
    panels = {axes.get_ylabel(): axes for axes in result.plot().axes}
    assert [label for label in panels if label not in ("y (in)", "")] == labels
    if not changes:
        bars = [bar.get_height() for bar in panels["Dowel shear (lbf)"].patches]
        assert bars == pytest.approx(result.dowel_shear / LBF)
