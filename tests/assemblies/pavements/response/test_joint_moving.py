"""Axles, and loads that are driven across a joint."""

from xml.etree import ElementTree

import numpy as np
import pytest
from support import CASES, ROOT, read_vtu
from test_joint import AXLE, COARSE, corner, patch

import fem_dowel as fd
from fem_dowel.physics.units import INCH, LBF, PSI


@pytest.mark.parametrize(
    ("kind", "tyres", "count"), [("single", "single", 2), ("tridem", "dual", 12)]
)
def test_axles_become_tyres(kind, tyres, count):
    patches = fd.Axle(**AXLE | {"kind": kind, "tyres": tyres}).patches()
    force, x, y, area = np.array([(p.force, p.x, p.y, p.length * p.width) for p in patches]).T
    assert (len(force), force.sum() / LBF) == (count, pytest.approx(34_000))
    np.testing.assert_allclose(force / area, 100 * PSI)
    found = np.array([x.mean(), y.mean(), np.ptp(x), np.ptp(y)]) / INCH
    np.testing.assert_allclose(found, [150, 54, 0, 72] if count == 2 else [150, 54, 96, 85.5])


@pytest.mark.parametrize("looseness", ["0 in", "0.002 in"])
def test_a_moving_load_costs_one_factorisation_and_holds_the_parked_ones(looseness, factorisations):
    common = {"loads": None, "mesh": {"size": "8 in"}}  # too fine to be solved again as a check
    common |= {"joint": {"looseness": looseness, "missing": [3]}, "slabs": {"self_weight": True}}
    moving = {"start": "140 in", "stop": "220 in", "step": "40 in", "wander": "6 in"}
    result = corner(axles=[AXLE], moving=moving | {"wander_step": "6 in"}, **common)
    assert sum(size > 100 for size in factorisations) == 1

    def parked(x, y):
        return corner(axles=[AXLE | {"x": f"{x} in", "y": f"{y} in"}], **common)

    half = fd.Axle(**AXLE).patches()[0].length / 2 / INCH
    xs = [180 + a + b for a in (-24, 24) for b in (-half, half)]
    at_joint = [parked(x, y) for x in xs for y in (48, 54, 60)]
    envelope = np.abs([one.dowel_shear for one in at_joint]).max(axis=0)
    assert (result.dowel_shear_envelope >= envelope * (1 - 1e-6)).all()
    assert result.max_dowel_shear == pytest.approx(envelope.max(), rel=5e-3)
    worst = parked(*result.worst_position / INCH)
    np.testing.assert_allclose(result.dowel_shear, worst.dowel_shear, atol=1e-6 * envelope.max())
    for name in ("max_deflection", "top_stress", "bottom_stress", "relative_deflection"):
        there = parked(*getattr(result, f"{name}_load_position") / INCH)
        for quantity in (name, f"{name}_position"):
            assert getattr(result, quantity) == pytest.approx(getattr(there, quantity), rel=1e-4)
    least = min(one.load_transfer_efficiency for one in at_joint)
    assert result.load_transfer_efficiency == pytest.approx(least)


@pytest.mark.parametrize("seed", range(8))
def test_an_envelope_is_never_less_than_a_fixed_run_on_its_route(seed, quiet):
    """The fixed run has a finer mesh of its own, so the two differ by the meshes' errors."""
    between = np.random.default_rng(seed).uniform
    side, y, wander = between(7, 14), between(20, 124), between(0, 10)
    tables = {
        "concrete": {"thickness": f"{between(8, 13)} in"},
        "subgrade": {"modulus": f"{between(80, 400)} pci", "lift_off": bool(seed % 2)},
        "temperature": {"difference": f"{between(-25, 25)} degF"},
        "joint": {"looseness": f"{between(0, 0.004)} in", "spacing": f"{between(10, 24)} in"},
    }
    moving = {"wander": f"{wander} in", "step": f"{between(10, 90)} in", "wander_step": "20 in"}
    result = corner(loads=[patch(175, y, side)], moving=moving, **tables)
    names = ["max_deflection", "top_stress", "bottom_stress", "relative_deflection"]
    near = [getattr(result, f"{name}_load_position") / INCH + between(-2, 2, 2) for name in names]
    low, high = (90, y - wander), (270, y + wander)
    for place in np.clip([between(low, high), *near], low, high):
        fixed = corner(loads=[patch(*place, side)], **tables)
        for name in ("max_dowel_shear", "max_deflection", "relative_deflection"):
            assert getattr(fixed, name) <= getattr(result, name) * 1.003, name
        for name in ("top_stress", "bottom_stress"):
            assert getattr(fixed, name) <= getattr(result, name) + 0.005 * result.max_tensile_stress


def test_by_default_the_vehicle_drives_over_every_joint_from_middle_to_middle(tmp_path):
    slabs, joint = {"lengths": ["100 in", "180 in", "120 in"]}, {"missing": [13, 14]}
    result = corner(
        slabs=slabs, joint=joint, loads=[patch(95, 5)], moving={"step": "70 in"}, mesh=COARSE
    )
    assert result.relative_deflection_position[0] / INCH == pytest.approx(280)
    result.write_series(tmp_path / "a.pvd")
    frames = ElementTree.parse(tmp_path / "a.pvd").iter("DataSet")
    times = [float(frame.get("timestep")) for frame in frames]
    assert (times[0], times[-1]) == (50, 340)


def test_named_cases_are_tried_one_at_a_time_beside_what_is_fixed():
    post = patch(150, 100, force=6000) | {"fixed": True}
    wheels = {"a<b": patch(175, 5, force=6000), 2: patch(175, 60, force=12_000)}
    moving = {"start": "160 in", "stop": "200 in"}
    both = corner(loads=[post, *(w | {"case": name} for name, w in wheels.items())], moving=moving)
    alone = [corner(loads=[post, wheel], moving=moving) for wheel in wheels.values()]
    governs = both.to_dict()["cases"]
    for name in ("max_dowel_shear", "max_deflection", "top_stress", "bottom_stress"):
        each = [getattr(one, name) for one in alone]
        assert getattr(both, name) == pytest.approx(max(each), rel=0.01)
        assert governs[name] == ["a<b", "2"][np.argmax(each)]
    assert set(governs.values()) == {"a<b", "2"}
    assert "a<b" in both.summary()
    parked = corner(loads=[post, patch(*alone[1].worst_position / INCH, force=12_000)])
    np.testing.assert_allclose(alone[1].dowel_shear, parked.dowel_shear, atol=5)


def test_every_tyre_shows_in_every_frame(tmp_path):
    tables = fd.read_case(ROOT / "examples" / "joint_night.toml") | {"mesh": {"size": "0.6 m"}}
    tables["moving"] = {"start": "4.3 m", "stop": "4.7 m", "step": "0.2 m"}
    fd.run(tables).write_series(tmp_path / "a.pvd")
    frames = list((tmp_path / "a_frames").iterdir())
    assert len(frames) == 5
    for frame in frames:
        points, fields, _ = read_vtu(frame)
        x, y, _ = points[fields["wheel"] == 1].T
        assert len(np.unique(y.round(3))) == 4 * 4
        assert np.ptp(x) == pytest.approx(227.5, abs=0.1)


def test_a_moving_load_at_night_and_its_time_series(cli, tmp_path):
    text = (CASES / "joint_night.toml").read_text() + '[mesh]\nsize = "18 in"\n'
    (tmp_path / "a.toml").write_text(text)
    parked = fd.run(tmp_path / "a.toml")
    (tmp_path / "a.toml").write_text(text + '[moving]\nstart = "165 in"\nstop = "175 in"\n')
    np.testing.assert_allclose(fd.run(tmp_path / "a.toml").dowel_shear, parked.dowel_shear, 1e-6)

    assert cli("run", tmp_path / "a.toml", "--pvd", tmp_path / "é & b.pvd")[0] == 0
    frames = list(ElementTree.parse(tmp_path / "é & b.pvd").iter("DataSet"))
    assert [float(frame.get("timestep")) for frame in frames] == [165, 170, 175]
    sag = []
    for frame in frames:
        points, fields, _ = read_vtu(tmp_path / frame.get("file"))
        sag.append(fields["deflection"][np.abs(points - [180, 0, 0]).sum(axis=1).argmin()])
    assert sag == sorted(sag)
    assert (
        "needs a joint model with a [moving]"
        in cli("run", CASES / "t253.toml", "--pvd", "a.pvd")[2]
    )


SINGLE = {"force": "22 kip", "pressure": "100 psi", "x": "260 in", "y": "42 in"}


def test_each_axle_of_a_long_truck_crosses_the_joint():
    common = {"loads": None, "mesh": COARSE, "moving": {}}
    alone = corner(axles=[SINGLE], **common)
    truck = corner(axles=[SINGLE | {"force": "12 kip", "x": "20 in"}, SINGLE], **common)
    # With the heavy axle at the joint, the light one is off the slabs.
    assert truck.max_dowel_shear == pytest.approx(alone.max_dowel_shear, rel=1e-6)
    assert truck.worst_position[0] < 0
    assert truck.friberg_shear == pytest.approx(alone.friberg_shear)
    assert len(truck.plot().axes) > 2


def test_a_wheel_that_leaves_the_slabs_takes_its_force_with_it():
    moving = {"start": "70 in", "stop": "70 in"}
    with pytest.warns(fd.RangeWarning, match="never comes up"):
        half_off = corner(loads=[patch(100, 70), patch(30, 70)], moving=moving, mesh=COARSE)
    half = patch(2.5, 70, force=4500) | {"length": "5 in"}
    assert half_off.max_deflection == pytest.approx(
        corner(loads=[patch(70, 70), half], mesh=COARSE).max_deflection
    )


def test_a_route_that_stops_short_of_the_joint_warns():
    with pytest.warns(fd.RangeWarning, match="never comes up to a joint"):
        corner(mesh=COARSE, moving={"start": "20 in", "stop": "100 in"})


@pytest.mark.parametrize("moving", [None, {"wander": "40 in", "wander_step": "20 in"}])
def test_mirror_images_have_the_same_efficiency(moving):
    common = {"loads": None, "axles": [SINGLE | {"x": "173 in", "y": "72 in"}], "mesh": COARSE}
    left, right = (
        corner(joint={"missing": missing}, moving=moving, **common).load_transfer_efficiency
        for missing in ([1, 2, 3], [10, 11, 12])
    )
    assert left == pytest.approx(right)
    assert left < corner(moving=moving, **common).load_transfer_efficiency - 5


@pytest.mark.parametrize("x", [90, 180, 183, 300])
def test_efficiency_is_read_beside_the_joint_wherever_the_load_stands(x):
    beside, elsewhere = (corner(loads=[patch(at, 72)], mesh=COARSE) for at in (175, x))
    assert elsewhere.load_transfer_efficiency == pytest.approx(beside.load_transfer_efficiency)
