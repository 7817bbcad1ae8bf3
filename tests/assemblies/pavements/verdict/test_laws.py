"""A verdict is a function of the structure and its loads. Each law is tried on random joints."""

from functools import cache

import numpy as np
import pytest
from pytest import approx
from random_joints import (
    LOADS,
    by_positions,
    by_tyres,
    changed,
    entries,
    mirrored,
    random_joint,
    reordered,
    seeds,
)
from verdict_support import used, warned

import fem_dowel as fd

pytestmark = pytest.mark.usefixtures("quiet")

#: The results that more traffic can only raise.
DEMANDS = (
    "max_dowel_shear",
    "relative_deflection",
    "max_deflection",
    "top_stress",
    "bottom_stress",
)
#: The share by which a search of positions may miss a peak.
SEARCH = 0.003


@cache
def solved(seed):
    return fd.run(random_joint(seed))


def against_standard(name):
    return name.endswith("_against_standard")


def assert_same_verdict(one, other):
    assert used(other) == approx(used(one), rel=0.01)
    if abs(one.utilisation - 1) > 0.01 or one.utilisation == other.utilisation:
        assert other.outcome == one.outcome


@pytest.mark.parametrize("seed", seeds(47, 11))
def test_the_order_of_loads_cases_and_bars_changes_nothing(seed):
    assert_same_verdict(solved(seed), fd.run(reordered(random_joint(seed))))


@pytest.mark.parametrize("seed", seeds(0, 11, 47))
def test_bars_by_their_positions_and_axles_by_their_tyres_change_nothing(seed):
    assert_same_verdict(solved(seed), fd.run(by_tyres(by_positions(random_joint(seed)))))


@pytest.mark.parametrize("axis", "xy")
@pytest.mark.parametrize("seed", seeds(36, 47))
def test_a_mirror_image_has_the_same_verdict(seed, axis):
    assert_same_verdict(solved(seed), fd.run(mirrored(random_joint(seed), axis)))


def test_a_peak_as_a_wheel_leaves_the_slabs_is_found_at_either_end():
    case = changed(random_joint(6), moving={"wander": 0})
    one, other = fd.run(case), fd.run(mirrored(case, "x"))
    for name in DEMANDS:
        assert getattr(other, name) == approx(getattr(one, name), rel=SEARCH), name


def thicker(case, factor):
    return changed(case, concrete={"thickness": factor * case["concrete"]["thickness"]})


def deeper(case, factor):
    return changed(case, dowel={"depth": factor * case["concrete"]["thickness"] / 2})


def heavier(case, factor):
    case = changed(case)
    entries(case)[0]["force"] *= factor
    return case


def one_bar_moved(case, factor):
    """The first bar or the second, which are those that place the standard's."""
    positions = list(by_positions(case)["joint"]["positions"])
    positions[factor > 1] += 0.02 * case["joint"]["spacing"]
    return changed(by_positions(case), joint={"positions": positions})


def standard_of(result):
    """The size and the number of the standard's bars, either of which may step."""
    if (comparison := result.findings.comparison) is None:
        return None
    return comparison.standard.dowel.diameter, len(comparison.standard.dowels)


@pytest.mark.parametrize("change", [thicker, deeper, heavier, one_bar_moved])
@pytest.mark.parametrize("seed", seeds(35, 36))
def test_a_small_change_moves_every_utilisation_a_little(seed, change):
    before, after = solved(seed), fd.run(change(random_joint(seed), 1.05 if seed % 2 else 0.95))
    steps = standard_of(before) != standard_of(after)
    expected, found = (
        {name: value for name, value in used(one).items() if not (steps and against_standard(name))}
        for one in (before, after)
    )
    assert found == approx(expected, rel=0.15, abs=0.03)


@pytest.mark.parametrize("seed", seeds(35, 46))
def test_less_concrete_over_the_bars_never_lowers_their_punching(seed):
    case = changed(random_joint(seed), checks={"load_factor": 1.5}, moving=None)
    towards_a_face = np.array([0, 0.15, 0.3, 0.45]) * (-1) ** seed
    punching = [used(fd.run(deeper(case, 1 + share)))["punching"] for share in towards_a_face]
    assert punching == sorted(punching)


def wider(case):
    return changed(case, moving={"wander": case.get("moving", {}).get("wander", 0) + 0.13})


def longer(case):
    """A parked vehicle is driven, and a route with ends of its own gets farther ones."""
    moving = case.get("moving", {})
    if "start" in moving:
        return changed(
            case, moving={"start": moving["start"] - 0.37, "stop": moving["stop"] + 0.41}
        )
    return changed(case, moving={})


def one_more_case(case):
    named = {
        table: [entry if entry.get("fixed") else {"case": "own"} | entry for entry in case[table]]
        for table in LOADS
        if table in case
    }
    first = next(entry for entry in entries(case) if not entry.get("fixed"))
    van = {"case": "van", "force": 15e3, "x": first["x"], "y": 1.0, "length": 0.2, "width": 0.2}
    return changed(case, **named | {"loads": [*named.get("loads", []), van]})


@pytest.mark.parametrize("more", [wider, longer, one_more_case])
@pytest.mark.parametrize("seed", seeds(40, 49))
def test_more_traffic_never_lowers_a_demand(seed, more):
    """The standard's own demands rise too, so a ratio to them may fall."""
    before, after = (
        {name: getattr(one, name) for name in DEMANDS}
        | {name: value for name, value in used(one).items() if not against_standard(name)}
        for one in (solved(seed), fd.run(more(random_joint(seed))))
    )
    lowered = {n: after[n] / value for n, value in before.items() if after[n] < 0.99 * value}
    assert not lowered


@pytest.mark.parametrize("share", [0.24, 0.65, 2.0, None])
@pytest.mark.parametrize("seed", seeds(35, 36))
def test_a_mesh_that_changes_a_force_warns(seed, share):
    """The size of an even mesh is a share of l. None is the graded mesh, made coarser."""
    default = solved(seed)
    radius = default.radius_of_relative_stiffness
    mesh = {"refinement": 0.3} if share is None else {"size": share * radius}
    own = fd.run(changed(random_joint(seed), mesh=mesh))
    if warned(own, "too coarse to trust"):
        assert own.outcome != "pass"
        return
    name = "dowel_shear" if default.dowel_shear_envelope is None else "dowel_shear_envelope"
    assert getattr(own, name) == approx(getattr(default, name), abs=0.03 * default.max_dowel_shear)
    assert own.relative_deflection == approx(default.relative_deflection, rel=0.03)
    assert used(own).get("punching", 0) == approx(used(default).get("punching", 0), rel=0.03)


def test_a_coarse_mesh_does_not_lift_a_curled_slab_off_its_subgrade():
    case = changed(random_joint(25), mesh={"refinement": 0.3}, moving={"wander_step": 2.0})
    assert fd.run(case).contact_area > 30


@pytest.mark.parametrize("seed", seeds(54, 38))
def test_a_run_of_the_winner_gives_the_checks_of_its_design(seed):
    case = changed(random_joint(seed), moving={}, joint={"missing": None})
    sizes = {"diameters": [0.025, 0.038], "spacings": [0.25, 0.4]}
    design = fd.design(case | {"design": sizes})
    first = design.to_dict()["candidates"][0]
    case = changed(case, joint={"spacing": f"{first['spacing']} mm"}) | {"dowel": first["dowel"]}
    assert_same_verdict(design, fd.run(case))
