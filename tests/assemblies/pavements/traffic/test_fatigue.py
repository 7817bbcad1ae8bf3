"""Fatigue from the plate, against sums made by hand from runs without traffic."""

import sys
from functools import cache

import numpy as np
import pytest
from pytest import approx
from support import assert_gives_expected, case, read_vtu

import fem_dowel as fd
from fem_dowel.physics.strength import damage_per_repetition
from fem_dowel.physics.units import INCH, LBF, PSI

pytestmark = pytest.mark.usefixtures("quiet")
FORCES, COUNTS = [30e3, 26e3, 22e3, 18e3], [6e3, 4e4, 2e5, 9e5]


def wheel(force=12e3, y=6, **changes):
    """One wheel near the free edge of short slabs, with its force in lbf and its y in inches."""
    size = {"length": "12 in", "width": "12 in"}
    load = {"force": force * LBF, "x": "60 in", "y": y * INCH} | size
    slabs = {"lengths": ["120 in"] * 2, "widths": ["96 in"]}
    small = {"slabs": slabs, "concrete": {"thickness": "8 in"}, "loads": [load], "traffic": None}
    tables = case("traffic_wander", **small)
    for name, change in changes.items():
        merge = isinstance(change, dict) and name in tables
        tables[name] = tables[name] | change if merge else change
    return tables


def traffic(forces=None, repetitions=1e4, deviation=0.0, **keys):
    forces = None if forces is None else np.multiply(forces, LBF)
    spectrum = [{"forces": forces, "repetitions": repetitions}]
    return {"deviation": deviation * INCH, "spectrum": spectrum} | keys


@cache
def wandering():
    return fd.run(case("traffic_wander"))


@pytest.mark.parametrize("name", ["traffic_wander", "traffic_pca"])
def test_reference_case(name):
    assert_gives_expected(name)


def test_one_load_on_one_path_spends_its_repetitions_over_the_allowable_ones():
    result = fd.run(wheel(moving={}, traffic=traffic()))
    assert result.fatigue_damage == approx(1e4 / result.allowable_repetitions, rel=0.03)
    # PCA's law for 10,000 repetitions, solved for the strength
    ratio = (11.737 - 4) / 12.077
    assert result.fatigue_strength == approx(result.slab_stress / ratio, rel=0.002)


def test_the_strength_that_is_needed_gives_a_damage_of_one():
    given = {"flexural_strength": wandering().fatigue_strength}
    assert fd.run(case("traffic_wander", concrete=given)).fatigue_damage == approx(1, abs=1e-4)


def test_splitting_an_entry_in_two_changes_nothing():
    forces = np.multiply(FORCES, LBF)
    spectrum = [
        {"case": "single", "forces": forces[::-1], "repetitions": 0.3 * np.array(COUNTS[::-1])},
        {"forces": forces, "repetitions": 0.7 * np.array(COUNTS)},
    ]
    split = fd.run(case("traffic_wander", traffic={"spectrum": spectrum}))
    assert split.fatigue_damage == approx(wandering().fatigue_damage, rel=1e-6)
    assert split.fatigue_strength == approx(wandering().fatigue_strength, rel=1e-6)


def test_traffic_changes_no_other_result():
    without = fd.run(case("traffic_wander", traffic=None))
    ours, theirs = (result.to_dict()["results"] for result in (wandering(), without))
    del theirs["utilisation"]
    assert {name: ours[name] for name in theirs} == theirs
    assert "fatigue and erosion under traffic" in without.to_dict()["not_checked"]


def test_the_paths_add_up_as_runs_on_each_path_do():
    """The worst point is on the free edge, where a probe reads each path's stress."""
    from scipy.stats import norm

    result = fd.run(wheel(y=12, traffic=traffic(repetitions=1e5, deviation=4.0)))
    x = float(result.findings.fatigue.where.place[0])
    y = np.array([6.0, 8, 11, 15, 20])
    stresses = []
    for path in y:
        parked = wheel(y=path, probes=[{"x": x, "y": 0.0}])
        parked["loads"][0]["x"] = x
        stresses.append(fd.run(parked).probe_stress_x[0])
    # A parked wheel has a finer mesh than one that moves, and reads 0.6 % less.
    stresses = np.array(stresses) * fd.run(wheel(moving={})).slab_stress / stresses[0]
    bounds = np.linspace(6, 20, 300)
    paths = np.append(6, (bounds[1:] + bounds[:-1]) / 2)
    ratios = np.polyval(np.polyfit(y, stresses, 4), paths) / (650 * PSI)
    shares = np.diff(norm.cdf(bounds, 12, 4), prepend=0)
    assert result.fatigue_damage == approx(1e5 * shares @ damage_per_repetition(ratios), rel=0.03)


def test_with_lift_off_the_damage_is_the_sum_of_a_run_at_every_force():
    """By day the same point of the edge is worst under every force."""
    day = {"subgrade": {"lift_off": True}, "temperature": {"difference": "25 degF"}, "moving": {}}
    forces, counts = np.linspace(3e3, 11e3, 6), np.geomspace(1e8, 2e2, 6)
    runs = [fd.run(wheel(force, **day)) for force in forces]
    assert runs[0].contact_area < 90
    by_hand = counts @ damage_per_repetition(np.array([r.slab_stress for r in runs]) / (650 * PSI))
    result = fd.run(wheel(**day, traffic=traffic(forces, counts)))
    assert 0.1 < by_hand < 100
    assert result.fatigue_damage == approx(by_hand, rel=0.05)


def test_a_few_forces_stand_for_all_under_loose_dowels_at_night(monkeypatch):
    night = {"subgrade": {"lift_off": True}, "temperature": {"difference": "-40 degF"}}
    loads = traffic(np.linspace(3e3, 20e3, 8), np.geomspace(1e9, 1, 8))
    tables = wheel(y=30, **night, joint={"looseness": "0.004 in"}, traffic=loads)
    few = fd.run(tables).fatigue_strength
    module = sys.modules["fem_dowel.assemblies.pavements.response.fatigue"]
    monkeypatch.setattr(module, "_LEVELS", np.linspace(0, 1, 10))  # more than there are forces
    assert 1e-6 < abs(few / fd.run(tables).fatigue_strength - 1) < 0.01


def test_a_long_spectrum_is_summed_as_closely_as_a_short_one():
    stress = fd.run(wheel(moving={})).slab_stress
    forces, counts = np.linspace(5e3, 13e3, 2000), np.geomspace(1e5, 0.1, 2000)
    by_hand = counts @ damage_per_repetition(stress * forces / 12e3 / (650 * PSI))
    assert fd.run(wheel(traffic=traffic(forces, counts))).fatigue_damage == approx(
        by_hand, rel=0.03
    )


def test_temperatures_take_their_shares_and_keep_what_is_built_in():
    def damage(**changes):
        tables = wheel(9e3, **changes)
        return fd.run(tables).findings.fatigue.maps[0].faces["bottom"]

    met = [{"share": "30 %", "difference": "25 degF"}, {"share": 0.7, "difference": "20 degF"}]
    mixed = damage(temperature={"built_in": "-5 degF"}, traffic=traffic(temperatures=met))
    warm, mild = (
        damage(temperature={"difference": f"{degrees} degF"}, traffic=traffic())
        for degrees in (20, 15)
    )
    assert warm.max() > 1.2 * mild.max() > 0
    assert mixed == approx(0.3 * warm + 0.7 * mild, rel=1e-3, abs=1e-3 * mixed.max())


def test_the_load_factor_leaves_a_fixed_load_as_it_is():
    post = wheel(4e3, y=30)["loads"][0] | {"fixed": True}
    tables = wheel(traffic=traffic([8e3], [1e4], load_factor=1.5))
    tables["loads"].append(post)
    result = fd.run(tables | {"moving": {}})
    assert result.fatigue_damage == approx(1e4 / result.allowable_repetitions, rel=0.04)


def test_the_restraint_of_bars_as_built_adds_to_every_pass():
    bars = [
        {"y": f"{y} in", "skew": f"{0.3 * (-1) ** n} in"} for n, y in enumerate(range(6, 96, 12))
    ]
    joint = {"spacing": None, "dowel_stiffness": None, "movement": "0.1 in"}
    built = {"bars": bars, "joint": joint, "dowel": {"pull_out": "2 kip"}, "moving": {}}
    result = fd.run(wheel(**built, traffic=traffic()))
    (stress,) = (check.demand for check in result.checks if check.name == "slab_stress")
    assert stress > 1.03 * result.slab_stress
    assert result.fatigue_damage == approx(1e4 * damage_per_repetition(stress / (650 * PSI)), 0.03)


def test_a_short_life_fails_and_a_long_one_lifts_the_qualifier():
    heavy = {"moving": {"wander": "8 in"}, "force": 15e3}
    alone = fd.run(wheel(**heavy))
    assert alone.summary().startswith("PASSES ONLY FOR FEW LOADS")
    life = alone.allowable_repetitions
    assert fd.run(wheel(**heavy, traffic=traffic(repetitions=life / 2))).outcome == "pass"
    spent = fd.run(wheel(**heavy, traffic=traffic(repetitions=2 * life)))
    assert spent.summary().startswith("FAILS: fatigue governs")


def test_a_pass_is_qualified_if_the_traffics_heaviest_load_fails_at_the_joint():
    limited = {"checks": {"relative_deflection": "0.005 in"}, "moving": {"wander": "8 in"}}
    assert fd.run(wheel(3e3, **limited, traffic=traffic())).outcome == "pass"
    heavier = fd.run(wheel(3e3, **limited, traffic=traffic([3e3, 14e3], [1e4, 1])))
    assert heavier.summary().startswith("PASSES ONLY UNDER THE CASE'S OWN LOADS")
    assert fd.run(wheel(14e3, **limited)).governing == "relative_deflection"


def test_the_summary_names_what_causes_most_of_the_damage():
    met = [{"share": 0.9, "difference": "0 degF"}, {"share": 0.1, "difference": "25 degF"}]
    loads = traffic([5e3, 11e3, 12e3], [1e6, 1e4, 10], deviation=3.0, temperatures=met)
    said = " ".join(fd.run(wheel(traffic=loads)).to_dict("us")["notes"])
    assert "from loads of 11,000 lbf, and from the 50 % of the passes that run at y = 6 in" in said
    assert "where a tyre reaches the slabs' edge" in said
    assert "The 10 % of the traffic that meets a temperature difference of 25 degF" in said


def test_the_plot_and_the_vtu_map_the_damage(tmp_path):
    result = wandering()
    result.write(tmp_path / "a.vtu", "si")
    points, fields, _ = read_vtu(tmp_path / "a.vtu")
    damage = np.nan_to_num(fields["bottom_fatigue_damage"])
    assert damage.max() == approx(result.fatigue_damage)
    assert points[damage.argmax(), 1] == 0
    assert np.nanmax(fields["top_fatigue_damage"]) == 0
    titles = [axes.get_title() for axes in result.plot().axes]
    assert f"Fatigue damage in the bottom: up to {result.fatigue_damage:.3g}" in titles


def entry(**keys):
    return {"spectrum": [{"case": "single", "repetitions": 1} | keys]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"traffic": entry(case="singel")}, "traffic.spectrum.case: unknown case 'singel'; did"),
        ({"traffic": entry(repetitions=-1)}, r"traffic.spectrum.repetitions: .*\(entry 1\)"),
        ({"traffic": entry(repetitions=0)}, "traffic.spectrum: has no repetitions"),
        ({"traffic": entry(forces=["1 kip", "2 kip"])}, "one for each of the 2 forces"),
        ({"traffic": entry(forces=["-1 kip"])}, "traffic.spectrum.forces"),
        ({"traffic": entry(force="1 kip")}, "did you mean 'forces'"),
        ({"traffic": entry(forces=np.ones(10_001), repetitions=np.ones(10_001))}, "over 10,000"),
        ({"traffic": {"spectrum": None}}, "traffic.spectrum: is missing"),
        ({"traffic": {"deviation": None}}, "traffic.deviation: is missing"),
        (
            {"traffic": {"temperatures": [{"share": "45 %", "difference": "5 degF"}] * 2}},
            "traffic.temperatures.share: must add up to 100 %, but the shares add up to 90 %",
        ),
        ({"concrete": {"flexural_strength": None}}, r"concrete.flexural_strength: .*\[traffic\]"),
        ({"slabs": {"lengths": ["180 in"]}}, "traffic: needs a joint to drive across"),
        (
            {
                "slabs": {"lengths": ["180 in"] * 60},
                "traffic": {"temperatures": [{"share": 0.05, "difference": "5 degF"}] * 20},
            },
            "traffic: needs .* positions, over the limit of 250,000",
        ),
    ],
)
def test_bad_traffic_is_refused_by_name(changes, message):
    with pytest.raises(fd.InputError, match=message):
        fd.run(case("traffic_wander", **changes))
