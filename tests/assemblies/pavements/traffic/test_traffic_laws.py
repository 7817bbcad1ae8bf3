"""The laws of a verdict, for fatigue and erosion on random joints."""

from functools import cache

import numpy as np
import pytest
from pytest import approx
from random_joints import (
    by_positions,
    by_tyres,
    changed,
    entries,
    mirrored,
    random_joint,
    reordered,
    seeds,
)

import fem_dowel as fd

pytestmark = pytest.mark.usefixtures("quiet")
SEEDS = seeds(5)
NAMES = ("fatigue", "erosion")


def with_traffic(seed):
    """A random joint whose axles are a road's, with a synthetic spectrum for each case."""
    case, draw = random_joint(seed), np.random.default_rng(seed)
    for axle in case.get("axles", []):
        axle["track"] = 1.8
    spectrum = []
    for name in dict.fromkeys(e.get("case") for e in entries(case) if not e.get("fixed")):
        own = sum(e["force"] for e in entries(case) if e.get("case") == name and not e.get("fixed"))
        counts = list(10 ** draw.uniform([5, 3], [7, 5]))
        spectrum.append({"case": name, "forces": [0.8 * own, 1.2 * own], "repetitions": counts})
    traffic = {"deviation": draw.uniform(0.01, 0.06), "spectrum": spectrum}
    return changed(case, traffic=traffic, concrete={"flexural_strength": 4.5e6})


def life(case):
    checks = fd.run(case).checks
    return {check.name: check.utilisation for check in checks if check.name in NAMES}


@cache
def usual(seed):
    return life(with_traffic(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_loads_bars_and_the_spectrum_changes_nothing(seed):
    case = reordered(with_traffic(seed))
    backwards = [
        entry | {name: entry[name][::-1] for name in ("forces", "repetitions")}
        for entry in case["traffic"]["spectrum"][::-1]
    ]
    assert life(changed(case, traffic={"spectrum": backwards})) == approx(usual(seed), rel=0.01)


@pytest.mark.parametrize("seed", SEEDS)
def test_axles_by_their_tyres_have_the_same_fatigue(seed):
    """Erosion needs to know an axle."""
    found = life(by_tyres(by_positions(with_traffic(seed))))
    assert found == approx({"fatigue": usual(seed)["fatigue"]}, rel=0.01)


@pytest.mark.parametrize("axis", "xy")
@pytest.mark.parametrize("seed", SEEDS)
def test_a_mirror_image_lasts_as_long(seed, axis):
    assert life(mirrored(with_traffic(seed), axis)) == approx(usual(seed), rel=0.01)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_little_more_concrete_changes_little(seed):
    case = with_traffic(seed)
    thicker = changed(case, concrete={"thickness": 1.05 * case["concrete"]["thickness"]})
    assert life(thicker) == approx(usual(seed), rel=0.15, abs=0.03)


@pytest.mark.parametrize("seed", SEEDS)
def test_more_traffic_never_lengthens_the_life(seed):
    case = with_traffic(seed)
    spectrum = case["traffic"]["spectrum"]
    more = [entry | {"forces": np.multiply(entry["forces"], 0.9)} for entry in spectrum]
    found = life(changed(case, traffic={"spectrum": spectrum + more}))
    assert all(found[name] >= 0.999 * before for name, before in usual(seed).items())


@pytest.mark.parametrize("seed", SEEDS)
def test_a_coarse_mesh_or_a_short_route_hides_no_damage(seed):
    case = with_traffic(seed)
    joint = case["slabs"]["lengths"][0]
    short = {"start": joint - 0.1, "stop": joint + 0.1}
    found = life(changed(case, mesh={"size": 0.6}, moving=short))
    assert found == approx(usual(seed), rel=0.01)
