"""Bars where they really are, and the forces in them once their joint has opened."""

import csv
from functools import cache

import numpy as np
import pytest
from pytest import approx
from random_joints import by_positions, changed, mirrored, random_joint, seeds
from support import assert_gives_expected, case
from verdict_support import used

import fem_dowel as fd
from fem_dowel.physics.units import INCH, PSI

pytestmark = pytest.mark.usefixtures("quiet")

LBF = fd.unit("lbf")
PLACES = (6 + 12 * np.arange(12)) * INCH
IN_TURN = (-1) ** np.arange(12)


def road(tilt=0.0, skew=0.0, **changes):
    """1.5 in bars at 12 in, in 11 in slabs that have opened by 0.1 in. Errors are in inches."""
    errors = np.broadcast_arrays(PLACES, tilt * INCH, skew * INCH)
    bars = [{"y": y, "tilt": t, "skew": b} for y, t, b in zip(*errors, strict=True)]
    tables = case("built_tight", dowel={"pull_out": None}, concrete={"strength": "4000 psi"})
    return changed(tables, **{"bars": bars} | changes)


@pytest.mark.parametrize("name", ["built_tight", "built_loose"])
def test_reference_case(name):
    assert_gives_expected(name)


@pytest.mark.parametrize("name", ["joint_loose", "joint_night"])
def test_perfect_bars_give_the_results_of_their_spacing(name):
    plain = fd.run(case(name))
    bars = [{"y": y} for y in plain.dowel_positions]
    gone = dict.fromkeys(("spacing", "positions", "edge_distance"))
    placed = fd.run(changed(case(name), bars=bars, joint=gone | {"movement": "2 mm"}))
    for result, value in plain.to_dict()["results"].items():
        if result != "utilisation":
            assert placed.to_dict()["results"][result] == approx(value, rel=1e-6, abs=1e-6), result
    assert not placed.dowel_side_shear.any()


def test_straight_bars_resist_only_by_their_pull_out():
    assert fd.run(road(dowel={"pull_out": "1200 lbf"})).restraint == approx(12 * 1200 * LBF)


@pytest.mark.parametrize(("error", "share"), [("tilt", 0.1), ("skew", 1e-9)])
def test_bars_that_lean_alike_hardly_resist(error, share):
    alike, in_turn = (fd.run(road(**{error: sizes})) for sizes in (1.0, 1.0 * IN_TURN))
    assert 0 <= alike.restraint < share * in_turn.restraint


def test_skew_in_turn_strains_each_bar_by_its_own_misfit():
    """The slabs do not shift, so H = D (u b - g), whatever the wheels do."""
    play, misfit = 0.002 * INCH, 0.1 * INCH / 18
    result = fd.run(road(skew=1.0 * IN_TURN, joint={"looseness": play, "friction": 0}))
    side = result.dowel_stiffness * (misfit - play)
    assert result.dowel_side_shear == approx(side * IN_TURN)
    assert result.restraint == approx(12 * side / 18)


def test_looseness_takes_up_a_small_misfit():
    result = fd.run(road(0.3 * IN_TURN, 0.3 * IN_TURN, joint={"looseness": "0.002 in"}))
    assert result.restraint == approx(0, abs=1e-6)


def test_a_light_wheel_that_frees_the_one_tight_bar_is_solved():
    """At some stops, the forces at rest leave every bar in its play."""
    light = [road()["loads"][0] | {"force": "150 lbf"}]
    tables = road(0.5 * (np.arange(12) == 0), joint={"looseness": "0.002 in"}, loads=light)
    result = fd.run(tables | {"moving": {"wander": "6 in"}})
    assert result.dowel_shear_envelope[0] > 0
    assert not result.dowel_shear_envelope[1:].any()


def test_without_friction_the_restraint_is_the_rate_of_the_strain_energy():
    """Linear bars and slabs hold the energy sum of (H b - V t) u / 2, so R = dU / du rises with u,
    and by Clapeyron's theorem it is no more than if the slabs were rigid and held."""
    tilt, skew = np.random.default_rng(0).normal(0, 0.5, (2, 12))
    once, twice = (
        fd.run(road(tilt, skew, joint={"friction": 0, "movement": u * INCH})) for u in (0.1, 0.2)
    )
    held = once.dowel_stiffness * 0.1 * INCH * np.sum(tilt**2 + skew**2) / 18**2
    assert twice.restraint == approx(2 * once.restraint)
    assert 0.5 * held < once.restraint < held


def test_each_lane_shifts_for_itself():
    bars = [{"y": y, "skew": "0.5 in"} for y in PLACES]
    bars += [{"y": y + 144 * INCH, "skew": s * INCH} for y, s in zip(PLACES, IN_TURN, strict=True)]
    result = fd.run(road(bars=bars, slabs={"widths": ["144 in"] * 2}))
    misfit = np.append(np.zeros(12), IN_TURN * 0.1 * INCH / 18)
    assert result.dowel_side_shear == approx(result.dowel_stiffness * misfit, abs=1e-3)


def test_the_whole_model_agrees_under_curl_lift_off_and_looseness():
    """``result.model`` is one stiffness matrix, with no substructures."""
    night = {"temperature": {"difference": "-15 degF"}, "subgrade": {"lift_off": True}}
    result = fd.run(case("built_loose", **night))
    assert result.contact_area < 95
    (links,) = (e for e in result.solution.elements if isinstance(e, fd.elements.Link))
    shears = links.forces(result.solution.state(links))
    assert shears == approx(result.dowel_shear, abs=0.02 * result.max_dowel_shear)


def test_a_moving_load_meets_each_crooked_bar_at_its_worst():
    """The bars' envelope covers the loads parked on either side of the joint."""
    driven = fd.run(case("built_loose", moving={"wander": "0 in"}))
    for x in ("175 in", "185 in"):
        loads = [load | {"x": x} for load in case("built_loose")["loads"]]
        parked = fd.run(case("built_loose", loads=loads))
        spare = driven.dowel_shear_envelope - np.abs(parked.dowel_shear)
        assert spare.min() > -0.01 * parked.max_dowel_shear
        assert parked.restraint == approx(driven.restraint, rel=0.01)


def test_crooked_bars_with_no_movement_say_that_lock_up_is_not_checked():
    result = fd.run(road(2.0 * IN_TURN, joint={"movement": None, "friction": None}))
    assert result.restraint is None
    assert "lock-up of the crooked bars" in result.to_dict()["not_checked"]


def with_first_bar(**keys):
    bars = road()["bars"]
    return {"bars": [bars[0] | keys, *bars[1:]]}


FLAT = {"diameter": None, "shape": "rectangle", "width": "2 in", "height": "0.5 in"}


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        (with_first_bar(y=None), "bars.y", "missing"),
        (with_first_bar(y="17.5 in"), "bars.y", "overlap"),
        (with_first_bar(y="-6 in"), "bars.y", "past the edge"),
        (with_first_bar(depth="10.5 in"), "bars.depth", "outside the concrete.*entry 1"),
        (with_first_bar(offset="-9 in"), "bars.offset", "no embedment.*entry 1"),
        (with_first_bar(tilt="7 in"), "bars.tilt", "small slopes.*entry 1"),
        (with_first_bar(skew="2 deg"), "bars.skew", "wrong kind of unit"),
        (with_first_bar(tilt=["1 in", "2 in"]), "bars.tilt", "one value"),
        (with_first_bar(tillt="1 in"), "bars.tillt", "did you mean 'tilt'"),
        (with_first_bar(skew="1 in") | {"dowel": FLAT}, "bars.skew", "round bar or a tube"),
        ({"joint": {"spacing": "12 in"}}, "joint.spacing", "conflicts"),
        ({"joint": {"movement": "-1 mm"}}, "joint.movement", "not negative"),
        ({"joint": {"looseness": ["0 in"] * 5}}, "joint.looseness", "1 or 12"),
        ({"slabs": {"lengths": ["360 in"]}}, "bars", "transverse joint"),
        ({"dowel": None}, "dowel", "missing"),
    ],
)
def test_bad_bars_are_refused_by_name(changes, key, words):
    with pytest.raises(fd.InputError, match=words) as refused:
        fd.run(road(**changes))
    assert refused.value.key == key


def test_design_sizes_the_bars_where_they_lie():
    tables = road(1.3 * IN_TURN, moving={"wander": "0 in"}, checks={"bearing_stress": "5000 psi"})
    best = fd.design(tables | {"design": {"diameters": ["1 in", "1.5 in", "2 in"]}})
    again = fd.run(changed(tables, dowel=best.candidates[0].dowel.typed))
    assert "crushing" in used(best)
    assert used(again) == approx(used(best), rel=0.01)
    with pytest.raises(fd.InputError, match=r"design.spacings.*\[\[bars\]\]"):
        fd.design(tables | {"design": {"spacings": ["12 in"]}})


def test_a_sweep_varies_one_bar_and_the_movement(out):
    vary = {"bars.2.tilt": ["1 in", "7 in"], "joint.movement": ["0.05 in", "0.1 in"]}
    fd.sweep(road(), vary, out=out, units="us", results=["restraint"])
    with out.open(encoding="utf-8-sig", newline="") as file:
        half, whole, *steep = csv.DictReader(file)
    alone = fd.run(road(1.0 * (np.arange(12) == 1))).restraint / LBF
    assert [float(row["restraint (lbf)"]) for row in (half, whole)] == approx([alone / 2, alone])
    assert all("bars.tilt" in row["error"] for row in steep)


def crooked(seed):
    """A random joint, with errors in its bars and a movement."""
    plain, draw = by_positions(random_joint(seed)), np.random.default_rng(seed)
    middle, skews = plain["concrete"]["thickness"] / 2, "diameter" in plain["dowel"]
    bars = []
    for y in plain["joint"]["positions"]:
        depth, offset, tilt, skew = map(float, draw.normal(0, [0.006, 0.02, 0.01, 0.01 * skews]))
        bars.append({"y": y, "depth": middle + depth, "offset": offset, "tilt": tilt, "skew": skew})
    return changed(plain, bars=bars, joint={"positions": None, "movement": 0.002})


@cache
def solved(seed):
    return fd.run(crooked(seed))


def mirror_image(tables, axis):
    places = [bar["y"] for bar in tables["bars"]]
    image = mirrored(changed(tables, joint={"positions": places}), axis)
    reversed_ = ("offset", "tilt", "skew") if axis == "x" else ("skew",)
    bars = [
        bar | {"y": y} | {name: -bar[name] for name in reversed_}
        for bar, y in zip(tables["bars"], image["joint"]["positions"], strict=True)
    ]
    return changed(image, bars=bars, joint={"positions": None})


@pytest.mark.parametrize(
    "change",
    [
        lambda tables: changed(tables, bars=tables["bars"][::-1]),
        lambda tables: mirror_image(tables, "x"),
        lambda tables: mirror_image(tables, "y"),
        lambda tables: changed(tables, bars=[b | {"skew": -b["skew"]} for b in tables["bars"]]),
    ],
    ids=["order", "mirror in x", "mirror in y", "every skew reversed"],
)
@pytest.mark.parametrize("seed", seeds(1))
def test_the_same_joint_has_the_same_verdict(seed, change):
    other = fd.run(change(crooked(seed)))
    assert "crushing" in used(other)
    assert used(other) == approx(used(solved(seed)), rel=0.01)
    assert other.restraint == approx(solved(seed).restraint, rel=0.01)


@pytest.mark.parametrize("seed", seeds(1))
def test_a_movement_lowers_no_utilisation_and_raises_them_steadily(seed):
    closed, wider = (
        used(fd.run(changed(crooked(seed), joint={"movement": u}))) for u in (None, 0.0021)
    )
    opened = used(solved(seed))
    assert all(opened[name] >= share * 0.997 for name, share in closed.items())
    assert wider == approx(opened, rel=0.15, abs=0.03)


def test_crushing_sorts_tilted_bars_as_an_inspector_would():
    crushing = [fd.run(road(size * IN_TURN)).checks for size in (0.5, 2.0)]
    little, much = (next(c for c in checks if c.name == "crushing") for checks in crushing)
    assert little.limit == much.limit == approx(8000 * PSI)
    assert little.utilisation < 1 < much.utilisation
