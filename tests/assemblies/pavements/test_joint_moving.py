"""Axles, and loads that are driven across a joint."""

from xml.etree import ElementTree

import numpy as np
import pytest
from support import CASES, read_vtu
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
def test_a_moving_load_costs_one_factorisation_and_equals_parked_ones(looseness, factorisations):
    common = {"loads": None, "mesh": COARSE, "joint": {"looseness": looseness, "missing": [3]}}
    common["slabs"] = {"self_weight": True}
    moving = {"start": "140 in", "stop": "220 in", "step": "40 in", "wander": "6 in"}
    result = corner(axles=[AXLE], moving=moving | {"wander_step": "6 in"}, **common)
    assert sum(size > 100 for size in factorisations) == 1

    half = fd.Axle(**AXLE).patches()[0].length / 2 / INCH
    xs = [140, 180, 220, *(180 + a + b for a in (-24, 24) for b in (-half, half))]
    parked = {
        (x, y): corner(axles=[AXLE | {"x": f"{x} in", "y": f"{y} in"}], **common)
        for x in xs
        for y in (48, 54, 60)
    }
    envelope = np.abs([one.dowel_shear for one in parked.values()]).max(axis=0)
    np.testing.assert_allclose(result.dowel_shear_envelope, envelope, rtol=1e-7)
    worst = parked[min(parked, key=lambda at: np.abs(result.worst_position / INCH - at).sum())]
    assert worst.max_dowel_shear == pytest.approx(envelope.max())
    for name in ("dowel_shear", "max_deflection", "max_tensile_stress"):
        np.testing.assert_allclose(getattr(result, name), getattr(worst, name), rtol=1e-7)
    at_joint = [one for (x, _), one in parked.items() if x in xs[3:]]
    least = min(one.load_transfer_efficiency for one in at_joint)
    assert result.load_transfer_efficiency == pytest.approx(least)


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
    result = corner(loads=None, axles=[SINGLE], mesh=COARSE)
    half_off = np.array([360 * INCH - 260 * INCH, 0.0])
    assert result.pavement.wheels_at(half_off)[1].sum() == pytest.approx(11_000 * LBF)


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


@pytest.mark.parametrize(("x", "beside"), [(175, True), (180, False), (90, False)])
def test_efficiency_away_from_the_joint_carries_a_note(x, beside):
    notes = corner(loads=[patch(x, 72)], mesh=COARSE).to_dict()["notes"]
    assert any("means little" in note for note in notes) != beside
